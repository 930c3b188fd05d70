"""Results as people read them: the same words and tables on pages, in files and in the terminal."""
