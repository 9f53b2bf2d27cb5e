"""Hosts, cluster settings, and starting a command by SSH, on this machine or under Slurm."""
