class InputError(ValueError):
    """Something that the user gave us cannot be used. The message says what and why."""
