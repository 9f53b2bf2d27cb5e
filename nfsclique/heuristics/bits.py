"""Random numbers, and vertex sets as rows of signed words, for compiled code."""

import numpy as np
from numpy.typing import NDArray

from nfsclique.jit import inline
from nfsclique.jit.words import popcount, trailing_zeros

Words = NDArray[np.int64]
"""Signed, because numba turns a mix of signed and unsigned integers into floats."""

RANDOM = 0
"""Where every search keeps its generator, in its array of scalars."""


@inline
def below(state: Words, limit: int) -> int:
    """A random number from 0 up to `limit` <= 2**31: the top of Knuth's 64-bit congruence."""
    state[RANDOM] = state[RANDOM] * 6364136223846793005 + 1442695040888963407
    return int((((state[RANDOM] >> 32) & 0xFFFFFFFF) * limit) >> 32)


@inline
def has(row: Words, v: int) -> int:
    return int((row[v >> 6] >> (v & 63)) & 1)


@inline
def flip(row: Words, v: int) -> None:
    row[v >> 6] ^= 1 << (v & 63)


@inline
def tally(row: Words, before: Words) -> int:
    """The size of a set. Notes for `nth` how many of its vertices come before each word."""
    total = 0
    for word in range(len(row)):
        before[word] = total
        total += popcount(row[word])
    return total


@inline
def nth(row: Words, before: Words, rank: int) -> int:
    """The vertex that has `rank` others of the set before it."""
    word, span = 0, len(row)
    while span > 1:
        half = span >> 1
        word += half * (before[word + half] <= rank)
        span -= half
    bits = row[word]
    for _ in range(rank - before[word]):
        bits &= bits - 1
    return 64 * word + trailing_zeros(bits)


@inline
def copy(source: Words, target: Words) -> None:
    for word in range(len(source)):
        target[word] = source[word]


@inline
def first_stranger(members: Words, neighbours: Words) -> int:
    """The lowest of `members` that is not among `neighbours`, or -1."""
    for word in range(len(neighbours)):
        strangers = members[word] & ~neighbours[word]
        if strangers:
            return 64 * word + trailing_zeros(strangers)
    return -1
