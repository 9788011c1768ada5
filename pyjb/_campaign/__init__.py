"""Many files and frequencies in one run."""
