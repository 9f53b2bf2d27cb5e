"""From a graph to a problem: reductions, a first clique, an order and the bounds at the root.

Each step gets effort in proportion to how long the search looks like taking, so that easy graphs
stay instant. Effort is counted and not timed, so a graph always gives the same problem.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from nfsclique.graph.graph import DenseGraph, Graph, SparseGraph
from nfsclique.graph.peeling import peel
from nfsclique.presolve.blocks import block_bound
from nfsclique.presolve.ceilings import ceilings_of
from nfsclique.presolve.ordering import independent_sets, smallest_degree_last
from nfsclique.presolve.symmetry import find_orbits, last_of_orbit
from nfsclique.problem import Algorithm, Ordering, Problem
from nfsclique.search.engine import Engine
from nfsclique.search.primal import PrimalHeuristic
from nfsclique.search.reference import prepare_reference
from nfsclique.search.sampling import sample_tree
from nfsclique.search.source import LARGEST_CORE
from nfsclique.search.stack import WORK_PER_SECOND

Report = Callable[[tuple[int, ...]], object]

_EASY = WORK_PER_SECOND // 5  # a search this short is just run
_MOST_EFFORT = WORK_PER_SECOND // 4  # for any one step
_NARROW, _WIDE = 10, 60  # paths in a sample of the tree
_CLASSES_DENSITY = 0.55  # below this, independent sets are too large to find and too weak to help


def prepare(
    graph: Graph,
    algorithm: Algorithm = "fast",
    k: int | None = None,
    local_search: bool = True,
    report: Report = lambda clique: None,
) -> Problem:
    """With `k`, only for deciding if a clique of k vertices exists.

    `report` is told the best clique so far between steps, and may raise to end the preparation.
    """
    if algorithm == "reference":
        return prepare_reference(graph, k)
    if isinstance(graph, SparseGraph):
        return _prepare_sparse(graph, k, local_search, report)
    assert isinstance(graph, DenseGraph)
    return _prepare_dense(graph, k, 0, local_search, report)


def _prepare_sparse(
    graph: SparseGraph, k: int | None, local_search: bool, report: Report
) -> Problem:
    order, cores, start = peel(graph, 0 if k is None else k - 1)
    report(start)
    problem = Problem(graph, order, cores + 1, start, k=k)
    if len(order) > LARGEST_CORE:
        if local_search:
            found = PrimalHeuristic(graph.matrix(order[:LARGEST_CORE]), 0).run(
                _MOST_EFFORT, len(start)
            )
            problem = replace(problem, start=_renamed(found, order) or start)
            report(problem.start)
        order = order[cores >= problem.floor]
        problem = replace(problem, order=order, ceilings=problem.ceilings[: len(order)])
    if len(order) > LARGEST_CORE:
        return problem
    core = _prepare_dense(
        DenseGraph(graph.matrix(order), range(len(order))),
        k,
        len(problem.start),
        local_search,
        lambda clique: report(_renamed(clique, order)),
    )
    start = max(problem.start, _renamed(core.start, order), key=len)
    return replace(core, graph=graph, order=order[core.order], start=start)


def _prepare_dense(
    graph: DenseGraph, k: int | None, known: int, local_search: bool, report: Report
) -> Problem:
    """`known` is the size of a clique that the caller holds."""
    heuristic = PrimalHeuristic(graph.rows, 0) if local_search else None
    start: tuple[int, ...] = ()

    def look(work: int) -> int:
        """Run the local search, and return the size to beat."""
        nonlocal start
        if heuristic:
            start = heuristic.run(work, len(start)) or start
        report(start)
        return max(known, len(start), (k or 1) - 1)

    def laid_out(order: NDArray[np.int32], ordering: Ordering) -> Problem:
        report(start)
        return Problem(graph, order, ceilings_of(graph.matrix(order)), ordering=ordering, k=k)

    bound = look(min(5000 + 10 * graph.vertices, _MOST_EFFORT))
    best = laid_out(smallest_degree_last(graph), "degree")
    if graph.vertices > LARGEST_CORE or (work := _cost(best, bound, _NARROW)) < _EASY:
        return replace(best, start=start)

    effort = int(min(work / 10, _MOST_EFFORT))
    bound, choices = look(effort // 2), [best]
    if graph.density >= _CLASSES_DENSITY:
        budget = effort // int(best.ceilings.max()) + 1
        choices.append(laid_out(independent_sets(graph, best.order, budget), "classes"))
    highest = min(int(choice.ceilings.max()) for choice in choices)
    orbits = find_orbits(graph, effort if highest > bound else 0)
    choices = [replace(c, ceilings=c.ceilings * last_of_orbit(orbits, c.order)) for c in choices]
    best, work = _cheapest(choices, bound) if len(choices) > 1 else (choices[0], work)
    if work > 5 * _EASY:
        highest = min(highest, block_bound(graph, effort))
    return replace(best, start=start, ceilings=np.minimum(best.ceilings, highest))


def _cheapest(choices: list[Problem], bound: int) -> tuple[Problem, float]:
    costs = [_cost(choice, bound, _NARROW) for choice in choices]
    if min(costs) > 10 * _EASY and max(costs) < 10 * min(costs):  # too close for a rough sample
        wide = [_cost(choice, bound, _WIDE) for choice in choices]
        costs = wide if max(wide) < math.inf else costs
    best = min(range(len(choices)), key=lambda i: (costs[i], choices[i].ceilings.max()))
    return choices[best], costs[best]


def _cost(problem: Problem, bound: int, width: int) -> float:
    """Roughly the work that the search would take; infinite if it is too deep to sample."""
    if not (root := problem.root(bound)).todo:
        return 0.0
    stack = Engine(problem, local_search=False).stack()
    rng, most = np.random.default_rng(0), 2 * _MOST_EFFORT
    size = sample_tree(stack, root, bound, rng, width, 500, lambda: stack.work > most)
    return math.inf if size is None else size.work


def _renamed(clique: tuple[int, ...], names: NDArray[np.int32]) -> tuple[int, ...]:
    return tuple(names[list(clique)].tolist())
