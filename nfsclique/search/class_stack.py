"""The compiled search on classes, as Python sees it. All its subproblems are whole."""

from collections import Counter
from dataclasses import replace

import numpy as np

from nfsclique.graph.graph import Rows
from nfsclique.kernel.classes import layout as at
from nfsclique.kernel.classes.loop import search_classes
from nfsclique.kernel.classes.memo import HEADING
from nfsclique.model.batch import Batch
from nfsclique.model.certificate import no_ints
from nfsclique.model.question import Count
from nfsclique.model.subproblem import Subproblem
from nfsclique.model.tally import Tally
from nfsclique.model.vertex_tally import VertexTally
from nfsclique.search.classes import Classes, Longs
from nfsclique.search.counting import wanted
from nfsclique.search.sets import from_words, to_words

_ENTRIES = 1 << 17
_MEMO_WORDS = 1 << 21


class ClassStack:
    """It looks for a better clique. Tight classes of up to `filtering` candidates filter."""

    def __init__(self, rows: Rows, classes: Classes, filtering: int) -> None:
        (n, self._words), m = rows.shape, len(classes.sets)
        self._rows, self._classes = rows.view(np.int64), classes
        self._length = at.FIELDS + 2 * self._words + m
        starts = np.cumsum([at.FIXED, *[n + 2] * 3, *[m] * 4, 3 * self._words])
        self._memory = memory = np.zeros(starts[-1] + 16 * self._length, np.int64)
        memory[at.COUNTS : at.STACK + 1] = starts
        memory[at.CAPACITY], memory[at.MOST], memory[at.FILTERING] = len(memory), n, filtering
        memory[at.DOMINANCE] = len(np.unique(classes.vertex_weights)) == 1
        self._list(at.COSTS, m)[:] = at.FULL_COST
        self._memo, self._entries = np.zeros(0, np.int64), np.zeros(n + 1, np.int32)
        self._loaded = Subproblem.whole((), 0)

    @property
    def nodes(self) -> int:
        return int(self._memory[at.NODES])

    @property
    def work(self) -> int:
        return int(self._memory[at.STEPS]) // at.STEPS_A_WORK

    @property
    def failures(self) -> Longs:
        """Of each class, so far."""
        return self._list(at.FAILURES, len(self._classes.sets))

    def take_on(self, failures: Longs) -> None:
        """Go on from what another search has learnt."""
        self.failures[:] = failures
        self._list(at.COSTS, len(failures))[:] = 1 + at.FULL_COST // (1 + self.failures)

    def load(self, subproblem: Subproblem) -> None:
        if subproblem.todo not in (0, subproblem.candidates):
            raise ValueError("the search on classes takes only whole subproblems")
        memory, clique, self._loaded = self._memory, subproblem.clique, subproblem
        top = memory[at.TOP] = memory[at.STACK]
        self._list(at.CLIQUE, len(clique))[:] = clique
        memory[top + at.SIZE] = len(clique)
        memory[top + at.WEIGHT] = self._classes.vertex_weights[list(clique)].sum()
        self._candidates(top)[:] = to_words(subproblem.todo, self._words)
        memory[at.STOP] = 0
        self._call(is_new=True)

    def run(self, bound: int, budget: int) -> bool:
        memory = self._memory
        memory[at.BOUND], memory[at.FOUND] = min(bound, self._classes.bound), 0
        stop = int(memory[at.STEPS]) + max(1, budget) * at.STEPS_A_WORK
        while memory[at.TOP] >= memory[at.STACK] and memory[at.STEPS] < stop:
            if memory[at.TOP] + 2 * self._length > len(memory):
                self._memory = memory = np.append(memory, np.zeros_like(memory))
                memory[at.CAPACITY] = len(memory)
            memory[at.STOP] = stop
            self._call(is_new=False)
        return bool(memory[at.TOP] < memory[at.STACK])

    def _call(self, is_new: bool) -> None:
        tables = self._classes.tables
        search_classes(self._memory, self._rows, tables, self._memo, self._entries, int(is_new))

    def take_clique(self) -> tuple[int, ...]:
        return tuple(self._list(at.BEST, self._memory[at.FOUND]).tolist())

    def remaining(self) -> list[Subproblem]:
        memory, remaining = self._memory, []
        for frame in range(memory[at.STACK], memory[at.TOP] + 1, self._length):
            if memory[frame + at.LIVE] and (left := from_words(self._candidates(frame))):
                clique = tuple(self._list(at.CLIQUE, memory[frame + at.SIZE]).tolist())
                own = replace(self._loaded, clique=clique, indivisible=True)
                remaining.append(own.narrowed((), left))
        return remaining

    def restart(self) -> None:
        """Go back to the first open node. What it has finished with stays finished."""
        memory, first = self._memory, self._memory[at.STACK]
        size, left = memory[first + at.SIZE], from_words(self._candidates(first))
        clique = self._list(at.CLIQUE, size + 1).tolist()
        if memory[at.TOP] > first:
            left |= 1 << clique[size]
        elif not memory[first + at.LIVE]:  # it failed before its candidates were all narrowed
            left = 0
        self.load(Subproblem.whole(tuple(clique[:size]), left))

    def _list(self, which: int, length: int) -> Longs:
        start = self._memory[which]
        return self._memory[start : start + length]

    def _candidates(self, frame: int) -> Rows:
        return self._memory[frame + at.FIELDS :][: self._words].view(np.uint64)


