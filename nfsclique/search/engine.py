"""A problem with its compiled code loaded, from which each thread gets a searcher."""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from nfsclique.graph import peeling
from nfsclique.graph.build import conflicts_of
from nfsclique.graph.graph import SparseGraph
from nfsclique.heuristics.conflicts import swap
from nfsclique.heuristics.cover import colour_in_order
from nfsclique.heuristics.iterated import iterate
from nfsclique.heuristics.partite import repair
from nfsclique.heuristics.walk import walk
from nfsclique.jit.decorators import Entry
from nfsclique.kernel.layout import Tuning
from nfsclique.kernel.loop import search
from nfsclique.kernel.reductions.loop import gather, reduce
from nfsclique.kernel.reductions.separator import separating_vertex
from nfsclique.kernel.separation.greedy import heavy_sets
from nfsclique.kernel.symmetry.automorphisms import find_automorphisms
from nfsclique.problem import Algorithm, Part, Problem, Strategy
from nfsclique.search import reference
from nfsclique.search.branch_and_reduce import ReducingBrancher
from nfsclique.search.branching import BranchingStack
from nfsclique.search.deleting import DeletingStack
from nfsclique.search.fast import FastStack
from nfsclique.search.lp import ColouringLP
from nfsclique.search.orbital import OrbitalBrancher
from nfsclique.search.primal import PrimalHeuristic
from nfsclique.search.searcher import Searcher, Tools
from nfsclique.search.settings import EngineSettings
from nfsclique.search.source import Source
from nfsclique.search.stack import Stack

COMPILED: dict[Strategy, Sequence[Entry[..., Any]]] = {
    "kernel": (search, walk, iterate),
    "orbits": (find_automorphisms,),
    "lp": (find_automorphisms, heavy_sets),
    "reduce": (reduce, gather, separating_vertex, colour_in_order, swap),
    "hunt": (swap,),
}


def load_kernels(
    algorithm: Algorithm, strategies: Sequence[Strategy] = (), sparse: bool = False
) -> None:
    """Load or compile now, and not in the middle of a search."""
    kernels: Sequence[Entry[..., Any]] = reference.KERNELS
    if algorithm == "fast":
        kernels = [*COMPILED["kernel"], *(peeling.KERNELS if sparse else ())]
        kernels += [function for strategy in strategies for function in COMPILED[strategy]]
    for function in kernels:
        function.load()


def load_all(algorithm: Algorithm) -> None:
    load_kernels(algorithm, list(COMPILED), sparse=True)
    if algorithm == "fast":
        repair.load()  # which any local search may come to want


class Engine:
    """Engines with different seeds run different local searches."""

    def __init__(
        self, problem: Problem, seed: int = 0, settings: EngineSettings | None = None
    ) -> None:
        if problem.parts:
            load_kernels(problem.algorithm, [part.strategy for part in problem.parts])
        self.problem = problem
        self._settings = settings or EngineSettings()
        self._seeds = itertools.count(seed * 4096 + 1)
        self.sources = [self._source_of(part) for part in problem.parts]
        """For each part, the graph that its threads share. Lists are those of its conflicts."""

    def _source_of(self, part: Part) -> Source | SparseGraph:
        problem = self.problem
        if part.ordering == "conflicts":
            return conflicts_of(problem.core).induced(part.order)
        if problem.algorithm == "fast" and problem.method == "search":
            return Source.of(problem.core, part.order, self._settings.largest_core)
        return Source.dense(problem.core.matrix(part.order))

    def searcher(self) -> Searcher:
        return Searcher(self.problem, self._tools, self._settings.budget)

    def _tools(self, number: int) -> Tools:
        if self.problem.parts[number].strategy == "hunt":
            return None, self.heuristic(number)
        wanted = self._settings.local_search and self.problem.algorithm == "fast"
        return self.stack(number), self.heuristic(number) if wanted else None

    def heuristic(self, number: int) -> PrimalHeuristic:
        source = self.sources[number]
        if isinstance(source, SparseGraph):
            return PrimalHeuristic(source, next(self._seeds))
        core = self.problem.parts[number].order[: self._settings.largest_core]
        rows = source.rows if source.words else self.problem.core.matrix(core)
        return PrimalHeuristic(rows, next(self._seeds))

    def stack(self, number: int = 0) -> Stack:
        problem, source = self.problem, self.sources[number]
        part = problem.parts[number]
        if isinstance(source, SparseGraph):
            return BranchingStack(ReducingBrancher(source, self._settings.trial), None)
        if problem.algorithm == "reference":
            return reference.ReferenceStack(source.rows, part.highest)
        if problem.method != "search":
            return DeletingStack(source, problem, self._tuning(part))
        kernel = FastStack(source, part.ceilings, self._tuning(part))
        return (
            kernel if part.strategy == "kernel" else BranchingStack(self.brancher(number), kernel)
        )

    def brancher(self, number: int) -> OrbitalBrancher:
        part, source = self.problem.parts[number], self.sources[number]
        assert isinstance(source, Source) and part.certificate
        lp = ColouringLP(source.rows, part.certificate.sets) if part.strategy == "lp" else None
        kernel = FastStack(source, part.ceilings, self._tuning(part))
        return OrbitalBrancher(source.rows, kernel, lp, self._settings.trial)

    def _tuning(self, part: Part) -> Tuning:
        return replace(Tuning.of(part.ordering), **self._settings.tuning)
