"""Graphs from Python objects: networkx graphs, matrices and lists of edges."""

import logging
import sys
from collections.abc import Hashable, Iterable, Mapping, Sequence
from numbers import Real
from os import PathLike
from typing import Any

import numpy as np

from nfsclique.errors import InputError
from nfsclique.graph import bits, limits
from nfsclique.graph.build import complement_of, from_arcs, from_edges, simplified, with_weights
from nfsclique.graph.dropped import Dropped, Loaded
from nfsclique.graph.given_weights import attribute_weights, given_weights
from nfsclique.graph.graph import Graph, pack
from nfsclique.graph.labels import number_integers, number_pairs
from nfsclique.graph.objects.libraries import library_of
from nfsclique.graph.read import load
from nfsclique.graph.source import Wishes
from nfsclique.graph.weighing import DEFAULT_ATTRIBUTE

log = logging.getLogger(__name__)

Converted = Loaded
_KINDS = "a path, a networkx graph, a square numpy or scipy matrix, or a list of edges"
_CHOOSE = "pass edges as a list of tuples (u, v), or a matrix as {}"


def as_graph(given: object, weights: object = None, complement: bool = False) -> Graph:
    """A Graph, a path, another package's graph, a matrix, a data frame, neighbours, or edges.

    `weights` is an attribute's name, a mapping from label to weight, a sequence in the order of the
    vertices, a table's os.PathLike, or True for the input's own. A Graph is never changed, and
    keeps its weights unless others are given.
    """
    name = DEFAULT_ATTRIBUTE if weights is True else weights if isinstance(weights, str) else None
    if isinstance(given, Graph):
        loaded = Loaded(given, Dropped())
    elif isinstance(given, str | PathLike):
        loaded = load(given, None, Wishes(name))
    else:
        loaded = _convert(given)
    graph = loaded.graph
    if name is None and weights is not None and weights is not False:
        graph = with_weights(graph, given_weights(loaded, weights))
    elif name is not None and (graph.weights is None or (graph is given and weights is not True)):
        graph = with_weights(graph, attribute_weights(given, loaded, name))
    if log.isEnabledFor(logging.INFO) and (
        notice := loaded.dropped.notice(graph.weights is not None, "weights=True")
    ):
        log.info("%s", notice)
    return complement_of(graph, keep=isinstance(given, Graph)) if complement else graph


def _convert(given: Any) -> Converted:
    # An object cannot come from a library that has not been imported.
    networkx, sparse = sys.modules.get("networkx"), sys.modules.get("scipy.sparse")
    if library := library_of(given):
        return library.load(given)
    if sparse and sparse.issparse(given):
        return _from_sparse(given)
    if isinstance(given, np.ndarray):
        return _from_array(np.asarray(np.ma.filled(given, 0)))
    if networkx and isinstance(given, networkx.reportviews.OutEdgeView):
        given = [edge[:2] for edge in given]  # it is a Mapping too
    table = isinstance(given, Mapping | bytes | bytearray) or hasattr(given, "columns")
    if not isinstance(given, Iterable) or table:
        raise InputError(f"cannot make a graph of a {type(given).__name__}: pass {_KINDS}")
    return _from_rows(list(given))


def _from_sparse(matrix: Any) -> Converted:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"a matrix of shape {matrix.shape} is not square: pass {_KINDS}")
    limits.check_vertices(matrix.shape[0])
    entries = matrix.tocsr(copy=True)
    entries.sum_duplicates()
    _check_numbers(entries.data)
    first, second = entries.nonzero()
    graph = from_edges(first, second, range(matrix.shape[0]))
    loops = int(np.count_nonzero(first == second))
    weights = not np.isin(entries.data, (0, 1)).all()
    return Loaded(graph, Dropped(loops, 0, len(first) - loops != 2 * graph.edges, weights))


