-- The tables of db/sqlite, which explains them, as they are after its migration 7.

-- The last id of each table. Unlike a sequence's, these leave no gaps and rise in the order of the
-- commits, since they are taken under the writers' lock. "schema" counts the migrations.
CREATE TABLE counters (
    name text PRIMARY KEY,
    last bigint NOT NULL
);

INSERT INTO counters
    SELECT name, 0 FROM unnest(ARRAY['schema', 'audit', 'calls', 'centres', 'credentials',
        'incidents', 'outbox', 'senders', 'timeline', 'users']) AS name
    UNION ALL SELECT 'queues', 1;

-- A node holds a lock under its number for as long as it is connected.
CREATE VIEW live_nodes AS
    SELECT objid::bigint AS id, pid FROM pg_locks
    WHERE locktype = 'advisory' AND objsubid = 2 AND objid <> 0 AND granted
        AND classid = hashtext(current_schema())::oid
        AND database = (SELECT oid FROM pg_database WHERE datname = current_database());

-- In lower case and without accents. A longer word would not fit a tsvector. As in SQLite, raised
-- digits and fractions are part of a word.
CREATE FUNCTION terms_of(words text) RETURNS text[] IMMUTABLE PARALLEL SAFE
RETURN ARRAY(
    SELECT left(term, 200) FROM regexp_split_to_table(
        regexp_replace(replace(lower(normalize(words, NFD) COLLATE "und-x-icu"), 'ς', 'σ'),
            '[\u0300-\u036f]', '', 'g'),
        '[^[:alnum:]²³¹¼-¾⁰⁴-⁹₀-₉]+') AS term
    WHERE term <> '');

CREATE FUNCTION words_of(words text) RETURNS tsvector IMMUTABLE PARALLEL SAFE
RETURN array_to_tsvector(terms_of(words));

-- A typed word such as "12-3" is a phrase: its terms follow each other, and the last is a prefix.
CREATE FUNCTION phrases_of(typed text) RETURNS SETOF text IMMUTABLE PARALLEL SAFE
BEGIN ATOMIC
    SELECT array_to_string(terms, ' ')
    FROM regexp_split_to_table(typed, '\s+') AS word, terms_of(word) AS terms
    WHERE terms <> '{}';
END;

-- For the indexes, which do not know the order of terms. NULL, which matches nothing, if there is none.
CREATE FUNCTION query_of(typed text) RETURNS tsquery IMMUTABLE PARALLEL SAFE
RETURN (SELECT string_agg(replace(phrase, ' ', ' & ') || ':*', ' & ')
        FROM phrases_of(typed) AS phrase)::tsquery;

CREATE FUNCTION patterns_of(typed text) RETURNS text[] IMMUTABLE PARALLEL SAFE
RETURN ARRAY(SELECT '% ' || phrase || '%' FROM phrases_of(typed) AS phrase WHERE phrase LIKE '% %');

-- What is left to check of a text that query_of() has found.
CREATE FUNCTION has_phrases(words text, patterns text[]) RETURNS boolean IMMUTABLE PARALLEL SAFE
RETURN patterns = '{}' OR ' ' || array_to_string(terms_of(words), ' ') LIKE ALL (patterns);

CREATE TABLE incidents (
    id                    bigint PRIMARY KEY,
    state                 text NOT NULL,
    priority              bigint NOT NULL,
    priority_reason       text NOT NULL,
    title                 text NOT NULL,
    queue                 text NOT NULL,
    exercise              bigint NOT NULL,
    cancelled             bigint NOT NULL,
    sender                text NOT NULL,
    origin                text NOT NULL,
    identity_level        text NOT NULL,
    opened                bigint NOT NULL,
    call_count            bigint NOT NULL,
    lead_call_id          bigint,
    lead_alarm_id         bigint NOT NULL,
    lead_level            bigint NOT NULL,
    news_call_id          bigint NOT NULL,
    last_call             bigint NOT NULL,
    has_foreign_call      bigint NOT NULL,
    has_several_senders   bigint NOT NULL,
    owner                 text,
    abandoned_by          text,
    waiting_since         bigint NOT NULL,
    first_claimed         bigint,
    shelved_until         bigint,
    shelved_reason        text,
    closed                bigint,
    outcome               text,
    merged_into           bigint,
    was_split             bigint NOT NULL,
    place_grade           bigint NOT NULL,
    place_call_id         bigint,
    lat                   double precision,
    lon                   double precision,
    address               text,
    location              text,
    revision              bigint NOT NULL,
    transfer_kind         text,
    transfer_state        text,
    transfer_uri          text,
    transfer_name         text,
    transfer_failure      text,
    transfer_leaves_calls bigint NOT NULL,
    opening_event_id      bigint
);
CREATE INDEX incidents_in_queue ON incidents (priority, id) WHERE state <> 'closed';
CREATE INDEX incidents_by_owner ON incidents (owner) WHERE state = 'claimed';
CREATE INDEX incidents_shelved ON incidents (shelved_until) WHERE shelved_until IS NOT NULL;
CREATE INDEX incidents_merged ON incidents (merged_into) WHERE merged_into IS NOT NULL;
CREATE INDEX incidents_by_time ON incidents (opened);
CREATE INDEX incidents_closed ON incidents (closed) WHERE closed IS NOT NULL AND merged_into IS NULL;
CREATE INDEX incidents_by_former_sender ON incidents (sender)
    WHERE merged_into IS NOT NULL OR revision > 0;

