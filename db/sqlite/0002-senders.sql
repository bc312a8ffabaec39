-- struct sender describes the columns.
CREATE TABLE senders (
    id            INTEGER PRIMARY KEY AUTOINCREMENT,
    identity      TEXT NOT NULL,
    identity_key  TEXT NOT NULL UNIQUE,
    name          TEXT,
    lat           REAL,
    lon           REAL,
    radius        REAL,
    address       TEXT,
    contacts      TEXT NOT NULL, -- JSON
    notes         TEXT,
    digest_user   TEXT UNIQUE,
    digest_md5    TEXT,
    digest_sha256 TEXT
) STRICT;
