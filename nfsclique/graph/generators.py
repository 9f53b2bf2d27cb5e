"""Test graphs. The dense ones are made in place, in one bit for each ordered pair.

Vertices are labelled from 1. `renumber` is a seed for putting them in a random order.
"""

import itertools
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nfsclique.errors import InputError
from nfsclique.graph import bits, limits
from nfsclique.graph.build import from_edges
from nfsclique.graph.graph import DenseGraph, Graph, Rows, pack

Codes = NDArray[np.unsignedinteger[Any]]

_PRECISION = 32  # binary digits of a probability


def gnp(vertices: int, p: float, seed: int = 0) -> DenseGraph:
    """Each pair is an edge with probability p."""
    return planted(vertices, p, 0, seed)[0]


def planted(
    vertices: int, p: float, size: int, seed: int = 0, cross: float | None = None
) -> tuple[DenseGraph, tuple[int, ...]]:
    """G(n, p) with a clique on random vertices, and that clique, counted from 0.

    `cross` is the probability of an edge between the clique and the rest, if it is not p.
    """
    cross = p if cross is None else cross
    _require(0 <= p <= 1 and 0 <= cross <= 1, "a probability must be between 0 and 1")
    _require(0 <= size <= vertices, f"a clique of {size} does not fit in {vertices} vertices")
    rows, random = bits.empty_matrix(vertices), np.random.default_rng(seed)
    inside = np.zeros(vertices, np.bool_)
    inside[random.permutation(vertices)[:size]] = True
    members = pack(inside[None])[0]
    for top, strip in bits.strips(rows):
        columns, chosen = members[: strip.shape[1]], inside[top : top + 64]
        strip[:] = _random_bits(random, strip.shape, p)
        if cross != p:
            crossing = np.where(chosen[:, None], ~columns, columns)
            strip ^= (strip ^ _random_bits(random, strip.shape, cross)) & crossing
        strip[chosen] |= columns
    bits.mirror(rows)
    return DenseGraph(rows, range(1, vertices + 1)), tuple(np.flatnonzero(inside).tolist())


def even_cross(vertices: int, p: float, size: int) -> float:
    """The `cross` at which the clique's vertices and the others expect the same degree."""
    rest = vertices - size
    # size - 1 + cross * rest == cross * size + p * (rest - 1)
    cross = (p * (rest - 1) - (size - 1)) / (rest - size) if rest != size else -1
    _require(
        0 <= cross <= 1,
        f"no probability evens out a clique of {size} among {vertices} vertices at p = {p}: "
        "plant a smaller one",
    )
    return cross


def _random_bits(random: np.random.Generator, shape: tuple[int, ...], p: float) -> Rows:
    """Each digit of p, from the last, halves the chance of a 0 (by OR) or of a 1 (by AND)."""
    scaled = round(p * 2**_PRECISION)
    words = np.full(shape, 2**64 - 1 if scaled >> _PRECISION else 0, np.uint64)
    for digit in reversed(f"{scaled % 2**_PRECISION:0{_PRECISION}b}".rstrip("0")):
        combine = np.bitwise_or if digit == "1" else np.bitwise_and
        combine(words, random.bit_generator.random_raw(shape), out=words)
    return words


def keller(dimension: int, renumber: int | None = None) -> DenseGraph:
    """As DIMACS has it: the neighbours of one vertex of the full Keller graph.

    Words over 0 to 3 are adjacent if they differ in two places or more, and in one of them by 2.
    """
    _require(1 <= dimension <= 8, "the dimension of a Keller graph must be from 1 to 8")
    # At two bits to a place, a difference of 2 is an exclusive or of 2.
    digits = np.arange(4**dimension)[:, None] >> 2 * np.arange(dimension) & 3
    adjacent = (digits == 2).any(axis=1) & (np.count_nonzero(digits, axis=1) >= 2)
    return _from_codes(np.flatnonzero(adjacent).astype(np.uint32), adjacent.take, renumber)


def hamming(length: int, distance: int, renumber: int | None = None) -> DenseGraph:
    """Words of `length` bits, adjacent if they differ in `distance` places or more."""
    _require(1 <= length <= 17, "the length of a Hamming graph's words must be from 1 to 17")
    return _from_codes(np.arange(2**length, dtype=np.uint32), _apart(distance), renumber)


def johnson(length: int, weight: int, distance: int, renumber: int | None = None) -> DenseGraph:
    """The part of a Hamming graph on the words that have `weight` ones."""
    _require(1 <= length <= 64, "the length of a Johnson graph's words must be from 1 to 64")
    _require(0 <= weight <= length, f"the weight must be from 0 to the length, {length}")
    limits.check_matrix(math.comb(length, weight))
    codes = sorted(map(sum, itertools.combinations([1 << i for i in range(length)], weight)))
    return _from_codes(np.array(codes, np.uint64), _apart(distance), renumber)


def _apart(distance: int) -> Callable[[Codes], NDArray[np.bool_]]:
    _require(distance >= 1, "the distance must be at least 1")
    return lambda difference: np.bitwise_count(difference) >= distance


def _from_codes(
    codes: Codes, adjacent: Callable[[Codes], NDArray[np.bool_]], renumber: int | None
) -> DenseGraph:
    """A graph in which adjacency depends on the exclusive or of two vertices' codes."""
    rows = bits.empty_matrix(len(codes))
    if renumber is not None:
        codes = np.random.default_rng(renumber).permutation(codes)
    for v, octets in enumerate(rows.view(np.uint8)):
        octets[: (v + 7) // 8] = np.packbits(adjacent(codes[:v] ^ codes[v]), bitorder="little")
    bits.mirror(rows)
    return DenseGraph(rows, range(1, len(codes) + 1))


def power_law(
    vertices: int, edges: int, size: int, seed: int = 0, exponent: float = 2.3
) -> tuple[Graph, tuple[int, ...]]:
    """Chung and Lu's model with a clique on random vertices, and that clique, counted from 0.

    The share of vertices with degree d falls as d ** -exponent. Repeats are dropped, so the graph
    has a little under `edges` edges besides the clique's.
    """
    _require(exponent > 2, "the exponent must be above 2")
    _require(0 <= size <= vertices, f"a clique of {size} does not fit in {vertices} vertices")
    limits.check_vertices(vertices)
    limits.check_edges(edges + size * size // 2)
    random = np.random.default_rng(seed)
    names = random.permutation(vertices).astype(np.int32)
    clique = np.sort(random.permutation(vertices)[:size]).astype(np.int32)
    power, ends = (exponent - 2) / (exponent - 1), []
    for inside in np.triu_indices(size, 1):
        # Rank r, from 1, is drawn in proportion to r ** (power - 1).
        ranks = random.uniform(1, (vertices + 1) ** power, edges) ** (1 / power)
        ends.append(np.append(names.take(ranks.astype(np.int32) - 1, mode="clip"), clique[inside]))
    return from_edges(ends[0], ends[1], range(1, vertices + 1)), tuple(clique.tolist())


def _require(condition: bool, message: str) -> None:
    if not condition:
        raise InputError(message)
