-- Times are milliseconds since 1970 in UTC. Columns marked JSON hold what the API shows.

CREATE TABLE incidents (
    id              INTEGER PRIMARY KEY AUTOINCREMENT,
    state           TEXT NOT NULL,
    priority        INTEGER NOT NULL,
    priority_reason TEXT,
    title           TEXT NOT NULL,
    queue           TEXT NOT NULL,
    owner           TEXT,
    exercise        INTEGER NOT NULL,
    cancelled       INTEGER NOT NULL,
    call_count      INTEGER NOT NULL,
    location        TEXT, -- JSON
    lat             REAL,
    lon             REAL,
    sender          TEXT NOT NULL,
    origin          TEXT NOT NULL,
    identity_level  TEXT NOT NULL,
    merged_into     INTEGER,
    shelved_until   INTEGER,
    opened          INTEGER NOT NULL
) STRICT;
CREATE INDEX incidents_in_queue ON incidents (priority, id) WHERE state <> 'closed';

-- What calls are searched and counted by. The bulk is in call_contents.
CREATE TABLE calls (
    id          INTEGER PRIMARY KEY AUTOINCREMENT,
    incident_id INTEGER,
    part_of     INTEGER,
    received    INTEGER NOT NULL,
    disposition TEXT NOT NULL,
    status      INTEGER NOT NULL,
    alert_error INTEGER,
    request_id  TEXT, -- SIP's Call-ID
    sender      TEXT NOT NULL
) STRICT;
CREATE INDEX calls_by_incident ON calls (incident_id);
CREATE INDEX calls_by_request ON calls (request_id);

CREATE TABLE call_contents (
    call_id  INTEGER PRIMARY KEY,
    findings TEXT NOT NULL, -- JSON
    reading  TEXT NOT NULL, -- JSON
    raw      BLOB           -- exactly as received; NULL where calls.part_of has it
) STRICT;

-- Files embedded in an alert.
CREATE TABLE call_resources (
    call_id INTEGER NOT NULL,
    number  INTEGER NOT NULL,
    content BLOB NOT NULL,
    PRIMARY KEY (call_id, number)
) STRICT;

-- The event stream. The newest row is never removed, so ids only rise.
CREATE TABLE events (
    id          INTEGER PRIMARY KEY,
    name        TEXT NOT NULL,
    incident_id INTEGER NOT NULL,
    data        TEXT NOT NULL -- JSON
) STRICT;

CREATE TABLE users (
    id            INTEGER PRIMARY KEY AUTOINCREMENT,
    name          TEXT NOT NULL,
    role          TEXT NOT NULL,
    password_hash TEXT NOT NULL, -- Argon2id
    created       INTEGER NOT NULL
) STRICT;
CREATE UNIQUE INDEX users_by_name ON users (lower(name));

-- API tokens and the console's sessions. Only the SHA-256 of the secret is kept.
CREATE TABLE credentials (
    id      INTEGER PRIMARY KEY AUTOINCREMENT,
    kind    TEXT NOT NULL, -- token or session
    hash    BLOB NOT NULL UNIQUE,
    user_id INTEGER NOT NULL REFERENCES users ON DELETE CASCADE,
    label   TEXT,
    created INTEGER NOT NULL,
    expires INTEGER
) STRICT;

-- What people did.
CREATE TABLE audit (
    id      INTEGER PRIMARY KEY AUTOINCREMENT,
    at      INTEGER NOT NULL,
    actor   TEXT NOT NULL,
    action  TEXT NOT NULL,
    subject TEXT,
    detail  TEXT
) STRICT;

-- Written and removed again, to learn whether a store that failed works once more.
CREATE TABLE write_probe (
    filler BLOB NOT NULL
) STRICT;
