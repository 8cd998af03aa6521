-- How many style tests gave each ratio. A tally keeps no order, time or link to anyone.
CREATE TABLE style_ratios (
    hundredths INTEGER PRIMARY KEY NOT NULL,
    tests BIGINT NOT NULL
);
