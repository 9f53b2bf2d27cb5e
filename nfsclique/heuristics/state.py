"""What all methods have in common: how they are driven, and the arrays that they keep."""

from typing import Protocol

import numpy as np

from nfsclique.graph.graph import Rows, unpack
from nfsclique.heuristics.bits import RANDOM, Words
from nfsclique.heuristics.blocks import BLOCK
from nfsclique.heuristics.counts import ALLOWED, BEST, EVERYONE, PLANES, SETS

# The scalars that follow RANDOM in every search's state.
VERTICES, IN_USE, SIZE, BEST_SIZE, CLOCK = range(1, 6)
SCALARS = 6

ARRAYS = "Array(int64, 2, 'C', readonly=True), int64[::1], int64[:, ::1], int64[::1]"
"""The types of `State.arrays`, which begin the signature of each kernel."""


class Search(Protocol):
    """A method at work on one thread. How its steps are cut into calls changes nothing."""

    @property
    def step_cost(self) -> float:
        """Roughly the nanoseconds that a step takes, worked out from the graph's size."""

    @property
    def size(self) -> int:
        """The size of `best`, and much cheaper."""

    @property
    def best(self) -> tuple[int, ...]:
        """The largest clique so far."""

    def run(self, steps: int) -> None: ...


class State:
    """The matrix, which is shared and only read, and one kernel's counts, sets and scalars."""

    def __init__(self, rows: Rows, vertices: int, seed: int, scalars: int) -> None:
        self.vertices = vertices
        width = -(-rows.shape[1] // BLOCK) * BLOCK
        self.sets = _aligned(SETS * width).reshape(SETS, width)
        everyone = np.packbits(np.arange(64 * width) < vertices, bitorder="little")
        self.sets[[EVERYONE, ALLOWED]] = everyone.view(np.int64)
        self.scalars = _aligned(scalars)
        self.scalars[[RANDOM, VERTICES, IN_USE]] = spawn(seed, 1)[0], vertices, 1
        self.arrays = rows.view(np.int64), _aligned(PLANES * width), self.sets, self.scalars
        self.step_cost = 100 + 3.0 * width

    @property
    def size(self) -> int:
        return int(self.scalars[BEST_SIZE])

    @property
    def best(self) -> tuple[int, ...]:
        flags = unpack(self.sets[BEST].view(np.uint64), self.vertices)
        return tuple(np.flatnonzero(flags).tolist())


def spawn(seed: int, count: int) -> list[int]:
    """Unrelated seeds from one."""
    words = np.random.SeedSequence(seed % 2**64).generate_state(count, np.uint64)
    return [int(word) >> 1 for word in words]


def _aligned(words: int) -> Words:
    """Zeros on cache lines of their own: no block straddles two, and no other thread shares one."""
    space = np.zeros(words + 16, np.int64)
    start = -space.ctypes.data % 64 // 8
    return space[start : start + words]
