"""Holds results against each other: compare, explain and check."""
