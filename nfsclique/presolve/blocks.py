"""A bound for graphs whose complement nearly falls apart into components.

However the vertices are cut into blocks, a clique has no more of each block than the block's own
largest clique. Cutting along the complement's communities loses little, and leaves blocks that
are quick to solve exactly. Colouring is the special case of blocks with no edges.
"""

import numpy as np
from numpy.typing import NDArray

from nfsclique.graph.graph import DenseGraph, unpack
from nfsclique.presolve.subsolver import Subsolver
from nfsclique.subproblem import bits

MOST_MISSING = 20_000  # edges of the complement; finding communities is slow beyond this


def block_bound(graph: DenseGraph, budget: int) -> int:
    """No clique is larger. If a block is too hard for its share of `budget`, all of it counts."""
    n = graph.vertices
    if not 0 < n * (n - 1) // 2 - graph.edges <= MOST_MISSING:
        return n
    missing = np.argwhere(np.triu(~unpack(graph.rows, n), 1))
    if _looks_random(graph, missing):
        return n
    import networkx as nx  # slow to import, and most graphs never come here

    complement = nx.empty_graph(n)
    complement.add_edges_from(missing.tolist())
    subsolver, total = Subsolver(graph.rows), 0
    for block in nx.community.louvain_communities(complement, seed=0):
        clique, proved = subsolver.largest(bits(block), budget * len(block) // n + 1, len(block))
        total += len(clique) if proved else len(block)
    return total


def _looks_random(graph: DenseGraph, missing: NDArray[np.intp]) -> bool:
    """Whether the complement has many edges, and yet hardly more triangles than chance gives."""
    n, degree = graph.vertices, 2 * len(missing) / graph.vertices
    either = np.bitwise_count(graph.rows[missing[:, 0]] | graph.rows[missing[:, 1]]).sum(axis=1)
    return bool(degree > 10 and n - 2 - either.mean() < 1.5 * degree**2 / n)
