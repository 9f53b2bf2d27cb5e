import numpy as np
import pytest
from numba import njit

from nfsclique.graph.graph import unpack
from nfsclique.heuristics.bits import below, nth, tally
from nfsclique.heuristics.counts import MISS_NONE, MISS_ONE, NOBODY, count_of, recount
from nfsclique.heuristics.greedy import Greedy
from nfsclique.heuristics.state import IN_USE, VERTICES
from tests.support import random_graph, to_matrix


@njit
def move(rows, counts, sets, state, joins, leaves):
    state[IN_USE], can_add = recount(rows, counts, state[IN_USE], sets, joins, leaves)
    return [count_of(counts, state[IN_USE], v) for v in range(state[VERTICES])], can_add


@njit
def listed(row):
    before = np.zeros_like(row)
    return [nth(row, before, rank) for rank in range(tally(row, before))]


@njit
def draws(state, limit, count):
    return [below(state, limit) for _ in range(count)]


@pytest.mark.parametrize("n", [2, 63, 64, 65, 255, 256, 257, 600])
@pytest.mark.parametrize("p", [0.1, 0.97])
def test_counts_follow_a_set_as_vertices_come_and_go(n, p):
    graph, random = random_graph(n, p, n), np.random.default_rng(n)
    search, apart = Greedy(graph.rows, n, 0), ~to_matrix(graph)
    inside = np.zeros(n, bool)

    def pick(flags, chance):
        wanted = flags.any() and random.random() < chance
        return int(random.choice(np.flatnonzero(flags))) if wanted else NOBODY

    for step in range(400):
        growing = 0.9 if step < 180 else 0.1
        joins, leaves = pick(~inside, growing), pick(inside, 1 - growing)
        inside[[v for v in (joins, leaves) if v != NOBODY]] ^= True
        counts, can_add = move(*search.arrays, joins, leaves)
        expected = apart[inside].sum(axis=0)
        assert counts == expected.tolist()
        assert can_add == (expected == 0).any()
        for row, count in ((MISS_NONE, 0), (MISS_ONE, 1)):
            found = unpack(search.sets[row].view(np.uint64), 64 * search.sets.shape[1])
            assert np.flatnonzero(found).tolist() == np.flatnonzero(expected == count).tolist()


@pytest.mark.parametrize("words", [1, 2, 3, 4, 7, 12, 33])
@pytest.mark.parametrize("p", [0.005, 0.5, 1])
def test_every_vertex_of_a_set_has_its_rank(words, p):
    flags = np.random.default_rng(words).random(64 * words) < p
    row = np.packbits(flags, bitorder="little").view(np.int64)
    assert listed(row) == np.flatnonzero(flags).tolist()


def test_random_numbers_fill_their_range_evenly():
    seen = np.bincount(draws(np.array([5]), 7, 70_000))
    assert len(seen) == 7
    assert abs(seen - 10_000).max() < 400
