"""Drives a kernel: stacks, the engine, threads and sampling. Nothing here knows of files."""
