"""Tables that would pass for an edge list but may be something else. Each is refused."""

import re
import unicodedata
from collections import Counter
from collections.abc import Hashable, Sequence
from decimal import Decimal
from itertools import islice

import numpy as np

from nfsclique.graph.graph import Graph, Vertices
from nfsclique.graph.labels import Numbered
from nfsclique.graph.source import Source
from nfsclique.graph.tables.edge_layout import NAME_COLUMNS, Layout, named_columns, quoted
from nfsclique.graph.tables.table import Table, is_number
from nfsclique.graph.text import shown

OVERRULE = "add --format edges"
_FAILED_CELL = re.compile(r"#(?:N/A|REF!|DIV/0!|VALUE!|NAME\?|NUM!|NULL!)")
_FAILED_ROW = re.compile(rb"^ *(%b)" % _FAILED_CELL.pattern.encode(), re.M)


def check_columns(table: Table, layout: Layout) -> None:
    """Before the bulk is read."""
    rows = [row.cells for row in layout.body if len(row.cells) > max(layout.columns)]
    if not rows:
        return
    ends = [(row[layout.columns[0]], row[layout.columns[1]]) for row in rows]
    cause = _stray_punctuation(ends) or _other_shape(rows, layout)
    if not cause and table.sample_is_all and _lists_every_pair(rows, ends, max(layout.columns) + 1):
        cause = "every pair is listed, some with a weight of 0: delete the rows that are not edges"
    if cause:
        raise table.source.error(f"{cause}; or, to read it as it is, {OVERRULE}", layout.start)


def _stray_punctuation(ends: list[tuple[str, str]]) -> str | None:
    def broken(label: str) -> bool:
        unpaired = any(label.count(a) != label.count(b) for a, b in ("()", "[]", "{}"))
        return unpaired or label.endswith((":", ";", ",")) or label in ("-", "--", "->", "<->")

    odd = [pair for pair in ends if any(map(broken, pair))]
    if 2 * len(odd) < len(ends):
        return None
    u, v = map(shown, odd[0])
    return f"{u} and {v} do not look like the names of vertices: write just two names to a line"


def _other_shape(rows: list[list[str]], layout: Layout) -> str | None:
    width, after = layout.width, max(layout.columns) + 1
    if width < 3 or layout.counts or (layout.header and named_columns(layout.header.cells)):
        return None
    cells = [cell for row in rows[:100] for cell in row[1:100] if cell]
    numbers = sum(map(is_number, cells)) > 0.6 * len(cells)
    ends = {row[at] for row in rows for at in layout.columns[width > 3 :]}
    binary = len(rows) > 1 and ends <= {"0", "1", "0.0", "1.0", ""}
    binary &= len(rows) > 2 or {cell for row in rows for cell in row[2:]} <= ends
    if numbers and (binary or (width > 4 and not layout.named)):
        return (
            f"rows of {width} numbers may be an adjacency matrix that is not square, or lists of "
            f"neighbours: copy the file again if it is truncated, or {NAME_COLUMNS}"
        )
    if layout.named:
        return None
    labels = {row[at] for row in rows for at in layout.columns}
    extra = {cell for row in rows for cell in row[after:]}
    listed = {(row[0], cell) for row in rows for cell in row[1:]}
    mutual = len(rows) == len({row[0] for row in rows}) and listed == {(v, u) for u, v in listed}
    few = len({row[layout.columns[1]] for row in rows}) == 1 < len(extra)  # as in "A binds B"
    texts = {cell for cell in extra if not is_number(cell)}
    if mutual or texts & labels or (few and not is_number(rows[0][1]) and extra & labels):
        return f"more than two columns hold the names of vertices: {NAME_COLUMNS}"
    prose = all(cell.rstrip(".!?").isalpha() for cell in rows[0])
    if prose and not layout.header and (width > 3 or len(labels) == 2 * len(rows)):
        return f"the lines have {width} words, and an edge has two: quote names that hold spaces"
    return None


def _lists_every_pair(rows: list[list[str]], ends: list[tuple[str, str]], weight: int) -> bool:
    count = len({label for pair in ends for label in pair})
    pairs = {frozenset(pair) for pair in ends if pair[0] != pair[1]}
    zeros = any(row[weight:] in (["0"], ["0.0"]) for row in rows)
    return zeros and count > 3 and len(pairs) == count * (count - 1) // 2


