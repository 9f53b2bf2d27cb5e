"""The annealing on lists of conflicts, and the reductions that come before it."""

import networkx as nx
import numpy as np
import pytest

import nfsclique
from nfsclique.graph.build import from_edges
from nfsclique.heuristics.conflicts import ConflictSearch


def disks(n, degree, seed=1):
    rng = np.random.default_rng(seed)
    points, network = rng.random((n, 2)), nx.empty_graph(n)
    for v, point in enumerate(points):
        near = np.flatnonzero(((points[:v] - point) ** 2).sum(axis=1) < degree / np.pi / n)
        network.add_edges_from((v, int(u)) for u in near)
    return network, from_edges(*np.array(network.edges).T, range(n)), rng.integers(1, 201, n)


@pytest.mark.parametrize("kind", ["none", "spread", "one giant"])
def test_it_comes_close_to_the_proved_optimum_however_its_steps_are_cut(kind):
    network, lists, weights = disks(3000, 8)
    weights[0] *= 2**50 if kind == "one giant" else 1
    given = None if kind == "none" else weights
    best = nfsclique.max_independent_set(network, weights=given)
    whole, cut = ConflictSearch(lists, given, 5), ConflictSearch(lists, given, 5)
    whole.run(10**7)
    for steps in (1, 2, 9997, 10**7 - 10**4):
        cut.run(steps)
    assert whole.best == cut.best and not network.subgraph(whole.best).edges
    assert whole.size == (len(whole.best) if given is None else weights[list(whole.best)].sum())
    assert best.optimal and 0 <= (best.weight or best.size) - whole.size < (
        2 if given is None else 200
    )


def test_a_known_set_is_kept_where_it_is_good_and_mended_where_it_is_not():
    network, lists, weights = disks(3000, 8)
    best = nfsclique.max_independent_set(network, weights=weights)
    known = np.isin(np.arange(3000), best.clique[5:])
    search = ConflictSearch(lists, weights, 5)
    search.go_on_from(known.view(np.uint8))
    assert search.size == weights[known].sum() < best.weight
    search.run(2 * 10**6)
    assert search.size == weights[list(search.best)].sum() == best.weight
    assert not network.subgraph(search.best).edges


@pytest.mark.parametrize("weighted", [False, True])
def test_heuristic_searches_what_the_reductions_leave(weighted):
    network, _, weights = disks(5000, 7)
    asked = {"weights": weights if weighted else None, "complement": True}
    answer = nfsclique.heuristic(network, steps=1, threads=1, **asked)
    assert (answer.weight or answer.size) == answer.upper_bound and not answer.optimal
    network.add_edges_from(
        (u + 5000, v + 5000) for u, v in nx.random_regular_graph(9, 300, 1).edges
    )
    asked["weights"] = np.append(weights, np.full(300, 100)) if weighted else None
    more = nfsclique.heuristic(network, steps=10**5, threads=1, **asked)
    assert answer.size + 60 < more.size and not network.subgraph(more.clique).edges
    assert (more.weight or more.size) < more.upper_bound
