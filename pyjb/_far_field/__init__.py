"""A scan's pattern, and how far it can be trusted."""
