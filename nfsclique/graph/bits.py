"""Whole-matrix operations that work in place, so that a graph never needs a second matrix."""

from collections.abc import Iterator

import numpy as np

from nfsclique.graph import limits
from nfsclique.graph.graph import Rows, words_for

_BAND = 4  # words
_BELOW = (np.uint64(1) << np.arange(64, dtype=np.uint64)) - np.uint64(1)


def empty_matrix(vertices: int, what: str = "a bit matrix") -> Rows:
    limits.check_matrix(vertices, what)
    return np.zeros((vertices, words_for(vertices)), np.uint64)


def strips(rows: Rows) -> Iterator[tuple[int, Rows]]:
    """Views of 64 rows at a time, up to the word with their diagonal, each with its first row."""
    for top in range(0, len(rows), 64):
        yield top, rows[top : top + 64, : top // 64 + 1]


def below_diagonal(strip: Rows) -> Rows:
    """A copy of a strip, without the bits on or above the diagonal."""
    lower = strip.copy()
    lower[:, -1] &= _BELOW[: len(strip)]
    return lower


def mirror(rows: Rows, upper: bool = False) -> None:
    """Make the matrix symmetric and free of loops, from what lies below its diagonal.

    With `upper`, what lies above the diagonal counts too. Without, it must be empty beyond the
    diagonal's own word.
    """
    each = np.arange(len(rows))
    rows[each, each >> 6] &= ~(np.uint64(1) << (each & 63).astype(np.uint64))
    if upper and len(rows) and _is_symmetric(rows):
        return
    for top, strip in strips(rows):
        column, blocks = rows[: top + 64, top // 64], np.zeros((64, strip.shape[1]), np.uint64)
        if upper:
            padded = np.append(column, np.zeros(64 - len(strip), np.uint64))
            strip |= _transposed(padded.reshape(-1, 64).T.copy())[: len(strip)]
        strip[:] = blocks[: len(strip)] = below_diagonal(strip)
        column |= _transposed(blocks).T.reshape(-1)[: len(column)]


def _is_symmetric(rows: Rows) -> bool:
    """Several strips at a time, since each call of numpy costs as much as one strip's words."""
    for first in range(0, rows.shape[1], _BAND):
        band, end = rows[:, first : first + _BAND], min(first + _BAND, rows.shape[1])
        columns, own = _padded(band[: 64 * end]), _padded(rows[64 * first : 64 * end, :end])
        opposite = _transposed(columns.reshape(end, 64, -1).transpose(1, 2, 0).copy())
        if not np.array_equal(opposite, own.reshape(-1, 64, end).transpose(1, 0, 2)):
            return False
    return True


def _padded(rows: Rows) -> Rows:
    return np.pad(rows, ((0, -len(rows) % 64), (0, 0))) if len(rows) % 64 else rows


def _transposed(blocks: Rows) -> Rows:
    """Each column of 64 words is a square of bits. Swap ever smaller corners of it, in place."""
    for size in (32, 16, 8, 4, 2, 1):
        halves = blocks.reshape(32 // size, 2, size, -1)
        above, below = halves[:, 0], halves[:, 1]
        swap = above >> size
        swap ^= below
        swap &= (2**64 - 1) // (2**size + 1)
        below ^= swap
        swap <<= size
        above ^= swap
    return blocks
