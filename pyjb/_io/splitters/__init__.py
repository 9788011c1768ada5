"""From a file whose rows no separator parts, printed or binary, to the cells of a table."""
