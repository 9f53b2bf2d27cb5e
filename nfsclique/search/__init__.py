"""Exact search. Nothing here knows of files."""
