from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from nfsclique.graph.generators import hamming, johnson, keller
from nfsclique.presolve.prepare import prepare
from nfsclique.presolve.symmetry import find_orbits, last_of_orbit
from nfsclique.splitting.plan import plan_jobs
from tests.search.kinds import UNLUCKY, graphs, search
from tests.support import clique_number, from_matrix, random_graph, to_matrix


def symmetric_graphs(count):
    """Circulants, blown-up graphs, and regular graphs, which only look symmetric."""
    rng = np.random.default_rng(23)
    for i in range(count):
        n = int(rng.integers(4, 8)) * 2
        if i % 3 == 0:
            network = nx.circulant_graph(n, np.flatnonzero(rng.random(n // 2) < 0.6) + 1)
        elif i % 3 == 1:
            network = nx.lexicographic_product(
                nx.gnp_random_graph(n // 2, 0.6, i), nx.path_graph(2)
            )
        else:
            network = nx.random_regular_graph(n // 2, n, i)
        order = rng.permutation(n)
        yield from_matrix(nx.to_numpy_array(network, dtype=bool)[np.ix_(order, order)])


def test_vertices_share_an_orbit_only_if_networkx_finds_an_automorphism():
    merged = 0
    for graph in symmetric_graphs(30):
        orbits = find_orbits(graph, 10**6)[0]
        for v in np.flatnonzero(orbits != np.arange(graph.vertices)):
            marked = [nx.from_numpy_array(to_matrix(graph)) for _ in range(2)]
            marked[0].nodes[v]["mark"] = marked[1].nodes[orbits[v]]["mark"] = True
            assert nx.is_isomorphic(*marked, node_match=dict.__eq__)
            merged += 1
    assert merged > 100


@pytest.mark.parametrize("budget", [0, 3000, 10**6])
def test_the_last_of_each_orbit_is_enough_in_any_order(budget):
    rng = np.random.default_rng(24)
    for graph in (*symmetric_graphs(45), *graphs(24, 5, 30, seed=25)):
        order = rng.permutation(graph.vertices).astype(np.int32)
        ceilings = graph.vertices * last_of_orbit(find_orbits(graph, budget)[0], order)
        problem = replace(prepare(graph, settings=UNLUCKY), order=order, ceilings=ceilings)
        assert len(search(problem, plan_jobs(problem, 20))) == clique_number(graph)


def test_codes_have_one_orbit_and_random_graphs_none():
    assert len(set(find_orbits(hamming(7, 3, renumber=1), 10**6)[0])) == 1
    assert len(set(find_orbits(johnson(10, 4, 4, renumber=1), 10**6)[0])) == 1
    assert len(set(find_orbits(keller(4, renumber=1), 10**6)[0])) < 10
    assert len(set(find_orbits(random_graph(100, 0.5, 0), 10**6)[0])) == 100
