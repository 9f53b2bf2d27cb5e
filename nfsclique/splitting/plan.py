"""From a graph and a question to a problem and its jobs."""

from nfsclique.errors import InputError
from nfsclique.graph.graph import Graph
from nfsclique.presolve.prepare import Report, prepare
from nfsclique.presolve.settings import DEFAULT, Settings
from nfsclique.problem import Problem
from nfsclique.question import Question
from nfsclique.splitting.mcdist import mcdist
from nfsclique.splitting.quasi_colouring import edge_jobs, quasi_colour
from nfsclique.subproblem import Subproblem

JOBS_PER_VERTEX = 8
MOST_BY_DEFAULT = 36_000
MOST_JOBS = 1_000_000
_PLAN_BITS = 1 << 31  # each job holds a set over all the vertices


def make_problem(
    graph: Graph,
    question: Question,
    settings: Settings = DEFAULT,
    report: Report = lambda clique: None,
) -> Problem:
    """The problem that `solve` searches and `split` stores."""
    problem = prepare(graph, question.algorithm, question.k, settings, report)
    return problem if question.k is None else quasi_colour(problem, question.method)


def plan_jobs(problem: Problem, count: int | None = None) -> list[list[Subproblem]]:
    if problem.method != "search":
        return edge_jobs(problem)
    n = max(1, len(problem.order))
    if count is None:
        count = min(JOBS_PER_VERTEX * n, MOST_BY_DEFAULT, _PLAN_BITS // n)
    most = min(MOST_JOBS, 4 * _PLAN_BITS // n)
    if not 1 <= count <= most:
        raise InputError(f"this graph can be split into 1 to {most:,} jobs, not {count:,}")
    return mcdist(problem, count)
