"""Cutting a node into jobs in the order in which the kernel would branch on it.

A subproblem branches by position, so its stripes lose the sort that the kernel makes at that node,
and have some 5% more nodes below them. Layers keep it: each branches on the next few vertices of
the node's own smallest-degree-last order, with the layers before it as its other candidates.
"""

from functools import partial

import numpy as np

from nfsclique.graph.graph import DenseGraph
from nfsclique.model.subproblem import Subproblem, bits, members
from nfsclique.search.loaded import LoadedPart
from nfsclique.search.mcdist import Cut
from nfsclique.search.renumbering import matrix_of
from nfsclique.search.root.ordering import peeling_order

_MOST_VERTICES = 2048  # sorting every neighbourhood takes cubic time...
_LEAST_CLIQUE = 12  # ...which a shallow tree does not repay
_LEAST_CHILDREN = 4  # for each layer, or else they cannot be made even
_MOST_LAYERS = 32
_STEEPEST = 12


def cut_for(loaded: LoadedPart) -> Cut:
    """Layers where the kernel sorts by degree and the tree repays it, and otherwise stripes."""
    problem, source, bound = loaded.problem, loaded.source, loaded.problem.floors[loaded.number]
    is_sorted = loaded.tuning.resort and not (problem.counting or problem.weights)
    if is_sorted and source.words and source.vertices <= _MOST_VERTICES and bound >= _LEAST_CLIQUE:
        return partial(layers, DenseGraph(source.rows, range(source.vertices)), bound)
    return Subproblem.stripes


def layers(graph: DenseGraph, bound: int, node: Subproblem, count: int) -> list[Subproblem]:
    """Exactly `count` subproblems of about equal cost that share a whole one, the outermost first.

    `bound` only guides the guess at their costs: what they cover does not depend on it.
    """
    if not 1 < count <= min(_MOST_LAYERS, node.todo.bit_count() // _LEAST_CHILDREN):
        return node.stripes(count)
    candidates = members(node.candidates).astype(np.int32)
    order, earlier = peeling_order(DenseGraph(matrix_of(graph, candidates), range(len(candidates))))
    # A child's cost grows as a power of its candidates, and the faster the deeper the tree is.
    costs = np.cumsum((earlier + 1.0) ** min(bound / 4, _STEEPEST))
    ends = np.searchsorted(costs, costs[-1] * np.arange(count) / count).tolist()
    ordered, left, end, made = candidates[order], node.candidates, len(order), []
    for layer in reversed(range(count)):
        start = max(layer, min(ends[layer], end - 1))  # so that none is empty
        own = bits(ordered[start:end])
        made.append(Subproblem(node.clique, left, own, own, part=node.part))
        left, end = left ^ own, start
    return made
