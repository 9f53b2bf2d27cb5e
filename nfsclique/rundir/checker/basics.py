"""What the checks have in common."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from nfsclique.graph.graph import ComplementGraph, Graph, SparseGraph, Vertices, unpack

_LARGEST_TABLE = 8192  # vertices, up to which adjacency is kept as booleans


class Flaw(Exception):
    """A step of the split that does not hold."""


def require(condition: object, flaw: str) -> None:
    if not condition:
        raise Flaw(flaw)


def is_permutation(items: Vertices, count: int) -> bool:
    return bool(np.array_equal(np.sort(items), np.arange(count)))


def as_set(flags: NDArray[np.bool_]) -> int:
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


class Ordered:
    """The subgraph on some vertices, which are named by their positions."""

    def __init__(self, graph: Graph, order: Vertices) -> None:
        self.size = len(order)
        self.weights = (
            graph.weights.units[order] if graph.weights else np.ones(len(order), np.int64)
        )
        self._graph, self._order = graph, order

    @cached_property
    def table(self) -> NDArray[np.bool_]:
        return unpack(self._graph.matrix(self._order), self.size)

    @cached_property
    def _position(self) -> NDArray[np.int32]:
        position = np.full(self._graph.vertices, -1, np.int32)
        position[self._order] = np.arange(self.size)
        return position

    def near(self, v: int) -> NDArray[np.bool_]:
        """For each position, whether it is a neighbour of v."""
        if self.size <= _LARGEST_TABLE:
            return np.asarray(self.table[v])
        flags = np.zeros(self.size + 1, np.bool_)
        flags[self._position[self._graph.neighbours(self._order[v])]] = True
        return flags[:-1]

    def has_edge_within(self, blocks: Vertices, among: NDArray[np.bool_]) -> bool:
        """Whether two of these positions are joined and in one block."""
        graph = self._graph
        if not isinstance(graph, ComplementGraph):
            return any(
                (self.near(v) & (blocks == blocks[v])).any() for v in np.flatnonzero(among).tolist()
            )
        block = np.full(graph.vertices, -1)
        block[self._order[among]] = blocks[among]
        own, other = np.repeat(block, graph.conflicts.degrees), block[graph.conflicts.targets]
        sizes = np.bincount(blocks[among])
        return bool(np.count_nonzero((own == other) & (own >= 0)) < (sizes * (sizes - 1)).sum())

    def with_earlier(self) -> NDArray[np.int64]:
        """For each position, what it and its neighbours before it weigh together."""
        graph, weights = self._graph, self.weights
        if not isinstance(graph, SparseGraph):
            sums = [weights[:v][self.near(v)[:v]].sum() for v in range(self.size)]
            return weights + np.array(sums, np.int64)
        (later, earlier), totals = self._edges(), weights.copy()
        np.add.at(totals, later, weights[earlier])
        return totals

    def with_earlier_colours(self, colours: Vertices) -> NDArray[np.int64]:
        """The same, on lists, with only the heaviest of those neighbours of each colour."""
        fits = self.has_lists and len(colours) == self.size and colours.min(initial=0) >= 0
        require(fits, "the colouring does not fit the order")
        (later, earlier), totals = self._edges(), self.weights.copy()
        if len(clashes := later[colours[later] == colours[earlier]]):
            raise Flaw(f"position {clashes.min()} has the colour of a neighbour")
        keys = later.astype(np.int64) << 32 | colours[earlier]
        by_key = keys.argsort()
        firsts = np.flatnonzero(np.diff(keys[by_key], prepend=-1))
        heaviest = np.maximum.reduceat(self.weights[earlier[by_key]], firsts)
        np.add.at(totals, later[by_key[firsts]], heaviest)
        return totals

    @property
    def has_lists(self) -> bool:
        return isinstance(self._graph, SparseGraph)

    def _edges(self) -> tuple[Vertices, Vertices]:
        """The later and the earlier end of each, if it has lists."""
        graph = self._graph
        assert isinstance(graph, SparseGraph)
        own, other = np.repeat(self._position, graph.degrees), self._position[graph.targets]
        forward = (other >= 0) & (other < own)
        return own[forward], other[forward]
