"""Automorphisms of a subgraph, by individualisation and refinement (McKay and Piperno, 2014)."""
