CREATE TABLE accounts (
    id TEXT PRIMARY KEY NOT NULL,
    name TEXT NOT NULL,
    canonical_name TEXT NOT NULL UNIQUE,
    generation BIGINT NOT NULL,
    disabled BOOLEAN NOT NULL
);

CREATE TABLE enrolments (
    account_id TEXT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    id TEXT NOT NULL,
    scheme TEXT NOT NULL,
    hash TEXT NOT NULL,
    PRIMARY KEY (account_id, id)
);

CREATE TABLE counters (
    key TEXT PRIMARY KEY NOT NULL,
    value BIGINT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX counters_by_expiry ON counters (expires_at);

CREATE TABLE sessions (
    id INTEGER PRIMARY KEY NOT NULL,
    token_hash BLOB NOT NULL UNIQUE,
    account_id TEXT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    generation BIGINT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX sessions_by_account ON sessions (account_id);
CREATE INDEX sessions_by_expiry ON sessions (expires_at);

-- AUTOINCREMENT never reuses an id, so an old page's Delete button cannot hit a newer notice.
CREATE TABLE notices (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
    account_id TEXT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    text TEXT NOT NULL,
    posted_at BIGINT NOT NULL
);
CREATE INDEX notices_by_account ON notices (account_id);
