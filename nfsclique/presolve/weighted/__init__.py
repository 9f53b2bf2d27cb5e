"""Presolve for vertex weights, under which most reductions and all unweighted orbits fail."""
