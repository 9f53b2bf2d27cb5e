"""From edges as they were listed to a simple graph, in the storage that suits it."""

import copy
from collections.abc import Hashable, Iterator, Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from nfsclique.graph import bits, limits
from nfsclique.graph.graph import (
    ComplementGraph,
    DenseGraph,
    Graph,
    Rows,
    SparseGraph,
    Vertices,
    invert,
    set_bits,
    unpack,
    words_for,
)
from nfsclique.graph.unlisted import UnlistedGraph
from nfsclique.graph.weights import Weights

G = TypeVar("G", bound=Graph)

_ALWAYS_DENSE = 2000  # vertices: half a megabyte
SMALL = 512  # vertices. Up to here a byte for each pair is quicker than work on bits.
_STEP = 1 << 20
_CACHED = 1 << 14  # edges at a time, whose temporary arrays stay in the cache


def suits_lists(vertices: int, edges: int) -> bool:
    """Lists take 8 bytes for each edge, and a matrix one bit for each ordered pair."""
    small = vertices > _ALWAYS_DENSE and 64 * edges < vertices * vertices
    return small or vertices > limits.MATRIX_VERTICES


class EdgeBuffer:
    """The two ends of each edge in the order given, loops and repeats included."""

    def __init__(self) -> None:
        self._parts: list[tuple[Vertices, Vertices]] = []
        self.count = 0

    def add(self, first: Vertices, second: Vertices) -> None:
        if (self.count + len(first)) // _STEP > self.count // _STEP:
            limits.check_edges(self.count + len(first))
            limits.check_memory(32 * self.count, f"{self.count:,} edges")
        self.count += len(first)
        wide = max(first.max(initial=0), second.max(initial=0)) >= 2**31
        kind = np.int64 if wide else np.int32
        self._parts.append((first.astype(kind), second.astype(kind)))

    def take(self) -> tuple[Vertices, Vertices]:
        """All the first ends and all the second ends. The buffer lets go of them."""
        parts, self._parts = self._parts or [(np.zeros(0, np.int32), np.zeros(0, np.int32))], []
        return np.concatenate([p[0] for p in parts]), np.concatenate([p[1] for p in parts])


def from_edges(first: Vertices, second: Vertices, labels: Sequence[Hashable]) -> Graph:
    """The ends are places in `labels`. Loops, repeats and directions are dropped."""
    vertices = len(labels)
    if vertices <= SMALL and len(first) <= _STEP:
        flags = np.zeros(vertices * vertices, np.bool_)
        flags[first.astype(np.intp) * vertices + second] = True
        return from_flags(flags.reshape(vertices, vertices), labels)
    limits.check_vertices(vertices)
    if not suits_lists(vertices, len(first)):
        rows = bits.empty_matrix(vertices)
        for _, u, v in _steps(first, second):
            set_bits(rows, np.maximum(u, v), np.minimum(u, v))
        bits.mirror(rows)
        return from_rows(rows, labels)
    keys = np.empty((2, len(first)), np.int64)
    for at, u, v in _steps(first, second):
        loops = np.flatnonzero(u == v)
        for own, high, low in ((keys[0, at:][: len(u)], u, v), (keys[1, at:][: len(u)], v, u)):
            np.bitwise_or(high << 32, low, out=own)
            own[loops] = -1
    ordered = keys.reshape(-1)
    ordered.sort()
    ordered = ordered[ordered.searchsorted(0) :]
    if (is_repeat := ordered[1:] == ordered[:-1]).any():
        ordered = ordered[np.append(True, ~is_repeat)]
    starts = np.searchsorted(ordered, np.arange(vertices + 1, dtype=np.int64) << 32)
    return SparseGraph(starts, ordered.astype(np.int32), labels)


def from_flags(flags: NDArray[np.bool_], labels: Sequence[Hashable]) -> DenseGraph:
    """A small square of booleans. An entry on either side of the diagonal makes an edge."""
    vertices, words = len(flags), words_for(len(flags))
    padded = np.zeros((vertices, 64 * words), np.bool_)
    np.logical_or(flags, flags.T, out=padded[:, :vertices])
    flat = padded.reshape(-1)
    flat[:: 64 * words + 1] = False
    rows = np.packbits(flat, bitorder="little").view(np.uint64)
    return DenseGraph(rows.reshape(vertices, words), labels)


def _steps(first: Vertices, second: Vertices) -> Iterator[tuple[int, Vertices, Vertices]]:
    for at in range(0, len(first), _CACHED):
        here = slice(at, at + _CACHED)
        yield at, first[here].astype(np.int64), second[here].astype(np.int64)


def from_rows(rows: Rows, labels: Sequence[Hashable]) -> Graph:
    """The graph of a symmetric matrix with no loops, as lists if they are smaller."""
    graph = DenseGraph(rows, labels)
    return UnlistedGraph(graph) if suits_lists(graph.vertices, graph.edges) else graph


def with_weights(graph: G, weights: Weights | None) -> G:
    """The same edges, shared and not copied, under other weights."""
    if graph.weights is not weights:
        graph = copy.copy(graph)
        graph.weights = weights
    return graph


def complement_of(graph: Graph, keep: bool = False) -> Graph:
    """Unless it is to be kept, a dense graph gives up its matrix and must not be used again."""
    if isinstance(graph, ComplementGraph):
        return with_weights(graph.conflicts, graph.weights)
    if isinstance(graph, SparseGraph):
        return with_weights(ComplementGraph(with_weights(graph, None)), graph.weights)
    assert isinstance(graph, DenseGraph)
    if keep:
        limits.check_matrix(graph.vertices, "the complement")
    invert(rows := graph.rows.copy() if keep else graph.rows)
    return with_weights(DenseGraph(rows, graph.labels), graph.weights)


def subgraph(graph: Graph, chosen: Vertices) -> Graph:
    """On these vertices, in increasing order, with their weights. Lists stay lists."""
    inner: Graph
    if isinstance(graph, SparseGraph) and len(chosen):
        inner = graph.induced(chosen)
    elif isinstance(graph, ComplementGraph) and len(chosen):
        inner = ComplementGraph(graph.conflicts.induced(chosen))
    else:
        inner = DenseGraph(graph.matrix(chosen), range(len(chosen)))
    return with_weights(inner, Weights(graph.weights.units[chosen]) if graph.weights else None)


def as_dense(graph: Graph) -> DenseGraph:
    if isinstance(graph, DenseGraph):
        return graph
    rows = graph.matrix(np.arange(graph.vertices))
    return with_weights(DenseGraph(rows, graph.labels), graph.weights)


def conflicts_of(graph: Graph) -> SparseGraph:
    """The complement, as lists."""
    if isinstance(graph, ComplementGraph):
        return graph.conflicts
    n, rows, targets = graph.vertices, as_dense(graph).rows, [np.zeros(0, np.int32)]
    for at in range(0, n, 256):
        apart = unpack(~rows[at : at + 256], n)
        np.fill_diagonal(apart[:, at:], False)
        targets.append(np.nonzero(apart)[1].astype(np.int32))
    starts = np.append(0, (n - 1 - graph.degrees).cumsum())
    return SparseGraph(starts, np.concatenate(targets), graph.labels)
