"""Reading a file, in four stages with a folder each: grids → tables → roles → building.

`document` runs them. Each stage decides what the file settles, adds `findings` for what it
guesses, leaves out or has to ask, and raises an InputError where a guess could be badly wrong.
"""
