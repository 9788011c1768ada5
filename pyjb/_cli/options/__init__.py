"""The groups of options that several commands share, and what each group gives."""