class CountingClassStack(ClassStack):
    """It counts the cliques above its bound, each as often as its subproblem's multiplier says."""

    def __init__(self, rows: Rows, classes: Classes, filtering: int, counting: Count) -> None:
        super().__init__(rows, classes, filtering)
        memory, slot = self._memory, HEADING + self._words
        memory[at.COUNTING], memory[at.DOMINANCE] = True, False
        memory[at.TIES] = 1 if counting.largest else at.NO_INCUMBENT
        memory[at.MOST] = self._most = min(counting.most, classes.bound, len(rows))
        memory[at.SLOTS] = slots = min(_MEMO_WORDS // slot, len(rows) ** 3) + 1
        self._memo = np.zeros(slots * slot, np.int64)
        self._entries = np.empty(_ENTRIES + len(rows), np.int32)
        self._tally, self._listed = Counter[int](), list[Batch]()

    def set_listing(self, listing: bool) -> None:
        self._memory[at.LISTING] = listing

    def _call(self, is_new: bool) -> None:
        super()._call(is_new)
        if is_new:
            return
        counts = self._list(at.COUNTS, self._most + 1)
        for size in counts.nonzero()[0].tolist():
            self._tally[size] += int(counts[size]) * self._loaded.multiplier
            counts[size] = 0
        if length := self._memory[at.LISTED]:
            entries, self._memory[at.LISTED] = self._entries[:length], 0
            sizes = np.diff(np.flatnonzero(entries < 0), prepend=-1).astype(np.int32)
            self._listed.append(Batch(sizes, entries ^ entries >> 31))

    @property
    def is_laden(self) -> bool:
        return sum(len(batch.vertices) for batch in self._listed) >= 4 * _ENTRIES

    def take_counted(self) -> tuple[Tally, Batch | None]:
        counted = self._tally, Batch.joined(self._listed) if self._listed else None
        self._tally, self._listed = Counter(), []
        return counted


class ListingClassStack(CountingClassStack):
    """For a count with weights or by vertex. It always lists, and works all out from the list."""

    def __init__(self, rows: Rows, classes: Classes, filtering: int, counting: Count) -> None:
        super().__init__(rows, classes, filtering, counting)
        self._memory[at.LISTING], self._listing, self._counting = True, False, counting
        self._per_vertex: VertexTally | None = None

    def set_listing(self, listing: bool) -> None:
        self._listing = listing

    def take_counted(self) -> tuple[Tally, Batch | None]:
        counting, listed = self._counting, super().take_counted()[1]
        units = self._classes.vertex_weights if counting.by_weight else None
        batch, weight, tally = wanted(listed or Batch(no_ints(), no_ints()), counting, units)
        self._per_vertex = VertexTally.of_cliques(batch, weight) if counting.per_vertex else None
        return tally, batch if self._listing else None

    def take_per_vertex(self) -> VertexTally | None:
        return self._per_vertex
