"""Reads what old programs wrote, and talks to jbff."""
