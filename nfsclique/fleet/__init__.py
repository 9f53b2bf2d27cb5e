"""Joins the launcher to the run directory: keeps workers running on hosts, or under Slurm."""
