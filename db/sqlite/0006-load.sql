-- An index with random keys makes each call write a page of its own. These are replaced by
-- call_keys, which is filled in batches: see server/store/sqlite/search.c.
DROP INDEX calls_by_request;
DROP INDEX calls_by_sender;
DROP INDEX incidents_by_sender;

CREATE VIRTUAL TABLE call_keys USING fts5 (
    text, content = '', columnsize = 0, detail = none, tokenize = ascii
);

-- An incident is found by the sender of its calls. These may no longer have such a call.
CREATE INDEX incidents_by_former_sender ON incidents (sender)
    WHERE merged_into IS NOT NULL OR revision > 0;

-- The last call that each index holds.
CREATE TABLE search_progress (
    name    TEXT PRIMARY KEY,
    call_id INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

INSERT INTO search_progress VALUES
    ('call_words', coalesce((SELECT max(id) FROM calls), 0)),
    ('call_keys', 0);

-- Fewer and wider merges than FTS5's own 4.
INSERT INTO call_words (call_words, rank) VALUES ('automerge', 8);
INSERT INTO call_keys (call_keys, rank) VALUES ('automerge', 8);

-- The data of that event is empty for as long as this row says the same.
ALTER TABLE incidents ADD COLUMN opening_event_id INTEGER;

-- The refused requests that are kept, by their first calls, each with the bytes of all of them up to it.
CREATE TABLE refusals (
    call_id INTEGER PRIMARY KEY,
    total   INTEGER NOT NULL
) STRICT;

INSERT INTO refusals
    SELECT id, sum(coalesce(length(raw), 0) + length(reading) + 2048) OVER (ORDER BY id)
    FROM calls CROSS JOIN call_contents ON call_id = id
    WHERE disposition = 'rejected' AND part_of IS NULL AND NOT EXISTS
        (SELECT 1 FROM calls AS other WHERE other.part_of = calls.id AND other.incident_id);
