"""Checks that the original jobs cover the root of the tree."""

from dataclasses import dataclass

import numpy as np

from nfsclique.model.problem import Part, Problem
from nfsclique.model.question import Decide
from nfsclique.model.subproblem import Subproblem, decode_set
from nfsclique.rundir.checker.basics import Flaw, Ordered, as_set, require
from nfsclique.rundir.checker.classes import check_class_jobs
from nfsclique.rundir.checker.tree import checked_leaves
from nfsclique.rundir.originals import Originals

Frame = tuple[tuple[int, ...], str, str | None, int]
"""A subproblem less its `todo`, as it is written: many jobs hold shares of the same one."""


@dataclass(slots=True)
class _Shares:
    first: Subproblem
    ceiling: int
    todo: int = 0


def frames_by_part(problem: Problem, jobs: Originals) -> list[list[Subproblem]]:
    """The frames that are there in full, with their shares put together again.

    On the way it checks each job's ceiling, which gives the upper bound of an unfinished run.
    """
    seen: list[dict[Frame, _Shares]] = [{} for _ in problem.parts]
    for job, part, ceiling in zip(jobs, jobs.parts, jobs.ceilings, strict=True):
        positions = len(problem.parts[part].order)
        for data in job:
            key = (
                tuple(data["clique"]),
                data["candidates"],
                data.get("branching"),
                data.get("deleted", 0),
            )
            shares = seen[part].get(key)
            if shares is None or not key[0]:  # below the root, all shares have the same ceiling
                own = Subproblem.from_json(data, positions)
                shares = _Shares(own, problem.ceiling([own]), shares.todo if shares else 0)
                seen[part][key] = shares
            shares.todo |= (
                decode_set(data["todo"], positions) if "todo" in data else shares.first.branching
            )
            if data.get("part", 0) != part or ceiling < shares.ceiling:
                raise Flaw("a job is listed under another part, or with too low a ceiling")
    return [[*filter(None, map(_joined, frames.values()))] for frames in seen]


def _joined(shares: _Shares) -> Subproblem | None:
    first = shares.first
    is_root = not first.clique and first.branching == first.candidates
    if not first.deleted and (shares.todo == first.branching or is_root):
        return Subproblem(first.clique, first.candidates, first.branching, shares.todo)
    return None


def check_jobs(
    problem: Problem, part: Part, ordered: Ordered, jobs: Originals, frames: list[Subproblem]
) -> None:
    if part.branching == "edge" and (len(part.certificate.disturbing) or not jobs.ceilings):
        _check_edge_jobs(problem, ordered, jobs)
    elif part.branching == "class":
        check_class_jobs(problem, problem.parts.index(part), ordered, jobs)
    elif len(part.certificate.branchings):
        require(part.branching == "tree", "the ceilings do not hold in the tree of the jobs")
        whole = {(f.clique, f.candidates) for f in frames if f.todo == f.branching == f.candidates}
        missed = checked_leaves(ordered, part.certificate) - whole
        require(not missed, f"the jobs miss {len(missed)} leaves of the tree")
    else:
        _check_root(part, ordered, frames)


def _check_root(part: Part, ordered: Ordered, frames: list[Subproblem]) -> None:
    """Each child of the root must be in a share of the root, or be covered by frames of its own.

    Such a frame covers all that its candidates hold, if those it does not branch on are covered.
    """
    n = ordered.size
    everything = missing = (1 << n) - 1
    turn = np.arange(n)
    if part.branching == "colour":
        turn += part.ceilings.astype(np.int64) * n
    covered: dict[int, int] = {}
    for frame in sorted(frames, key=lambda frame: frame.candidates.bit_count()):
        if not frame.clique and frame.candidates == frame.branching == everything:
            missing &= ~frame.todo
        elif len(frame.clique) == 1 and frame.todo:
            [v] = frame.clique
            if not frame.candidates & ~frame.branching & ~covered.get(v, 0):
                covered[v] = frame.candidates
    for v, candidates in covered.items():
        if not as_set(ordered.near(v) & (turn < turn[v])) & ~candidates:
            missing &= ~(1 << v)
    require(not missing, f"the jobs miss cliques at position {missing.bit_length() - 1}")


def _check_edge_jobs(problem: Problem, ordered: Ordered, jobs: Originals) -> None:
    """A clique of k vertices has two in one of k - 1 classes, and each such edge has its job."""
    [part] = problem.parts
    edges, n = part.certificate.disturbing, ordered.size
    if not part.trusted:
        classes, others = part.certificate.quasi_colours, ordered.table.copy()
        fits = len(classes) == n and len(np.unique(classes)) < (problem.goal or 0)
        fits = fits and isinstance(problem.question, Decide) and not problem.weights
        require(fits, "the quasi-colouring has too many classes")
        others[edges[:, 0], edges[:, 1]] = others[edges[:, 1], edges[:, 0]] = False
        require(not (others & (classes[:, None] == classes)).any(), "a disturbing edge is left out")
    require(len(jobs.ceilings) == len(edges), "there is not one job for each disturbing edge")
    near = [as_set(row) for row in ordered.table]
    for number, ((u, v), job) in enumerate(zip(edges.tolist(), jobs, strict=True)):
        [found] = (Subproblem.from_json(data, n) for data in job)
        whole = Subproblem.whole((u, v), near[u] & near[v], min(found.deleted, number))
        require(found == whole, f"job {number} does not cover its edge")
