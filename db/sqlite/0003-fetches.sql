-- Requests that name documents by URI, under the id of their first call. `version` rises with each
-- fetch that is settled; the calls show what was read at `read_version`.
CREATE TABLE requests (
    call_id      INTEGER PRIMARY KEY,
    version      INTEGER NOT NULL,
    read_version INTEGER NOT NULL,
    due          INTEGER,      -- for reading again
    arrival      TEXT NOT NULL -- JSON, of server/formats/arrival.h
) STRICT;

CREATE INDEX requests_due ON requests (due) WHERE due IS NOT NULL;

-- struct fetch describes the columns.
CREATE TABLE fetches (
    call_id      INTEGER NOT NULL,
    number       INTEGER NOT NULL,
    uri          TEXT NOT NULL,
    purpose      TEXT NOT NULL,
    data_type    TEXT,
    state        TEXT NOT NULL,
    detail       TEXT,
    attempts     INTEGER NOT NULL,
    due          INTEGER, -- NULL unless it is pending; while under way, the end of the lease
    is_under_way INTEGER NOT NULL,
    version      INTEGER NOT NULL,
    fetched      INTEGER,
    content_type TEXT,
    content      BLOB,
    PRIMARY KEY (call_id, number)
) STRICT;

CREATE INDEX fetches_due ON fetches (due) WHERE due IS NOT NULL;

ALTER TABLE incidents ADD COLUMN revision INTEGER NOT NULL DEFAULT 0;

CREATE INDEX calls_by_part ON calls (part_of) WHERE part_of IS NOT NULL;
