"""Each bound and reduction on its own, against a list of all the maximal cliques."""

from dataclasses import astuple

import numpy as np
import pytest
from numba import njit

from nfsclique.graph.graph import pack, unpack
from nfsclique.jit.pointers import view
from nfsclique.kernel import layout as at
from nfsclique.kernel.bitsets import nothing, sets_at
from nfsclique.kernel.bound import branches
from nfsclique.kernel.colouring import colour_wide
from nfsclique.kernel.simplicial import take_simplicial
from tests.search.kinds import graphs, maximal_cliques
from tests.support import from_matrix, to_matrix

CASES = [(graph, maximal_cliques(graph)) for graph in graphs(180, 6, 26, seed=1)]


@njit
def call_branches(arena, rows, sets, room):
    both = sets_at(view(sets), nothing(2))
    both[0], both[1] = branches(view(arena), sets_at(view(rows), nothing(2)), both[0], room)


@njit
def call_colour_wide(rows, sets, room):
    colour_wide(view(rows), 2, view(sets), room, view(sets) + 2)


@njit
def call_simplicial(rows, sets, taken):
    return take_simplicial(view(rows), 2, view(sets), view(taken))


class Spread:
    """A small graph as the kernel holds it, with its vertices scattered over two words."""

    def __init__(self, graph):
        rng = np.random.default_rng(graph.edges)
        self.places = np.sort(rng.choice(128, graph.vertices, replace=False))
        closed, chosen = np.eye(128, dtype=bool), np.zeros((2, 128), bool)
        closed[np.ix_(self.places, self.places)] |= to_matrix(graph)
        chosen[0, self.places] = True
        self.rows, self.sets = pack(closed).view(np.int64), pack(chosen).view(np.int64)

    def vertices(self, which):
        flags = unpack(self.sets[which].view(np.uint64), 128)
        return set(np.flatnonzero(flags[self.places]).tolist())


def bound(graph, room, tuning):
    spread, arena = Spread(graph), np.zeros(at.FIXED, np.int64)
    arena[at.MOST_CLASSES : at.WIDEST + 1] = astuple(tuning)
    call_branches(arena, spread.rows, spread.sets, room)
    return spread.vertices(0), spread.vertices(1)


def rooms(cliques):
    largest = max(map(len, cliques))
    return range(max(0, largest - 3), largest + 2)


TECHNIQUES = {
    "colouring": at.Tuning(most_classes=0),
    "propagation": at.Tuning(retry_at=64),
    "retries propagation": at.Tuning(retry_at=0),
    "propagation over few classes": at.Tuning(most_classes=3),
    "partite filtering": at.Tuning(partite=True),
    "partite filtering over few classes": at.Tuning(partite=True, most_classes=3),
}


@pytest.mark.parametrize("technique", TECHNIQUES)
def test_every_clique_above_the_room_is_kept_and_branched_on(technique):
    for graph, cliques in CASES:
        for room in rooms(cliques):
            kept, branching = bound(graph, room, TECHNIQUES[technique])
            assert branching <= kept
            for clique in cliques:
                assert len(clique - branching) <= room
                assert len(clique) <= room or clique <= kept


def test_refuting_goes_on_soundly_once_the_table_is_full():
    """Vertices that are joined to all take up the columns, so that refuted vertices get none."""
    tuning, refuted = at.Tuning(most_classes=62, retry_at=0), 0
    for graph, cliques in CASES:
        for room in rooms(cliques):
            padded = np.pad(to_matrix(graph), (62 - room, 0), constant_values=True)
            branching = {v - 62 + room for v in bound(from_matrix(padded), 62, tuning)[1]}
            assert all(len(clique - branching) <= room for clique in cliques)
            refuted += len(bound(graph, room, TECHNIQUES["colouring"])[1]) - len(branching) > 1
    assert refuted > 5


def test_each_technique_leaves_fewer_branches_than_the_one_before():
    def branching(technique):
        tuning = TECHNIQUES[technique]
        return sum(len(bound(g, rooms(c)[-2], tuning)[1]) for g, c in CASES)

    assert branching("colouring") > branching("propagation") > branching("partite filtering")


def test_wide_colouring_leaves_what_narrow_colouring_does():
    for graph, cliques in CASES:
        for room in rooms(cliques):
            spread = Spread(graph)
            call_colour_wide(spread.rows, spread.sets, room)
            assert spread.vertices(0) == bound(graph, room, TECHNIQUES["colouring"])[1]


def test_taking_simplicial_vertices_keeps_a_largest_clique():
    fired = 0
    for graph, cliques in CASES:
        spread, places = Spread(graph), np.zeros(128, np.int64)
        count = call_simplicial(spread.rows, spread.sets, places)
        taken, left = set(np.searchsorted(spread.places, places[:count])), spread.vertices(0)
        sizes = [len(c & left) for c in cliques if taken <= c]
        assert count + max(sizes) == max(map(len, cliques))
        fired += count > 0
    assert fired > 30
