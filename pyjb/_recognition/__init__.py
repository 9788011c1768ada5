"""From the positions of samples, rounded and in any order, to their grid and their nodes."""
