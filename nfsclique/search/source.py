"""A problem's graph in the problem's order, as the fast kernel reads it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from nfsclique.graph.graph import Graph, Rows, SparseGraph, Vertices
from nfsclique.search.renumbering import earlier_lists, matrix_of


@dataclass(frozen=True)
class Source:
    """Either a bit matrix, or for a large sparse graph each vertex's earlier neighbours."""

    vertices: int
    rows: Rows
    starts: NDArray[np.int64]
    earlier: NDArray[np.int32]

    @classmethod
    def dense(cls, rows: Rows) -> Self:
        return cls(len(rows), rows, np.zeros(0, np.int64), np.zeros(0, np.int32))

    @classmethod
    def of(cls, graph: Graph, order: Vertices, largest_core: int) -> Self:
        if isinstance(graph, SparseGraph) and len(order) > largest_core:
            return cls.sparse(graph, order)
        return cls.dense(matrix_of(graph, order))

    @classmethod
    def sparse(cls, graph: SparseGraph, order: Vertices) -> Self:
        return cls.of_lists(*earlier_lists(graph, order))

    @classmethod
    def of_lists(cls, starts: NDArray[np.int64], earlier: NDArray[np.int32]) -> Self:
        return cls(len(starts) - 1, np.zeros((0, 0), np.uint64), starts, earlier)

    @property
    def words(self) -> int:
        return int(self.rows.shape[1])

    @cached_property
    def all_neighbours(self) -> tuple[NDArray[np.int64], NDArray[np.int32]]:
        """The starts of lists that have the later neighbours too, and those lists."""
        own = np.repeat(np.arange(len(self.starts) - 1, dtype=np.int32), np.diff(self.starts))
        ends = np.concatenate([own, self.earlier])
        starts = np.append(0, np.bincount(ends, minlength=self.vertices).cumsum())
        return starts, np.concatenate([self.earlier, own])[np.argsort(ends, kind="stable")]
