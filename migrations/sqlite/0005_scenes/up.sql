-- The operator's own click-points scenes. A cue says how many there were when it was made, so
-- rows are only ever added, in order.
CREATE TABLE scenes (
    position INTEGER PRIMARY KEY NOT NULL,
    jpeg BLOB NOT NULL
);
