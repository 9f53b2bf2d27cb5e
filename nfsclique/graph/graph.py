"""A simple undirected graph on the vertices 0 to n - 1, as a bit matrix or as sorted lists."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nfsclique.graph import limits
from nfsclique.graph.weights import Weights

Rows = NDArray[np.uint64]
"""A bit matrix: vertex v is bit v % 64 of word v // 64 of a row. Spare bits are 0."""
Vertices = NDArray[np.integer[Any]]

_BLOCK_BYTES = 1 << 24  # how much of a matrix is unpacked at a time
_LONG_LIST = 500  # entries, beyond which looking some up is quicker than reading them all


def words_for(vertices: int) -> int:
    return max(1, (vertices + 63) // 64)


def pack(flags: NDArray[np.bool_]) -> Rows:
    """Rows of booleans as rows of bits."""
    rows = np.zeros((len(flags), words_for(flags.shape[1])), np.uint64)
    packed = np.packbits(flags, axis=1, bitorder="little")
    rows.view(np.uint8)[:, : packed.shape[1]] = packed
    return rows


def unpack(rows: Rows, vertices: int) -> NDArray[np.bool_]:
    """Rows of bits, or one row, as booleans."""
    flags = np.unpackbits(rows.view(np.uint8), axis=-1, count=vertices, bitorder="little")
    return flags.view(np.bool_)


def set_bits(rows: Rows, first: Vertices, second: Vertices) -> None:
    words = first.astype(np.int64) * rows.shape[1] + (second >> 6)
    np.bitwise_or.at(rows.reshape(-1), words, np.uint64(1) << (second & 63).astype(np.uint64))


def invert(rows: Rows) -> None:
    """Turn a graph into its complement."""
    np.invert(rows, out=rows)
    if len(rows) % 64:
        rows[:, -1] &= np.uint64((1 << len(rows) % 64) - 1)
    each = np.arange(len(rows))
    rows[each, each >> 6] ^= np.uint64(1) << (each & 63).astype(np.uint64)


class Graph(ABC):
    """What every kind of storage can do. `labels[v]` is the input's own name for vertex v."""

    labels: Sequence[Hashable]
    weights: Weights | None = None
    """With these, every question about the graph is about weight and not size."""
    warnings: tuple[str, ...] = ()
    """Why this may be another graph than the one that its input was meant to give."""

    @property
    def vertices(self) -> int:
        return len(self.labels)

    @property
    def edges(self) -> int:
        return int(self.degrees.sum()) // 2

    @property
    def density(self) -> float:
        pairs = self.vertices * (self.vertices - 1) // 2
        return self.edges / pairs if pairs else 0.0

    @cached_property
    def degrees(self) -> NDArray[np.int64]:
        return self._count_degrees()

    @abstractmethod
    def _count_degrees(self) -> NDArray[np.int64]: ...

    @abstractmethod
    def neighbours(self, v: int) -> Vertices:
        """In increasing order."""

    @abstractmethod
    def matrix(self, chosen: Vertices) -> Rows:
        """A new bit matrix of the subgraph on `chosen`, numbered in that order."""

    def is_clique(self, vertices: Iterable[int]) -> bool:
        """The check behind every answer. It shares nothing with the search."""
        listed = list(vertices)
        if not listed or min(listed) < 0 or max(listed) >= self.vertices:
            return not listed
        inside = np.zeros(self.vertices, np.bool_)
        inside[listed] = True
        degrees = self.degrees_within(inside)
        return len(degrees) == len(listed) and bool((degrees == len(listed) - 1).all())

    @abstractmethod
    def degrees_within(self, inside: NDArray[np.bool_]) -> Vertices: ...

    def common_neighbours(self, vertices: Iterable[int]) -> Vertices:
        """In increasing order."""
        common: Vertices | None = None
        for v in vertices:
            common = self.neighbours(v) if common is None else self.neighbours_among(v, common)
        return np.arange(self.vertices) if common is None else common.astype(np.intp)

    def neighbours_among(self, v: int, vertices: Vertices) -> Vertices:
        near = np.zeros(self.vertices, np.bool_)
        near[self.neighbours(v)] = True
        return vertices[near[vertices]]

    def degree_bound(self) -> int:
        """A clique of s vertices has s vertices of degree s - 1 or more."""
        as_high = np.bincount(self.degrees)[::-1].cumsum()[::-1]
        return int(np.count_nonzero(as_high > np.arange(len(as_high))))

    def labelled(self, vertices: Iterable[int]) -> list[Hashable]:
        return [self.labels[v] for v in sorted(vertices)]


@dataclass(eq=False, repr=False)
class DenseGraph(Graph):
    rows: Rows
    labels: Sequence[Hashable]

    def _count_degrees(self) -> NDArray[np.int64]:
        return np.asarray(np.bitwise_count(self.rows).sum(axis=1, dtype=np.int64))

    def neighbours(self, v: int) -> Vertices:
        return np.flatnonzero(unpack(self.rows[v], self.vertices))

    def neighbours_among(self, v: int, vertices: Vertices) -> Vertices:
        return vertices[unpack(self.rows[v], self.vertices)[vertices]]

    def degrees_within(self, inside: NDArray[np.bool_]) -> Vertices:
        mask, members = pack(inside[None])[0], np.flatnonzero(inside)
        blocks = (members[at : at + 256] for at in range(0, len(members) or 1, 256))
        return np.concatenate(
            [np.bitwise_count(self.rows[own] & mask).sum(1, int) for own in blocks]
        )

    def matrix(self, chosen: Vertices) -> Rows:
        rows = np.empty((len(chosen), words_for(len(chosen))), np.uint64)
        step = max(1, _BLOCK_BYTES // max(1, self.vertices))
        for at in range(0, len(chosen), step):
            flags = unpack(self.rows[chosen[at : at + step]], self.vertices)
            rows[at : at + step] = pack(flags.take(chosen, axis=1))
        return rows


@dataclass(eq=False, repr=False)
class SparseGraph(Graph):
    """The neighbours of v are `targets[starts[v]:starts[v + 1]]`, in increasing order."""

    starts: NDArray[np.int64]
    targets: NDArray[np.int32]
    labels: Sequence[Hashable]

    def _count_degrees(self) -> NDArray[np.int64]:
        return np.diff(self.starts)

    def neighbours(self, v: int) -> Vertices:
        return self.targets[self.starts[v] : self.starts[v + 1]]

    def neighbours_among(self, v: int, vertices: Vertices) -> Vertices:
        near = self.neighbours(v)
        if not len(near) or 100 * len(vertices) > self.vertices:
            return super().neighbours_among(v, vertices)
        places = near.searchsorted(vertices.astype(near.dtype))
        return vertices.compress(near.take(places, mode="clip") == vertices)

    def degrees_within(self, inside: NDArray[np.bool_]) -> Vertices:
        members = np.flatnonzero(inside)
        if self.degrees[members].sum() > len(members) * (_LONG_LIST + len(members)):
            return np.array([len(self.neighbours_among(v, members)) for v in members.tolist()])
        hits, ends = (
            np.flatnonzero(inside[self.targets_of(members)]),
            self.degrees[members].cumsum(),
        )
        return np.bincount(ends.searchsorted(hits, "right"), minlength=len(members))

    def matrix(self, chosen: Vertices) -> Rows:
        rows = np.zeros((len(chosen), words_for(len(chosen))), np.uint64)
        set_bits(rows, *self._ends_among(chosen))
        return rows

    def induced(self, chosen: Vertices) -> "SparseGraph":
        """The subgraph on `chosen`, which must be in increasing order."""
        own, other = self._ends_among(chosen)
        starts = np.searchsorted(own, np.arange(len(chosen) + 1))
        return SparseGraph(starts, other.astype(np.int32), range(len(chosen)))

    def targets_of(self, chosen: Vertices) -> Vertices:
        """Their lists, one after another."""
        degrees = self.degrees[chosen]
        shifts = self.starts[chosen] - (degrees.cumsum() - degrees)
        return np.asarray(self.targets[np.repeat(shifts, degrees) + np.arange(degrees.sum())])

    def _ends_among(self, chosen: Vertices) -> tuple[Vertices, Vertices]:
        """Each edge in both directions, by places in `chosen`. A few vertices take little time."""
        own = np.repeat(np.arange(len(chosen), dtype=np.int32), self.degrees[chosen])
        targets = self.targets_of(chosen)
        lowest, highest = int(chosen.min(initial=self.vertices)), int(chosen.max(initial=0))
        place = np.full(max(0, highest - lowest) + 3, -1, np.int32)
        place[chosen - lowest + 1] = np.arange(len(chosen))
        other = place.take(targets - (lowest - 1), mode="clip")
        return own[other >= 0], other[other >= 0]


@dataclass(eq=False, repr=False)
class ComplementGraph(Graph):
    """A nearly complete graph, as the lists of its *conflicts*: the pairs that are not joined."""

    conflicts: SparseGraph

    def __post_init__(self) -> None:
        self.labels = self.conflicts.labels

    def _count_degrees(self) -> NDArray[np.int64]:
        return self.vertices - 1 - self.conflicts.degrees

    def neighbours(self, v: int) -> Vertices:
        near = np.ones(self.vertices, np.bool_)
        near[self.conflicts.neighbours(v)] = near[v] = False
        return np.flatnonzero(near)

    def degrees_within(self, inside: NDArray[np.bool_]) -> Vertices:
        return np.count_nonzero(inside) - 1 - self.conflicts.degrees_within(inside)

    def matrix(self, chosen: Vertices) -> Rows:
        limits.check_matrix(len(chosen), "the complement")
        rows = self.conflicts.matrix(chosen)
        invert(rows)
        return rows
