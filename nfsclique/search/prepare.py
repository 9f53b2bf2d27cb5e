"""From a graph to a problem."""

from nfsclique.graph.graph import Graph
from nfsclique.problem import Algorithm, Problem
from nfsclique.search.reference import prepare_reference


def prepare(graph: Graph, algorithm: Algorithm = "fast", k: int | None = None) -> Problem:
    return prepare_reference(graph, k)
