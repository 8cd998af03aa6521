-- The latest thing that the authority has said about each account.
CREATE TABLE events (
    account_id TEXT PRIMARY KEY NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    message TEXT NOT NULL
);
