"""The size of a search tree, from a sample of it.

Like Knuth's estimate, but with many paths at once (stochastic enumeration). Each round picks a
fixed number of the waiting children, each standing for those that were not picked, and gives each
a small budget. What they leave unfinished waits for the next round. The estimate is unbiased.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nfsclique.model.subproblem import Subproblem, members
from nfsclique.search.gauge import Gauge
from nfsclique.search.stack import Stack
from nfsclique.util.clock import thread_seconds

# The powers of the gauge by which children are picked, each with its share of the picks. The
# higher finds the work of a lopsided tree, and the lower guards against a gauge that misleads.
_POWERS = ((5.0, 0.8), (3.0, 0.2))
_PICK, _FRAME = 200, 150  # the work that Python spends on a pick, and on a frame that waits
_WHOLE = np.array([-1], np.intp)


class Sample(NamedTuple):
    work: float
    nodes: float
    seconds: float
    """These three are estimates for the whole search."""
    complete: bool
    """False if it stopped before the bottom of the tree, so that they are too low."""
    cost: int
    """The work of taking it."""
    clique: tuple[int, ...]
    """The last one above the bound that it came upon."""
    work_by_root: NDArray[np.float64]


class _Path(NamedTuple):
    frame: Subproblem
    weight: float
    root: int


class Sampler:
    """For one thread."""

    def __init__(self, stack: Stack, gauge: Gauge, vertices: int, seed: int = 0) -> None:
        self._stack, self._gauge, self._vertices = stack, gauge, vertices
        self._rng = np.random.default_rng(seed)

    def sample(
        self,
        roots: Sequence[Subproblem],
        bound: int,
        width: int,
        budget: int,
        give_up: Callable[[int], bool],
        enough: float = math.inf,
    ) -> Sample:
        """It stops when `give_up` says so, given the cost, or once it is above `enough` work."""
        stack, clique, by_root = self._stack, tuple[int, ...](), np.zeros(len(roots))
        total, actual = np.zeros(3), np.zeros((2, 3))  # seconds, work and nodes
        overhead, stopped = -stack.work - self._gauge.work, False
        waiting = [_Path(root, 1.0, number) for number, root in enumerate(roots) if root.todo]
        while waiting and not stopped:
            overhead += _FRAME * len(waiting)
            picked, waiting = self._pick(waiting, bound, width), []
            for child, weight, root in picked:
                if stopped := total[1] > enough or give_up(
                    overhead + stack.work + self._gauge.work
                ):
                    break
                stack.load(child)
                work, nodes, clock = stack.work, stack.nodes, thread_seconds()
                finished = stack.run(bound, budget)
                spent = thread_seconds() - clock, stack.work - work, stack.nodes - nodes
                actual[int(finished)] += spent
                total += weight * np.array(spent)
                by_root[root] += weight * spent[1]
                clique, overhead = stack.take_clique() or clique, overhead + _PICK
                if not finished:
                    waiting += [_Path(s, weight, root) for s in stack.remaining() if s.todo]
        # A small child's own time is mostly that of the call, so the pace is that of the others.
        seconds, work_done, _ = actual[0] if actual[0, 1] else actual[1]
        estimates = float(total[1]), float(total[2]), float(total[1] * seconds / max(1, work_done))
        cost = overhead + stack.work + self._gauge.work
        return Sample(*estimates, not stopped, cost, clique, by_root)

    def guessed_shares(self, roots: Sequence[Subproblem], bound: int) -> NDArray[np.float64]:
        """Of the work, by the gauge alone. Unlike a sample, it misses no root."""
        logs = [_POWERS[0][0] * self._gauge.logs(root, members(root.todo), bound) for root in roots]
        sizes = np.array([np.logaddexp.reduce(own, initial=-np.inf) for own in logs])
        sizes = np.exp(sizes - sizes.max())
        return np.asarray(sizes / sizes.sum())

    def _pick(self, waiting: list[_Path], bound: int, width: int) -> list[_Path]:
        children = [self._children(path.frame) for path in waiting]
        pairs = zip(waiting, children, strict=True)
        logs = np.concatenate([self._gauge.logs(path.frame, own, bound) for path, own in pairs])
        owners = np.repeat(np.arange(len(waiting)), [len(own) for own in children])
        weights, scores = np.log([path.weight for path in waiting])[owners], np.zeros(len(logs))
        for power, share in _POWERS:
            guesses = weights + power * logs
            guesses = np.exp(np.maximum(guesses - guesses.max(), -30))
            scores += share * guesses / guesses.sum()
        chances = _chances(scores, width)
        # Evenly spaced picks from a random start: each child has its chance, and none gets two.
        marks = np.floor(np.cumsum(chances) + self._rng.random())
        vertices, picked = np.concatenate(children), []
        for i in np.flatnonzero(np.diff(marks, prepend=0)):
            frame, weight, root = waiting[owners[i]]
            child = frame if vertices[i] < 0 else replace(frame, todo=1 << int(vertices[i]))
            picked.append(_Path(child, weight / chances[i], root))
        return picked

    def _children(self, frame: Subproblem) -> NDArray[np.intp]:
        """The search sorts and bounds a whole node before it branches, so a sample must too."""
        is_root = frame.candidates.bit_count() == self._vertices
        is_whole = frame.indivisible or (frame.todo == frame.candidates and not is_root)
        return _WHOLE if is_whole else members(frame.todo)


def _chances(scores: NDArray[np.float64], width: int) -> NDArray[np.float64]:
    """In proportion to the scores, but at most 1, and `width` in all."""
    chances = np.ones(len(scores))
    open_ = np.ones(len(scores), np.bool_)
    while open_.any():
        spare = max(1, width - int(np.count_nonzero(~open_)))
        chances[open_] = np.minimum(1, scores[open_] * spare / scores[open_].sum())
        if (chances[open_] < 1).all():
            break
        open_ &= chances < 1
    return chances
