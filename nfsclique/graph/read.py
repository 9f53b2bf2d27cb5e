"""Reading a graph from a file."""

import contextlib
import logging
import os
import sys
from os import PathLike

from nfsclique.errors import InputError
from nfsclique.graph.build import complement_of
from nfsclique.graph.formats.dimacs import read_dimacs
from nfsclique.graph.formats.dimacs_binary import looks_binary, read_dimacs_binary
from nfsclique.graph.graph import Graph
from nfsclique.graph.source import Source

log = logging.getLogger(__name__)


def read_graph(
    source: str | PathLike[str], format: str | None = None, complement: bool = False
) -> Graph:
    name = os.fspath(source)
    with contextlib.ExitStack() as stack:
        try:
            file = sys.stdin.buffer if name == "-" else stack.enter_context(open(name, "rb"))
        except OSError as error:
            raise InputError(f"cannot read {name}: {error.strerror}: check the path") from None
        opened = Source(file, name)
        graph = (read_dimacs_binary if looks_binary(opened) else read_dimacs)(opened)
    log.info("read %s: DIMACS, %d vertices, %d edges", name, graph.vertices, graph.edges)
    return complement_of(graph) if complement else graph
