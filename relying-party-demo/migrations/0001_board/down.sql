DROP TABLE notices;
DROP TABLE sessions;
DROP TABLE counters;
DROP TABLE enrolments;
DROP TABLE accounts;
