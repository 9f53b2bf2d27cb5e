"""A local search for a clique with one vertex of every colour, as in a constraint problem.

It always holds a vertex of each class, and repairs one conflict at a time: it moves the class that
has stood still longer to its least conflicting vertex, or the other class if that does better. This
is Rosin's unweighted search (2014). It is of use only where a colouring is nearly tight.
"""

import numpy as np
from numpy.typing import NDArray

from nfsclique.graph.graph import SparseGraph
from nfsclique.heuristics.bits import RANDOM, Words, below
from nfsclique.heuristics.state import Search, spawn
from nfsclique.jit import entry, inline
from nfsclique.jit.pointers import Words as Pointer
from nfsclique.jit.pointers import view
from nfsclique.jit.words import popcount, trailing_zeros

_LARGEST_CLASS = 62
_TIGHT = 0.9  # the share of the colours that a clique must have reached
_BROKEN, _FEWEST, _CLOCK = range(1, 4)  # pairs of classes in conflict: now, and at best
_CHOICE, _MOVED_AT, _ALL, _BEST, _TABLE = range(5)  # rows with an entry for each class
# An *arc* leads from a class to one that it has conflicts with. These rows have an entry for each.
_OTHER, _REVERSE, _BARRED = range(3)


def is_tight(colours: NDArray[np.int32], size: int) -> bool:
    """Whether this search is worth a try, given a clique of that size."""
    sizes = np.bincount(colours)
    return bool(size >= _TIGHT * len(sizes) and sizes.max() <= _LARGEST_CLASS)


class PartiteSearch(Search):
    """Vertices of a class are bits of a mask. An arc's BARRED are those that the other's choice is
    in conflict with. `masks` has these for every choice, a class's TABLE row by row."""

    def __init__(self, conflicts: SparseGraph, colours: NDArray[np.int32], seed: int) -> None:
        sizes = np.bincount(colours)
        count, self._by_class = len(sizes), np.argsort(colours, kind="stable")
        self._firsts, rank = sizes.cumsum() - sizes, np.empty(len(colours), np.int64)
        rank[self._by_class] = np.arange(len(colours)) - self._firsts[colours[self._by_class]]
        own, other = np.repeat(np.arange(len(colours)), conflicts.degrees), conflicts.targets
        across = colours[own] != colours[other]
        own, other = own[across], other[across]
        keys, arc_of = np.unique(
            colours[own].astype(np.int64) * count + colours[other], return_inverse=True
        )
        (source, target), starts = (
            np.divmod(keys, count),
            np.searchsorted(keys, np.arange(count + 1) * count),
        )
        degrees, reverse = np.diff(starts), np.searchsorted(keys, target * count + source)
        tables = (sizes * degrees).cumsum() - sizes * degrees
        in_first_row = tables[source] + np.arange(len(keys)) - starts[source]
        masks = np.zeros((sizes * degrees).sum(), np.int64)
        np.bitwise_or.at(
            masks, in_first_row[arc_of] + rank[own] * degrees[colours[own]], 1 << rank[other]
        )
        arcs = np.stack([target, reverse, masks[in_first_row][reverse]])
        self._classes, self._state = np.zeros((5, count), np.int64), np.zeros(4, np.int64)
        self._classes[[_ALL, _BEST, _TABLE]] = (1 << sizes) - 1, np.full(count, -1), tables
        clash = (source < target) & (arcs[_BARRED] & 1 > 0)
        broken = np.zeros(len(keys) + 1, np.int64)  # each is two classes in one word
        broken[: clash.sum()] = source[clash] << 32 | target[clash]
        self._state[[RANDOM, _BROKEN, _FEWEST]] = spawn(seed, 1)[0], clash.sum(), count
        self._arrays = starts, arcs, masks, self._classes, broken, self._state
        self.step_cost = 40 + 1.5 * len(keys) / count

    @property
    def size(self) -> int:
        return int(np.count_nonzero(self._classes[_BEST] >= 0))

    @property
    def best(self) -> tuple[int, ...]:
        best = self._classes[_BEST]
        return tuple(sorted(self._by_class[(self._firsts + best)[best >= 0]].tolist()))

    def run(self, steps: int) -> None:
        repair(*self._arrays, steps)


@entry("void(i8[::1], i8[:,::1], i8[::1], i8[:,::1], i8[::1], i8[::1], i8)", allocates=False)
def repair(
    starts: Words, arcs: Words, masks: Words, classes: Words, pairs: Words, state: Words, steps: int
) -> None:
    first, broken, every = view(starts), view(pairs), view(classes[_ALL])
    choice, moved_at, best = view(classes[_CHOICE]), view(classes[_MOVED_AT]), view(classes[_BEST])
    others, reverse, barred = view(arcs[_OTHER]), view(arcs[_REVERSE]), view(arcs[_BARRED])
    for _ in range(steps):
        count = state[_BROKEN]
        if count < state[_FEWEST]:
            state[_FEWEST] = count
            for c in range(classes.shape[1]):
                best[c] = choice[c]
            for i in range(count):
                best[broken[i] >> 32] = -1
        if not count:
            return
        pair = broken[below(state, count)]
        old, young = pair >> 32, pair & 0xFFFFFFFF
        if moved_at[old] > moved_at[young]:
            old, young = young, old
        moving, (change, options) = old, _best_moves(barred, first, old, every[old], choice[old])
        if not options or (change > 0 and moved_at[young] < state[_CLOCK]):
            rival, its_options = _best_moves(barred, first, young, every[young], choice[young])
            ties = popcount(options) + popcount(its_options)
            if rival < change or (rival == change and below(state, ties) >= popcount(options)):
                moving, options = young, its_options
        state[_CLOCK] += 1
        if not options:
            continue
        for _ in range(below(state, popcount(options))):
            options &= options - 1
        vertex, kept, start = trailing_zeros(options), 0, first[moving]
        choice[moving], moved_at[moving] = vertex, state[_CLOCK]
        for i in range(count):
            pair = broken[kept] = broken[i]
            kept += (pair >> 32 != moving) & (pair & 0xFFFFFFFF != moving)
        degree = first[moving + 1] - start
        row = view(masks) + (view(classes[_TABLE])[moving] + vertex * degree)
        for i in range(degree):
            barred[reverse[start + i]] = row[i]
            broken[kept] = moving << 32 | others[start + i]
            kept += barred[start + i] >> vertex & 1
        state[_BROKEN] = kept


@inline
def _best_moves(barred: Pointer, first: Pointer, c: int, every: int, own: int) -> tuple[int, int]:
    """By how much moving this class can change its conflicts, and the mask of the best vertices."""
    one = two = three = four = 0  # the vertices with at least so many conflicts
    for arc in range(first[c], first[c + 1]):
        more = barred[arc]
        four, three, two, one = (
            four | three & more,
            three | two & more,
            two | one & more,
            one | more,
        )
    options, change = every ^ 1 << own, 0
    if not options:
        return 1 << 20, 0
    for level in (four, three, two, one):
        all_have_it = not options & ~level
        options = options if all_have_it else options & ~level
        change += all_have_it - (level >> own & 1)
    return change, options
