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
from nfsclique.jit.words import popcount, trailing_zeros

LARGEST_CLASS = 62
_BROKEN, _FEWEST, _CLOCK = range(1, 4)  # pairs of classes in conflict: now, and at best
_CHOICE, _MOVED_AT, _ALL, _BEST = range(4)  # rows with an entry for each class
_OTHER, _OFFSET = range(2)  # columns with an entry for each class that a class conflicts with


class PartiteSearch(Search):
    def __init__(self, conflicts: SparseGraph, colours: NDArray[np.int32], seed: int) -> None:
        sizes = np.bincount(colours)
        count, self._by_class = len(sizes), np.argsort(colours, kind="stable")
        self._firsts, rank = sizes.cumsum() - sizes, np.empty(len(colours), np.int64)
        rank[self._by_class] = np.arange(len(colours)) - self._firsts[colours[self._by_class]]
        own, other = np.repeat(np.arange(len(colours)), conflicts.degrees), conflicts.targets
        across = colours[own] != colours[other]
        own, other = own[across], other[across]
        pairs, pair_of = np.unique(
            colours[own].astype(np.int64) * count + colours[other], return_inverse=True
        )
        lengths = sizes[pairs % count]
        # For each pair and each vertex of its second class: the mask of its conflicts in the first.
        arcs = np.stack([pairs % count, lengths.cumsum() - lengths], axis=1)
        masks = np.zeros(lengths.sum(), np.int64)
        np.bitwise_or.at(masks, arcs[pair_of, _OFFSET] + rank[other], 1 << rank[own])
        starts = np.searchsorted(pairs // count, np.arange(count + 1))
        self._classes, self._state = np.zeros((4, count), np.int64), np.zeros(4, np.int64)
        self._classes[_ALL] = (1 << sizes) - 1
        in_conflict = (pairs // count < pairs % count) & (masks[arcs[:, _OFFSET]] & 1 > 0)
        broken = np.zeros((len(pairs) + 1, 2), np.int64)
        broken[: in_conflict.sum()] = np.stack(np.divmod(pairs[in_conflict], count), axis=1)
        self._state[[RANDOM, _BROKEN, _FEWEST]] = spawn(seed, 1)[0], in_conflict.sum(), count
        self._classes[_BEST] = -1
        self._arrays = starts, arcs, masks, self._classes, broken, self._state
        self.step_cost = 30 + 2 * len(pairs) / count

    @property
    def size(self) -> int:
        return int(np.count_nonzero(self._classes[_BEST] >= 0))

    @property
    def best(self) -> tuple[int, ...]:
        best = self._classes[_BEST]
        return tuple(sorted(self._by_class[(self._firsts + best)[best >= 0]].tolist()))

    def run(self, steps: int) -> None:
        repair(*self._arrays, steps)


@entry("void(i8[::1], i8[:,::1], i8[::1], i8[:,::1], i8[:,::1], i8[::1], i8)", allocates=False)
def repair(
    starts: Words,
    arcs: Words,
    masks: Words,
    classes: Words,
    broken: Words,
    state: Words,
    steps: int,
) -> None:
    choice, moved_at = classes[_CHOICE], classes[_MOVED_AT]
    for _ in range(steps):
        count = state[_BROKEN]
        if count < state[_FEWEST]:
            state[_FEWEST] = count
            for c in range(len(choice)):
                classes[_BEST, c] = choice[c]
            for i in range(count):
                classes[_BEST, broken[i, 0]] = -1
        if not count:
            return
        pick = below(state, count)
        old, young = broken[pick, 0], broken[pick, 1]
        if moved_at[old] > moved_at[young]:
            old, young = young, old
        moving, (change, options) = old, _best_moves(starts, arcs, masks, classes, old)
        if not options or (change > 0 and moved_at[young] < state[_CLOCK]):
            rival, its_options = _best_moves(starts, arcs, masks, classes, young)
            ties = popcount(options) + popcount(its_options)
            if rival < change or (rival == change and below(state, ties) >= popcount(options)):
                moving, options = young, its_options
        state[_CLOCK] += 1
        if not options:
            continue
        for _ in range(below(state, popcount(options))):
            options &= options - 1
        choice[moving], moved_at[moving], kept = trailing_zeros(options), state[_CLOCK], 0
        for i in range(count):
            one, other = broken[i, 0], broken[i, 1]
            broken[kept, 0], broken[kept, 1] = one, other
            kept += (one != moving) & (other != moving)
        for arc in range(starts[moving], starts[moving + 1]):
            other = arcs[arc, _OTHER]
            broken[kept, 0], broken[kept, 1] = moving, other
            kept += masks[arcs[arc, _OFFSET] + choice[other]] >> choice[moving] & 1
        state[_BROKEN] = kept


@inline
def _best_moves(
    starts: Words, arcs: Words, masks: Words, classes: Words, c: int
) -> tuple[int, int]:
    """By how much moving this class can change the conflicts, and the mask of the best vertices."""
    ones = twos = fours = eights = many = 0  # each vertex's conflicts, as bit planes
    for arc in range(starts[c], starts[c + 1]):
        carry = masks[arcs[arc, _OFFSET] + classes[_CHOICE, arcs[arc, _OTHER]]]
        ones, carry = ones ^ carry, ones & carry
        twos, carry = twos ^ carry, twos & carry
        fours, carry = fours ^ carry, fours & carry
        eights, many = eights ^ carry, many | eights & carry
    own, options, change = classes[_CHOICE, c], classes[_ALL, c] ^ 1 << classes[_CHOICE, c], 0
    if not options:
        return 1 << 20, 0
    for plane in (many, eights, fours, twos, ones):
        all_have_it = not options & ~plane
        options = options if all_have_it else options & ~plane
        change = 2 * change + all_have_it - (plane >> own & 1)
    return change, options
