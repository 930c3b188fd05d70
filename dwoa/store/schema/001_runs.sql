CREATE TABLE runs (
    id TEXT PRIMARY KEY,  -- random: whoever has it may see the run
    name TEXT NOT NULL,
    note TEXT NOT NULL DEFAULT '',
    created TEXT NOT NULL,  -- ISO 8601, UTC
    version TEXT NOT NULL,  -- of the package
    state TEXT NOT NULL CHECK (state IN ('running', 'finished', 'failed')),
    owner TEXT,  -- while running; a run whose owner is gone was interrupted
    error TEXT,
    algorithm TEXT NOT NULL,
    settings TEXT NOT NULL,  -- JSON: the keywords given to solve
    start TEXT,  -- ISO 8601, on the shop's clock
    instance TEXT NOT NULL REFERENCES instances (key),

    -- Repeated from the instance and the result, so that a list need not open either.
    instance_name TEXT NOT NULL,
    unit TEXT NOT NULL,
    jobs INTEGER NOT NULL,
    machines INTEGER NOT NULL,
    makespan NUMERIC,
    lower_bound NUMERIC,
    runtime REAL,

    -- A scenario has its own copy of its baseline, and so outlives it.
    baseline_id TEXT REFERENCES runs (id) ON DELETE SET NULL,
    baseline_instance TEXT REFERENCES instances (key),
    -- Each step of a scenario is a run, so a link goes on showing what was shared.
    latest_step TEXT REFERENCES runs (id) ON DELETE CASCADE,
    words TEXT,  -- the changes, a line each

    -- JSON, as in a run file. They come last because SQLite reads a row from the front.
    changes TEXT,
    result TEXT,
    baseline_result TEXT
);

CREATE INDEX runs_by_instance ON runs (instance);
CREATE INDEX runs_by_baseline ON runs (baseline_id);
CREATE INDEX runs_by_baseline_instance ON runs (baseline_instance);
CREATE INDEX runs_by_latest_step ON runs (latest_step);