CREATE TABLE timeline (
    id          bigint PRIMARY KEY,
    incident_id bigint NOT NULL,
    at          bigint NOT NULL,
    actor       text,
    kind        text NOT NULL,
    text        text NOT NULL,
    call_id     bigint,
    moved_from  bigint
);
CREATE INDEX timeline_by_incident ON timeline (incident_id, id);
CREATE INDEX timeline_words ON timeline USING gin (words_of(text)) WHERE actor IS NOT NULL;

CREATE TABLE calls (
    id                 bigint PRIMARY KEY,
    incident_id        bigint,
    part_of            bigint,
    alarm_id           bigint,
    received           bigint NOT NULL,
    disposition        text NOT NULL,
    status             bigint NOT NULL,
    alert_error        bigint,
    request_id         text,
    title              text NOT NULL,
    sender             text COLLATE "C" NOT NULL,
    origin             text NOT NULL,
    identity_level     text NOT NULL,
    intent             bigint NOT NULL,
    says_what_happened bigint NOT NULL,
    priority           bigint NOT NULL,
    priority_reason    text NOT NULL,
    place_grade        bigint NOT NULL
);
CREATE INDEX calls_by_incident ON calls (incident_id, id);
CREATE INDEX calls_by_time ON calls (received);
CREATE INDEX calls_by_part ON calls (part_of) WHERE part_of IS NOT NULL;

-- By their hashes, since a key of an index cannot be as long as a stranger's text.
CREATE INDEX calls_by_request ON calls (hashtext(request_id));
CREATE INDEX calls_by_sender ON calls (hashtext(sender), id);

-- An ordinary call is not compressed, since that would be done under the writers' lock.
CREATE TABLE call_contents (
    call_id  bigint PRIMARY KEY,
    findings text NOT NULL,
    text     text NOT NULL,
    reading  text NOT NULL,
    raw      bytea,
    words    tsvector NOT NULL GENERATED ALWAYS AS (words_of(text)) STORED
) WITH (toast_tuple_target = 8160);
CREATE INDEX call_words ON call_contents USING gin (words) WITH (gin_pending_list_limit = 512);

CREATE TABLE marks (
    key     bytea PRIMARY KEY,
    call_id bigint NOT NULL
);

CREATE TABLE call_resources (
    call_id bigint NOT NULL,
    number  bigint NOT NULL,
    content bytea NOT NULL,
    PRIMARY KEY (call_id, number)
);

CREATE TABLE refusals (
    call_id bigint PRIMARY KEY,
    total   bigint NOT NULL
);

CREATE TABLE events (
    id          bigint PRIMARY KEY,
    name        text NOT NULL,
    incident_id bigint NOT NULL,
    data        text NOT NULL,
    at          bigint NOT NULL
);

CREATE FUNCTION next_event_id() RETURNS bigint STABLE
RETURN (SELECT coalesce(max(id), 0) + 1 FROM events);

ALTER TABLE events ALTER id SET DEFAULT next_event_id();

CREATE TABLE users (
    id            bigint PRIMARY KEY,
    name          text NOT NULL,
    role          text NOT NULL,
    password_hash text NOT NULL,
    created       bigint NOT NULL
);
CREATE UNIQUE INDEX users_by_name ON users (lower(name COLLATE "C"));

