"""Reading a file, in four stages with a folder each: grids → tables → roles → building.

`document` runs them. Each stage decides what the file settles, writes a note for what it
guesses, and raises an InputError where a guess could be badly wrong.
"""
