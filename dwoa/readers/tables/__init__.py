"""The tables in a grid or in JSON, each with its captions and its header."""
