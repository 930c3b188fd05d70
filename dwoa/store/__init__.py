"""The user's runs and studies, in one SQLite file in the data folder."""
