-- A run has a goal. Its start is on its instance: only earlier runs use the column `start`.
ALTER TABLE runs ADD COLUMN objective TEXT NOT NULL DEFAULT 'makespan';
ALTER TABLE runs ADD COLUMN value NUMERIC;
UPDATE runs SET value = makespan;
