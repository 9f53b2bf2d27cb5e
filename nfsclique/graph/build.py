"""From edges as they were listed to a simple graph, in the storage that suits it."""

from collections.abc import Hashable, Iterator, Sequence

import numpy as np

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
)

_ALWAYS_DENSE = 2000  # vertices: half a megabyte
_STEP = 1 << 20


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
    limits.check_vertices(vertices)
    if not suits_lists(vertices, len(first)):
        rows = bits.empty_matrix(vertices)
        for _, u, v in _steps(first, second):
            set_bits(rows, np.maximum(u, v), np.minimum(u, v))
        bits.mirror(rows)
        return from_rows(rows, labels)
    keys = np.empty((2, len(first)), np.int64)
    for at, u, v in _steps(first, second):
        keys[0, at : at + _STEP] = np.where(u == v, -1, u << 32 | v)
        keys[1, at : at + _STEP] = np.where(u == v, -1, v << 32 | u)
    ordered = keys.reshape(-1)
    ordered.sort()
    keep = ordered >= 0
    keep[1:] &= ordered[1:] != ordered[:-1]
    if not keep.all():
        ordered = ordered[keep]
    starts = np.searchsorted(ordered, np.arange(vertices + 1, dtype=np.int64) << 32)
    return SparseGraph(starts, ordered.astype(np.int32), labels)


def _steps(first: Vertices, second: Vertices) -> Iterator[tuple[int, Vertices, Vertices]]:
    for at in range(0, len(first), _STEP):
        yield at, first[at : at + _STEP].astype(np.int64), second[at : at + _STEP].astype(np.int64)


def from_rows(rows: Rows, labels: Sequence[Hashable]) -> Graph:
    """The graph of a symmetric matrix with no loops, as lists if they are smaller."""
    graph = DenseGraph(rows, labels)
    if not suits_lists(graph.vertices, graph.edges):
        return graph
    near = [np.flatnonzero(unpack(row, len(rows))).astype(np.int32) for row in rows]
    return SparseGraph(np.append(0, graph.degrees.cumsum()), np.concatenate(near), labels)


def complement_of(graph: Graph) -> Graph:
    """A dense graph gives up its matrix for this, and must not be used again."""
    if isinstance(graph, SparseGraph):
        return ComplementGraph(graph)
    assert isinstance(graph, DenseGraph)
    invert(graph.rows)
    return DenseGraph(graph.rows, graph.labels)


def as_dense(graph: Graph) -> DenseGraph:
    if isinstance(graph, DenseGraph):
        return graph
    return DenseGraph(graph.matrix(np.arange(graph.vertices)), graph.labels)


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


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def dropped(
    loops: int = 0, repeats: int = 0, directions: bool = False, weights: bool = False
) -> list[str]:
    """The notice, if one is due, of what a simple graph has no place for."""
    lost = [
        *(["weights"] if weights else []),
        *(["directions"] if directions else []),
        *([counted(loops, "loop")] if loops else []),
        *([counted(repeats, "repeated or reversed edge")] if repeats else []),
    ]
    kind = "unweighted, undirected graph"
    return [f"dropped {', '.join(lost)}: the answer is for the {kind}"] if lost else []


def simplified(
    first: Vertices,
    second: Vertices,
    labels: Sequence[Hashable],
    directions: bool = False,
    weights: bool = False,
) -> tuple[Graph, list[str]]:
    """`from_edges`, with the notice of what it dropped."""
    graph = from_edges(first, second, labels)
    loops = int(np.count_nonzero(first == second))
    repeats = len(first) - loops - graph.edges
    return graph, dropped(loops, repeats, directions or repeats > 0, weights)


def from_arcs(rows: Rows, labels: Sequence[Hashable], weights: bool) -> tuple[Graph, list[str]]:
    """The same for a bit matrix, which is changed. An entry on either side makes an edge."""
    each = np.arange(len(rows))
    loops = int((rows[each, each >> 6] >> (each & 63).astype(np.uint64) & 1).sum())
    arcs = int(np.bitwise_count(rows).sum()) - loops
    bits.mirror(rows, upper=True)
    graph = from_rows(rows, labels)
    return graph, dropped(loops, 0, arcs != 2 * graph.edges, weights)
