"""The driver, what every run shares, and a folder for each method."""
