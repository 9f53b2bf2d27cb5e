import networkx as nx
import numpy as np
import pytest

from nfsclique import max_clique
from nfsclique.graph.generators import power_law
from nfsclique.graph.graph import DenseGraph, SparseGraph
from nfsclique.graph.peeling import core_decomposition
from nfsclique.io.convert import as_graph
from nfsclique.model.question import Decide
from nfsclique.presolve.prepare import prepare
from nfsclique.search.settings import EngineSettings
from nfsclique.strategies.settings import Settings
from tests.io.samples import as_lists
from tests.support import clique_number

GRAPHS = [
    *(nx.empty_graph(0), nx.empty_graph(3), nx.complete_graph(9), nx.star_graph(9)),
    nx.complete_bipartite_graph(8, 9),
    *(nx.gnp_random_graph(40, p / 20, seed=p) for p in range(1, 19)),
    *(nx.powerlaw_cluster_graph(300, m, 0.5, seed=m) for m in (2, 5, 9)),
]


def test_the_core_numbers_are_exact_and_each_list_has_the_earlier_neighbours():
    for g in GRAPHS:
        (order, cores, starts, earlier), expected = (
            core_decomposition(as_lists(g)),
            nx.core_number(g),
        )
        assert sorted(order) == sorted(g) and cores.tolist() == [expected[v] for v in order]
        for at, v in enumerate(order):
            listed = order[earlier[starts[at] : starts[at + 1]]]
            assert (
                sorted(listed) == sorted(set(g[v]) & set(order[:at])) and len(listed) <= cores[at]
            )


@pytest.mark.parametrize("floor", [0, 5])
def test_peeling_keeps_only_high_cores_and_every_larger_clique(floor):
    for g in GRAPHS[:-8] + GRAPHS[-3:]:
        graph, question = as_lists(g), Decide(floor + 1)
        # With no room for a matrix, what peeling leaves is searched as it is.
        problem = prepare(graph, question, Settings(engine=EngineSettings(largest_core=0)))
        [part], clique = problem.parts, problem.start
        removed = [v for record in problem.postsolve.records for v in record.removed]
        assert sorted([*part.order, *removed]) == sorted(g)
        assert graph.is_clique(clique) and (floor or len(clique) >= min(len(g), 1) + bool(g.size()))
        least, cores = max(floor, len(clique)), nx.core_number(g)
        assert all(cores[v] >= least for v in part.order)
        assert all(set(part.order) >= set(own) for own in nx.find_cliques(g) if len(own) > least)


@pytest.mark.parametrize("held", ["matrix", "lists", "matrix, to be listed"])
def test_inliers_that_stand_out_are_all_that_is_left(held):
    rng, n = np.random.default_rng(1), 2100
    flags = np.triu(rng.random((n, n)) < (0.05 if held == "matrix" else 0.025), 1)
    inliers = rng.permutation(n)[: 120 if held == "matrix" else 25]
    flags[np.ix_(inliers, inliers)] = rng.random((len(inliers),) * 2) < 0.95
    graph = as_graph(flags | flags.T)
    if held == "lists":
        graph = SparseGraph(graph.starts, graph.targets, graph.labels)
    problem = prepare(graph, settings=Settings(handicap=1))
    assert problem.stats.steps[0].removed > 0.7 * n
    assert max_clique(graph).size == clique_number(DenseGraph(graph.matrix(inliers), inliers))


def test_the_greedy_clique_finds_one_planted_in_a_power_law_graph():
    graph, planted = power_law(20_000, 100_000, 30, seed=1)
    assert graph.degrees.max() > 100 * np.median(graph.degrees)
    whole = core_decomposition(graph)
    assert set(whole.greedy_clique(whole.cores + 1)) >= set(planted)
