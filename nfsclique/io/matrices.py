"""A square of values, from text or an array, taken some rows at a time."""

import itertools
import math
from collections.abc import Hashable, Sequence

import numpy as np

from nfsclique.errors import InputError
from nfsclique.graph import bits
from nfsclique.graph.graph import pack, unpack
from nfsclique.io.dropped import Loaded
from nfsclique.io.headings import names_a_margin
from nfsclique.io.simplify import from_arcs
from nfsclique.io.values import Values
from nfsclique.io.wishes import Wishes, threshold_options
from nfsclique.util.spelling import option


class Matrix:
    """With no threshold, any entry but 0 is an edge. With one, NaN is a pair with no value."""

    def __init__(self, size: int, wishes: Wishes) -> None:
        self._rows, self._values = bits.empty_matrix(size), Values(wishes)
        self._wishes, self._weights = wishes, False
        self._sums, self._margins = np.zeros(size), dict[int, np.ndarray]()
        self._unsummed, self._has_ones = list[slice](), False  # of the rows with only 0 and 1
        # A 0 opposite another value is the empty half of a triangle, and no value of the pair.
        self._zero_passes = wishes.has_threshold and self._values.passes(0)
        self._zeros = bits.empty_matrix(size * self._zero_passes)
        self._others = bits.empty_matrix(size * self._zero_passes)

    def add(self, top: int, block: np.ndarray) -> None:
        here, size = slice(top, top + len(block)), len(self._rows)
        flags = block.astype(np.bool_, copy=self._values.has_threshold)
        weights = block.dtype.kind != "b" and bool(np.count_nonzero(flags != block))
        self._weights |= weights
        known = np.where(np.isfinite(block), block, 0) if weights else block
        self._margins |= {v: known[v - top] for v in (0, size - 1) if top <= v < here.stop}
        if weights or self._values.has_threshold:
            self._values.see(block[flags & ~np.eye(len(block), size, top, np.bool_)])
            with np.errstate(over="ignore", invalid="ignore"):
                self._sums += known.sum(axis=0, dtype=np.float64)
        else:
            self._unsummed.append(here)
            if not self._has_ones and np.count_nonzero(flags) > flags.trace(top):
                self._has_ones = True
                self._values.see(np.ones(1))
        if self._zero_passes:
            self._zeros[here], self._others[here] = pack(~flags), pack(flags & (block == block))
        if self._values.has_threshold:
            flags &= self._values.passes(block)
        self._rows[here] = pack(flags)

    def finish(self, labels: Sequence[Hashable], forced: bool = False) -> Loaded:
        check_finite(self._values)
        if self._weights and len(labels) > 2 and not forced:
            self._check_no_totals(labels)
        zeros = 0
        if self._zero_passes:
            bits.mirror(self._zeros, upper=True)
            bits.mirror(self._others, upper=True)
            self._zeros &= np.invert(self._others, out=self._others)
            self._rows |= self._zeros
            zeros = int(np.bitwise_count(self._zeros).sum()) // 2
        loaded = from_arcs(self._rows, labels, self._weights)
        loaded.dropped.values = self._values
        if self._weights and not forced and names_a_margin(str(labels[-1])):
            cause = f"took {labels[-1]!r:.60} for a vertex"
            loaded.dropped.warnings.append(
                f"{cause}: if its row and column are totals, delete them"
            )
        if zeros and self._wishes.edge_min is None and self._values.low > 0 < self._values.high:
            cure = option("edge_min", self._values.least_positive)
            loaded.dropped.warnings.append(
                f"pairs of value 0 are edges, {zeros:,} in all: if 0 means no edge, add {cure}"
            )
        return loaded

    def _check_no_totals(self, labels: Sequence[Hashable]) -> None:
        """A row and a column of totals would be a vertex that is joined to all the others."""
        for rows in self._unsummed:
            self._sums += unpack(self._rows[rows], len(labels)).sum(axis=0)
        for (v, row), count in itertools.product(self._margins.items(), (1, len(labels) - 1)):
            with np.errstate(over="ignore", invalid="ignore"):  # a sum, or a mean
                agrees = abs(self._sums - (1 + count) * row) <= 1e-6 * abs(row)
            if np.count_nonzero(agrees) - agrees[v] < len(row) - 1:
                continue
            others = np.delete(row, v)
            large = len(row) > 4 and np.count_nonzero(np.unique(others)) > 1
            if others.any() and (large or (agrees[v] and count == 1)):
                raise InputError(
                    f"the row and the column of {labels[v]!r:.60} look like totals, and not like "
                    "a vertex: delete them"
                )


def check_finite(values: Values) -> None:
    """With no threshold, nothing says whether such a pair is an edge."""
    infinite = math.inf in (-values.low, values.high)
    if not values.has_threshold and (values.blanks or infinite):
        exact = not infinite and 0 < values.low < math.inf
        cure = f"add {option('edge_min', values.low)}" if exact else f"add {threshold_options()}"
        raise InputError(
            f"the matrix holds NaN or infinity: put 0 where there is no edge, or {cure}"
        )
