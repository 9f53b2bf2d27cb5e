"""Sorting a node's candidates afresh, so that colouring meets the best connected ones first."""

from nfsclique.jit import inner
from nfsclique.jit.pointers import Words, halves, quarters
from nfsclique.jit.words import popcount
from nfsclique.kernel.bitsets import Bits, nothing, sets_at
from nfsclique.kernel.vectors import lower_keys, pop_greatest

MOST_WORDS = 16  # smallest-degree-last takes quadratic time
_ONE = 1 << 12  # a key is a degree times this, less the vertex
_GONE = 1 << 30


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
