"""From a problem to the jobs of a run."""

from dataclasses import replace
from time import monotonic

import numpy as np
from numpy.typing import NDArray

from nfsclique.errors import InputError
from nfsclique.model.problem import Problem
from nfsclique.model.question import Hunt
from nfsclique.model.subproblem import Subproblem
from nfsclique.search.sampling import Sample
from nfsclique.search.stack import WORK_PER_SECOND
from nfsclique.strategies.engine import Engine
from nfsclique.strategies.settings import DEFAULT, Settings

JOBS_PER_VERTEX = 8
MOST_BY_DEFAULT = 36_000
MOST_JOBS = 1_000_000
_MOST_SAMPLED = 20_000  # jobs
_MOST_SAMPLING = 2 * WORK_PER_SECOND
_BY_THE_GAUGE = 0.85  # of how the expected time is shared among the jobs
_PLAN_BITS = 1 << 31  # each job holds a set over all the vertices


def plan_jobs(
    problem: Problem, count: int | None = None, settings: Settings = DEFAULT
) -> tuple[Problem, list[list[Subproblem]]]:
    """The jobs, and the problem with the certificate that they cover it. Each part gets a job."""
    sizes = [len(part.order) for part in problem.parts]
    n = max([1, *sizes])
    if count is None and isinstance(problem.question, Hunt):
        count = 1  # each idle host asks for a copy
    elif count is None:
        count = min(JOBS_PER_VERTEX * max(1, sum(sizes)), MOST_BY_DEFAULT, _PLAN_BITS // n)
    most = min(MOST_JOBS, 4 * _PLAN_BITS // n)
    if not 1 <= count <= most:
        raise InputError(f"this graph can be split into 1 to {most:,} jobs, not {count:,}")
    engine = Engine(problem, settings=settings.engine)
    parts, jobs = list(problem.parts), list[list[Subproblem]]()
    for number in range(len(parts)):
        left, others = count - len(jobs), len(sizes) - number - 1
        share = max(1, min(left - others, left * sizes[number] // max(1, sum(sizes[number:]))))
        parts[number], own = engine.split(number, share)
        jobs += own
    return replace(problem, parts=tuple(parts)), jobs


def sample_jobs(
    problem: Problem, jobs: list[list[Subproblem]], deadline: float
) -> NDArray[np.float64]:
    """The CPU seconds to expect of each job, for `status`. Empty if that cannot be told in time."""
    engine, seconds = Engine(problem), np.zeros(len(jobs))
    if len(jobs) > _MOST_SAMPLED or any(part.branching == "none" for part in problem.parts):
        return seconds[:0]
    for number in range(len(problem.parts)):
        owners = [i for i, job in enumerate(jobs) for own in job if own.part == number]
        roots = [own for job in jobs for own in job if own.part == number]
        sampler, bound = engine.sampler(number), problem.floors[number] - problem.ties
        width, spent, taken = 8, 0, list[tuple[int, Sample]]()
        while not taken or 4 * spent < min(_MOST_SAMPLING, taken[-1][1].work / 5):
            sample = sampler.sample(
                roots,
                bound,
                width,
                1000,
                lambda cost: cost > _MOST_SAMPLING or monotonic() > deadline,
            )
            if not sample.complete:
                break
            taken.append((width, sample))
            width, spent = 3 * width, spent + sample.cost
        if not taken:
            return seconds[:0]
        shares = [own.work_by_root * own.seconds / max(own.work, 1) for _, own in taken]
        sampled = np.average(shares, axis=0, weights=[w for w, _ in taken])
        if sampled.any():
            guessed = sampled.sum() * sampler.guessed_shares(roots, bound)
            np.add.at(seconds, owners, _BY_THE_GAUGE * guessed + (1 - _BY_THE_GAUGE) * sampled)
    return seconds if seconds.any() else seconds[:0]
