"""Choosing the jobs table: an example, a file, pasted or typed times, or a benchmark."""
