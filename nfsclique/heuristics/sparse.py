"""Any method on a sparse graph, which never gets a whole matrix.

Peeling leaves the vertices that could be in a larger clique than its own, densest part first.
Half of the time goes to that part. The rest goes to each vertex's earlier neighbours in turn:
they are few, and every clique lies among those of its last vertex.
"""

from collections.abc import Iterator
from typing import Self

import numpy as np
from numpy.typing import NDArray

from nfsclique.graph.graph import Rows, SparseGraph, words_for
from nfsclique.graph.peeling import core_decomposition
from nfsclique.heuristics.bits import Words, flip
from nfsclique.heuristics.state import TURN, Method, Search, Turns
from nfsclique.heuristics.weighted import WeightedWalk
from nfsclique.jit import entry, inner
from nfsclique.jit.words import popcount

Ints = NDArray[np.int32]

DENSEST = 4096  # vertices in the densest part
_ENTRY_COST = 4  # nanoseconds for each list entry that is read
_JUMP = 20  # entries that could be read in the time of a jump to another list


class Oriented:
    """A sparse graph as lists of each vertex's earlier neighbours. All threads share it."""

    def __init__(
        self,
        order: Ints,
        starts: Words,
        earlier: Ints,
        weights: Words | None,
        clique: tuple[int, ...] = (),
    ) -> None:
        """The weights, and a clique to beat, are in the numbers that `order` lists."""
        self.order, self.starts, self.earlier, self.clique = order, starts, earlier, clique
        self.weights, self.heaviest = weights, 1 if weights is None else int(weights.max(initial=1))
        self.most_vertices = max(len(clique), int(np.diff(starts).max(initial=-1)) + 1)
        self.densest = np.arange(min(len(order), DENSEST), dtype=np.int32)
        self.densest_rows = np.zeros((len(self.densest), words_for(len(self.densest))), np.uint64)
        place = np.full(len(order), -1, np.int32)
        fill(starts, earlier, self.densest, place, self.densest_rows.view(np.int64).ravel())

    @classmethod
    def after_peeling(cls, graph: SparseGraph) -> Self:
        left, clique = core_decomposition(graph), tuple[int, ...]()
        weights = graph.weights.units if graph.weights else None
        if weights is None:  # with weights, a small clique may be the heaviest
            clique = left.greedy_clique(left.cores + 1)
            left = left.above(len(clique))
        return cls(left.order, left.starts, left.earlier, weights, clique)


class _Part(Search):
    """A search among `vertices`, which are all adjacent to those in `apex`, of that weight."""

    def __init__(
        self, search: Search, vertices: Ints, apex: tuple[int, ...] = (), weight: int = 0
    ) -> None:
        self._search, self._vertices, self._apex, self._weight = search, vertices, apex, weight
        self.step_cost = search.step_cost

    @property
    def size(self) -> int:
        return self._search.size + self._weight

    @property
    def best(self) -> tuple[int, ...]:
        return (*self._vertices[list(self._search.best)].tolist(), *self._apex)

    def run(self, steps: int) -> None:
        self._search.run(steps)


class SparseSearch(Turns):
    def __init__(self, graph: Oriented, method: Method, seed: int) -> None:
        self._graph, self._method, self._seed = graph, method, seed
        self._densest = self._part(graph.densest_rows, graph.order[graph.densest], (), seed)
        super().__init__([self._densest])
        # Making a neighbourhood's search, or passing over barren ones, takes time but no steps.
        self.step_cost *= 2

    def _part(self, rows: Rows, vertices: Ints, apex: tuple[int, ...], seed: int) -> _Part:
        if (weights := self._graph.weights) is None:
            return _Part(self._method(rows, len(rows), seed), vertices, apex, len(apex))
        search = WeightedWalk(rows, weights[vertices], seed)
        return _Part(search, vertices, apex, int(weights[list(apex)].sum()))

    def schedule(self) -> Iterator[Search]:
        for part in self._neighbourhoods():
            yield self._densest
            if part is not None:
                self.parts = [self._densest, self.leader, part]
                yield part

    def _neighbourhoods(self) -> Iterator[Search | None]:
        """Round and round from a random vertex, for twice as many turns each time round.

        None stands for a turn's worth of neighbourhoods that cannot hold a larger clique.
        """
        graph, count = self._graph, len(self._graph.order)
        place = np.full(count, -1, np.int32)
        space = np.empty(graph.most_vertices * words_for(graph.most_vertices), np.int64)
        effort = int(TURN * self._densest.step_cost / _ENTRY_COST)
        at, seen, started = self._seed % max(1, count), 0, 0
        while True:
            needed = max(self.size // graph.heaviest, len(graph.clique), 1)
            passed, found = scan(graph.starts, graph.earlier, place, space, at, needed, effort)
            at, seen = (at + passed) % max(1, count), seen + passed
            if not found:
                yield None
                continue
            near = graph.earlier[graph.starts[at] : graph.starts[at + 1]]
            rows = space[: len(near) * words_for(len(near))].reshape(len(near), -1).copy()
            started += 1
            apex = (int(graph.order[at]),)
            part = self._part(rows.view(np.uint64), graph.order[near], apex, self._seed + started)
            for _ in range((1 + len(near) // 256) << min(seen // count, 16)):
                yield part
            at, seen = (at + 1) % count, seen + 1


@inner
def _fill(starts: Words, earlier: Ints, chosen: Ints, place: Ints, space: Words) -> int:
    """Put the matrix of `chosen` at the front of `space`, and return the entries read.

    `place` is all -1, before and after.
    """
    words, read = (len(chosen) + 63) >> 6, 0
    for word in range(len(chosen) * words):
        space[word] = 0
    for i in range(len(chosen)):
        place[chosen[i]] = i
    for i in range(len(chosen)):
        read += _JUMP + starts[chosen[i] + 1] - starts[chosen[i]]
        for at in range(starts[chosen[i]], starts[chosen[i] + 1]):
            j = place[earlier[at]]
            if j >= 0:
                flip(space, 64 * words * i + j)
                flip(space, 64 * words * j + i)
    for i in range(len(chosen)):
        place[chosen[i]] = -1
    return read


@entry("i8(i8[::1], i4[::1], i4[::1], i4[::1], i8[::1])", allocates=False)
def fill(starts: Words, earlier: Ints, chosen: Ints, place: Ints, space: Words) -> int:
    return _fill(starts, earlier, chosen, place, space)


@entry("Tuple((i8, b1))(i8[::1], i4[::1], i4[::1], i8[::1], i8, i8, i8)", allocates=False)
def scan(
    starts: Words, earlier: Ints, place: Ints, space: Words, first: int, needed: int, effort: int
) -> tuple[int, bool]:
    """Look from `first` on for earlier neighbours whose degrees allow a clique of `needed`.

    Returns how many vertices it passed over, and whether the next has its matrix in `space`.
    """
    for v in range(first, len(place)):
        if effort < 0:
            return v - first, False
        effort -= 1
        near = earlier[starts[v] : starts[v + 1]]
        if len(near) >= needed:
            effort -= _fill(starts, earlier, near, place, space)
            words, able = (len(near) + 63) >> 6, 0
            for i in range(len(near)):
                degree = 0
                for word in range(i * words, (i + 1) * words):
                    degree += popcount(space[word])
                able += degree >= needed - 1
            if able >= needed:
                return v - first, True
    return len(place) - first, False
