"""The fast stacks for counting and listing. The bound is what a clique must exceed."""

from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nfsclique.graph.graph import Vertices
from nfsclique.kernel.counting import workspace as on
from nfsclique.kernel.counting.loop import search_counting
from nfsclique.kernel.counting.triangles import space_for
from nfsclique.kernel.counting.weighted import count_weighted
from nfsclique.kernel.layout import Tuning
from nfsclique.kernel.weighted.workspace import TOTALS
from nfsclique.model.batch import Batch
from nfsclique.model.certificate import no_ints
from nfsclique.model.question import Count
from nfsclique.model.tally import WEIGHT_SHIFT, Tally, added
from nfsclique.model.vertex_tally import VertexTally
from nfsclique.search.fast import FastStack, aligned
from nfsclique.search.per_vertex import VertexTable, binomials
from nfsclique.search.source import Source

_ENTRIES = 1 << 17


class CountingStack(FastStack):
    """It leaves out single vertices."""

    def __init__(self, source: Source, ceilings: Vertices, tuning: Tuning, counting: Count) -> None:
        super().__init__(
            source, ceilings, replace(tuning, renumber_at=2**62) if counting.maximal else tuning
        )
        longest = max(2, min(int(ceilings.max(initial=0)), source.vertices)) + 2
        first = on.COUNTS + longest
        end = first + _ENTRIES + 2 * longest
        self._table = None
        if counting.per_vertex and not counting.by_weight:
            self._table = VertexTable(source, min(longest, counting.most))
        is_plain = not (counting.per_vertex or counting.maximal or counting.largest)
        by_lists = is_plain and not source.words and 2 <= counting.most <= 3
        more = space_for(source.vertices) if by_lists else self._table.words if self._table else 0
        self._workspace = np.zeros(end + more, np.int64)
        self._workspace[on.TRIANGLES] = end if by_lists else 0
        self._workspace[on.FIRST_ENTRY] = self._workspace[on.NEXT_ENTRY] = first
        self._workspace[on.LAST_ENTRY] = first + _ENTRIES
        if self._table:
            self._workspace[on.PER_VERTEX] = end
            self._table.place_in(self._workspace[end:])
        self._near = source.all_neighbours if counting.maximal else (source.starts, source.earlier)
        self._counts, self._subsets = self._workspace[on.COUNTS : first], Counter[int]()
        self._listed: list[Batch] = []
        self._least, self._counting = 2, counting
        self._workspace[on.LARGEST : on.LISTING] = counting.largest, counting.most, counting.maximal

    def set_listing(self, listing: bool) -> None:
        self._workspace[on.LISTING] = listing

    def run(self, bound: int, budget: int) -> bool:
        self._least = max(2, bound + 1)
        return super().run(bound, budget)

    def _call(self, *arguments: Any) -> None:
        search_counting(*arguments, self._workspace, *self._near)  # type: ignore[call-arg]
        self._read_entries()

    def _read_entries(self) -> None:
        workspace = self._workspace
        entries = workspace[workspace[on.FIRST_ENTRY] : workspace[on.NEXT_ENTRY]]
        workspace[on.NEXT_ENTRY] = workspace[on.FIRST_ENTRY]
        if len(entries) and workspace[on.LISTING]:
            ends = (entries < 0).nonzero()[0].astype(np.int32) + 1
            sizes = ends.copy()
            sizes[1:] -= ends[:-1]
            self._listed.append(Batch(sizes, (entries ^ entries >> 63).astype(np.int32)))
        elif len(entries):
            if self._table:
                self._table.note_large(~entries[entries < 0])
                entries = entries[entries >= 0]
            kinds, times = np.unique(entries, return_counts=True)
            self._subsets.update(dict(zip(kinds.tolist(), times.tolist(), strict=True)))

    @property
    def is_laden(self) -> bool:
        return sum(len(batch.vertices) for batch in self._listed) >= 4 * _ENTRIES

    def take_counted(self) -> tuple[Tally, Batch | None]:
        tally = Counter({size: n for size, n in enumerate(self._counts.tolist()) if n and size > 1})
        for kind, times in self._subsets.items():
            size, free = divmod(kind, 1 << on.SHIFT)
            fewest, most = max(1, self._least - size), min(free, self._counting.most - size)
            for more, subsets in enumerate(binomials(free, fewest, most), fewest):
                tally[size + more] += times * subsets
        listed = Batch.joined(self._listed) if self._listed else None
        self.forget()
        return tally, listed

    def forget(self) -> None:
        """Drop what a search that was given up has counted."""
        self._counts[:], self._subsets, self._listed = 0, Counter(), []

    def take_per_vertex(self) -> VertexTally | None:
        return self._table.take(self._least, self._counting.most) if self._table else None


def wanted(
    batch: Batch, counting: Count, units: NDArray[np.int64] | None
) -> tuple[Batch, int, Tally]:
    """The listed cliques that count, their weight if only the heaviest do, and their tally."""
    batch, weight = batch.where(batch.sizes >= max(2, counting.least)), 0
    if counting.largest and units is not None:
        weights = batch.weights(units)
        weight = int(weights.max(initial=0))
        batch = batch.where(weights == weight)
    counts = np.bincount(batch.sizes).tolist()
    return batch, weight, {weight << WEIGHT_SHIFT | size: n for size, n in enumerate(counts) if n}


class WeightedCountingStack(CountingStack):
    """Its kernel always lists, and all else is worked out from that list."""

    _CEILING = np.int64

    def __init__(
        self,
        source: Source,
        weights: NDArray[np.int64],
        ceilings: Vertices,
        tuning: Tuning,
        counting: Count,
    ) -> None:
        super().__init__(source, ceilings, tuning, replace(counting, by_weight=True))
        self._weights, self._classes = weights, aligned(TOTALS + source.vertices + 1)
        self._workspace[on.LISTING], self._listing = True, False
        self._tally: Tally = {}
        self._taken, self._weight = Batch(no_ints(), no_ints()), 0

    def set_listing(self, listing: bool) -> None:
        self._listing = listing

    def _call(self, *arguments: Any) -> None:
        count_weighted(*arguments, self._workspace, *self._near, self._weights, self._classes)  # type: ignore[call-arg]
        self._read_entries()
        if self.is_laden and not (self._listing or self._counting.per_vertex):
            self._add_up()

    def take_counted(self) -> tuple[Tally, Batch | None]:
        self._add_up()
        tally, self._tally = self._tally, {}
        return tally, self._taken if self._listing else None

    def forget(self) -> None:
        self._listed, self._tally = [], {}

    def _add_up(self) -> None:
        batch = Batch.joined([Batch(no_ints(), no_ints()), *self._listed])
        self._taken, self._weight, tally = wanted(batch, self._counting, self._weights)
        self._tally, self._listed = added(self._tally, tally), []

    def take_per_vertex(self) -> VertexTally | None:
        if not self._counting.per_vertex:
            return None
        return VertexTally.of_cliques(self._taken, self._weight)
