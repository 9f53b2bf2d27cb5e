"""Joins the run directory to the search."""
