"""From a problem to jobs."""