def _from_array(array: np.ndarray) -> Converted:
    if array.ndim == 2 and array.shape[0] == array.shape[1] and array.dtype.kind in "biufc":
        if array.dtype.kind != "b" and _may_be_edges(array):
            raise InputError(
                f"a {len(array)} x {len(array)} array like this may be edges or an adjacency "
                f"matrix: {_CHOOSE.format('an array of bool')}"
            )
        return _from_matrix(array)
    if array.ndim != 2 or array.shape[1] != 2 or array.dtype.kind == "b":
        raise InputError(
            f"an array of {array.dtype} with shape {array.shape} is neither a square matrix nor "
            f"edges in two columns: {_CHOOSE.format('a square array of numbers')}"
        )
    if array.dtype.kind in "iu" and array.max(initial=0) < 2**63:
        return simplified(*number_integers(*array.T.astype(np.int64)))._replace(ordered=False)
    return _from_rows(list(map(tuple, array.tolist())))


def _may_be_edges(array: np.ndarray) -> bool:
    """Two pairs, or three edges with weights. [[0, 1], [1, 0]] is the same graph either way."""
    if len(array) == 2:
        return bool(array.any()) and not np.array_equal(array, [[0, 1], [1, 0]])
    binary = len(array) == 3 and np.isin(array, (0, 1)).all()
    whole = len(array) == 3 and (array[:, :2] == array[:, :2].real.round()).all()
    return bool(whole and not binary and array.diagonal().any() and (array != array.T).any())


def _from_matrix(matrix: np.ndarray) -> Converted:
    rows, weights = bits.empty_matrix(len(matrix)), False
    for top in range(0, len(matrix), 64):
        block = matrix[top : top + 64]
        _check_numbers(block)
        weights |= bool(((block != 0) & (block != 1)).any())
        rows[top : top + 64] = pack(block != 0)
    return from_arcs(rows, range(len(matrix)), weights)


def _check_numbers(values: np.ndarray) -> None:
    if not np.isfinite(values).all():
        raise InputError("the matrix holds NaN or infinity: put 0 where there is no edge")


def _from_rows(rows: list[Any]) -> Converted:
    if _may_be_matrix(rows):
        raise InputError(
            f"{len(rows)} rows of {len(rows)} numbers may be edges or an adjacency matrix: "
            + _CHOOSE.format("a numpy array")
        )
    pairs = [_pair(at, row) for at, row in enumerate(rows)]
    weights = any(len(row) == 3 and row[2] != {} for row in rows)
    return simplified(*number_pairs(pairs), weights=weights)._replace(ordered=False)


def _may_be_matrix(rows: list[Any]) -> bool:
    size = len(rows)
    if size < 2 or not all(isinstance(r, Sequence | np.ndarray) and len(r) == size for r in rows):
        return False
    if not all(isinstance(cell, Real | np.bool_) for row in rows for cell in row):
        return False
    array = np.array(rows, np.float64)
    if size == 2:
        tuples = all(isinstance(row, tuple) for row in rows)
        one_edge = np.array_equal(array, [[0, 1], [1, 0]])
        return bool(np.isin(array, (0, 1)).all()) and not tuples and not one_edge
    return size > 3 or bool(np.isin(array, (0, 1)).all() or not array.diagonal().any())


def _pair(at: int, row: Any) -> tuple[Hashable, Hashable]:
    ordered = isinstance(row, Sequence | np.ndarray) and not isinstance(row, str | bytes)
    pair = isinstance(row, set | frozenset) and len(row) == 2
    weighted = ordered and len(row) == 3 and isinstance(row[2], Real | Mapping)
    if not (pair or weighted or (ordered and len(row) == 2)):
        raise InputError(f"item {at}, {row!r:.60}, is not an edge: give (u, v) or (u, v, weight)")
    u, v = (end.item() if isinstance(end, np.generic) else end for end in list(row)[:2])
    try:
        hash((u, v))
    except TypeError:
        raise InputError(
            f"edge {at}, {row!r:.60}, has an end that cannot be hashed: use tuples"
        ) from None
    if u is None or v is None or u != u or v != v:
        raise InputError(f"edge {at}, {row!r:.60}, has an end missing: leave it out")
    return u, v
