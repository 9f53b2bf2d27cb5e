"""Greedy colouring. A clique takes at most one vertex from each class, an independent set."""

from nfsclique.jit import inline, inner
from nfsclique.jit.pointers import Words
from nfsclique.jit.words import trailing_zeros
from nfsclique.kernel.bitsets import Bits, Sets, first, only


@inline
def colour(graph: Sets, candidates: Bits, room: int, classes: Sets, kept: int) -> Bits:
    """What is left after filling `room` classes, the last `kept` of which go into the table."""
    left, column = candidates, kept - room
    while column < kept:
        if len(left) <= kept - column:  # a class for each will do
            return left - left
        open_, members = left, left - left
        while True:
            v = first(open_)
            members |= only(v, left)
            open_ -= graph[v]
            if not open_:
                break
        classes[max(column, 0)] = members
        left -= members
        column += 1
    return left


@inner
def colour_wide(rows: Words, words: int, left: Words, room: int, open_: Words) -> None:
    """The same for any width: takes `room` classes out of `left`."""
    low = 0
    for _ in range(room):
        while low < words and not left[low]:
            low += 1
        if low == words:
            return
        for j in range(low, words):
            open_[j] = left[j]
        for i in range(low, words):
            while open_[i]:
                left[i] ^= open_[i] & -open_[i]
                row = rows + (64 * i + trailing_zeros(open_[i])) * words
                for j in range(i, words):
                    open_[j] &= ~row[j]
