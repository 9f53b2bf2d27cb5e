"""Checks that the original jobs cover the root of the tree."""

from collections import defaultdict
from typing import Any

import numpy as np

from nfsclique.problem import Problem
from nfsclique.rundir.checker.basics import Ordered, as_set, require
from nfsclique.rundir.stored import Originals
from nfsclique.subproblem import Subproblem, decode_set

Jobs = list[list[dict[str, Any]]]
Frame = tuple[tuple[int, ...], str, str | None]
"""A subproblem less its `todo`, as it is written: many jobs hold shares of the same one."""


def check_jobs(problem: Problem, ordered: Ordered, originals: Originals) -> None:
    jobs = originals.all_subproblems()
    if problem.method != "search" and (len(problem.disturbing) or not jobs):
        _check_edge_jobs(problem, ordered, jobs)
    else:
        _check_root(problem, ordered, _wholly_covered(jobs, ordered.size))
    _check_job_ceilings(problem, jobs, originals.ceilings)


def _check_job_ceilings(problem: Problem, jobs: Jobs, claimed: list[int]) -> None:
    """They give the upper bound while a run is unfinished."""
    known: dict[tuple[Any, ...], int] = {}
    for job, ceiling in zip(jobs, claimed, strict=True):
        for data in job:
            # Below the root, all shares of a frame have the same ceiling.
            key = (data["candidates"], *(data["clique"] or [data.get("todo")]))
            if key not in known:
                known[key] = problem.ceiling([Subproblem.from_json(data, len(problem.order))])
            require(ceiling >= known[key], "a job's ceiling is too low")


def _wholly_covered(jobs: Jobs, positions: int) -> list[Subproblem]:
    """Put the shares of each frame together again. Only frames that branch on all will do."""
    shares: dict[Frame, int] = defaultdict(int)
    for job in jobs:
        for data in job:
            if not data.get("deleted"):
                branching = data.get("branching")
                todo = decode_set(data.get("todo") or branching or data["candidates"], positions)
                shares[tuple(data["clique"]), data["candidates"], branching] |= todo
    frames = []
    for (clique, text, branching), todo in shares.items():
        candidates = decode_set(text, positions)
        if branching is None and (todo == candidates or not clique):
            frames.append(Subproblem(clique, candidates, candidates, todo))
    return frames


def _check_root(problem: Problem, ordered: Ordered, frames: list[Subproblem]) -> None:
    """Each child of the root must be in a share of the root, or be covered as a frame itself."""
    n = ordered.size
    everything = missing = (1 << n) - 1
    # The reference algorithm branches by colours, and the fast one by positions.
    by_colour = problem.algorithm == "reference"
    turn = problem.ceilings.astype(np.int64) * n * by_colour + np.arange(n)
    for frame in frames:
        if not frame.clique and frame.candidates == everything:
            missing &= ~frame.todo
        elif len(frame.clique) == 1 and frame.todo:
            [v] = frame.clique
            if not as_set(ordered.near(v) & (turn < turn[v])) & ~frame.candidates:
                missing &= ~(1 << v)
    require(not missing, f"the jobs miss cliques at position {missing.bit_length() - 1}")


def _check_edge_jobs(problem: Problem, ordered: Ordered, jobs: Jobs) -> None:
    """A clique of k vertices has two in one of k - 1 classes, and each such edge has its job."""
    edges, n = problem.disturbing, ordered.size
    if problem.certificate:
        classes, others = problem.certificate.quasi_colours, ordered.table.copy()
        fits = len(classes) == n and len(np.unique(classes)) <= problem.floor
        require(fits, "the quasi-colouring has too many classes")
        others[edges[:, 0], edges[:, 1]] = others[edges[:, 1], edges[:, 0]] = False
        require(not (others & (classes[:, None] == classes)).any(), "a disturbing edge is left out")
    require(len(jobs) == len(edges), "there is not one job for each disturbing edge")
    near = [as_set(row) for row in ordered.table]
    for number, ((u, v), job) in enumerate(zip(edges.tolist(), jobs, strict=True)):
        [found] = (Subproblem.from_json(data, n) for data in job)
        whole = Subproblem.whole((u, v), near[u] & near[v], min(found.deleted, number))
        require(found == whole, f"job {number} does not cover its edge")
