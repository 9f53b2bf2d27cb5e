"""A problem with its compiled code loaded, from which each thread gets a searcher."""

import itertools

from nfsclique.errors import InputError
from nfsclique.graph import peeling
from nfsclique.graph.graph import Graph, SparseGraph
from nfsclique.graph.listing import list_columns
from nfsclique.heuristics.partite import repair
from nfsclique.jit.decorators import load_together, start_compiling
from nfsclique.kernel.gauge import count_uncoloured
from nfsclique.model.problem import Part, Problem
from nfsclique.model.question import Count, Maximise, Question
from nfsclique.search import renumbering
from nfsclique.search.primal import PrimalHeuristic
from nfsclique.search.root.ceilings import fill_ceilings
from nfsclique.search.root.ordering import remove_least
from nfsclique.search.sampling import Sampler
from nfsclique.search.searcher import Searcher, Tools
from nfsclique.search.settings import EngineSettings
from nfsclique.search.stack import Stack
from nfsclique.strategies.strategy import Jobs, Strategy
from nfsclique.strategies.table import STRATEGIES


class Engine:
    """Engines with different seeds run different local searches."""

    def __init__(
        self, problem: Problem, seed: int = 0, settings: EngineSettings | None = None
    ) -> None:
        self.problem = problem
        self._settings = settings = settings or EngineSettings()
        self._seeds = itertools.count(seed * 4096 + 1)
        self._strategies = [strategy_of(part) for part in problem.parts]
        rows, within = enumerate(self._strategies), problem.within
        self.loaded = [strategy.load(within, number, settings) for number, strategy in rows]

    def tasks(self) -> Jobs:
        rows = enumerate(self._strategies)
        return [
            task for number, row in rows for task in row.tasks(self.loaded[number].problem, number)
        ]

    def split(self, number: int, count: int) -> tuple[Part, Jobs]:
        return self._strategies[number].split(self.loaded[number], count)

    def searcher(self) -> Searcher:
        return Searcher(self.problem, self._tools, self._settings.budget)

    def stack(self, number: int = 0) -> Stack:
        stack = self._strategies[number].stack(self.loaded[number])
        assert stack, "only the local search works on this part"
        return stack

    def sampler(self, number: int = 0) -> Sampler:
        return self.loaded[number].sampler(self.stack(number), next(self._seeds))

    def heuristic(self, number: int) -> PrimalHeuristic | None:
        return self._strategies[number].local_search(self.loaded[number], next(self._seeds))

    def _tools(self, number: int) -> Tools:
        if self.problem.parts[number].branching == "none":
            return None, self.heuristic(number)
        helps = self._settings.local_search and self.problem.question.has_incumbent
        return self.stack(number), self.heuristic(number) if helps else None


def strategy_of(part: Part) -> Strategy:
    """The audit goes by the part's branching, so the search must too."""
    strategy = STRATEGIES.get(part.strategy)
    if strategy is None or strategy.branching != part.branching:
        raise InputError(
            f"this nfsclique has no strategy {part.strategy!r} that fits the run: "
            "use the version that made it, or a later one"
        )
    return strategy


def load_code(question: Question, weighted: bool = False) -> None:
    """What any search for this question needs, now and not in the middle of it."""
    load_together(STRATEGIES[question.strategy or "kernel"].entries(question, weighted))


def start_code(question: Question, graph: Graph) -> None:
    """Have that code compiled side by side, where presolve would ask for it piece by piece."""
    if isinstance(graph, SparseGraph):
        start_compiling([*peeling.KERNELS, fill_ceilings])
    strategy = STRATEGIES[question.strategy or "kernel"]
    start_compiling(strategy.entries(question, bool(graph.weights)))


def load_all(strategy: str | None, weighted: bool, counting: bool) -> None:
    """Whatever any graph may need for such a question."""
    question = Count() if counting else Maximise(strategy=strategy)
    load_code(question, weighted)
    rows = () if strategy else STRATEGIES.values()
    others = [entry for row in rows for entry in row.entries(question, weighted)]
    others += [list_columns, remove_least, fill_ceilings, *renumbering.KERNELS, *peeling.KERNELS]
    load_together([*others, repair, count_uncoloured])


def check_code(question: Question, weighted: bool) -> None:
    """Raises BadHost unless that code solves some known problems."""
    STRATEGIES[question.strategy or "kernel"].self_test(question, weighted)


def check_code_for(problem: Problem) -> None:
    """The same for all the code that a search of this problem runs."""
    for strategy in {strategy_of(part) for part in problem.parts}:
        strategy.self_test(problem.question, bool(problem.weights))
