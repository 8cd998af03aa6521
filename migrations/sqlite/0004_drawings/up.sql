-- Grows with each change to a site's pool, which tells every process to read it again.
CREATE TABLE drawing_pools (
    site TEXT PRIMARY KEY NOT NULL,
    revision BIGINT NOT NULL
);

-- No time, row number or batch: the id is a keyed hash, and generated drawings are rows like any other.
CREATE TABLE drawings (
    site TEXT NOT NULL,
    id TEXT NOT NULL,
    -- Null once it is removed.
    sealed BLOB,
    reports BIGINT NOT NULL,
    PRIMARY KEY (site, id)
) WITHOUT ROWID;

-- What a moderator has yet to say, or has said, about one enrolment.
CREATE TABLE drawing_reviews (
    enrolment TEXT PRIMARY KEY NOT NULL REFERENCES enrolments (id) ON DELETE CASCADE,
    -- The drawings and their author, only while they wait.
    waiting BLOB,
    -- The enrolments that this one takes over from once it is approved, as a JSON array.
    replaces TEXT NOT NULL,
    refused BOOLEAN NOT NULL,
    redraw BOOLEAN NOT NULL
);

-- What commands leave for a running server to say to a site.
CREATE TABLE outbox (
    id TEXT PRIMARY KEY NOT NULL,
    site TEXT NOT NULL,
    sealed BLOB NOT NULL,
    tries INTEGER NOT NULL,
    due_at BIGINT NOT NULL
);
CREATE INDEX outbox_due ON outbox (due_at);
