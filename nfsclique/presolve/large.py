"""A part that is too large for a matrix: branch and reduce, or else only hunt for a good clique."""

import logging

import numpy as np

from nfsclique.graph.graph import ComplementGraph, Graph
from nfsclique.graph.weights import MOST_UNITS
from nfsclique.heuristics.cover import colour_by_conflicts, colour_by_weight
from nfsclique.model.certificate import Ints
from nfsclique.model.problem import Clique, Part, Problem
from nfsclique.model.scale import plain_bound, weigh
from nfsclique.presolve.interim import Interim, Report
from nfsclique.search.list_lp import Cover, ListLP
from nfsclique.search.primal import PrimalHeuristic
from nfsclique.search.rounding import best_of_support
from nfsclique.search.stack import MOST_EFFORT
from nfsclique.strategies.engine import Engine
from nfsclique.strategies.settings import Settings
from nfsclique.strategies.table import STRATEGIES

_COLOURING_READS = 3 * 10**7  # list entries, over all passes
_SWEEPS = 8  # units of work for each vertex: enough for the local search's first coolings
_LP_WORK = 5 * MOST_EFFORT
_WIDEST_GAP = 4  # vertices of the mean weight, between the start and the bound
_DEEPEST = 64  # open nodes. A deeper tree would never end, and its checkpoints would be huge.
_FIRST_LEVELS, _HARDLY_SMALLER = 8, 0.95

log = logging.getLogger(__name__)


def prepare_large(
    graph: ComplementGraph, floor: int, settings: Settings, report: Report
) -> tuple[Part, Clique]:
    conflicts, n = graph.conflicts, graph.vertices
    weights = graph.weights.units if graph.weights else None
    heuristic, start, bound = (
        PrimalHeuristic(conflicts, 0, weights),
        tuple[int, ...](),
        plain_bound(graph, n),
    )
    effort = settings.effort or max(MOST_EFFORT, _SWEEPS * n)

    def anneal(work: int, rival: Clique = ()) -> None:
        nonlocal start
        found = map(settings.handicapped, (heuristic.run(work, 0), rival))
        start = max(start, *found, key=lambda clique: weigh(graph, clique))
        report(Interim(start, bound))

    anneal(effort // 4)
    cover = _by_colouring(graph)
    bound = cover.bound
    lp = ListLP(conflicts, np.ones(n, np.int64) if weights is None else weights)

    def between_rounds() -> None:
        """The local search keeps up, since time may run out at any moment."""
        nonlocal bound
        bound = min(bound, lp.best.bound)
        anneal(max(0, lp.work - heuristic.work), lp.rounded())

    lp.improve_for(settings.effort or _LP_WORK, max(floor, weigh(graph, start)), between_rounds)
    anneal(max(0, effort - heuristic.work))
    if weights is not None and weigh(graph, start) < bound:
        anneal(0, best_of_support(conflicts, weights, lp.shares, start, effort // 2))
    part = _hunted(np.arange(n, dtype=np.int32), min(cover, lp.best, key=lambda own: own.bound))
    if settings.strategy == "hunt":
        return part, start
    problem, known = (
        Problem(graph, (STRATEGIES["reduce"].taking(part),)),
        max(floor, weigh(graph, start)),
    )
    if weights is None:
        is_in_reach = settings.effort or _is_shallow(problem, known)
    else:  # a dive would take too long, with an LP at each node
        is_in_reach = settings.effort or part.highest - known <= _WIDEST_GAP * weights.mean()
    if is_in_reach:
        return problem.parts[0], start
    log.info(
        "a part of %s vertices is out of the exact search's reach: only the local search runs",
        f"{n:,}",
    )
    return part, start


def join_hunts(core: Graph, parts: list[Part]) -> tuple[Part, ...]:
    """A hunt never ends, so one that came first would starve the others. They become one, last."""
    hunts = [part for part in parts if part.branching == "none"]
    others = [part for part in parts if part.branching != "none"]
    if len(hunts) < 2:
        return (*others, *hunts)
    order = np.concatenate([part.order for part in hunts])
    place, covers = np.argsort(np.argsort(order)).astype(np.int32), [p.certificate for p in hunts]
    firsts = np.cumsum([0, *(len(part.order) for part in hunts)])
    members = np.concatenate([place[at + c.cover] for at, c in zip(firsts, covers, strict=False)])
    sizes = np.concatenate([c.cover_sizes for c in covers])
    prices = np.concatenate([c.cover_prices / c.cover_scale for c in covers])
    order = np.sort(order)
    weights = core.weights.units[order] if core.weights else np.ones(len(order), np.int64)
    return (*others, _hunted(order, Cover.priced(weights, members, sizes, prices)))


def _by_colouring(graph: ComplementGraph) -> Cover:
    """It is quick, and where it is as good as the LP's optimum it is so exactly."""
    conflicts, n = graph.conflicts, graph.vertices
    if graph.weights:
        units = graph.weights.units
        return Cover.of_colours(units, colour_by_weight(conflicts, units)[0])
    passes = min(100, 2 + _COLOURING_READS // (len(conflicts.targets) + 20 * n))
    return Cover.of_colours(np.ones(n, np.int64), colour_by_conflicts(conflicts, passes))


def _hunted(order: Ints, cover: Cover) -> Part:
    ceilings = np.full(len(order), min(cover.bound, MOST_UNITS), np.int64)
    return cover.applied_to(STRATEGIES["hunt"].taking(Part(order, ceilings, "conflicts")))


def _is_shallow(problem: Problem, bound: int) -> bool:
    stack, waiting = Engine(problem).stack(), [problem.root(bound)]
    while (
        waiting and waiting[-1].todo and len(waiting) <= _DEEPEST and stack.work < 8 * MOST_EFFORT
    ):
        stack.load(waiting.pop())
        stack.run(bound, 1)
        bound, waiting = max(bound, len(stack.take_clique())), waiting + stack.remaining()
        if len(waiting) > _FIRST_LEVELS and problem.parts[0].highest - bound > _DEEPEST:
            # With so wide a gap, only a graph that soon falls apart has a chance.
            left = min(node.candidates.bit_count() for node in waiting)
            if left > _HARDLY_SMALLER * problem.core.vertices:
                return False
    return len(waiting) <= _DEEPEST // 2
