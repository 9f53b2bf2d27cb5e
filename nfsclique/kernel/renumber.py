"""Copying a subgraph into fewer words, with its vertices in any order.

Picking rows is cheap and picking columns is not, so rows are picked, transposed and picked again.
That needs no special instruction. shuffle.py makes the same copy faster, where the CPU allows.
"""

from nfsclique.jit import inner
from nfsclique.jit.pointers import Words
from nfsclique.jit.words import trailing_zeros
from nfsclique.kernel.vectors import transpose


@inner
def list_members(vertices: Words, words: int, members: Words) -> int:
    count = 0
    for j in range(words):
        word = vertices[j]
        while word:
            members[count] = 64 * j + trailing_zeros(word)
            word &= word - 1
            count += 1
    return count


@inner
def _clear(rows: Words, count: int, words: int) -> None:
    for i in range(count * words):
        rows[i] = 0
    for v in range(count):
        rows[v * words + (v >> 6)] = 1 << (v & 63)


@inner
def copy_dense(
    rows: Words,
    words: int,
    chosen: Words,
    members: Words,
    count: int,
    place: Words,
    block: Words,
    new_rows: Words,
    new_words: int,
) -> None:
    """`members` lists the set `chosen` in its new order."""
    _clear(new_rows, count, new_words)
    for i in range(count):
        place[members[i]] = i
    for k in range((count + 63) >> 6):
        picked, height = members + 64 * k, min(64, count - 64 * k)
        for j in range(words):
            word = chosen[j]
            if not word:
                continue
            for i in range(64):
                block[i] = 0
            for i in range(height):
                block[i] = rows[picked[i] * words + j]
            transpose(block)
            while word:
                bit = trailing_zeros(word)
                new_rows[place[64 * j + bit] * new_words + k] |= block[bit]
                word &= word - 1


@inner
def copy_sparse(
    starts: Words,
    earlier: Words,
    members: Words,
    count: int,
    place: Words,
    new_rows: Words,
    new_words: int,
) -> None:
    """The same from lists of each vertex's earlier neighbours."""
    _clear(new_rows, count, new_words)
    for i in range(count):
        place[members[i]] = i
    for i in range(count):
        for edge in range(starts[members[i]], starts[members[i] + 1]):
            j = place[earlier[edge]]
            if j < count and members[j] == earlier[edge]:  # or else left over from another copy
                new_rows[i * new_words + (j >> 6)] |= 1 << (j & 63)
                new_rows[j * new_words + (i >> 6)] |= 1 << (i & 63)
