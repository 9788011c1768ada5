"""The terms of the error estimate: what each cause may do to a pattern."""
