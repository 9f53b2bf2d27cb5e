"""What holds for every method, and then what is each one's own."""

import numpy as np
import pytest

from nfsclique.graph import generators
from nfsclique.heuristics import anneal
from nfsclique.heuristics.counts import ALLOWED, MEMBERS
from nfsclique.heuristics.greedy import Greedy
from nfsclique.heuristics.ramsey import Ramsey
from nfsclique.heuristics.state import CLOCK, SIZE, TURN
from tests.support import clique_number, from_matrix, random_graph, to_matrix


def after(method, graph, steps, seed=0):
    search = method(graph.rows, graph.vertices, seed)
    search.run(steps)
    assert graph.is_clique(search.best)
    assert search.size == len(search.best)
    return search


def listed(row):
    return np.flatnonzero(np.unpackbits(row.view(np.uint8), bitorder="little")).tolist()


@pytest.mark.parametrize("n", [0, 1, 2, 63, 64, 65, 255, 256, 257])
def test_empty_and_complete_graphs_are_solved(method, n):
    assert after(method, random_graph(n, 0, 0), 30_000).size == min(n, 1)
    assert after(method, random_graph(n, 1, 0), 100_000).size == n


@pytest.mark.parametrize("p", [0.1, 0.5, 0.8, 0.95])
def test_small_graphs_give_their_clique_number(method, p):
    for seed in range(5):
        graph = random_graph(10 + 4 * seed, p, seed)
        assert after(method, graph, 200_000, seed).size == clique_number(graph)


@pytest.mark.parametrize(("n", "p"), [(70, 0.3), (300, 0.9), (520, 0.99)])
def test_pauses_change_nothing_and_always_show_a_clique(method, n, p):
    graph = random_graph(n, p, n)
    paused, total = method(graph.rows, n, 3), 0
    for steps in [1] * 50 + np.random.default_rng(0).integers(0, 900, 100).tolist():
        size = paused.size
        paused.run(steps)
        total += steps
        assert graph.is_clique(paused.best)
        assert paused.size >= size
    straight = after(method, graph, total, 3)
    assert paused.best == straight.best
    for one, other in zip(*(getattr(s, "parts", [s]) for s in (paused, straight)), strict=True):
        assert one.scalars.tolist() == other.scalars.tolist()


def test_seeds_give_different_cliques(method):
    graph = generators.hamming(9, 4)
    assert len({after(method, graph, 10_000, seed).best for seed in range(4)}) == 4


def test_the_matrix_is_only_read(method):
    graph = random_graph(100, 0.5, 1)
    copy = graph.rows.copy()
    graph.rows.flags.writeable = False
    after(method, graph, 20_000)
    assert (graph.rows == copy).all()


def test_greedy_takes_a_candidate_of_highest_degree_each_time():
    graph = random_graph(300, 0.7, 2)
    search, adjacent = Greedy(graph.rows, 300, 0), to_matrix(graph)
    candidates, taken = np.ones(300, bool), set()
    while candidates.any():
        search.run(1)
        for pivot in set(search.best) - taken:
            degrees = adjacent[:, candidates].sum(axis=1)
            assert candidates[pivot]
            assert degrees[pivot] == degrees[candidates].max()
            candidates &= adjacent[pivot]
            taken.add(pivot)
    assert search.built == 0
    assert len(taken) > 10


def test_ramsey_excludes_independent_sets_until_nothing_is_left():
    graph = random_graph(200, 0.5, 3)
    search, adjacent = Ramsey(graph.rows, 200, 0), to_matrix(graph)
    left, sizes = set(range(200)), []
    while True:
        search.run(1)
        now = set(listed(search.sets[ALLOWED]))
        if not now <= left:
            break
        if gone := list(left - now):
            assert not adjacent[np.ix_(gone, gone)].any()
            sizes.append(len(gone))
        left = now
    assert sizes[0] >= 7
    assert len(left) < 5


def test_ramsey_finds_most_of_a_clique_that_is_cut_off_from_the_rest():
    graph, clique = generators.planted(1000, 0.5, 90, seed=1, cross=0.3)
    assert len(set(after(Ramsey, graph, 200_000).best) & set(clique)) > 75


def test_annealing_holds_sets_that_are_not_cliques_and_ends_on_a_maximal_one():
    graph = random_graph(150, 0.6, 4)
    annealer = anneal.Annealer(graph.rows, 150, 0, anneal.FULL)
    cliques = []
    for turn in annealer.turns(400_000):
        turn.run(TURN)
        cliques.append(graph.is_clique(members := listed(annealer.sets[MEMBERS])))
    assert annealer.scalars[CLOCK] == 400_000
    assert not any(cliques[:3])
    assert cliques[-1]
    assert not to_matrix(graph)[members].all(axis=0).any()


@pytest.mark.parametrize(("done", "heat"), [(0.05, 0.9), (0.25, 0.5), (0.625, 0.25)])
def test_annealing_follows_the_papers_temperatures(done, heat):
    # In a complete graph each vertex is in with odds of exp(1 / T), whatever the others do.
    rows, shares = random_graph(2000, 1, 0).rows, []
    for seed in range(16):
        annealer = anneal.Annealer(rows, 2000, seed, anneal.FULL)
        next(annealer.turns(500_000))
        while annealer.scalars[CLOCK] < done * 500_000:
            annealer.run(100)
        shares.append(annealer.scalars[SIZE] / 2000)
    assert np.mean(shares) == pytest.approx(1 / (1 + np.exp(-1 / heat)), abs=0.012)


def test_annealing_starts_from_the_clique_that_it_is_given():
    graph, clique = generators.planted(2000, 0.5, 25, seed=2, cross=0.4)
    annealer = anneal.Annealer(graph.rows, 2000, 0, anneal.COOL)
    for turn in annealer.turns(20_000, clique[:18]):
        turn.run(TURN)
    assert annealer.best == tuple(sorted(clique))


def test_the_combination_improves_on_both_of_its_starts():
    annealed, *starts = after(anneal.Combined, generators.hamming(11, 4, 1), 500_000).parts
    assert annealed.size > max(start.size for start in starts)
    assert min(start.size for start in starts) > 30


def test_a_hub_does_not_hide_a_triangle(method):
    adjacent = np.zeros((40, 40), bool)
    adjacent[0, 1:37] = adjacent[37:, 37:] = True
    assert after(method, from_matrix(adjacent), 100_000).best == (37, 38, 39)
