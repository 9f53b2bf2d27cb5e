"""Sorting a node's candidates afresh, so that colouring meets the best connected ones first."""

from nfsclique.jit import inline, inner
from nfsclique.jit.pointers import Words, halves, quarters
from nfsclique.jit.words import popcount, trailing_zeros
from nfsclique.kernel import layout as at
from nfsclique.kernel.bitsets import Bits, nothing, sets_at
from nfsclique.kernel.vectors import lower_keys, pop_greatest

MOST_WORDS = 16  # smallest-degree-last takes quadratic time
_ONE = 1 << 12  # a key is a degree times this, less the vertex
_GONE = 1 << 30
_STAYS_OPEN = 4  # a vertex that can still join the class is worth this many neighbours


@inner
def _degree(row: Words, words: int, chosen: Words) -> int:
    degree = 0
    for j in range(words):
        degree += popcount(row[j] & chosen[j])
    return degree


@inner
def sort_by_degree(
    rows: Words, words: int, chosen: Words, members: Words, count: int, keys: Words, starts: Words
) -> None:
    """Sort `members`, the list of `chosen`, highest degree first. Ties keep their order."""
    for i in range(count + 1):
        starts[i] = 0
    for i in range(count):
        rank = count - _degree(rows + members[i] * words, words, chosen)
        keys[i] = rank << 32 | members[i]
        starts[rank + 1] += 1
    for i in range(count):
        starts[i + 1] += starts[i]
    for i in range(count):
        rank = keys[i] >> 32
        members[starts[rank]] = keys[i] & 0xFFFFFFFF
        starts[rank] += 1


@inner
def _sort_narrow(
    rows: Words, chosen: Words, like: Bits, members: Words, count: int, spare: Words
) -> None:
    graph, among, keys = sets_at(rows, like), sets_at(chosen, like)[0], quarters(spare)
    for j in range(64):
        spare[j] = 0
    for i in range(count):
        v = members[i]
        keys[v] = (len(among - graph[v]) + 1) * 256 + v
    pop_greatest(keys, graph, like, count, members)


@inner
def sort_smallest_last(
    rows: Words, words: int, chosen: Words, members: Words, count: int, spare: Words
) -> None:
    """Again and again, put last the vertex with the fewest neighbours among the rest."""
    if count < 256:  # or a key could overflow
        if words == 2:
            return _sort_narrow(rows, chosen, nothing(2), members, count, spare)
        if words == 3:
            return _sort_narrow(rows, chosen, nothing(3), members, count, spare)
        if words == 4:
            return _sort_narrow(rows, chosen, nothing(4), members, count, spare)
    keys = halves(spare)
    for v in range(64 * words):
        keys[v] = _GONE
    for i in range(count):
        v = members[i]
        keys[v] = _degree(rows + v * words, words, chosen) * _ONE - v
    least = lower_keys(keys, chosen, words, 0)
    for last in range(count - 1, -1, -1):
        v = members[last] = -least & _ONE - 1
        keys[v] = _GONE
        least = lower_keys(keys, rows + v * words, words, _ONE)


@inline
def _best_to_add(rows: Words, words: int, left: Words, open_: Words, place: Words) -> int:
    """The place of the open vertex that keeps many others open and has many neighbours, or -1."""
    best = -1
    for i in range(words):
        untried = open_[i]
        while untried:
            v = 64 * i + trailing_zeros(untried)
            row, merit = rows + v * words, 1
            for j in range(words):
                merit += _STAYS_OPEN * popcount(open_[j] & ~row[j]) + popcount(left[j] & row[j])
            best = max(best, merit * _ONE - place[v])
            untried &= untried - 1
    return -best & _ONE - 1 if best >= 0 else -1


@inner
def put_classes_first(arena: Words, rows: Words, words: int, count: int, classes: int) -> None:
    """Move that many large independent sets to the front of the first `count` of MEMBERS.

    They are chosen with care, as in Leighton's RLF. In a dense graph each child keeps most of its
    parent's vertices, so its greedy colouring finds these classes again, and needs fewer.
    """
    members, order, place = (
        arena + arena[at.MEMBERS],
        arena + arena[at.KEYS],
        arena + arena[at.PLACE],
    )
    left, open_, placed = arena + at.BLOCK, arena + (at.BLOCK + words), 0
    for j in range(words):
        left[j] = 0
    for i in range(count):
        v = order[i] = members[i]
        left[v >> 6] |= 1 << (v & 63)
        place[v] = i
    for first in range(count):
        i = first if left[order[first] >> 6] >> (order[first] & 63) & 1 else -1
        if i >= 0:
            classes -= 1
            for j in range(words):
                open_[j] = left[j] if classes >= 0 else 0
        while i >= 0:
            v = members[placed] = order[i]
            placed += 1
            left[v >> 6] ^= 1 << (v & 63)
            for j in range(words):
                open_[j] &= ~rows[v * words + j]
            i = _best_to_add(rows, words, left, open_, place)
