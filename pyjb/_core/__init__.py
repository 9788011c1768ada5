"""What both backends share: the grid, the terms, the stages' results and the checks on input."""
