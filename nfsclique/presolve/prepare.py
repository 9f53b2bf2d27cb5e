"""From a graph to a problem: reductions, a first clique, an order and the bounds at the root.

Each step gets effort in proportion to how long the search looks like taking, so that easy graphs
stay instant. Effort is counted and not timed, so a graph always gives the same problem.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from nfsclique.certificate import Certificate, Ints
from nfsclique.graph.graph import DenseGraph, Graph, SparseGraph
from nfsclique.graph.peeling import peel
from nfsclique.presolve.blocks import Blocks, find_blocks, promises_blocks
from nfsclique.presolve.ceilings import ceilings_of
from nfsclique.presolve.ordering import independent_sets, smallest_degree_last
from nfsclique.presolve.settings import DEFAULT, Settings
from nfsclique.presolve.symmetry import Colours, find_orbits, last_of_orbit
from nfsclique.problem import Algorithm, Ordering, Problem
from nfsclique.search.engine import Engine
from nfsclique.search.primal import PrimalHeuristic
from nfsclique.search.reference import prepare_reference
from nfsclique.search.sampling import sample_tree
from nfsclique.search.settings import LARGEST_CORE, EngineSettings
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
    settings: Settings = DEFAULT,
    report: Report = lambda clique: None,
) -> Problem:
    """With `k`, only for deciding if a clique of k vertices exists.

    `report` is told the best clique so far between steps, and may raise to end the preparation.
    """
    if algorithm == "reference":
        return prepare_reference(graph, k)
    if isinstance(graph, SparseGraph):
        return _prepare_sparse(graph, k, settings, report)
    assert isinstance(graph, DenseGraph)
    return _prepare_dense(graph, k, 0, settings, report)


def _prepare_sparse(
    graph: SparseGraph, k: int | None, settings: Settings, report: Report
) -> Problem:
    order, cores, start, peeled = peel(graph, 0 if k is None else k - 1, settings.handicap)
    report(start)
    largest = settings.engine.largest_core
    if len(order) > largest:
        found = PrimalHeuristic(graph.matrix(order[:largest]), 0).run(_MOST_EFFORT, 0)
        start = max(start, _renamed(settings.handicapped(found), order), key=len)
        report(start)
        floor = len(start) if k is None else k - 1
        kept = cores >= floor
        order, cores, peeled = order[kept], cores[kept], np.append(peeled, order[~kept][::-1])
    if len(order) > largest:
        return Problem(graph, order, cores + 1, start, k=k, certificate=Certificate(peeled=peeled))
    core = _prepare_dense(
        DenseGraph(graph.matrix(order), range(len(order))),
        k,
        len(start),
        settings,
        lambda clique: report(_renamed(clique, order)),
    )
    start = max(start, _renamed(core.start, order), key=len)
    return replace(core.certified(peeled=peeled), graph=graph, order=order[core.order], start=start)


def _prepare_dense(
    graph: DenseGraph, k: int | None, known: int, settings: Settings, report: Report
) -> Problem:
    """`known` is the size of a clique that the caller holds."""
    heuristic, forced = PrimalHeuristic(graph.rows, 0), settings.effort is not None
    start: tuple[int, ...] = ()

    def look(work: int) -> int:
        """Run the local search, and return the size to beat."""
        nonlocal start
        start = settings.handicapped(heuristic.run(work, 0))
        report(start)
        return max(known, len(start), (k or 1) - 1)

    def laid_out(order: Ints, ordering: Ordering) -> Problem:
        report(start)
        ceilings, colours = ceilings_of(graph.matrix(order), settings.most_coloured)
        return Problem(graph, order, ceilings, ordering=ordering, k=k).certified(colours=colours)

    bound = look(min(5000 + 10 * graph.vertices, _MOST_EFFORT))
    best = laid_out(smallest_degree_last(graph), "degree")
    if not 0 < graph.vertices <= LARGEST_CORE:
        return replace(best, start=start)
    if (work := math.inf if forced else _cost(best, bound, _NARROW)) < _EASY:
        return replace(best, start=start)

    effort = settings.effort or int(min(work / 10, _MOST_EFFORT))
    bound, choices = look(effort // 2), [best]
    if settings.ordering == "classes" or graph.density >= _CLASSES_DENSITY:
        budget = effort // int(best.ceilings.max()) + 1
        choices.append(laid_out(independent_sets(graph, best.order, budget), "classes"))
    caps = [_colouring(c) for c in choices if graph.vertices <= settings.most_coloured]
    if min(int(choice.ceilings.max()) for choice in choices) > bound:
        orbits, images = find_orbits(graph, effort)
        choices = [_up_to_symmetry(choice, orbits, images) for choice in choices]
    choices = [choice for choice in choices if settings.ordering in (None, choice.ordering)]
    best, work = _cheapest(choices, bound) if len(choices) > 1 else (choices[0], work)
    if forced or (work > 5 * _EASY and promises_blocks(graph)):
        caps.append(find_blocks(graph, effort))
    if caps:
        best = _capped(best, min(caps, key=lambda blocks: blocks.bound))
    return replace(best, start=start)


def _colouring(problem: Problem) -> Blocks:
    assert problem.certificate
    return Blocks.of_colours(problem.certificate.colours[np.argsort(problem.order)])


def _up_to_symmetry(problem: Problem, orbits: Colours, images: list[Colours]) -> Problem:
    order, position = problem.order, np.argsort(problem.order)
    automorphisms = np.array([position[image[order]] for image in images], np.int32)
    ceilings = problem.ceilings * last_of_orbit(orbits, order)
    return replace(problem.certified(automorphisms=automorphisms), ceilings=ceilings)


def _capped(problem: Problem, blocks: Blocks) -> Problem:
    problem = problem.certified(blocks=blocks.block_of[problem.order], block_bounds=blocks.bounds)
    return replace(problem, ceilings=np.minimum(problem.ceilings, blocks.bound))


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
    stack = Engine(problem, settings=EngineSettings(local_search=False)).stack()
    rng, most = np.random.default_rng(0), 2 * _MOST_EFFORT
    size = sample_tree(stack, root, bound, rng, width, 500, lambda: stack.work > most)
    return math.inf if size is None else size.work


def _renamed(clique: tuple[int, ...], names: NDArray[np.int32]) -> tuple[int, ...]:
    return tuple(names[list(clique)].tolist())
