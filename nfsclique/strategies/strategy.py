"""What a row of the table of strategies is. The defaults are those of the kernel alone."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from nfsclique.graph.build import conflicts_of
from nfsclique.graph.graph import ComplementGraph, DenseGraph, SparseGraph, pack
from nfsclique.graph.weights import Weights
from nfsclique.jit.decorators import load_together
from nfsclique.model.instance import Instance
from nfsclique.model.problem import Branching, Ordering, Part, Problem
from nfsclique.model.question import Keeps, Question
from nfsclique.model.subproblem import Subproblem
from nfsclique.search.layers import cut_for
from nfsclique.search.loaded import LoadedPart
from nfsclique.search.loops import Entries, loop_for
from nfsclique.search.mcdist import mcdist
from nfsclique.search.primal import PrimalHeuristic
from nfsclique.search.renumbering import matrix_of
from nfsclique.search.selfcheck import check_finds
from nfsclique.search.settings import EngineSettings
from nfsclique.search.source import Source
from nfsclique.search.stack import Stack
from nfsclique.strategies.contest import Contest
from nfsclique.strategies.settings import Settings

Jobs = list[list[Subproblem]]
Presolver = Callable[[Settings], Problem]


class Strategy:
    name: str
    branching: Branching = "position"
    learns = False
    keeps = Keeps.ONE_OPTIMUM
    takes_weights = False

    def accepts(self, question: Question, weighted: bool) -> bool:
        return self.keeps >= question.keeps and (self.takes_weights or not weighted)

    def taking(self, part: Part) -> Part:
        """The same part, to be searched in this way."""
        if self.branching in (
            "tree",
            "class",
            "none",
        ):  # any vertex may then come first in a clique
            part = replace(part, ceilings=np.full_like(part.ceilings, part.highest))
        return replace(part, strategy=self.name, branching=self.branching, learns=self.learns)

    def when_named(self, instance: Instance, settings: Settings, presolve: Presolver) -> Problem:
        """The problem, if the user asks for this strategy. It may do without presolve."""
        return presolve(replace(settings, strategy=self.name))

    def propose(self, contest: Contest) -> Iterator[None]:
        """Enter rivals in a part's race, and offer cliques and bounds, if that looks worth it.

        It yields to wait for the next round, which has more effort, and returns when it is done.
        """
        return iter(())

    def load(self, problem: Problem, number: int, settings: EngineSettings) -> LoadedPart:
        load_together(self.entries(problem.question, bool(problem.weights)))
        graph = self.graph(problem, problem.parts[number], settings)
        return LoadedPart(problem, number, graph, settings)

    def entries(self, question: Question, weighted: bool) -> Entries:
        """Its compiled code, which is loaded before a search and not in the middle of one."""
        return loop_for(question, weighted).entries

    def graph(self, problem: Problem, part: Part, settings: EngineSettings) -> Source | SparseGraph:
        """What the threads share."""
        if part.ordering != "conflicts":
            return Source.of(problem.core, part.order, settings.largest_core)
        if isinstance(problem.core, ComplementGraph) and (np.diff(part.order) > 0).all():
            return problem.core.conflicts.induced(part.order)
        return conflicts_of(DenseGraph(problem.core.matrix(part.order), range(len(part.order))))

    def stack(self, loaded: LoadedPart) -> Stack | None:
        """For one thread. None if only the local search is to run."""
        return loaded.kernel()

    def local_search(self, loaded: LoadedPart, seed: int) -> PrimalHeuristic | None:
        """For one thread, beside its stack."""
        if isinstance(loaded.graph, SparseGraph):
            start = np.isin(loaded.part.order, loaded.problem.start)
            return PrimalHeuristic(loaded.graph, seed, loaded.weights).go_on_from(start)
        if loaded.graph.words:
            return PrimalHeuristic(loaded.graph.rows, seed, loaded.weights)
        densest = loaded.part.order[: loaded.settings.largest_core]
        return PrimalHeuristic(matrix_of(loaded.problem.core, densest), seed, loaded.weights)

    def tasks(self, problem: Problem, number: int) -> Jobs:
        """What the threads of one machine start from."""
        return [[problem.root(part=number)]]

    def split(self, loaded: LoadedPart, count: int) -> tuple[Part, Jobs]:
        """About `count` jobs, and the part with whatever shows that they cover it."""
        in_turn = list(range(len(loaded.part.order)))[:: loaded.tuning.direction]
        return loaded.part, mcdist(loaded.problem, loaded.number, in_turn, count, cut_for(loaded))

    def self_test(self, question: Question, weighted: bool) -> None:
        """Raises BadHost if this host's machine code gets a known problem wrong."""
        loop_for(question, weighted).self_test()

    def _test_on_a_circle(self, ordering: Ordering, weighted: bool = False) -> None:
        """Each of 20 points on a circle conflicts with the next two, so a third of them fit."""
        apart, order = (np.arange(20)[:, None] - np.arange(20)) % 20, np.arange(20, dtype=np.int32)
        graph = DenseGraph(pack(np.minimum(apart, 20 - apart) > 2), range(20))
        graph.weights = Weights(np.ones(20, np.int64)) if weighted else None
        part = self.taking(Part(order, np.full_like(order, 20), ordering))
        problem, settings = Problem(graph, (part,)), EngineSettings(trial=1)
        stack = self.stack(self.load(problem, 0, settings))
        assert stack
        check_finds(graph, 20 // 3, stack, problem.root())
