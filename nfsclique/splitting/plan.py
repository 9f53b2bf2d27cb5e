"""Which jobs a run gets."""

from nfsclique.errors import InputError
from nfsclique.problem import Problem
from nfsclique.splitting.mcdist import mcdist
from nfsclique.subproblem import Subproblem

JOBS_PER_VERTEX = 8
MOST_BY_DEFAULT = 36_000
MOST_JOBS = 1_000_000
_PLAN_BITS = 1 << 31  # each job holds a set over all the vertices


def plan_jobs(problem: Problem, count: int | None = None) -> list[list[Subproblem]]:
    n = max(1, len(problem.order))
    if count is None:
        count = min(JOBS_PER_VERTEX * n, MOST_BY_DEFAULT, _PLAN_BITS // n)
    most = min(MOST_JOBS, 4 * _PLAN_BITS // n)
    if not 1 <= count <= most:
        raise InputError(f"this graph can be split into 1 to {most:,} jobs, not {count:,}")
    return mcdist(problem, count)
