"""What `status` and `collect` say about a run."""
