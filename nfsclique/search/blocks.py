"""A bound for graphs whose complement nearly falls apart into components.

However the vertices are cut into blocks, a clique has no more of each block than the block's own
largest clique. Cutting along the complement's communities loses little, and leaves blocks that
are quick to solve exactly. Colouring is the special case of blocks with no edges.
"""

import numpy as np

from nfsclique.graph.graph import DenseGraph, unpack
from nfsclique.search.subsolver import Subsolver
from nfsclique.subproblem import bits

MOST_MISSING = 20_000  # edges of the complement; finding communities is slow beyond this


def block_bound(graph: DenseGraph, budget: int) -> int:
    """No clique is larger. If a block is too hard for its share of `budget`, all of it counts."""
    n = graph.vertices
    if not 0 < n * (n - 1) // 2 - graph.edges <= MOST_MISSING:
        return n
    import networkx as nx  # slow to import, and easy graphs never come here

    complement = nx.empty_graph(n)
    complement.add_edges_from(np.argwhere(np.triu(~unpack(graph.rows, n), 1)).tolist())
    subsolver, total = Subsolver(graph.rows), 0
    for block in nx.community.louvain_communities(complement, seed=0):
        clique, proved = subsolver.largest(bits(block), budget * len(block) // n + 1, len(block))
        total += len(clique) if proved else len(block)
    return total
