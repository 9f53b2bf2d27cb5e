"""Symmetry at the root: only the last vertex of each orbit needs to be branched on.

Of all the images of a clique under the graph's automorphisms, take one whose last vertex comes
latest. That vertex is the last of its orbit, or else an automorphism would move it later still.

Automorphisms are guessed by colour refinement, and each guess is checked against the matrix. So a
poor guess costs speed and never an answer.
"""

import numpy as np
from numpy.typing import NDArray

from nfsclique.graph.graph import DenseGraph, unpack

Colours = NDArray[np.intp]

MOST_VERTICES = 4096  # sums of that many 12-bit numbers are exact in single precision
_MISSES = 8  # guesses in a row that may fail


def find_orbits(graph: DenseGraph, budget: int) -> tuple[Colours, list[Colours]]:
    """For each vertex, a number that it shares only with its images under these automorphisms."""
    n = graph.vertices
    orbits, found = np.arange(n), list[Colours]()
    if not 0 < n <= MOST_VERTICES:
        return orbits, found
    refiner = _Refiner(graph, budget)
    stable = refiner.refine(np.zeros(n, np.intp))
    for cell in np.flatnonzero(np.bincount(stable) > 1):
        members, misses = np.flatnonzero(stable == cell), 0
        if len(set(orbits[members])) == 1 or (base := refiner.leaf(stable, members[0])) is None:
            continue
        while misses < _MISSES and len(apart := members[orbits[members] != orbits[members[0]]]):
            if (leaf := refiner.leaf(stable, refiner.rng.choice(apart))) is None:
                return orbits, found
            image = np.argsort(leaf)[base]
            if np.array_equal(graph.matrix(image), graph.rows):
                orbits, misses = _merged(orbits, image), 0
                found.append(image)
            else:
                misses += 1
    return orbits, found


def last_of_orbit(orbits: Colours, order: NDArray[np.int32]) -> NDArray[np.bool_]:
    """For each position, whether no later one holds a vertex of the same orbit."""
    last = np.zeros(len(order), np.bool_)
    last[len(order) - 1 - np.unique(orbits[order][::-1], return_index=True)[1]] = True
    return last


def _merged(orbits: Colours, image: Colours) -> Colours:
    orbits = orbits.copy()
    for v, w in enumerate(image):
        if orbits[v] != orbits[w]:
            orbits[orbits == orbits[w]] = orbits[v]
    return orbits


class _Refiner:
    """Splits colours by a hash of the neighbours' colours, in a way that ignores the numbering."""

    def __init__(self, graph: DenseGraph, budget: int) -> None:
        n = graph.vertices
        self.rng = np.random.default_rng(0)
        self._adjacent = unpack(graph.rows, n).astype(np.float32)
        self._hashes = self.rng.integers(0, 1 << 12, 2 * n).astype(np.float32)
        self._rounds = budget // (200 + n * n // 2000)

    def refine(self, colours: Colours) -> Colours:
        count = 0
        while count <= colours.max():
            count, self._rounds = colours.max() + 1, self._rounds - 1
            # Not `@`, whose BLAS threads crawl on a busy machine.
            sums = np.einsum("ij,j", self._adjacent, self._hashes[colours]).astype(np.int64)
            colours = np.unique(colours << 24 | sums, return_inverse=True)[1]
            if self._rounds <= 0:
                break
        return colours

    def leaf(self, colours: Colours, v: int) -> Colours | None:
        """Single out v, then others at random, until all colours differ. None if out of budget."""
        while self._rounds > 0:
            colours = colours.copy()
            colours[v] = colours.max() + 1
            colours = self.refine(colours)
            sizes = np.bincount(colours)
            if sizes.max() == 1:
                return colours
            v = self.rng.choice(np.flatnonzero(colours == sizes.argmax()))
        return None
