"""What all methods have in common: how they are driven, and the arrays that they keep."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from nfsclique.graph.graph import Rows, unpack
from nfsclique.heuristics.bits import RANDOM, Words
from nfsclique.heuristics.blocks import BLOCK
from nfsclique.heuristics.counts import ALLOWED, BEST, EVERYONE, PLANES, SETS

# The scalars that follow RANDOM in every search's state.
VERTICES, IN_USE, SIZE, BEST_SIZE, CLOCK = range(1, 6)
SCALARS = 6

MATRIX = "Array(i8, 2, 'C', readonly=True)"
ARRAYS = f"{MATRIX}, i8[::1], i8[:, ::1], i8[::1]"
"""The types of `State.arrays`, which begin the signature of each kernel."""


TURN = 2000  # steps


class Search(ABC):
    """A method at work on one thread. How its steps are cut into calls changes nothing."""

    step_cost: float
    """Roughly the nanoseconds that a step takes, worked out from the graph's size."""

    @property
    @abstractmethod
    def size(self) -> int:
        """The size of `best`, or for a search that has weights its weight. It is much cheaper."""

    @property
    @abstractmethod
    def best(self) -> tuple[int, ...]:
        """The largest clique so far."""

    @abstractmethod
    def run(self, steps: int) -> None: ...


Method = Callable[[Rows, int, int], Search]
"""Starts a search, given a matrix, the number of vertices and a seed."""


class State(Search):
    """The matrix, which is shared and only read, and one kernel's counts, sets and scalars."""

    def __init__(
        self, rows: Rows, vertices: int, seed: int, scalars: int, sets: int = SETS
    ) -> None:
        self.vertices = vertices
        width = -(-rows.shape[1] // BLOCK) * BLOCK
        self.sets = _aligned(sets * width).reshape(sets, width)
        everyone = np.packbits(np.arange(64 * width) < vertices, bitorder="little")
        self.sets[[EVERYONE, ALLOWED]] = everyone.view(np.int64)
        self.scalars = _aligned(scalars)
        self.scalars[[RANDOM, VERTICES, IN_USE]] = spawn(seed, 1)[0], vertices, 1
        self.counts = _aligned(PLANES * width)
        self.arrays = rows.view(np.int64), self.counts, self.sets, self.scalars
        self.step_cost = 80 + 3.5 * width

    @property
    def size(self) -> int:
        return int(self.scalars[BEST_SIZE])

    @property
    def best(self) -> tuple[int, ...]:
        flags = unpack(self.sets[BEST].view(np.uint64), self.vertices)
        return tuple(np.flatnonzero(flags).tolist())


class Turns(Search):
    """Searches that take turns. Decisions fall between turns, wherever calls to `run` end."""

    def __init__(self, parts: Sequence[Search]) -> None:
        self.parts = parts
        self.step_cost = parts[0].step_cost
        self._turns = self.schedule()
        self._running, self._left = parts[0], 0

    @abstractmethod
    def schedule(self) -> Iterator[Search]:
        """Who has each turn, without end."""

    @property
    def leader(self) -> Search:
        return max(self.parts, key=lambda part: part.size)

    @property
    def size(self) -> int:
        return self.leader.size

    @property
    def best(self) -> tuple[int, ...]:
        return self.leader.best

    def run(self, steps: int) -> None:
        while steps > 0:
            if self._left == 0:
                self._running, self._left = next(self._turns), TURN
            taken = min(steps, self._left)
            self._running.run(taken)
            steps, self._left = steps - taken, self._left - taken


def spawn(seed: int, count: int) -> list[int]:
    """Unrelated seeds from one."""
    words = np.random.SeedSequence(seed % 2**64).generate_state(count, np.uint64)
    return [int(word) >> 1 for word in words]


def _aligned(words: int) -> Words:
    """Zeros on cache lines of their own: no block straddles two, and no other thread shares one."""
    space = np.zeros(words + 16, np.int64)
    start = -space.ctypes.data % 64 // 8
    return space[start : start + words]
