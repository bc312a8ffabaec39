-- Times are milliseconds since 1970 in UTC. Columns marked JSON hold what the API shows.

-- struct incident describes the columns.
CREATE TABLE incidents (
    id                  INTEGER PRIMARY KEY AUTOINCREMENT,
    state               TEXT NOT NULL,
    priority            INTEGER NOT NULL,
    priority_reason     TEXT NOT NULL,
    title               TEXT NOT NULL,
    queue               TEXT NOT NULL,
    exercise            INTEGER NOT NULL,
    cancelled           INTEGER NOT NULL,
    sender              TEXT NOT NULL,
    origin              TEXT NOT NULL,
    identity_level      TEXT NOT NULL,
    opened              INTEGER NOT NULL,
    call_count          INTEGER NOT NULL,
    lead_call_id        INTEGER,
    lead_alarm_id       INTEGER NOT NULL,
    lead_level          INTEGER NOT NULL,
    news_call_id        INTEGER NOT NULL,
    last_call           INTEGER NOT NULL,
    has_foreign_call    INTEGER NOT NULL,
    has_several_senders INTEGER NOT NULL,
    owner               TEXT,
    abandoned_by        TEXT,
    waiting_since       INTEGER NOT NULL,
    first_claimed       INTEGER,
    shelved_until       INTEGER,
    shelved_reason      TEXT,
    closed              INTEGER,
    outcome             TEXT,
    merged_into         INTEGER,
    was_split           INTEGER NOT NULL,
    place_grade         INTEGER NOT NULL,
    place_call_id       INTEGER,
    lat                 REAL,
    lon                 REAL,
    address             TEXT,
    location            TEXT -- JSON
) STRICT;
CREATE INDEX incidents_in_queue ON incidents (priority, id) WHERE state <> 'closed';
CREATE INDEX incidents_by_owner ON incidents (owner) WHERE state = 'claimed';
CREATE INDEX incidents_shelved ON incidents (shelved_until) WHERE shelved_until IS NOT NULL;
CREATE INDEX incidents_merged ON incidents (merged_into) WHERE merged_into IS NOT NULL;
CREATE INDEX incidents_by_sender ON incidents (sender);
CREATE INDEX incidents_by_time ON incidents (opened);

CREATE TABLE timeline (
    id          INTEGER PRIMARY KEY AUTOINCREMENT,
    incident_id INTEGER NOT NULL,
    at          INTEGER NOT NULL,
    actor       TEXT,
    kind        TEXT NOT NULL,
    text        TEXT NOT NULL,
    call_id     INTEGER,
    moved_from  INTEGER
) STRICT;
CREATE INDEX timeline_by_incident ON timeline (incident_id);

-- Holds only the steps that have an actor.
CREATE VIRTUAL TABLE timeline_words USING fts5 (
    text, content = timeline, content_rowid = id, columnsize = 0,
    tokenize = 'unicode61 remove_diacritics 2'
);

-- What became of each call, and its struct call_facts. The bulk is in call_contents.
CREATE TABLE calls (
    id                 INTEGER PRIMARY KEY AUTOINCREMENT,
    incident_id        INTEGER,
    part_of            INTEGER,
    alarm_id           INTEGER,
    received           INTEGER NOT NULL,
    disposition        TEXT NOT NULL,
    status             INTEGER NOT NULL,
    alert_error        INTEGER,
    request_id         TEXT, -- SIP's Call-ID
    title              TEXT NOT NULL,
    sender             TEXT NOT NULL,
    origin             TEXT NOT NULL,
    identity_level     TEXT NOT NULL,
    intent             INTEGER NOT NULL,
    says_what_happened INTEGER NOT NULL,
    priority           INTEGER NOT NULL,
    priority_reason    TEXT NOT NULL,
    place_grade        INTEGER NOT NULL
) STRICT;
CREATE INDEX calls_by_incident ON calls (incident_id);
CREATE INDEX calls_by_request ON calls (request_id);
CREATE INDEX calls_by_sender ON calls (sender);
CREATE INDEX calls_by_time ON calls (received);

CREATE TABLE call_contents (
    call_id  INTEGER PRIMARY KEY,
    findings TEXT NOT NULL, -- JSON
    text     TEXT NOT NULL, -- what it is searched by
    reading  TEXT NOT NULL, -- JSON
    raw      BLOB           -- exactly as received; NULL where calls.part_of has it
) STRICT;

CREATE VIRTUAL TABLE call_words USING fts5 (
    text, content = call_contents, content_rowid = call_id, columnsize = 0,
    tokenize = 'unicode61 remove_diacritics 2'
);

-- The latest call that left each mark of server/incident/ties.h.
CREATE TABLE marks (
    key     BLOB PRIMARY KEY,
    call_id INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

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
