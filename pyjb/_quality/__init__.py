"""How far a pattern can be trusted."""
