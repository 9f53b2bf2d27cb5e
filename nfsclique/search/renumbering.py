"""Some of a graph's vertices in a given order: as a matrix, or as lists of earlier neighbours.

`Graph.matrix` makes the same matrix with no compiled code, for small graphs and for the audit.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nfsclique.graph.build import SMALL
from nfsclique.graph.graph import DenseGraph, Graph, Rows, SparseGraph, Vertices, words_for
from nfsclique.graph.listing import lists_of
from nfsclique.jit import entry
from nfsclique.jit.decorators import Entry
from nfsclique.jit.pointers import view
from nfsclique.kernel.vectors import transpose

Array = NDArray[Any]


def matrix_of(graph: Graph, order: Vertices) -> Rows:
    if len(order) <= SMALL or not isinstance(graph, DenseGraph | SparseGraph):
        return graph.matrix(order)
    order = np.require(order, np.int32, ["C", "W"])
    rows = np.zeros((len(order), words_for(len(order))), np.uint64)
    if isinstance(graph, SparseGraph):
        set_listed(*lists_of(graph), order, _positions(graph, order), rows.view(np.int64))
    else:
        columns = np.empty(64 * graph.rows.shape[1], np.int64)
        whole = np.ascontiguousarray(graph.rows).view(np.int64)
        pick(whole, order, columns, rows.view(np.int64))
    return rows


def earlier_lists(
    graph: SparseGraph, order: Vertices
) -> tuple[NDArray[np.int64], NDArray[np.int32]]:
    """The starts of the lists, and the lists, each in increasing order."""
    order = np.require(order, np.int32, ["C", "W"])
    most = min(int(graph.degrees[order].sum()) // 2, graph.edges)
    starts, earlier = np.zeros(len(order) + 2, np.int64), np.empty(most, np.int32)
    ends, later = np.empty(len(order), np.int64), np.empty(most + 1, np.int32)
    orient(*lists_of(graph), order, _positions(graph, order), ends, later, starts, earlier)
    return starts[:-1], earlier[: starts[-1]]


def _positions(graph: Graph, order: Vertices) -> NDArray[np.int32]:
    position = np.full(graph.vertices, -1, np.int32)
    position[order] = np.arange(len(order), dtype=np.int32)
    return position


@entry("void(Array(i8, 2, 'C', readonly=True), i4[::1], i8[::1], i8[:,::1])", allocates=False)
def pick(whole: Array, order: Array, memory: Array, picked: Array) -> None:
    """Picking columns is slow. So 64 rows at a time are transposed, and rows are picked again."""
    count, columns = len(order), view(memory)
    for top in range(0, count, 64):
        for i in range(64):
            is_inside = top + i < count
            row = view(whole) + order[min(top + i, count - 1)] * whole.shape[1]
            for j in range(whole.shape[1]):
                columns[64 * j + i] = row[j] * is_inside
        for j in range(whole.shape[1]):
            transpose(columns + 64 * j)
        for i in range(count):
            view(picked)[i * picked.shape[1] + (top >> 6)] = columns[order[i]]


@entry("void(i8[::1], i4[::1], i4[::1], i4[::1], i8[:,::1])", allocates=False)
def set_listed(starts: Array, targets: Array, order: Array, position: Array, rows: Array) -> None:
    near, place = view(targets), view(position)
    for i in range(len(order)):
        row = view(rows) + i * rows.shape[1]
        for at in range(starts[order[i]], starts[order[i] + 1]):
            j = place[near[at]]
            if j >= 0:
                row[j >> 6] |= 1 << (j & 63)


@entry("void(i8[::1], i4[::1], i4[::1], i4[::1], i8[::1], i4[::1], i8[::1], i4[::1])", False)
def orient(
    starts: Array,
    targets: Array,
    order: Array,
    position: Array,
    ends: Array,
    spare: Array,
    earlier_starts: Array,
    earlier: Array,
) -> None:
    """List each vertex's later neighbours, and turn those lists round by a counting sort."""
    near, place, later, heads = view(targets), view(position), view(spare), view(earlier_starts)
    count = 0
    for i in range(len(order)):
        for at in range(starts[order[i]], starts[order[i] + 1]):
            j = later[count] = place[near[at]]
            count += j > i
        ends[i] = count
    for at in range(count):
        heads[later[at] + 2] += 1
    for i in range(len(order)):
        heads[i + 2] += heads[i + 1]
    for i in range(len(order)):
        for at in range(ends[i - 1] if i else 0, ends[i]):
            head = heads + (later[at] + 1)
            view(earlier)[head[0]] = i
            head[0] += 1


KERNELS: tuple[Entry[..., Any], ...] = (pick, set_listed, orient)
