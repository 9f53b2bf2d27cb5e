"""The CPU time that a run still needs, from what its jobs have cost so far."""

import math
from collections import defaultdict

import numpy as np

from nfsclique.model.left import Left
from nfsclique.report.survey import Survey
from nfsclique.rundir.names import root_of

_SCATTER = 2.0  # of one job's cost about its siblings', as a share of it
_LEAST_DOUBT = 0.3  # as a share of the guess
_SAMPLE_DOUBT = 0.7  # of what `split` expected of the open jobs
_TRUST = 0.05  # the share of the run that must be done to outweigh that sample
_OUTLASTING = 4.0  # times its age, that a job may yet take once it has outlasted its estimate

Seconds = dict[int, float]
"""By original job."""


def cpu_seconds_left(survey: Survey) -> Left | None:
    problem = survey.run.problem
    if any(part.branching == "none" for part in problem.parts):
        return None  # it may never end
    spent: Seconds = defaultdict(float)
    lacking: dict[int, float] = defaultdict(float)
    for result in survey.audit.counted:
        spent[root_of(result.job)] += result.progress.seconds
    for job, progress in survey.checkpoints.items():
        spent[root_of(job)] += progress.seconds
    for job, share in survey.audit.open.items():
        lacking[root_of(job)] += share
    if len(problem.job_seconds):
        return _by_the_sample(problem.job_seconds.tolist(), spent, lacking)
    return _by_siblings(survey.run.originals.families, spent, lacking)


def _by_the_sample(expected: list[float], spent: Seconds, lacking: dict[int, float]) -> Left:
    """The leaves of a strategy's tree are too unlike for one to tell of another."""
    whole, still_open = sum(expected), sum(expected[root] for root in lacking)
    begun = sum(spent[root] for root in lacking)
    pace = (sum(spent.values()) - begun + _TRUST * whole) / (whole - still_open + _TRUST * whole)
    guess = pace * still_open - begun
    if guess <= begun / 10:
        return Left(begun / 10, 0.0, _OUTLASTING * begun)
    return Left(guess, guess / 3, guess + _SAMPLE_DOUBT * pace * still_open)


def _by_siblings(families: list[int], spent: Seconds, lacking: dict[int, float]) -> Left | None:
    """An open job costs what its finished siblings did, or else the families beside it."""
    costs = defaultdict(list)
    for root, seconds in spent.items():
        if (done := 1 - lacking.get(root, 0.0)) > 1e-9:
            costs[families[root]].append(seconds / done)
    if not costs:
        return None
    known = sorted(costs)
    means = [sum(costs[family]) / len(costs[family]) for family in known]
    expected = np.interp([families[root] for root in lacking], known, means).tolist()
    guess = outlasted = 0.0
    for (root, share), cost in zip(lacking.items(), expected, strict=True):
        guess += max(cost - spent[root], spent[root] * share / 5)
        if spent[root] > cost:
            outlasted += spent[root] * share
    fewest = max(1, min(len(lacking), sum(map(len, costs.values()))))
    spread = 1 + _LEAST_DOUBT + _SCATTER / math.sqrt(fewest)
    return Left(guess, guess / spread, guess * spread + _OUTLASTING * outlasted)
