"""Reading a graph from a file in any format."""

import contextlib
import logging
import os
import sys
from collections.abc import Callable
from functools import partial
from os import PathLike
from typing import BinaryIO

from nfsclique.errors import InputError
from nfsclique.graph.build import complement_of
from nfsclique.graph.detect import detect, detect_table
from nfsclique.graph.formats.adjacency import read_adjacency
from nfsclique.graph.formats.dimacs import read_dimacs
from nfsclique.graph.formats.dimacs_binary import looks_binary, read_dimacs_binary
from nfsclique.graph.formats.edge_list import read_edge_list
from nfsclique.graph.formats.gml import read_gml
from nfsclique.graph.formats.graph6 import read_graph6
from nfsclique.graph.formats.graphml import read_graphml
from nfsclique.graph.formats.matrix_market import read_matrix_market
from nfsclique.graph.formats.metis import read_metis
from nfsclique.graph.graph import Graph
from nfsclique.graph.limits import TooLarge
from nfsclique.graph.source import Source

log = logging.getLogger(__name__)

_READERS: dict[str, tuple[str, Callable[..., Graph]]] = {
    "dimacs": ("DIMACS", read_dimacs),
    "dimacs-binary": ("binary DIMACS", read_dimacs_binary),
    "edges": ("edge list", read_edge_list),
    "matrix": ("adjacency matrix", read_adjacency),
    "mtx": ("Matrix Market", read_matrix_market),
    "metis": ("METIS", read_metis),
    "graph6": ("graph6", read_graph6),
    "sparse6": ("sparse6", read_graph6),
    "graphml": ("GraphML", read_graphml),
    "gml": ("GML", read_gml),
}
_ALIASES = {name.replace("-", ""): name for name in _READERS} | {
    **dict.fromkeys(("clq", "col", "dimacsascii"), "dimacs"),
    **dict.fromkeys(("binary", "binarydimacs"), "dimacs-binary"),
    **dict.fromkeys(("edgelist", "snap", "konect"), "edges"),
    **dict.fromkeys(("adjacency", "adjacencymatrix"), "matrix"),
    **dict.fromkeys(("matrixmarket", "mm"), "mtx"),
    **dict.fromkeys(("csv", "tsv"), "table"),  # which may hold edges or a matrix
    "g6": "graph6",
    "s6": "sparse6",
}


def read_graph(
    source: str | PathLike[str], format: str | None = None, complement: bool = False
) -> Graph:
    """Read a file, or standard input for "-". It may be compressed.

    The format is recognised unless it is given. What was read, and what was dropped, is logged at
    level INFO. Raises InputError for a file that is malformed, ambiguous or too large.
    """
    path = os.fspath(source)
    name = "standard input" if path == "-" else path if path.isprintable() else repr(path)
    chosen = _format_named(format)
    with _open(path, name) as file:
        opened = Source(file, name)
        try:
            title, reader = _choose(opened, chosen)
            graph = reader(opened)
            title += f" ({opened.compression})" if opened.compression else ""
            log.info("read %s: %s, %s", name, title, summary(graph))
            for notice in opened.notices:
                log.info("%s: %s", name, notice)
            if complement:
                graph = complement_of(graph)
                log.info("its complement: %s", summary(graph))
        except TooLarge as error:
            raise opened.error(str(error)) from None
    return graph


def summary(graph: Graph) -> str:
    return f"{graph.vertices} vertices, {graph.edges} edges, density {graph.density:.3g}"


def _format_named(format: str | None) -> str | None:
    if format is None or format.lower() == "auto":
        return None
    key = "".join(filter(str.isalnum, format.lower()))
    if key not in _ALIASES:
        raise InputError(f"there is no format {format!r}: choose from {', '.join(_READERS)}")
    return _ALIASES[key]


def _choose(source: Source, chosen: str | None) -> tuple[str, Callable[[Source], Graph]]:
    if chosen in ("edges", "matrix"):
        title, reader = _READERS[chosen]
        return title, partial(reader, forced=True)
    if chosen == "table":
        chosen = detect_table(source)
    elif chosen == "dimacs" and looks_binary(source):
        chosen = "dimacs-binary"
    return _READERS[chosen or detect(source)]


def _open(path: str, name: str) -> contextlib.AbstractContextManager[BinaryIO]:
    if path == "-":
        if sys.stdin is None or sys.stdin.isatty():
            raise InputError("nothing is piped to standard input: give a file's name instead of -")
        return contextlib.nullcontext(sys.stdin.buffer)
    try:
        return open(path, "rb")
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise InputError(f"cannot read {name}: {cause}: check the path") from None
