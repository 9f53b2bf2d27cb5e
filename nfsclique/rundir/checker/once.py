"""Checks what a count needs beyond a cover: nothing is cut away, and no clique is in two jobs."""

import numpy as np

from nfsclique.graph.graph import Graph, Vertices
from nfsclique.model.problem import Problem
from nfsclique.model.subproblem import Subproblem
from nfsclique.rundir.checker.basics import Ordered, as_set, require
from nfsclique.rundir.originals import Originals


def check_once(problem: Problem, jobs: Originals) -> None:
    """The jobs of a tree on classes are checked with that tree."""
    plain = all(part.branching in ("position", "class") for part in problem.parts)
    require(plain, "its strategy keeps only some cliques")
    if len(problem.parts) > 1:
        joined = (_is_joined_to_the_rest(problem.core, part.order) for part in problem.parts)
        require(all(joined), "its parts are not joined to each other")
    ordered = [Ordered(problem.core, part.order) for part in problem.parts]
    shared: dict[tuple[int, ...], int] = {}
    for data in (data for job in jobs for data in job):
        if problem.parts[data.get("part", 0)].branching == "class":
            continue
        among = ordered[data.get("part", 0)]
        own = Subproblem.from_json(data, among.size)
        require(own.multiplier == 1, "a job has a multiplier that nothing justifies")
        key, whole = (own.part, *own.clique), (1 << among.size) - 1
        if own.clique:
            [v] = own.clique
            whole = as_set(among.near(v)[:v])
        fits = own.candidates == own.branching == whole and not (own.deleted or own.indivisible)
        require(fits and not shared.get(key, 0) & own.todo, "some cliques are in two jobs")
        shared[key] = shared.get(key, 0) | own.todo
    twice = (shared.get(key[:1], 0) >> key[1] & 1 for key in shared if len(key) > 1)
    require(not any(twice), "some cliques are in two jobs")


def _is_joined_to_the_rest(core: Graph, order: Vertices) -> bool:
    inside = np.zeros(core.vertices, np.bool_)
    inside[order] = True
    leaving = int(core.degrees[order].sum()) - sum(map(int, core.degrees_within(inside)))
    return leaving == len(order) * (core.vertices - len(order))
