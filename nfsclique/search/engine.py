"""A problem with its kernel loaded, and the searchers that threads run on it."""

import time
from collections.abc import Sequence
from typing import NamedTuple

from nfsclique.problem import Problem
from nfsclique.search import reference
from nfsclique.search.stack import Stack
from nfsclique.subproblem import Subproblem

BUDGET = 8000


class Step(NamedTuple):
    nodes: int
    clique: tuple[int, ...]
    """A clique above the bound, in the graph's numbers, or ()."""
    finished: bool


class Searcher:
    def __init__(self, problem: Problem, stack: Stack) -> None:
        self._problem, self._stack = problem, stack
        self._waiting: list[Subproblem] = []
        self._busy = False

    def load(self, subproblems: Sequence[Subproblem]) -> None:
        self._waiting = sorted(reversed(subproblems), key=lambda s: len(s.clique))

    def run(self, bound: int, seconds: float) -> Step:
        stack, found = self._stack, ()
        end, nodes = time.monotonic() + seconds, stack.nodes
        while self._busy or self._waiting:
            if not self._busy:
                stack.load(self._waiting.pop())
            self._busy = not stack.run(bound, BUDGET)
            if (found := stack.take_clique()) or time.monotonic() >= end:
                break
        clique = tuple(self._problem.order[list(found)].tolist())
        return Step(stack.nodes - nodes, clique, not (self._busy or self._waiting))

    def unload(self) -> list[Subproblem]:
        remaining = self._waiting + (self._stack.unload() if self._busy else [])
        self._waiting, self._busy = [], False
        return remaining

    def delete_edges(self, indices: frozenset[int]) -> None:
        self._stack.delete_edges(indices)


class Engine:
    def __init__(self, problem: Problem, seed: int = 0) -> None:
        self.problem = problem
        self._adjacent = problem.graph.matrix(problem.order)
        reference.expand.load()

    def searcher(self) -> Searcher:
        deepest = int(self.problem.ceilings.max(initial=0))
        return Searcher(self.problem, reference.ReferenceStack(self._adjacent, deepest))
