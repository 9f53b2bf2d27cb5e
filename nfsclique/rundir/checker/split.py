"""The whole check of a split."""

import zlib

import numpy as np

from nfsclique.problem import Problem
from nfsclique.rundir.checker.basics import Flaw, Ordered, is_permutation, require
from nfsclique.rundir.checker.ceilings import check_ceilings
from nfsclique.rundir.checker.jobs import check_jobs
from nfsclique.rundir.stored import Originals


def find_flaw(problem: Problem, originals: Originals) -> str | None:
    """None if a clique above the floor, or one as large, must lie under an original job."""
    ordered = Ordered(problem.graph, problem.order)
    try:
        _check_peeling(problem)
        check_ceilings(problem, ordered)
        check_jobs(problem, ordered, originals)
    except Flaw as flaw:
        return str(flaw)
    except (IndexError, KeyError, TypeError, ValueError, zlib.error) as error:
        return f"its certificate or its jobs are malformed ({error})"
    return None


def _check_peeling(problem: Problem) -> None:
    """A vertex that had fewer than s neighbours left when it went is in no clique above s."""
    graph, kept = problem.graph, problem.order
    if problem.certificate is None or len(kept) == graph.vertices:
        return
    order = np.concatenate([kept, problem.certificate.peeled[::-1]])
    require(is_permutation(order, graph.vertices), "some vertices are neither searched nor peeled")
    most = Ordered(graph, order).earlier_counts()[len(kept) :].max()
    require(
        most < max(problem.floor, len(problem.start)),
        "a vertex was peeled that could be in a larger clique",
    )
