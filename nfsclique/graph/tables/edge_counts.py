"""The numbers of vertices and edges that some edge lists give, in a comment or a first line."""

import re

import numpy as np

from nfsclique.graph import limits
from nfsclique.graph.dropped import counted
from nfsclique.graph.graph import Graph, Vertices
from nfsclique.graph.labels import Numbered, number_integers
from nfsclique.graph.source import Source
from nfsclique.graph.tables.edge_doubts import OVERRULE
from nfsclique.graph.tables.edge_layout import Layout, quoted
from nfsclique.graph.tables.table import Row
from nfsclique.graph.tokens import is_count
from nfsclique.graph.truncation import check_count

_SNAP = re.compile(r"#\s*nodes:\s*(?P<n>\d{1,18})[\s,;]*edges:\s*(?P<m>\d{1,18})\b", re.I | re.A)
_KONECT = re.compile(r"%\s*(?P<m>\d{1,18})\s+(?P<n>\d{1,18})\s+(?P=n)\s*$", re.A)


def check_comments(
    source: Source, layout: Layout, graph: Graph, first: Vertices, second: Vertices
) -> None:
    """Hold the file to the counts in SNAP's and KONECT's comments."""
    if layout.counts and len(layout.counts.cells) > 1:
        edges = int(layout.counts.cells[-1])
        check_count(source, layout.counts.line, edges, graph, first, second, may_double=False)
    for line, text in enumerate(source.head[: layout.start], 1):
        if match := _SNAP.match(text) or _KONECT.match(text):
            check_count(source, line, int(match["m"]), graph, first, second, may_double=False)
            if (missing := int(match["n"]) - graph.vertices) > 0:
                left_out = counted(missing, "vertex", "vertices")
                source.notices.append(
                    f"left out {left_out} that line {line} counts but no edge names"
                )
            return


def apply_counts(source: Source, layout: Layout, edges: Numbered, forced: bool) -> Numbered:
    """Take a first line of "VERTICES EDGES" for what it is, which may add isolated vertices."""
    first, second, labels = edges
    if not isinstance(labels[0], int) or not all(
        -1 < int(str(labels[at])) < 2**62 for at in (0, -1)
    ):
        if layout.counts:
            cause = "counts the vertices, but their names are not numbers from 0 or 1: delete it"
            raise source.error(f"{quoted(layout.counts)} {cause}", layout.counts.line)
        return edges
    if not layout.counts and (forced or layout.named or not _may_count(layout, edges)):
        return edges
    names = np.array(labels, np.int64)
    u, v = names[first], names[second]
    if not layout.counts:
        if not _counts(source, layout.body[0], u[1:], v[1:]):
            return edges
        layout.counts, u, v = layout.body[0], u[1:], v[1:]
    row, vertices = layout.counts, int(layout.counts.cells[0])
    limits.check_vertices(vertices)
    base = int(min(u.min(), v.min(), 1))
    if (top := int(max(u.max(), v.max()))) >= vertices + base:
        raise source.error(
            f"vertex {top} is beyond the {vertices} that {quoted(row)} seems to declare: "
            "correct that line, or delete it",
            row.line,
        )
    if len(row.cells) == 1 and vertices > len(number_integers(u, v)[2]) and vertices >= len(u):
        cause = f"{quoted(row)} may count the vertices or the edges: delete it, or give both counts"
        raise source.error(cause, row.line)
    source.notices.append(f"took line {row.line}, {quoted(row)}, for the graph's size")
    return u - base, v - base, range(base, vertices + base)


def _may_count(layout: Layout, edges: Numbered) -> bool:
    """Whether the first row's first number is above all others, bar the count of edges."""
    first, _, labels = edges
    cells = layout.body[0].cells if layout.body else []
    shaped = len(cells) == 2 or (len(cells) == 3 and cells[0] == cells[1])
    shaped &= all(map(is_count, cells))
    return shaped and len(first) > 2 and first[0] >= len(labels) - 2 and len(cells[-1]) < 19


def _counts(source: Source, row: Row, u: Vertices, v: Vertices) -> bool:
    """Whether a first row as wide as the others gives the counts. It raises if that is unclear."""
    vertices, edges = int(row.cells[0]), int(row.cells[-1])
    low, top = int(min(u.min(), v.min())), int(max(u.max(), v.max()))
    if not vertices / 2 <= top <= vertices - (low == 0) or edges > vertices * vertices:
        return False
    if edges == len(u) and (edges > vertices or len(row.cells) == 3):
        return True
    # The largest names on a first edge are a coincidence only in a small or reversed file.
    unlikely = len(u) >= 10 and edges > vertices + 1 and top >= vertices - 1
    unlikely |= len(u) >= 10 and edges > max(len(u), vertices + 1) and low <= 1
    if edges == len(u) or unlikely:
        short = f" (then the file is truncated: it has {len(u)})" if edges > len(u) else ""
        raise source.error(
            f"{quoted(row)} may be an edge, or may promise {vertices} vertices and {edges} edges"
            f"{short}: put # before it or, if it is an edge, {OVERRULE}",
            row.line,
        )
    return False
