"""The compiled inner search, one technique to a file."""
