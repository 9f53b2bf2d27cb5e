import tracemalloc

import networkx as nx
import numpy as np
import pytest

from nfsclique.graph import generators
from nfsclique.graph.graph import SparseGraph
from nfsclique.graph.peeling import Decomposition
from nfsclique.heuristics import sparse
from nfsclique.heuristics.find import find_clique
from nfsclique.heuristics.local_search import LocalSearch
from tests.support import clique_number, random_graph, to_matrix


def as_lists(network):
    matrix = nx.to_scipy_sparse_array(network, format="csr")
    matrix.sort_indices()
    starts, targets = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32)
    return SparseGraph(starts, targets, list(network))


def decoyed():
    """A 5-clique outside the densest part. Each member has a denser decoy in its neighbourhood."""
    network = nx.complete_graph(5)
    for member in range(5):
        decoy = nx.complete_multipartite_graph(3, 3, 3)
        first = len(network)
        network = nx.disjoint_union(network, decoy)
        network.add_edges_from((member, v) for v in range(first, len(network)))
    return nx.disjoint_union(network, nx.complete_bipartite_graph(30, 30))


@pytest.fixture
def no_head_start(monkeypatch):
    """Peeling finds small graphs' cliques by itself, which would hide a broken search."""
    monkeypatch.setattr(Decomposition, "greedy_clique", lambda *_: (0,))


@pytest.mark.parametrize("core", [1, 20, 4096])
def test_lists_give_the_clique_number(name, core, monkeypatch, no_head_start):
    monkeypatch.setattr(sparse, "DENSEST", core)
    for seed, (n, p) in enumerate([(30, 0.5), (120, 0.2), (300, 0.03)]):
        dense = random_graph(n, p, seed)
        graph, size = as_lists(nx.from_numpy_array(to_matrix(dense))), clique_number(dense)
        answer = find_clique(graph, name, steps=5_000_000, target=size, threads=1, seed=seed)
        assert answer.size == size <= answer.upper_bound


def test_a_clique_outside_the_densest_part_is_found(monkeypatch, no_head_start):
    monkeypatch.setattr(sparse, "DENSEST", 60)
    answer = find_clique(as_lists(decoyed()), steps=1_000_000, threads=1)
    assert answer.clique == [0, 1, 2, 3, 4]


def test_pauses_change_nothing(monkeypatch, no_head_start):
    monkeypatch.setattr(sparse, "DENSEST", 5)
    remainder = sparse.Oriented.after_peeling(as_lists(nx.gnp_random_graph(400, 0.4, seed=1)))
    paused, straight = (sparse.SparseSearch(remainder, LocalSearch, 9) for _ in range(2))
    for _ in range(100):
        paused.run(333)
    straight.run(33_300)
    assert paused.best == straight.best
    assert paused.size == len(paused.best) > 5


@pytest.mark.parametrize(
    ("network", "size"),
    [(nx.empty_graph(3000), 1), (nx.path_graph(3000), 2), (nx.grid_2d_graph(80, 80), 2)],
)
def test_graphs_with_nothing_to_search_are_answered(name, network, size):
    assert find_clique(as_lists(network), name, steps=50_000).size == size


def test_a_large_graph_gets_no_whole_matrix():
    graph, clique = generators.power_law(100_000, 500_000, 40, seed=1)
    find_clique(graph, steps=1)  # compiles
    tracemalloc.start()
    try:
        answer = find_clique(graph, steps=200_000, threads=2)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert answer.size >= len(clique)
    assert peak < graph.vertices**2 / 8 / 20
