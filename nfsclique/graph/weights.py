"""Vertex weights, as whole numbers of one decimal unit, so that every sum is exact."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

MOST_UNITS = 2**62
"""The positive weights of a graph add up to less than this, so no sum of two bounds overflows."""

Weight = int | Decimal


@dataclass(frozen=True, eq=False)
class Weights:
    units: NDArray[np.int64]
    """Of each vertex. A weight of zero or less is stored as 0: such a vertex is never needed."""
    decimals: int = 0
    """A unit is ten to the minus this."""
    rounded: bool = False
    """Whether some float had to be changed, by at most half a unit, to make whole units."""

    def of(self, vertices: Iterable[int]) -> int:
        """Their total, in units."""
        return int(self.units[list(vertices)].sum())

    def shown(self, units: int) -> Weight:
        """So many units, on the user's own scale."""
        return Decimal(f"{units}e-{self.decimals}") if self.decimals else units
