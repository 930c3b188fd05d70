CREATE TABLE studies (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL UNIQUE,
    plan TEXT NOT NULL,  -- JSON: all of the plan but its instances
    imported INTEGER NOT NULL,  -- 1 for another program's results
    planned INTEGER NOT NULL,  -- the number of runs
    created REAL NOT NULL,
    revision INTEGER NOT NULL DEFAULT 0,  -- grows with each change, for those who cache
    machine TEXT NOT NULL DEFAULT '',
    -- The latest sitting:
    owner TEXT,
    started REAL,
    done_at_start INTEGER NOT NULL DEFAULT 0,
    stop_requested INTEGER NOT NULL DEFAULT 0,
    failure TEXT
);

CREATE TABLE study_instances (
    study INTEGER NOT NULL REFERENCES studies (id) ON DELETE CASCADE,
    name TEXT NOT NULL,
    benchmark TEXT,
    key TEXT REFERENCES instances (key),  -- imported results name their instances, no more
    jobs INTEGER,
    machines INTEGER,
    PRIMARY KEY (study, name)
);
CREATE INDEX study_instances_by_key ON study_instances (key);

CREATE TABLE study_runs (
    study INTEGER NOT NULL REFERENCES studies (id) ON DELETE CASCADE,
    instance TEXT NOT NULL,
    algorithm TEXT NOT NULL,  -- its label in the plan
    seed INTEGER NOT NULL,
    makespan REAL,
    lower_bound REAL,
    time REAL,  -- the one of the next two that tables report
    wall_time REAL,
    cpu_time REAL,
    iterations INTEGER,
    error TEXT,
    version TEXT,
    settings TEXT,  -- JSON: algorithm, parameters and budget
    sequence BLOB,  -- this and the next: JSON, compressed with zlib
    history BLOB,
    PRIMARY KEY (study, instance, algorithm, seed)
);
CREATE INDEX failed_study_runs ON study_runs (study, algorithm, error) WHERE error IS NOT NULL;
