"""An order in time: dates, calendars and every goal, on lines where no job overtakes."""
