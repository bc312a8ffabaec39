-- What several nodes need to know of each other. The statements that use it are the same on SQLite.

-- Each rises when something changes that nodes keep in memory.
CREATE TABLE editions (
    name   TEXT PRIMARY KEY,
    number INTEGER NOT NULL
) STRICT;

INSERT INTO editions VALUES ('senders', 0), ('settings', 0);

-- Work is under way at the node whose number is in its is_under_way. Here there is no other node.
CREATE VIEW live_nodes (id) AS SELECT 0 WHERE 0;
