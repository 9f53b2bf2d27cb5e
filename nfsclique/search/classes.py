"""Independent sets with weights that cover every vertex's own: a fractional colouring.

A clique has at most one vertex of each, so their total weight bounds it. A clique that comes within
some *slack* of that total can miss only classes that weigh as little. The others are *tight*.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from nfsclique.graph.graph import Rows, Vertices, pack, unpack
from nfsclique.model.certificate import SCALE, no_ints
from nfsclique.model.problem import Part
from nfsclique.search.sets import to_words

Longs = NDArray[np.int64]

HEAVIEST = 1 << 36
"""All the vertices together, so that sums in units of 1 / SCALE fit a word."""
_CLASSES_TRIED, _MOST_TRIED, _LEAST_FILTERED = 64, 128, 3


@dataclass(frozen=True, eq=False)
class Classes:
    sets: Rows
    weights: Longs
    """In units of 1 / SCALE."""
    vertex_weights: Longs

    @classmethod
    def scaled(cls, sets: Rows, shares: NDArray[np.float64], vertex_weights: Longs) -> Self:
        """From weights that nearly cover the vertices. One that is far short gets a set alone."""
        rough = cls(sets, np.ceil(shares * SCALE).astype(np.int64), vertex_weights)
        short = rough.needed - rough.covered
        is_near = short <= rough.needed // 1000
        stretch = (rough.needed[is_near] / rough.covered[is_near]).max(initial=1)
        if stretch > 1:
            stretched = np.ceil(rough.weights * stretch).astype(np.int64) + 1
            rough = cls(sets, stretched, vertex_weights)
        short = rough.needed - rough.covered
        alone = np.flatnonzero(short > 0)
        singles = pack(alone[:, None] == np.arange(len(short)))
        weights = np.append(rough.weights, short[alone])
        return cls(np.concatenate([sets, singles]), weights, vertex_weights)

    @property
    def total(self) -> int:
        return sum(self.weights.tolist())

    @property
    def bound(self) -> int:
        """No clique is heavier."""
        return self.total // SCALE

    @property
    def needed(self) -> Longs:
        return np.maximum(self.vertex_weights * SCALE, 1)

    @cached_property
    def incidence(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """A vertex and a class for each membership, by vertex."""
        owners, vertices = memberships(self.sets)
        by_vertex = np.argsort(vertices, kind="stable")
        return vertices[by_vertex], owners[by_vertex]

    @cached_property
    def covered(self) -> Longs:
        covered, (vertices, owners) = np.zeros(len(self.vertex_weights), np.int64), self.incidence
        np.add.at(covered, vertices, self.weights[owners])
        return covered

    def reordered(self, order: Vertices) -> Self:
        sets = pack(unpack(self.sets, len(self.vertex_weights))[:, order])
        return type(self)(sets, self.weights, self.vertex_weights[order])

    def applied_to(self, part: Part) -> Part:
        """Classes that the part has already stay, unless these give a lower bound."""
        known = part.certificate.class_weights
        if len(known) and int(known.sum()) // SCALE <= self.bound:
            return part
        sets = self.reordered(part.order).sets
        part = part.certified(classes=sets, class_weights=self.weights, failures=no_ints())
        return part.capped(min(self.bound, part.highest))

    def sizes(self, candidates: int) -> Longs:
        inside = self.sets & to_words(candidates, self.sets.shape[1])
        return np.asarray(np.bitwise_count(inside).sum(axis=1, dtype=np.int64))

    def filtering(self, rows: Rows, counting: bool) -> int:
        """The most candidates with which a class still repays filtering the others.

        Where the classes hold all conflicts, as in an exact cover, their sizes show nearly as much.
        """
        vertices, owners = self.incidence
        known = rows.copy()
        for at in range(0, len(vertices), 4096):
            np.bitwise_or.at(known, vertices[at : at + 4096], self.sets[owners[at : at + 4096]])
        if int(np.bitwise_count(known).sum(dtype=np.int64)) < len(rows) ** 2:
            return self._most_that_filter(rows)
        return 0 if counting else 1

    def _most_that_filter(self, rows: Rows) -> int:
        """Up to which size a random part of a class, on average, still filters a few vertices."""
        n, rng = len(rows), np.random.default_rng(0)
        surplus = np.zeros(_MOST_TRIED + 1, np.int64)
        for own in self.sets[rng.permutation(len(self.sets))[:_CLASSES_TRIED]]:
            members = rng.permutation(np.flatnonzero(unpack(own, n)))[:_MOST_TRIED]
            supported = np.bitwise_or.accumulate(rows[members]) | own
            lacking = n - np.bitwise_count(supported).sum(axis=1, dtype=np.int64)
            surplus[1 : len(members) + 1] += lacking - _LEAST_FILTERED
        most = int(np.flatnonzero(surplus > 0).max(initial=1))
        return most if most < _MOST_TRIED else n

    def check(self, rows: Rows) -> None:
        """Raises ValueError unless they are what the search takes them for."""
        vertices, owners = self.incidence
        for at in range(0, len(vertices), 4096):
            if (rows[vertices[at : at + 4096]] & self.sets[owners[at : at + 4096]]).any():
                raise ValueError("a class is not independent")
        if (self.weights <= 0).any() or (self.covered < self.needed).any() or self.total >> 62:
            raise ValueError("the classes do not cover the vertices")

    @cached_property
    def tables(self) -> Longs:
        """As the compiled search reads them."""
        (vertices, owners), (own, words) = self.incidence, np.nonzero(self.sets)
        lists = [
            self.vertex_weights,
            self.weights,
            np.searchsorted(own, np.arange(len(self.sets) + 1)),
            np.column_stack([words, self.sets[own, words].view(np.int64)]).ravel(),
            np.searchsorted(vertices, np.arange(len(self.vertex_weights) + 1)),
            owners,
        ]
        starts = np.cumsum([1 + len(lists), *map(len, lists[:-1])])
        return np.concatenate([[len(self.sets)], starts, *lists], dtype=np.int64)


def memberships(sets: Rows) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """A set's number and a vertex for each member, set by set."""
    owners, words = np.nonzero(sets)
    which, places = np.nonzero(unpack(sets[owners, words][:, None], 64))
    return owners[which], 64 * words[which] + places
