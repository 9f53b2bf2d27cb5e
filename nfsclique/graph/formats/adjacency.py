"""An adjacency matrix saved as text, with or without names above and beside it."""

import itertools
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from nfsclique.graph import bits
from nfsclique.graph.build import from_arcs
from nfsclique.graph.formats.edge_doubts import note_legacy
from nfsclique.graph.formats.edge_layout import named_columns, quoted
from nfsclique.graph.formats.table import LEADING_ROWS, Row, Table, is_number
from nfsclique.graph.graph import Graph, pack
from nfsclique.graph.labels import typed
from nfsclique.graph.source import Source
from nfsclique.graph.text import shown

_MARKS = dict.fromkeys(("", "-", "no", "false"), 0.0) | dict.fromkeys(("x", "yes", "true"), 1.0)
_CORNER = 30  # rows and columns that are enough to recognise a matrix by


@dataclass
class Shape:
    start: int  # the line of the first row of numbers
    size: int
    header: list[str] | None
    side: bool  # whether the first column holds names
    certain: bool = True


@lru_cache(maxsize=1024)
def _value(cell: str) -> float:
    """NaN for a cell that is no number."""
    if is_number(cell):
        return float(cell.replace(",", "."))
    return _MARKS.get(cell.lower(), np.nan)


def find_shape(table: Table, forced: bool = False) -> Shape | None:
    """How the table is a matrix, if it is or may be one."""
    rows = table.sample
    for skipped in range(min(len(rows), LEADING_ROWS)):
        if shape := _named_both_ways(rows[skipped], rows[skipped + 1 :]):
            return shape
        for header, side in ((False, False), (True, False), (False, True), (True, True)):
            above = rows[skipped] if header else None
            if shape := _square(table, above, rows[skipped + header :], side, forced):
                return shape
        if sum(map(is_number, rows[skipped].cells[:2])) == 2 or named_columns(rows[skipped].cells):
            break  # not a title
    return None


def _named_both_ways(header: Row, body: list[Row]) -> Shape | None:
    side = [row.cells[0] for row in body]
    for names in (header.cells[1:], header.cells):  # R leaves out the corner
        known = min(len(side), len(names))
        if known < 2 or names[:known] != side[:known] or len(set(names)) < len(names):
            continue
        corner = _corner(body, True, len(names))
        # Numbers can fall this way in a short edge list, and names in lists of neighbours.
        chance = all(map(is_number, header.cells)) and len(names) < 5
        if np.isnan(corner).mean() < 0.5 and not (chance and corner.diagonal().any()):
            widest = max(len(row.cells) for row in body)
            if not chance or (len(side) == len(names) and widest == len(names) + 1):
                return Shape(body[0].line, len(names), names, side=True)
    return None


def _corner(body: list[Row], side: bool, size: int) -> np.ndarray:
    count = min(size, len(body), _CORNER)
    cells = ((row.cells[side : side + count] + [""] * count)[:count] for row in body[:count])
    return np.array([list(map(_value, row)) for row in cells]).reshape(count, count)


def _square(
    table: Table, header: Row | None, body: list[Row], side: bool, forced: bool
) -> Shape | None:
    if not body:
        return None
    size = max(len(row.cells) for row in body) - side
    names = header.cells[-size:] if header else None
    if header and (len(header.cells) - size not in (0, side) or len(set(names or [])) < size):
        return None
    if side and len({row.cells[0] for row in body}) < len(body):
        return None
    if not size or (len(body) != size if table.sample_is_all else len(body) > size):
        return None
    corner = _corner(body, side, size)
    if np.isnan(corner).any() or (header and named_columns(header.cells)):
        return None
    shape = Shape(body[0].line, size, names, side)
    if table.delimiter is None and min(len(row.cells) for row in body) < size + side:
        return None
    binary, hollow = np.isin(corner, (0, 1)).all(), not corner.diagonal().any()
    symmetric = (corner == corner.T).all()
    if not table.sample_is_all:  # the number of rows cannot yet tell names from values
        return shape if binary or symmetric or (hollow and len(corner) > 2) else None
    if forced or (size > 2 and (binary or (symmetric and hollow))):
        return shape
    if size > 3 and (symmetric or hollow):
        return shape
    shape.certain = False
    doubtful = binary or (symmetric and hollow) if size == 2 else symmetric or hollow or size > 3
    return shape if size > 1 and doubtful else None


def read_adjacency(source: Source, forced: bool = False) -> Graph:
    table = Table(source)
    shape = find_shape(table, forced)
    if shape is None:
        width = max((len(row.cells) for row in table.sample), default=0)
        found = (
            f"has {len(table.sample)} rows of up to {width} cells"
            if table.sample_is_all
            else "is not"
        )
        cause = (
            f"an adjacency matrix is a square of numbers, and this {found}: give another --format"
        )
        raise source.error(cause, 1)
    if not shape.certain:
        raise source.error(
            f"{shape.size} rows of {shape.size} numbers may be an adjacency matrix or an edge "
            "list: add --format matrix or --format edges",
            shape.start,
        )
    size, rows = shape.size, bits.empty_matrix(shape.size)
    names, weights = list[str](), False
    lines = table.split(source.lines(shape.start))
    for v, row in enumerate(itertools.islice(lines, size)):
        values = _row_values(source, shape, row, table.delimiter is not None)
        weights |= not np.isin(values, (0, 1)).all()
        rows[v] = pack((values != 0)[None])[0]
        names.append(row.cells[0])
        if shape.side and shape.header and names[v] != shape.header[v]:
            raise source.error(
                f"row {v + 1} is named {shown(names[v])} but column {v + 1} is "
                f"{shown(shape.header[v])}: give rows and columns the same names and order",
                row.line,
            )
    extra = next(lines, None)
    if extra or len(names) < size:
        raise source.error(
            f"the matrix has {size} columns but {'more' if extra else len(names)} rows: "
            "make it square, or copy the file again if it is truncated",
            extra.line if extra else None,
        )
    if shape.side and len(set(names)) < size:
        raise source.error("two rows of the matrix have the same name: rename one")
    given = names if shape.side else shape.header
    note_legacy(source, given or [])
    graph, notices = from_arcs(rows, typed(given) if given else range(size), weights)
    source.notices += notices + ([] if given else ["the rows have no names, so they count from 0"])
    return graph


def _row_values(source: Source, shape: Shape, row: Row, blanks: bool) -> np.ndarray:
    cells = row.cells[shape.side :]
    # Only a matrix that writes its zeros as empty cells has short rows.
    if len(cells) > shape.size or (len(cells) < shape.size and (not blanks or "0" in cells[:-1])):
        raise source.error(
            f"{quoted(row)} has {len(cells)} numbers and the matrix has {shape.size} columns: "
            "correct the row, or copy the file again if it is truncated",
            row.line,
        )
    values = np.zeros(shape.size)
    values[: len(cells)] = list(map(_value, cells))
    if (bad := np.isnan(values)).any():
        cause = f"{shown(cells[bad.argmax()])} is not a number: write 1 for an edge and 0 for none"
        raise source.error(cause, row.line)
    return values
