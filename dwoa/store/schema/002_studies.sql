-- A study has a goal, which its plan names. Earlier studies all minimised the makespan.
ALTER TABLE study_runs RENAME COLUMN makespan TO value;
-- What the sequence does not say of the plan: JSON, compressed with zlib.
ALTER TABLE study_runs ADD COLUMN timetable BLOB;

-- Whoever runs a study now forecasts its end, so `started` and `done_at_start` are unused.
ALTER TABLE studies ADD COLUMN seconds_left REAL;
