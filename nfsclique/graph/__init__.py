"""Graphs: storage, readers, reductions and generators."""
