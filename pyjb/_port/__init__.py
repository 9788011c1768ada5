"""The NumPy backend: the same three stages, in NumPy and SciPy alone."""
