"""A sparse graph that came as a matrix, and gets its lists only when they are first needed.

numpy takes longer over them than over all the rest of the reading. A short time limit may end
before then, and a search has compiled code to do it.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from nfsclique.graph.graph import DenseGraph, SparseGraph, Vertices


class UnlistedGraph(SparseGraph):
    def __init__(self, matrix: DenseGraph) -> None:
        self.starts, self.labels = np.append(0, matrix.degrees.cumsum()), matrix.labels
        # Copies under other weights share this cell, so the matrix is let go of for all of them.
        self._held: list[DenseGraph | NDArray[np.int32]] = [matrix]

    @property
    def targets(self) -> NDArray[np.int32]:  # type: ignore[override]
        return self.listed_by(lambda matrix: _row_by_row(matrix, np.arange(self.vertices)))

    def listed_by(self, lister: Callable[[DenseGraph], NDArray[np.int32]]) -> NDArray[np.int32]:
        if isinstance(held := self._held[0], DenseGraph):
            held = self._held[0] = lister(held)
        return held

    def neighbours(self, v: int) -> Vertices:
        if isinstance(held := self._held[0], DenseGraph):
            return held.neighbours(v).astype(np.int32)
        return super().neighbours(v)

    def targets_of(self, chosen: Vertices) -> Vertices:
        if isinstance(held := self._held[0], DenseGraph):
            return _row_by_row(held, chosen)
        return super().targets_of(chosen)

    def neighbours_among(self, v: int, vertices: Vertices) -> Vertices:
        if isinstance(held := self._held[0], DenseGraph):
            return held.neighbours_among(v, vertices)
        return super().neighbours_among(v, vertices)

    def degrees_within(self, inside: NDArray[np.bool_]) -> Vertices:
        if isinstance(held := self._held[0], DenseGraph):
            return held.degrees_within(inside)
        return super().degrees_within(inside)


def _row_by_row(matrix: DenseGraph, chosen: Vertices) -> NDArray[np.int32]:
    near = (matrix.neighbours(v).astype(np.int32) for v in chosen.tolist())
    return np.concatenate([np.zeros(0, np.int32), *near])
