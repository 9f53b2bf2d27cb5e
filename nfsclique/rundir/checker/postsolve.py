"""Replays the postsolve stack, and checks that each record was allowed and what they leave."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from nfsclique.graph.graph import ComplementGraph, Graph, Vertices
from nfsclique.model.postsolve import Peeling, Record, Reductions, SolvedParts
from nfsclique.model.problem import Problem
from nfsclique.rundir.checker.basics import Ordered, require
from nfsclique.rundir.checker.blocks import NODES, finds_heavier_clique, finds_larger_clique
from nfsclique.rundir.checker.remainder import Remainder
from nfsclique.rundir.checker.trail import check_trail


def check_postsolve(problem: Problem) -> None:
    """The graph's best clique weighs at most `offset` more than the best ones of the parts."""
    remainder, postsolve = Remainder(problem.graph), problem.postsolve
    for record in postsolve.records:
        _CHECKS[type(record)](problem, remainder, record)
    require(problem.offset == remainder.taken, "the reductions take another weight or number")
    if postsolve.core:
        _check_core(remainder, postsolve.core, postsolve.names)
        # However the core is cut up, no clique is larger than the parts' largest together.
        placed = sum(len(part.order) for part in problem.parts)
        require(placed == postsolve.core.vertices, "some vertices of the core are in no part")
        return
    [part] = problem.parts
    searched = np.array_equal(np.sort(part.order), np.flatnonzero(remainder.unpeeled))
    complete = remainder.is_untouched and (searched or part.trusted)
    require(complete, "some vertices are neither searched nor peeled")


def _check_peeling(problem: Problem, remainder: Remainder, record: Peeling) -> None:
    """No clique with a peeled vertex beats it and the neighbours that it had left when it went."""
    graph, removed, clique = problem.graph, record.removed, record.clique.tolist()
    before = np.count_nonzero(remainder.unpeeled)
    remainder.unpeeled[removed] = False
    kept = np.flatnonzero(remainder.unpeeled)
    fits = remainder.is_untouched and len(kept) + len(removed) == before
    require(fits and removed.min(initial=0) >= 0, "a vertex was peeled that was not there")
    weigh = graph.weights.of if graph.weights else len
    is_known = graph.is_clique(clique)
    if is_known and not remainder.unpeeled[clique].all():  # the start must then stand in for it
        is_known = not problem.postsolve.core and weigh(problem.start) >= weigh(clique)
    require(is_known, "vertices were peeled by a clique that is not in hand")
    unwanted = (problem.question.least_wanted(problem.goal) or 1) - 1
    if problem.question.has_incumbent:
        unwanted = max(unwanted, weigh(clique) - problem.ties)
    ordered = Ordered(graph, order := np.concatenate([kept, removed[::-1]]))
    if len(record.colours):
        require(len(record.colours) == before, "the colouring does not fit what was peeled")
        most = ordered.with_earlier_colours(record.colours[order.argsort().argsort()])[len(kept) :]
    else:
        most = ordered.with_earlier()[len(kept) :]
    require(most.max(initial=0) <= unwanted, "a vertex was peeled that could be in a larger clique")


def _check_reductions(problem: Problem, remainder: Remainder, record: Reductions) -> None:
    require(not (problem.counting and len(record.trail)), "its reductions keep only some cliques")
    check_trail(remainder, record)


def _check_solved_parts(problem: Problem, remainder: Remainder, record: SolvedParts) -> None:
    solved, clique = remainder.alive - set(record.kept.tolist()), set(record.clique.tolist())
    is_clique = clique <= solved and not remainder.around(list(clique)) & clique
    require(is_clique, "the easy parts' clique is none")
    require(remainder.around(list(solved)) <= solved, "an easy part has a conflict with the rest")
    nodes_a_vertex = 1 + NODES // max(1, len(solved))
    for part in _components(remainder, set(solved)):
        place, everything = {v: i for i, v in enumerate(part)}, (1 << len(part)) - 1
        near = [everything - sum(1 << place[u] for u in remainder[v] | {v}) for v in part]
        held = sum(remainder.weights[v] for v in clique.intersection(part))
        if remainder.is_weighted:
            weights = [remainder.weights[v] for v in part]
            beaten = finds_heavier_clique(near, weights, held, nodes_a_vertex * len(part))
        else:
            beaten = finds_larger_clique(near, everything, held, nodes_a_vertex * len(part))
        require(not beaten, f"the easy part with vertex {part[0]} has a better clique")
        remainder.taken += held
    remainder.remove(solved)


def _components(remainder: Remainder, left: set[int]) -> Iterator[list[int]]:
    while left:
        part = [left.pop()]
        for v in part:
            part += remainder[v] & left
            left -= remainder[v]
        yield part


def _check_core(remainder: Remainder, core: Graph, names: Vertices) -> None:
    listed = names.tolist()
    same = len(listed) == len(remainder.alive) and set(listed) == remainder.alive
    if isinstance(core, ComplementGraph):
        near = (set(names[core.conflicts.neighbours(i)].tolist()) for i in range(len(listed)))
        same = same and all(remainder[v] == own for v, own in zip(listed, near, strict=True))
    elif same := same and remainder.is_induced:
        same = np.array_equal(remainder.graph.matrix(names), core.matrix(np.arange(len(names))))
    require(same, "the core is not what the reductions leave")
    weights = core.weights.units.tolist() if core.weights else [1] * len(listed)
    left = [remainder.weights[v] for v in listed]
    require(weights == left, "the core's weights are not what is left")


_CHECKS: dict[type[Record], Callable[[Problem, Remainder, Any], None]] = {
    Peeling: _check_peeling,
    Reductions: _check_reductions,
    SolvedParts: _check_solved_parts,
}
