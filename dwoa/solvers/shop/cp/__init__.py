"""The shop as a model for OR-Tools CP-SAT. Only `solver` may be imported before it is needed."""
