"""The steps of a race that belong to no one strategy: better cliques, and bounds by blocks."""

import functools
from collections.abc import Iterator
from concurrent.futures import Executor

from nfsclique.graph.build import conflicts_of
from nfsclique.heuristics.cover import colour_by_conflicts
from nfsclique.heuristics.partite import PartiteSearch, is_tight
from nfsclique.search.primal import PrimalHeuristic
from nfsclique.search.root.blocks import MOST_MISSING, Blocks, find_blocks
from nfsclique.search.settings import LARGEST_CORE
from nfsclique.search.stack import MOST_EFFORT
from nfsclique.strategies.contest import Contest
from nfsclique.strategies.table import STRATEGIES

_PATIENCE = 4  # turns of a dive, after its last find
_WORK_A_CONFLICT = 100  # of finding communities


class LocalSearches:
    """They have a turn in each round, as a tree is only as small as its incumbent makes it."""

    def __init__(self, contest: Contest) -> None:
        self._contest = contest
        self._searches = [PrimalHeuristic(contest.graph.rows, 0, contest.weights)]
        self._is_complete = False

    def glance(self) -> None:
        first = 5000 + 10 * self._contest.graph.vertices
        self._run(min(first if self._contest.weights is None else 2 * first, MOST_EFFORT), None)

    def take_turn(self, pool: Executor | None) -> None:
        contest = self._contest
        if not self._is_complete:
            self._is_complete = True
            if contest.has_few_conflicts and contest.weights is None:
                self._searches.append(PrimalHeuristic(conflicts_of(contest.graph), 0))
            for seed in range(len(self._searches), min(contest.settings.threads, 8)):
                self._searches.append(PrimalHeuristic(contest.graph.rows, seed, contest.weights))
        # A search that follows has local searches of its own.
        self._run(
            contest.effort if contest.settings.is_last_word else min(contest.effort, MOST_EFFORT),
            pool,
        )

    def _run(self, work: int, pool: Executor | None) -> None:
        contest = self._contest
        while work > 0 and contest.question.has_incumbent:
            share = max(1, min(work, MOST_EFFORT) // len(self._searches))
            run = functools.partial(PrimalHeuristic.run, work=share, bound=0)
            for found in (pool.map if pool else map)(run, self._searches):
                contest.offer_clique(found)
            contest.spent, work = contest.spent + min(work, MOST_EFFORT), work - MOST_EFFORT
            if contest.is_over:
                return


def dive(contest: Contest) -> None:
    """Search for real while that betters the incumbent.

    Where weights or structure defeat the local search, samples would measure a tree that the
    search leaves behind in its first moments.
    """
    is_worth_it = contest.weights is not None or contest.has_structure
    if contest.is_over or not (is_worth_it and contest.question.has_incumbent):
        return
    part = contest.orders[0]
    loaded = STRATEGIES["kernel"].load(contest.problem(part), 0, contest.settings.engine)
    stack, turns = loaded.kernel(), 1
    stack.load(loaded.problem.root(contest.bound))
    while turns and not contest.is_over:
        bound, work = contest.bound, stack.work
        is_finished = stack.run(bound, contest.effort)
        contest.spent += stack.work - work
        contest.offer_clique(tuple(part.order[list(stack.take_clique())].tolist()))
        turns = 0 if is_finished else _PATIENCE if contest.bound > bound else turns - 1


def colour_the_conflicts(contest: Contest) -> Iterator[None]:
    """A colouring that is nearly tight also tells where to look for a clique that meets it."""
    if contest.weights is not None or not contest.has_few_conflicts:
        return
    conflicts = conflicts_of(contest.graph)
    colours = colour_by_conflicts(conflicts, passes=200)
    contest.offer_cap(Blocks.of_colours(colours))
    contest.spent += len(conflicts.targets) + 20 * conflicts.vertices
    if contest.question.has_incumbent and is_tight(colours, len(contest.start)):
        partite = PartiteSearch(conflicts, colours, 0)
        for _ in range(3):
            partite.run(contest.effort)
            contest.spent += contest.effort
            contest.offer_clique(partite.best)
            yield


def bound_by_blocks(contest: Contest) -> Iterator[None]:
    graph = contest.graph
    missing = graph.vertices * (graph.vertices - 1) // 2 - graph.edges
    if contest.weights is not None or not graph.vertices:
        return
    if not contest.is_forced:
        if not (missing and contest.has_structure and contest.fits("blocks", LARGEST_CORE)):
            return
        if missing > MOST_MISSING:
            contest.stats.note_limit("blocks", missing, MOST_MISSING, "conflicts")
            return
        cost = _WORK_A_CONFLICT * missing + MOST_EFFORT / 4
        # A search of a second or two gets no further round, and this bound may end it.
        while cost > max(2 * contest.effort, min(contest.stake, MOST_EFFORT)):
            yield
    contest.offer_cap(find_blocks(graph, min(2 * contest.effort, MOST_EFFORT)))
    contest.spent += _WORK_A_CONFLICT * missing + min(contest.effort, MOST_EFFORT)
