"""The whole check of a split."""

import zlib

from nfsclique.errors import NfscliqueError
from nfsclique.model.problem import Problem
from nfsclique.model.question import Each
from nfsclique.rundir.checker.basics import Flaw, Ordered, require
from nfsclique.rundir.checker.ceilings import check_ceilings
from nfsclique.rundir.checker.given import checked_within
from nfsclique.rundir.checker.jobs import check_jobs, frames_by_part
from nfsclique.rundir.checker.once import check_once
from nfsclique.rundir.checker.postsolve import check_postsolve
from nfsclique.rundir.checker.ranges import is_exact
from nfsclique.rundir.originals import Originals


def find_flaw(problem: Problem, originals: Originals) -> str | None:
    """None if a clique above the floor, or one as large, must lie under an original job."""
    try:
        if isinstance(problem.question, Each):
            ranges = (own["graphs"] for job in originals for own in job)
            require(is_exact(ranges, problem.question.graphs), "some graph has no job, or two")
            return None
        problem = checked_within(problem)
        check_postsolve(problem)
        if problem.counting:
            check_once(problem, originals)
        for part, frames in zip(problem.parts, frames_by_part(problem, originals), strict=True):
            ordered = Ordered(problem.core, part.order)
            check_ceilings(problem, part, ordered)
            check_jobs(problem, part, ordered, originals, frames)
    except Flaw as flaw:
        return str(flaw)
    except NfscliqueError:  # the file of jobs has changed, which says nothing about the split
        raise
    except (IndexError, KeyError, TypeError, ValueError, zlib.error) as error:
        return f"its certificate or its jobs are malformed ({error})"
    return None
