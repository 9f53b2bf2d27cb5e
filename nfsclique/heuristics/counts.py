"""For every vertex, how many members of a changing set it is not adjacent to.

The counts are bit-sliced: plane p holds bit p of each. So a vertex joins or leaves the set by a
ripple-carry addition on 256 counts at a time, straight from its row of the matrix, and no
complement is stored. A member is not adjacent to itself, and so counts itself.
"""

from nfsclique.heuristics.bits import Words
from nfsclique.heuristics.blocks import BLOCK, any_bit, load, load_some, repeated, store
from nfsclique.jit import inline

PLANES = 21
"""Room for this many. Only those that some count has reached are in use."""
NOBODY = -1

# The rows that every search's array of sets begins with.
EVERYONE, ALLOWED, MISS_NONE, MISS_ONE, MEMBERS, BEST, BEFORE = range(7)
SETS = 7


@inline
def recount(
    rows: Words, counts: Words, planes: int, sets: Words, joins: int, leaves: int
) -> tuple[int, bool]:
    """Count one vertex in and one out; either may be NOBODY.

    Fills MISS_NONE and MISS_ONE with the ALLOWED vertices whose count is 0 and 1. Returns the
    planes now in use, and whether MISS_NONE has any vertex.
    """
    words, width = rows.shape[1], sets.shape[1]
    joining, leaving = repeated(~joins >> 63), repeated(~leaves >> 63)
    joins_at, leaves_at = max(joins, 0) * words, max(leaves, 0) * words
    overflow = free = repeated(0)
    for word in range(0, words, BLOCK):
        up = ~load_some(rows, joins_at + word, words - word) & joining
        down = ~load_some(rows, leaves_at + word, words - word) & leaving
        carry = (up ^ down) & load(sets, EVERYONE * width + word)
        at = word * PLANES
        old = load(counts, at)
        odd, several = old ^ carry, repeated(0)
        store(counts, at, odd)
        carry = carry & (old ^ down)
        for _ in range(1, planes):
            at += BLOCK
            old = load(counts, at)
            store(counts, at, old ^ carry)
            several = several | (old ^ carry)
            carry = carry & (old ^ down)
        store(counts, at + BLOCK, carry)
        overflow = overflow | carry
        few = ~(several | carry) & load(sets, ALLOWED * width + word)
        store(sets, MISS_NONE * width + word, few & ~odd)
        store(sets, MISS_ONE * width + word, few & odd)
        free = free | (few & ~odd)
    return planes + any_bit(overflow), any_bit(free)


@inline
def find_miss_two(counts: Words, planes: int, sets: Words, row: int) -> None:
    """Fill that row of `sets` with the ALLOWED vertices whose count is 2."""
    width = sets.shape[1]
    for word in range(0, width, BLOCK):
        at = word * PLANES
        found = load(sets, ALLOWED * width + word) & ~load(counts, at) & load(counts, at + BLOCK)
        for plane in range(2, planes):
            found = found & ~load(counts, at + plane * BLOCK)
        store(sets, row * width + word, found)


@inline
def plane_word(counts: Words, plane: int, word: int) -> int:
    within = word & (BLOCK - 1)
    return int(counts[(word - within) * PLANES + plane * BLOCK + within])


@inline
def count_of(counts: Words, planes: int, v: int) -> int:
    count = 0
    for plane in range(planes):
        count |= ((plane_word(counts, plane, v >> 6) >> (v & 63)) & 1) << plane
    return count


@inline
def clear(counts: Words, planes: int) -> None:
    for at in range(0, len(counts), BLOCK * PLANES):
        for plane in range(planes):
            store(counts, at + plane * BLOCK, repeated(0))
