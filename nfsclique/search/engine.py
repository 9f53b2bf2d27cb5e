"""A problem with its kernel loaded, and the searchers that threads run on it."""

import itertools
import time
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from nfsclique.graph import peeling
from nfsclique.heuristics.iterated import iterate
from nfsclique.heuristics.walk import walk
from nfsclique.jit.decorators import Entry
from nfsclique.kernel import loop
from nfsclique.kernel.layout import Tuning
from nfsclique.problem import Algorithm, Problem
from nfsclique.search import reference
from nfsclique.search.deleting import DeletingStack
from nfsclique.search.fast import FastStack
from nfsclique.search.primal import PrimalHeuristic, allowance
from nfsclique.search.settings import EngineSettings
from nfsclique.search.source import Source
from nfsclique.search.stack import Stack
from nfsclique.subproblem import Subproblem


class Step(NamedTuple):
    nodes: int
    clique: tuple[int, ...]
    """A clique above the bound, in the graph's numbers, or ()."""
    finished: bool


class Searcher:
    """One thread's search of a list of subproblems, deepest first."""

    def __init__(
        self, problem: Problem, stack: Stack, heuristic: PrimalHeuristic | None, budget: int
    ) -> None:
        self._budget = budget
        self._problem, self._stack, self._heuristic = problem, stack, heuristic
        self._highest = int(problem.ceilings.max(initial=0))
        self._waiting: list[Subproblem] = []
        self._ceiling = 0  # of what is on the stack; 0 when that is nothing
        self._refuted = 0

    def load(self, subproblems: Sequence[Subproblem]) -> None:
        self._waiting = sorted(subproblems, key=lambda s: -len(s.clique))[::-1]
        self._ceiling = 0

    def run(self, bound: int, seconds: float) -> Step:
        """Search for about that long, and at least a little, or until a clique beats `bound`."""
        stack, found = self._stack, tuple[int, ...]()
        end, nodes = time.monotonic() + seconds, stack.nodes
        while self._next(bound):
            if self._heuristic and self._heuristic.work < allowance(
                stack.work, self._highest - bound
            ):
                found = self._heuristic.run(self._budget, bound)
            if not found:
                if stack.run(bound, self._budget):
                    self._ceiling = 0
                found = stack.take_clique()
            if found or time.monotonic() >= end:
                break
        clique = tuple(self._problem.order[list(found)].tolist()) if found else ()
        return Step(stack.nodes - nodes, clique, not (self._ceiling or self._waiting))

    def _next(self, bound: int) -> bool:
        """See that the stack holds something that could beat the bound, if anything can."""
        while self._ceiling <= bound:
            self._ceiling = 0
            if not self._waiting:
                return False
            subproblem = self._waiting.pop()
            self._ceiling = self._problem.ceiling([subproblem])
            if self._ceiling > bound:
                self._stack.load(subproblem)
        return True

    def unload(self) -> list[Subproblem]:
        remaining = self._waiting + (self._stack.unload() if self._ceiling else [])
        self._waiting, self._ceiling = [], 0
        return remaining

    def delete_edges(self, edges: int) -> None:
        """Take this set of disturbing edges as missing from now on. Keeping one is always safe."""
        if edges != self._refuted and isinstance(self._stack, DeletingStack):
            self._stack.delete_edges(edges & ~self._refuted)
            self._refuted = edges
            self.load(self.unload())  # the stack holds copies of the graph as it was


def load_kernels(algorithm: Algorithm, sparse: bool = False) -> None:
    """Load or compile now, and not in the middle of a search."""
    kernels: Sequence[Entry[..., Any]] = reference.KERNELS
    if algorithm == "fast":
        kernels = [loop.search, walk, iterate, *(peeling.KERNELS if sparse else ())]
    for function in kernels:
        function.load()


class Engine:
    """Engines with different seeds run different local searches."""

    def __init__(
        self, problem: Problem, seed: int = 0, settings: EngineSettings | None = None
    ) -> None:
        load_kernels(problem.algorithm)
        self.problem = problem
        self._settings = settings = settings or EngineSettings()
        self._tuning = replace(Tuning.of(problem.ordering), **settings.tuning)
        self._seeds = itertools.count(seed * 4096 + 1)
        if problem.algorithm == "fast" and problem.method == "search":
            self.source = Source.of(problem.graph, problem.order, settings.largest_core)
        else:
            self.source = Source.dense(problem.graph.matrix(problem.order))
        self._core = None
        if settings.local_search and problem.algorithm == "fast":
            core = problem.order[: settings.largest_core]
            self._core = self.source.rows if self.source.words else problem.graph.matrix(core)

    def stack(self) -> Stack:
        problem = self.problem
        if problem.algorithm == "reference":
            return reference.ReferenceStack(self.source.rows, int(problem.ceilings.max(initial=0)))
        if problem.method == "search":
            return FastStack(self.source, problem.ceilings, self._tuning)
        return DeletingStack(self.source, problem, self._tuning)

    def searcher(self) -> Searcher:
        heuristic = None if self._core is None else PrimalHeuristic(self._core, next(self._seeds))
        return Searcher(self.problem, self.stack(), heuristic, self._settings.budget)
