import numpy as np
import pytest

from nfsclique.graph.build import conflicts_of
from nfsclique.heuristics.cover import colour_by_conflicts
from nfsclique.heuristics.find import find_clique
from nfsclique.heuristics.partite import PartiteSearch
from tests.search.kinds import graphs
from tests.support import from_matrix, to_matrix


def hidden_solution(variables, seed):
    """Xu and Li's model RB at its hardest, with a solution planted and the vertices shuffled."""
    rng, values = np.random.default_rng(seed), round(variables**0.8)
    variable = np.arange(variables * values) // values
    adjacent = variable[:, None] != variable
    for _ in range(int(2.78 * variables * np.log(variables))):
        x, y = np.sort(rng.choice(variables, 2, replace=False)) * values
        adjacent[x : x + values, y : y + values] &= rng.random((values, values)) > 0.25
    adjacent[::values, ::values] = True
    order = rng.permutation(len(adjacent))
    return from_matrix(to_matrix(from_matrix(adjacent))[np.ix_(order, order)])


def test_a_colouring_from_lists_is_proper_and_never_gets_worse():
    for graph in graphs(60, 1, 40, seed=41):
        first, last = (colour_by_conflicts(conflicts_of(graph), passes) for passes in (1, 9))
        assert not (to_matrix(graph) & (last[:, None] == last)).any() and last.max() <= first.max()


def test_its_best_is_always_a_clique_and_does_not_depend_on_how_steps_are_cut():
    for graph in graphs(60, 1, 40, seed=42):
        lists = conflicts_of(graph)
        whole, cut = (PartiteSearch(lists, colour_by_conflicts(lists, 3), 7) for _ in range(2))
        whole.run(60)
        for _ in range(60):
            cut.run(1)
            assert graph.is_clique(cut.best) and len(cut.best) == cut.size
        assert whole.best == cut.best


@pytest.mark.parametrize("seed", range(3))
def test_the_default_heuristic_finds_a_hidden_solution_and_stops_there(seed):
    answer = find_clique(hidden_solution(40, seed), steps=10**8, threads=1)
    assert answer.size == answer.upper_bound == 40 and answer.nodes < 10**8
