"""The functions that `import nfsclique` offers. None of them prints anything."""

import logging
import math
import numbers
import os
import time
from pathlib import Path

from nfsclique.answer import Answer, Decision
from nfsclique.errors import InputError, NfscliqueError
from nfsclique.graph.convert import as_graph
from nfsclique.graph.graph import Graph
from nfsclique.graph.read import read_graph
from nfsclique.question import Algorithm, Method, Question, check_count
from nfsclique.report.collect import RunAnswer, collect_run
from nfsclique.report.text import explain_flaw
from nfsclique.rundir.create import check_free, create_run
from nfsclique.solving import Solver

__all__ = ["Graph", "RunAnswer", "collect", "decide", "max_clique", "read_graph", "split"]

PathLike = str | os.PathLike[str]
SHORTEST_LEASE = 1.0

log = logging.getLogger(__name__)


def max_clique(
    graph: object,
    *,
    threads: int | None = None,
    time_limit: float | None = None,
    algorithm: Algorithm = "fast",
) -> Answer:
    """A largest clique of a file, a networkx graph, an adjacency matrix or a list of edges.

    After `time_limit` seconds the answer is the best so far, and `optimal` says if it is proved.
    Ctrl-C stops the search and raises KeyboardInterrupt.
    """
    return _solve(graph, Question(algorithm), threads, time_limit)


def decide(
    graph: object,
    k: int,
    *,
    method: Method = "search",
    threads: int | None = None,
    time_limit: float | None = None,
) -> Decision:
    """Is there a clique of `k` vertices?"""
    check_count("k", k)
    answer = _solve(graph, Question(k=k, method=method), threads, time_limit)
    assert isinstance(answer, Decision)
    return answer


def split(
    graph: object,
    directory: PathLike | None = None,
    *,
    jobs: int | None = None,
    lease: float = 120.0,
    algorithm: Algorithm = "fast",
    decide: int | None = None,
    method: Method = "search",
    hunt: bool = False,
    target: int | None = None,
) -> Path:
    """Make a run directory for workers to search, and return its path."""
    question, directory = (
        Question(algorithm, decide, method, hunt, target),
        _run_directory(directory),
    )
    check_split(directory, question, jobs, lease)
    source = os.fspath(graph) if isinstance(graph, str | os.PathLike) else type(graph).__name__
    split_graph(as_graph(graph), question, directory, jobs, lease, source)
    return directory


def collect(directory: PathLike | None = None, *, wait: bool = False) -> RunAnswer:
    """Audit a run and give its answer. With `wait`, first wait until it is finished or stopped."""
    return collect_run(_run_directory(directory), wait)


def check_split(directory: Path, question: Question, jobs: int | None, lease: float) -> None:
    """Everything that can be refused before the graph is read."""
    if jobs is not None:
        check_count("jobs", jobs)
        if question.method != "search":
            raise InputError(f"the {question.method} method makes one job an edge: drop --jobs")
    if not isinstance(lease, numbers.Real) or not SHORTEST_LEASE <= lease < math.inf:
        raise InputError(f"the lease is {lease!r} seconds: make it {SHORTEST_LEASE:g} or more")
    check_free(directory)


def split_graph(
    graph: Graph, question: Question, directory: Path, jobs: int | None, lease: float, source: str
) -> int:
    """Returns how many jobs the run has."""
    from nfsclique.search.selfcheck import check_compiled_code
    from nfsclique.splitting.plan import (  # imports numba, which `collect` must not
        make_problem,
        plan_jobs,
    )

    check_compiled_code(question.algorithm)
    problem, plan = plan_jobs(make_problem(graph, question), jobs)
    if flaw := create_run(directory, problem, plan, float(lease), source).flaw:
        raise NfscliqueError(f"{directory}: {explain_flaw(flaw)}")  # now, and not on Monday
    if not problem.parts:
        log.info("reductions have settled this graph: `nfsclique collect` gives the answer")
    elif jobs is not None and len(plan) > jobs:
        log.info("this graph has %s hard parts, and each needs a job", len(problem.parts))
    elif jobs is not None and len(plan) < jobs:
        log.info(
            "the top of this tree has only %s pieces, fewer than the %s jobs asked for",
            len(plan),
            jobs,
        )
    return len(plan)


def _solve(graph: object, question: Question, threads: int | None, limit: float | None) -> Answer:
    if threads is not None:
        check_count("threads", threads)
    if limit is not None and not (isinstance(limit, numbers.Real) and limit > 0):
        raise InputError(f"time_limit is {limit!r}: it must be a number of seconds above 0")
    deadline = time.monotonic() + (limit or math.inf)
    return Solver(as_graph(graph), question, threads).run(lambda: time.monotonic() >= deadline)


def _run_directory(directory: PathLike | None) -> Path:
    return Path(directory or os.environ.get("NFSCLIQUE_DIR") or "nfsclique-run")
