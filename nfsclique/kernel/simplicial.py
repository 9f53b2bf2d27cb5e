"""A reduction for nearly complete graphs: take the vertices that some largest clique has.

If the non-neighbours of v are an independent set, a clique has at most one of them, and can swap
it for v. Only sets of up to two are looked for.
"""

from nfsclique.jit import inner
from nfsclique.jit.pointers import Words
from nfsclique.jit.words import popcount, trailing_zeros


@inner
def _is_simplicial(rows: Words, words: int, candidates: Words, v: int) -> bool:
    row, count, one, other = rows + v * words, 0, 0, 0
    for j in range(words):
        far = candidates[j] & ~row[j]
        count += popcount(far)
        if count > 2:
            return False
        while far:
            one, other = 64 * j + trailing_zeros(far), one
            far &= far - 1
    return count < 2 or not rows[one * words + (other >> 6)] >> (other & 63) & 1


@inner
def take_simplicial(rows: Words, words: int, candidates: Words, taken: Words) -> int:
    """Move such vertices from `candidates` to `taken`, dropping their non-neighbours."""
    count, before = 0, -1
    while before < count:
        before = count
        for i in range(words):
            untried = candidates[i]
            while untried:
                v, bit = 64 * i + trailing_zeros(untried), untried & -untried
                if _is_simplicial(rows, words, candidates, v):
                    taken[count] = v
                    count += 1
                    candidates[i] ^= bit
                    for j in range(words):
                        candidates[j] &= rows[v * words + j]
                untried &= candidates[i] & ~bit
    return count
