"""What samples that were taken along the way say about the work of a whole search.

A sample's logarithm is taken to scatter about that of the work which was then really left. How far
is not known beforehand, so every pair of a total and a scatter is weighed by how well it explains
them all. A search that outlasts its samples thus shows that they scatter widely.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from nfsclique.model.left import Left

_SCATTERS = np.geomspace(0.3, 8, 10)[:, None, None]  # of the logarithm of a sample of one path
_USUAL_SCATTER = 2.0
_LEAST_VARIANCE = 0.01  # of the widest sample
_BIAS, _MOST_BIAS = 0.6, 1.0  # for each unit of variance, since most samples are too low
_FREEDOM = 4  # of Student's distribution, under which one wild sample counts for little
_TOTALS = 200
_LEAST_SPREAD = 1.3  # a factor, for what no sample shows


class Look(NamedTuple):
    done: int
    left: float
    width: int


class Outlook:
    def __init__(self, looks: Sequence[Look]) -> None:
        dones, lefts, widths = np.array(looks, float).T
        lefts, last = np.maximum(lefts, 1), dones.max()
        rests = np.geomspace(max(last, lefts.min()) / 300, 300 * max(last, lefts.max()), _TOTALS)
        self._totals = last + rests
        variances = _SCATTERS**2 / widths + _LEAST_VARIANCE
        errors = np.log(lefts / (self._totals[:, None] - dones))
        errors = errors + np.minimum(_BIAS * variances, _MOST_BIAS)
        misfits = (_FREEDOM + 1) * np.log1p(errors**2 / variances / _FREEDOM) + np.log(variances)
        logs = -(misfits.sum(axis=2) + np.log(_SCATTERS[:, 0] / _USUAL_SCATTER) ** 2) / 2
        # Beforehand, every order of magnitude of the total is as likely as any other.
        self._chances = np.exp(logs - logs.max()).sum(axis=0) * rests / self._totals

    def left(self, done: int) -> Left | None:
        """Given that the search has not ended after so much work."""
        ahead = self._totals > done
        chances, logs = self._chances[ahead], np.log(self._totals[ahead] - done)
        if chances.sum() <= 1e-9 * self._chances.sum():
            return None
        below = (chances.cumsum() - chances / 2) / chances.sum()
        low, guess, high = np.exp(np.interp((0.05, 0.5, 0.95), below, logs)).tolist()
        return Left(guess, low / _LEAST_SPREAD, high * _LEAST_SPREAD)
