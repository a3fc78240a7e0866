CREATE TABLE simsa_schema (version INTEGER NOT NULL, database_id TEXT NOT NULL);
CREATE TABLE module_owners (module TEXT PRIMARY KEY, owner TEXT NOT NULL);
CREATE TABLE module_values (
    module TEXT NOT NULL, name BLOB NOT NULL, content BLOB NOT NULL, PRIMARY KEY (module, name));
CREATE TABLE accounts (
    realm TEXT NOT NULL, folded_name TEXT NOT NULL, name TEXT NOT NULL,
    salt TEXT NOT NULL, rounds INTEGER NOT NULL, stored_key BLOB NOT NULL,
    PRIMARY KEY (realm, folded_name));
CREATE TABLE mq_state (name TEXT PRIMARY KEY, amount BIGINT NOT NULL);
CREATE TABLE mq_queues (name TEXT PRIMARY KEY, active INTEGER NOT NULL, options TEXT NOT NULL);
CREATE TABLE mq_messages (
    box TEXT NOT NULL, id BIGINT NOT NULL, app INTEGER NOT NULL, size INTEGER NOT NULL,
    sender TEXT NOT NULL, body BLOB NOT NULL);
CREATE UNIQUE INDEX mq_messages_in_order ON mq_messages (box, id, app, size);
CREATE TABLE mq_notify (watcher TEXT NOT NULL, watched TEXT NOT NULL, PRIMARY KEY (watcher, watched));
INSERT INTO simsa_schema VALUES (1, 'first');
INSERT INTO module_values VALUES ('visits', CAST('visits/Ann' AS BLOB), CAST('1' AS BLOB));
INSERT INTO accounts VALUES ('mq', 'ann', 'Ann', 'mq-first', 4096, X'98e9a28714fb21c1e5fd5b480b9d0472866376a32d731e10b2c888049bed16ce');