CREATE TABLE credentials (
    id      bigint PRIMARY KEY,
    kind    text NOT NULL,
    hash    bytea NOT NULL UNIQUE,
    user_id bigint NOT NULL REFERENCES users ON DELETE CASCADE,
    label   text,
    created bigint NOT NULL,
    expires bigint,
    scope   text
);

-- When a node last saw the console of someone who holds an incident.
CREATE TABLE sightings (
    name text PRIMARY KEY,
    at   bigint NOT NULL
);

CREATE TABLE audit (
    id      bigint PRIMARY KEY,
    at      bigint NOT NULL,
    actor   text NOT NULL,
    action  text NOT NULL,
    subject text,
    detail  text,
    hash    text
);

CREATE TABLE audit_end (
    id   bigint PRIMARY KEY,
    hash text NOT NULL
);

INSERT INTO audit_end VALUES (0, '');

CREATE FUNCTION refuse_audit_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE EXCEPTION 'the audit log is append-only';
END $$;

CREATE TRIGGER audit_is_not_changed BEFORE UPDATE ON audit
    FOR EACH ROW WHEN (OLD.hash IS NOT NULL) EXECUTE FUNCTION refuse_audit_change();

CREATE TRIGGER audit_is_not_removed BEFORE DELETE OR TRUNCATE ON audit
    EXECUTE FUNCTION refuse_audit_change();

CREATE TABLE write_probe (
    filler bytea NOT NULL
);

CREATE TABLE senders (
    id            bigint PRIMARY KEY,
    identity      text NOT NULL,
    identity_key  text NOT NULL UNIQUE,
    name          text,
    lat           double precision,
    lon           double precision,
    radius        double precision,
    address       text,
    contacts      text NOT NULL,
    notes         text,
    digest_user   text UNIQUE,
    digest_md5    text,
    digest_sha256 text,
    civic         text
);

CREATE TABLE requests (
    call_id      bigint PRIMARY KEY,
    version      bigint NOT NULL,
    read_version bigint NOT NULL,
    due          bigint,
    arrival      text NOT NULL
);
CREATE INDEX requests_due ON requests (due) WHERE due IS NOT NULL;

CREATE TABLE fetches (
    call_id      bigint NOT NULL,
    number       bigint NOT NULL,
    uri          text NOT NULL,
    purpose      text NOT NULL,
    data_type    text,
    state        text NOT NULL,
    detail       text,
    attempts     bigint NOT NULL,
    due          bigint,
    is_under_way bigint NOT NULL,
    version      bigint NOT NULL,
    fetched      bigint,
    content_type text,
    content      bytea,
    PRIMARY KEY (call_id, number)
);
CREATE INDEX fetches_due ON fetches (due) WHERE due IS NOT NULL;
CREATE INDEX fetches_under_way ON fetches (is_under_way) WHERE is_under_way <> 0;

CREATE TABLE queues (
    id          bigint PRIMARY KEY,
    name        text NOT NULL,
    description text
);
CREATE UNIQUE INDEX queues_by_name ON queues (lower(name COLLATE "C"));

INSERT INTO queues VALUES (1, 'default');

CREATE TABLE settings (
    section text NOT NULL,
    name    text NOT NULL,
    value   text NOT NULL,
    PRIMARY KEY (section, name)
);

CREATE TABLE editions (
    name   text PRIMARY KEY,
    number bigint NOT NULL
);

INSERT INTO editions VALUES ('senders', 0), ('settings', 0);

CREATE TABLE outbox (
    id           bigint PRIMARY KEY,
    recipient    text NOT NULL,
    incident_id  bigint NOT NULL,
    message_id   text NOT NULL,
    event        text NOT NULL,
    created      bigint NOT NULL,
    attempts     bigint NOT NULL,
    failure      text,
    due          bigint,
    is_under_way bigint NOT NULL,
    data         text NOT NULL
);
CREATE INDEX outbox_due ON outbox (recipient, due) WHERE due IS NOT NULL;
CREATE INDEX outbox_by_incident ON outbox (incident_id, recipient);
CREATE INDEX outbox_under_way ON outbox (is_under_way) WHERE is_under_way <> 0;

CREATE TABLE removals (
    incident_id bigint PRIMARY KEY
);

CREATE TABLE centres (
    id   bigint PRIMARY KEY,
    name text NOT NULL,
    uri  text NOT NULL UNIQUE
);
