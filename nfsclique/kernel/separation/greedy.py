"""Heavy independent sets, grown greedily from each vertex. A clique has at most one of each."""

from typing import Any

from numpy.typing import NDArray

from nfsclique.jit import entry, inner
from nfsclique.jit.pointers import Words, view
from nfsclique.jit.words import trailing_zeros

Array = NDArray[Any]


@entry("UniTuple(i8, 2)(i8[:,::1], i8[::1], i8[::1], i8, i8, i8, i8[:,::1], i8[::1])", False)
def heavy_sets(
    conflicts: Array,
    weights: Array,
    seeds: Array,
    variant: int,
    least: int,
    budget: int,
    found: Array,
    spare: Array,
) -> tuple[int, int]:
    """Fill rows of `found` with maximal sets that weigh over `least`. Returns how many, and steps.

    A set starts as a seed. Unless `variant` is 0, its second vertex is taken at random.
    """
    rows, words, weight, free = view(conflicts), conflicts.shape[1], view(weights), view(spare)
    heavy, count, steps = free + words, 0, 0
    for j in range(words):
        heavy[j] = 0
    for v in range(len(weights)):
        heavy[v >> 6] |= (1 if weight[v] else 0) << (v & 63)
    for seed in range(len(seeds)):
        if steps > budget:
            break
        v, members, total, salt = view(seeds)[seed], view(found) + count * words, 0, variant
        for j in range(words):
            members[j], free[j] = 0, -1
        while v >= 0:
            members[v >> 6] |= 1 << (v & 63)
            total += weight[v]
            for j in range(words):
                free[j] &= rows[v * words + j]
            v, looked = _most_promising(rows, words, free, heavy, weight, salt * (seed + 1))
            steps, salt = steps + looked, 0
        count += total > least
    return count, steps


@inner
def _most_promising(
    rows: Words, words: int, free: Words, heavy: Words, weight: Words, salt: int
) -> tuple[int, int]:
    """The free vertex that has, and leaves free, the most weight; or -1. With `salt`, any."""
    best, highest, steps = -1, -1, words
    for i in range(words):
        untried = free[i]
        while untried:
            v, untried = 64 * i + trailing_zeros(untried), untried & untried - 1
            score = 2 * weight[v]
            if salt:
                hashed = (v + 1 + salt * 7919) * -7046029254386353131
                score = (hashed ^ hashed >> 31) * -4658895280553007687 >> 33 & 0xFFFFF
                score *= 1 if weight[v] else 0
            for j in range(0 if salt else words):
                word = rows[v * words + j] & free[j] & heavy[j]
                steps += 1
                while word:
                    score += weight[64 * j + trailing_zeros(word)]
                    steps, word = steps + 1, word & word - 1
            if score > highest:
                best, highest = v, score
    return best, steps
