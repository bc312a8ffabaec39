CREATE TABLE centres (
    id   INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL,
    uri  TEXT NOT NULL UNIQUE
) STRICT;

-- struct transfer describes these. The kind is NULL for an incident that is not passed on.
ALTER TABLE incidents ADD COLUMN transfer_kind TEXT;
ALTER TABLE incidents ADD COLUMN transfer_state TEXT;
ALTER TABLE incidents ADD COLUMN transfer_uri TEXT;
ALTER TABLE incidents ADD COLUMN transfer_name TEXT;
ALTER TABLE incidents ADD COLUMN transfer_failure TEXT;
ALTER TABLE incidents ADD COLUMN transfer_leaves_calls INTEGER NOT NULL DEFAULT 0;

ALTER TABLE senders ADD COLUMN civic TEXT; -- JSON
