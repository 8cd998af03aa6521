-- A row outlives the trust in it, so that its serial and its revocations are not forgotten.
CREATE TABLE certifiers (
    public_key TEXT PRIMARY KEY NOT NULL,
    name TEXT NOT NULL,
    trusted BOOLEAN NOT NULL,
    catalogue_url TEXT,
    serial BIGINT NOT NULL,
    fetched_at BIGINT
);

-- Enrolments name a version, so its package never changes and is never deleted.
CREATE TABLE modules (
    scheme TEXT NOT NULL,
    version INTEGER NOT NULL,
    digest TEXT NOT NULL,
    package BLOB NOT NULL,
    PRIMARY KEY (scheme, version)
);

-- What one certifier, or the operator, has said of one module.
CREATE TABLE endorsements (
    scheme TEXT NOT NULL,
    version INTEGER NOT NULL,
    certifier TEXT NOT NULL,
    terms TEXT NOT NULL,
    PRIMARY KEY (scheme, version, certifier)
);

-- Grows with each change to the three tables above, which tells every process to read them again.
CREATE TABLE catalogue_revision (revision BIGINT PRIMARY KEY NOT NULL);
INSERT INTO catalogue_revision VALUES (0);
