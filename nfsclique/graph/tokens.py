"""Many lines split into words, and words read as numbers, without a loop in Python."""

import numpy as np
from numpy.typing import NDArray

from nfsclique.graph.text import shown

Integers = NDArray[np.int64]

SEPARATORS = bytes.maketrans(b',;"', b"   ")  # what a spreadsheet leaves between and round cells
MAX_DIGITS = 18
_PAD = 24  # so that the 8-byte loads for a word at the very start stay inside the buffer
_ZEROS = 0x3030303030303030
_KEEP = np.array([2**64 - 2 ** (64 - 8 * digits) for digits in range(9)], np.uint64)


class Tokens:
    """The words of some whole lines. Line i has `counts[i]` of them, from word `firsts[i]` on."""

    def __init__(self, text: bytes, line: int = 1) -> None:
        self._text, self._line = b" " * _PAD + text, line
        self._bytes = np.frombuffer(self._text, np.uint8)
        solid = self._bytes > ord(" ")
        changes = np.flatnonzero(solid[1:] != solid[:-1]) + 1
        self.starts, self.ends = changes[::2].copy(), changes[1::2].copy()
        self._breaks = np.flatnonzero(self._bytes == ord("\n"))
        after = np.searchsorted(self.starts, self._breaks)
        self.counts = np.diff(after, prepend=0)
        self.firsts = after - self.counts

    def rows(self, comments: bytes = b"", blank: bool = False) -> Integers:
        """The lines that do not begin with one of the characters in `comments`."""
        keep = self.counts > 0
        initials = self.initials(self.firsts[keep])
        wanted = np.ones(256, np.bool_)
        wanted[list(comments)] = False
        keep[keep] = wanted[initials]
        return np.flatnonzero(keep | (self.counts == 0) if blank else keep)

    def initials(self, words: Integers) -> NDArray[np.uint8]:
        return self._bytes[self.starts[words]]

    def lengths(self, words: Integers) -> Integers:
        return self.ends[words] - self.starts[words]

    def integers(self, words: Integers) -> Integers:
        """Each word's value, or -1 unless it is all digits. Eight digits are read at once."""
        ends = self.ends[words]
        lengths = ends - self.starts[words]
        eights = np.ndarray(len(self._text) - 7, "<u8", self._text, strides=(1,))
        values, bad = np.zeros(len(words), np.int64), lengths > MAX_DIGITS
        for done in range(0, min(MAX_DIGITS, lengths.max(initial=0)), 8):
            x = (eights[ends - (8 + done)] ^ _ZEROS) & _KEEP.take(lengths - done, mode="clip")
            bad |= ((x + 0x7676767676767676) | x) & 0x8080808080808080 != 0
            x = (x * 10 + (x >> 8)) & 0x00FF00FF00FF00FF
            x = (x * 100 + (x >> 16)) & 0x0000FFFF0000FFFF
            x = (x * 10_000 + (x >> 32)) & 0xFFFFFFFF
            values += x.view(np.int64) * 10**done
        values[bad] = -1
        return values

    def column(self, rows: Integers, place: int) -> Integers:
        """The integer at a place in each of these lines, or -1."""
        words = np.minimum(self.firsts[rows] + place, len(self.starts) - 1)
        return np.where(self.counts[rows] > place, self.integers(words), -1)

    def words(self, words: Integers) -> list[bytes]:
        spans = zip(self.starts[words].tolist(), self.ends[words].tolist(), strict=True)
        return [self._text[start:end] for start, end in spans]

    def number(self, row: int) -> int:
        """The number in the file of one of these lines."""
        return self._line + int(row)

    def text(self, row: int) -> str:
        start = self._breaks[row - 1] + 1 if row else _PAD
        return self._text[start : self._breaks[row]].decode().strip()

    def shown(self, row: int) -> str:
        return shown(self.text(row))


def is_count(word: str) -> bool:
    return word.isascii() and word.isdigit() and len(word) <= 100
