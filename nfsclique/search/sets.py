"""Vertex sets between Python's ints and the kernels' arrays of words."""

import numpy as np

from nfsclique.graph.graph import Rows


def to_words(vertex_set: int, words: int) -> Rows:
    return np.frombuffer(bytearray(vertex_set.to_bytes(8 * words, "little")), np.uint64)


def from_words(row: Rows) -> int:
    return int.from_bytes(row.tobytes(), "little")
