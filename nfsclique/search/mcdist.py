"""MCDist (McCreesh and Prosser, 2012): a job is a top vertex and every s-th of its children.

Where that pays, layers take the place of those stripes. The tree is cut before any bound is
applied, so what a job covers never depends on an incumbent.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from nfsclique.model.problem import Problem
from nfsclique.model.subproblem import Subproblem, bits

Cut = Callable[[Subproblem, int], list[Subproblem]]


def mcdist(
    problem: Problem, number: int, vertices: list[int], count: int, cut: Cut = Subproblem.stripes
) -> list[list[Subproblem]]:
    """Exactly `count` jobs for a part, or one for each node of the second level if fewer.

    `vertices` are the children of the root, in the order in which one thread searches them.
    Every top vertex's first stripe comes before any second stripe, so that the workers who take
    the lowest numbers are spread over the top of the tree.
    """
    if count <= len(vertices):
        root = problem.root(part=number)
        return [[replace(root, todo=bits(vertices[i::count]))] for i in range(count)]
    tops = _top_subproblems(problem, number, vertices)
    floor = problem.floors[number] - problem.ties
    return deal(tops, problem.parts[number].ceilings[vertices] > floor, count, cut)


def deal(
    tops: list[Subproblem], hopeful: NDArray[np.bool_], count: int, cut: Cut = Subproblem.stripes
) -> list[list[Subproblem]]:
    """Cut these into stripes, one to a job, until there are `count` or none can be cut further."""
    children = np.array([1 if top.indivisible else top.todo.bit_count() for top in tops], np.int64)
    stripes = _stripe_counts(children, hopeful, count)
    dealt = [cut(top, n) for top, n in zip(tops, stripes, strict=True)]
    rounds = range(max(stripes, default=0))
    return [[pieces[i]] for i in rounds for pieces in dealt if i < len(pieces)]


def _top_subproblems(problem: Problem, number: int, vertices: list[int]) -> list[Subproblem]:
    part, root = problem.parts[number], problem.root(part=number)
    position = np.full(problem.core.vertices, -1)
    position[part.order] = np.arange(len(vertices))
    left, tops = root.candidates, []
    for v in vertices:
        # By colours, a child lacks the vertices already tried. By positions, those after its own.
        left = left ^ 1 << v if part.branching == "colour" else (1 << v) - 1
        near = position[problem.core.neighbours(part.order[v])]
        if candidates := left & bits(near[near >= 0]):
            tops.append(root.narrowed([v], candidates))
        else:  # v alone is a clique, and only the root's frame covers that
            tops.append(replace(root, todo=1 << v))
    return tops


def _stripe_counts(
    children: NDArray[np.int64], hopeful: NDArray[np.bool_], count: int
) -> list[int]:
    """One stripe each, and the rest dealt round, first to those that could hold a better clique."""
    stripes = np.ones_like(children)
    count -= len(stripes)
    for most in (children * hopeful, children):
        while count and len(takers := np.flatnonzero(stripes < most)[:count]):
            stripes[takers] += 1
            count -= len(takers)
    return list(stripes.tolist())
