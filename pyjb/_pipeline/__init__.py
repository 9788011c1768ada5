"""The one route from files to scans and patterns, which Python, commands and campaigns share."""
