CREATE TABLE setting (name TEXT PRIMARY KEY, value TEXT NOT NULL);

CREATE TABLE event_row (
    id {serial_key},
    uuid TEXT NOT NULL UNIQUE,
    station TEXT NOT NULL,
    sequence BIGINT NOT NULL,
    tick BIGINT NOT NULL,
    at TEXT NOT NULL,
    person TEXT NOT NULL,
    subject TEXT NOT NULL,
    kind TEXT NOT NULL,
    body TEXT NOT NULL,
    previous TEXT NOT NULL,
    hash TEXT NOT NULL
);
CREATE INDEX event_in_chain ON event_row (station, sequence);
CREATE INDEX event_by_subject ON event_row (subject, id);
CREATE INDEX event_by_kind ON event_row (kind, id);
CREATE INDEX event_by_time ON event_row (at);

CREATE TABLE chain (station TEXT PRIMARY KEY, sequence BIGINT NOT NULL, tick BIGINT NOT NULL, hash TEXT NOT NULL);

CREATE TABLE record_row (register TEXT NOT NULL, key TEXT NOT NULL, body TEXT NOT NULL, PRIMARY KEY (register, key));

CREATE TABLE trace_row (id {serial_key}, hash TEXT NOT NULL UNIQUE, content {blob} NOT NULL);

CREATE TABLE wanted_row (hash TEXT NOT NULL, station TEXT NOT NULL, PRIMARY KEY (station, hash));

CREATE TABLE elsewhere_row (serial TEXT PRIMARY KEY, work_order TEXT NOT NULL, state TEXT NOT NULL);
CREATE INDEX elsewhere_by_order ON elsewhere_row (work_order, state);

CREATE TABLE unit_row (
    serial TEXT PRIMARY KEY,
    work_order TEXT NOT NULL,
    model TEXT NOT NULL,
    state TEXT NOT NULL,
    station TEXT NOT NULL,
    operator TEXT NOT NULL,
    started_at TEXT NOT NULL,
    changed_at TEXT NOT NULL,
    held_since TEXT,
    first_pass BOOLEAN,
    contested BOOLEAN NOT NULL
);
CREATE INDEX unit_by_order ON unit_row (work_order, state);
CREATE INDEX unit_by_model ON unit_row (model, started_at);
CREATE INDEX unit_by_state ON unit_row (state);
CREATE INDEX unit_by_start ON unit_row (started_at);
CREATE INDEX unit_by_change ON unit_row (changed_at);

CREATE TABLE run_row (
    id TEXT PRIMARY KEY,
    serial TEXT NOT NULL,
    procedure TEXT NOT NULL,
    attempt INTEGER NOT NULL,
    verdict TEXT NOT NULL,
    station TEXT NOT NULL,
    operator TEXT NOT NULL,
    started_at TEXT NOT NULL,
    ended_at TEXT,
    first_pass BOOLEAN
);
CREATE INDEX run_by_unit ON run_row (serial);

CREATE TABLE item_row (
    run TEXT NOT NULL,
    item TEXT NOT NULL,
    serial TEXT NOT NULL,
    procedure TEXT NOT NULL,
    verdict TEXT NOT NULL,
    first BOOLEAN NOT NULL,
    seconds DOUBLE PRECISION NOT NULL,
    event TEXT NOT NULL,
    PRIMARY KEY (run, item)
);
CREATE INDEX item_by_unit ON item_row (serial);
CREATE INDEX item_by_verdict ON item_row (verdict, serial);

CREATE TABLE rework_row (
    id TEXT PRIMARY KEY,
    serial TEXT NOT NULL,
    code TEXT NOT NULL,
    test_at_fault BOOLEAN NOT NULL,
    at TEXT NOT NULL
);
CREATE INDEX rework_by_unit ON rework_row (serial);

CREATE TABLE touch_row (
    serial TEXT NOT NULL,
    instrument TEXT NOT NULL,
    last_at TEXT NOT NULL,
    PRIMARY KEY (serial, instrument)
);
CREATE INDEX touch_by_instrument ON touch_row (instrument);
