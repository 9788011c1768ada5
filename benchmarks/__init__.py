"""pyjb beside its rivals, timed in one run. docs/performance.md gives the method."""
