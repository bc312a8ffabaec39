CREATE TABLE queues (
    id          INTEGER PRIMARY KEY AUTOINCREMENT,
    name        TEXT NOT NULL,
    description TEXT
) STRICT;

CREATE UNIQUE INDEX queues_by_name ON queues (lower(name));

INSERT INTO queues (name) VALUES ('default');

-- What admins have set through the API: a plugin's live options under its name, and the
-- server's own under "retention".
CREATE TABLE settings (
    section TEXT NOT NULL,
    name    TEXT NOT NULL,
    value   TEXT NOT NULL,
    PRIMARY KEY (section, name)
) STRICT;

-- struct notice describes the columns.
CREATE TABLE outbox (
    id           INTEGER PRIMARY KEY AUTOINCREMENT,
    recipient    TEXT NOT NULL,
    incident_id  INTEGER NOT NULL,
    message_id   TEXT NOT NULL,
    event        TEXT NOT NULL,
    created      INTEGER NOT NULL,
    attempts     INTEGER NOT NULL,
    failure      TEXT,
    due          INTEGER, -- NULL while an earlier one for the same incident waits
    is_under_way INTEGER NOT NULL,
    data         TEXT NOT NULL -- JSON
) STRICT;

CREATE INDEX outbox_due ON outbox (recipient, due) WHERE due IS NOT NULL;
CREATE INDEX outbox_by_incident ON outbox (incident_id, recipient);

-- The chain of server/store/audit.c. Its end is kept apart, so that removing the last entries
-- shows. Entries from before the chain are given their hashes at the next start.
ALTER TABLE audit ADD COLUMN hash TEXT;

CREATE TABLE audit_end (
    id   INTEGER NOT NULL,
    hash TEXT NOT NULL
) STRICT;

INSERT INTO audit_end VALUES (0, '');

CREATE TRIGGER audit_is_not_changed BEFORE UPDATE ON audit WHEN OLD.hash IS NOT NULL
BEGIN
    SELECT RAISE(ABORT, 'the audit log is append-only');
END;

CREATE TRIGGER audit_is_not_removed BEFORE DELETE ON audit
BEGIN
    SELECT RAISE(ABORT, 'the audit log is append-only');
END;

-- For retention.
ALTER TABLE events ADD COLUMN at INTEGER NOT NULL DEFAULT 0;

CREATE INDEX incidents_closed ON incidents (closed) WHERE closed IS NOT NULL AND merged_into IS NULL;

-- Incidents that are gone, and whose calls and notes are still being removed.
CREATE TABLE removals (
    incident_id INTEGER PRIMARY KEY
) STRICT;

-- NULL for all that its user may do, or "metrics".
ALTER TABLE credentials ADD COLUMN scope TEXT;
