"""What each table is for, and what each of its rows and columns holds."""
