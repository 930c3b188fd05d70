"""The stages of reading a file: bytes → grids → tables → roles → an instance.

    grids     decoding, delimited, free_text, workbook   (of cells; see cells and grid)
    tables    sized (`n m`, then numbers), blocks (anything else), json_tables; contents picks one
    roles     layout, with headers, orientation, columns, not_machines, rows and long_form
    instance  building, with job_times, times, due_dates, changeovers and changeover_matching

`document` runs them. Each stage decides what the file settles, writes a note for what it
guesses, and raises an InputError where a guess could be badly wrong.
"""
