"""The algorithms: functions of a `Search`, found by name in the registry."""