def check_first_row(table: Table, layout: Layout, graph: Graph, first: Vertices) -> None:
    """With text labels, only the rest of the file can tell a header from the first edge."""
    source, labels = table.source, graph.labels
    if layout.header and not layout.named and set(layout.header.cells[:2]) & set(labels):
        raise source.error(
            f"{quoted(layout.header)} may be a header or an edge: {NAME_COLUMNS}",
            layout.header.line,
        )
    if layout.header or len(layout.body) < 3 or not isinstance(labels[0], str):
        return
    row = layout.body[0]
    words = not any(map(is_number, row.cells[:2]))
    heading = "".join(row.cells[:2]).lower() in ("uv", "ij", "xy")
    if words and _stands_apart(graph, int(first[0])) and (heading or not _alike(labels)):
        raise source.error(
            f"{quoted(row)} may be a header or an edge, as neither name occurs again: "
            f"put # before it or, if it is an edge, {OVERRULE}",
            row.line,
        )


def check_stray_words(source: Source, edges: Numbered, lines: tuple[int, int]) -> None:
    """Among numbers, words in just the first or the last row are a title, units or a total."""
    first, second, labels = edges
    if not isinstance(labels[0], str) or len(first) < 4:
        return
    words = list(islice((v for v, name in enumerate(labels) if not is_number(str(name))), 5))
    rows = np.flatnonzero(np.isin(first, words) | np.isin(second, words)).tolist()
    if rows and len(words) < min(5, len(labels) / 2) and set(rows) <= {0, len(first) - 1}:
        raise source.error(
            f"{shown(str(labels[words[0]]))} is a word among numbers, so its line may be a title "
            f"or an edge: put # before the line or, if it is an edge, {OVERRULE}",
            lines[rows[0] > 0],
        )


def _stands_apart(graph: Graph, v: int) -> bool:
    """Whether v's edge touches no other, in a graph where that is rare."""
    leaves = np.flatnonzero(graph.degrees == 1)
    if v not in leaves or graph.degrees[graph.neighbours(v)[0]] != 1:
        return False
    sample = leaves[:2000]
    apart = np.mean([graph.degrees[graph.neighbours(u)[0]] == 1 for u in sample]) * len(leaves)
    return bool(apart - 2 < max(graph.vertices / 4, 3))


def _alike(labels: Sequence[Hashable]) -> bool:
    """Whether all names follow one pattern, as v1 and v27 do, or single letters."""
    shapes = {"" if len(name) == 1 else name.rstrip("0123456789") for name in map(str, labels)}
    return len(shapes) == 1


def check_failed_rows(source: Source, line: int, text: bytes) -> None:
    """A spreadsheet's #N/A in the first column would pass for a comment, and lose an edge."""
    if b"#" in text and (found := _FAILED_ROW.search(text)):
        cause = _failed_formula(found[1].decode())
        raise source.error(cause, line + text.count(b"\n", 0, found.start()))


def _failed_formula(cell: str) -> str:
    return f"{shown(cell)} is a spreadsheet's error and names no vertex: correct or delete its row"


def check_spellings(table: Table, names: list[str], forced: bool) -> None:
    """Two spellings of one name would split a vertex in two."""
    source = table.source
    marked = [] if forced else [name for name in names if name[0] in "#%"]
    if failed := next(filter(_FAILED_CELL.fullmatch, marked), None):
        raise source.error(_failed_formula(failed))
    if table.comments and marked:
        raise source.error(
            f"the name {shown(marked[0])} begins like a comment, so lines taken for comments may "
            f"be edges: quote the names in the first column, and {OVERRULE}"
        )
    keys = [_spelling(name) for name in names]
    if len(set(keys)) < len(keys):
        counts = Counter(keys)
        twice = [key for key in counts if counts[key] > 1]
        key = max(twice, key=lambda key: isinstance(key, Decimal))
        a, b, *_ = (shown(name) for name, other in zip(names, keys, strict=True) if other == key)
        if isinstance(key, Decimal) and not forced:
            raise source.error(
                f"{a} and {b} may be one vertex or two: write them alike or, for two, {OVERRULE}"
            )
        source.notices.append(f"{a} and {b} are taken for different vertices")
    note_legacy(source, names)


def _spelling(name: str) -> Hashable:
    if len(name) < 40 and is_number(name) and len(name.lower().partition("e")[2]) < 4:
        plain = "e" not in name.lower() or "." in name  # 1e5 is more likely hexadecimal
        return Decimal(name.replace(",", ".")) if plain else name
    return unicodedata.normalize("NFKC", name).casefold()


def note_legacy(source: Source, names: Sequence[str]) -> None:
    if source.legacy and not all(name.isascii() for name in names):
        source.notices.append("the text is not UTF-8, so names were read as Windows-1252")
