-- Each sealed under the master key, which is not in the database.
CREATE TABLE keys (
    id TEXT PRIMARY KEY NOT NULL,
    purpose TEXT NOT NULL,
    sealed BLOB NOT NULL,
    created_at BIGINT NOT NULL
);

CREATE TABLE sites (
    client_id TEXT PRIMARY KEY NOT NULL,
    secret_hash BLOB NOT NULL,
    settings TEXT NOT NULL,
    removed_at BIGINT
);

-- Nothing here says whose an enrolment is: only the site knows.
CREATE TABLE enrolments (
    id TEXT PRIMARY KEY NOT NULL,
    site TEXT NOT NULL,
    scheme TEXT NOT NULL,
    version INTEGER NOT NULL,
    sealed BLOB NOT NULL,
    created_at BIGINT NOT NULL,
    retired_at BIGINT
);
CREATE INDEX enrolments_retired ON enrolments (retired_at) WHERE retired_at IS NOT NULL;

-- How many accounts of a site have each combination of schemes. Decoys are drawn from this.
CREATE TABLE scheme_mix (
    site TEXT NOT NULL,
    schemes TEXT NOT NULL,
    accounts BIGINT NOT NULL,
    PRIMARY KEY (site, schemes)
);

CREATE TABLE decoys (
    name_hash BLOB PRIMARY KEY NOT NULL,
    sealed BLOB NOT NULL,
    used_at BIGINT NOT NULL
);
CREATE INDEX decoys_used ON decoys (used_at);

CREATE TABLE ledgers (
    budget BLOB PRIMARY KEY NOT NULL,
    charges TEXT NOT NULL,
    for_decoy BOOLEAN NOT NULL,
    charged_at BIGINT NOT NULL
);
CREATE INDEX ledgers_charged ON ledgers (for_decoy, charged_at);
