"""Scans and patterns, in each format that pyjb reads or writes."""
