"""Edge lists: SNAP, KONECT, CSV and TSV, with numbers or text for names."""

import itertools
import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from nfsclique.graph import limits
from nfsclique.graph.build import EdgeBuffer, simplified
from nfsclique.graph.dropped import Loaded
from nfsclique.graph.labels import Numbered, number_integers, number_names
from nfsclique.graph.source import Source, numbered_lines
from nfsclique.graph.tables import edge_doubts
from nfsclique.graph.tables.edge_counts import apply_counts, check_comments
from nfsclique.graph.tables.edge_layout import describe, find_layout, quoted
from nfsclique.graph.tables.table import COMMENTS, Row, Table, is_number
from nfsclique.graph.tokens import Tokens
from nfsclique.graph.truncation import check_last_line

_BATCH = 500  # rows; more would keep the garbage collector busy
_DIRECTED = re.compile(r"\s*(?:#\s*directed|%\s*asym)\b", re.I)
_BIPARTITE = re.compile(r"%\s*bip\b", re.I)


def read_edge_list(source: Source, forced: bool = False) -> Loaded:
    """`forced` means that the user named the format, which settles every doubt."""
    table = Table(source)
    reader = _Reader(table, forced)
    layout = reader.layout
    if source.head and _BIPARTITE.match(source.head[0]):
        raise source.error(
            "in a bipartite KONECT file one number names a different vertex in each column: "
            "rename one side, and delete this line",
            1,
        )
    if not forced:
        edge_doubts.check_columns(table, layout)
    first, second, labels = reader.read()
    if not len(first):
        raise source.error("there are no edges in it: is it the file that you meant?")
    first, second, labels = apply_counts(source, layout, (first, second, labels), forced)
    if not forced:
        edge_doubts.check_stray_words(
            source, (first, second, labels), (layout.start, reader.last_line)
        )
        ends = np.array([[labels[v] for v in side[-1000:]] for side in (first, second)], object)
        if isinstance(labels[0], int) and abs(ends).max() < 2**63:
            check_last_line(source, reader.last_line, ends[0], ends[1])
    directed = any(map(_DIRECTED.match, source.head[: layout.start]))
    graph, dropped, _ = simplified(first, second, labels, directed, reader.weights)
    check_comments(source, layout, graph, first, second)
    if not forced:
        edge_doubts.check_first_row(table, layout, graph, first)
    source.notices += describe(layout)
    return Loaded(graph, dropped, ordered=False)


class _Reader:
    """Takes chunks as numbers while they hold only plain integers, and after that as names."""

    def __init__(self, table: Table, forced: bool) -> None:
        self.table, self.forced = table, forced
        self.layout = find_layout(table)
        self.edges = EdgeBuffer()
        self.last_line = 0
        after = max(self.layout.columns) + 1
        self.weights = any(
            is_number(cell) or "weight" in cell.lower()
            for row in filter(None, [self.layout.header, *self.layout.body])
            for at, cell in enumerate(row.cells[: after + 8])
            if at >= after or (row is self.layout.header and not is_number(cell))
        )

    def read(self) -> Numbered:
        chunks = self._chunks()
        for chunk in chunks:
            if not self._take_integers(*chunk):
                return self._take_names(itertools.chain([chunk], chunks))
        return number_integers(*self.edges.take())

    def _chunks(self) -> Iterator[tuple[int, bytes]]:
        source, start = self.table.source, self.layout.start
        if not self.forced:
            edge_doubts.check_failed_rows(source, 1, "\n".join(source.head[: start - 1]).encode())
        for chunk in source.chunks(start):
            if not self.forced:
                edge_doubts.check_failed_rows(source, *chunk)
            yield chunk

    def _take_integers(self, line: int, text: bytes) -> bool:
        if b'"' in text or not text.isascii():
            return False
        if self.table.delimiter:
            mark = self.table.delimiter.encode()
            if mark * 2 in text or b"\n" + mark in b"\n" + text:
                return False  # an empty cell
            spaces = bytes.maketrans(b" \t".replace(mark, b"_") + mark, b"__ ")
            text = text.replace(mark + b" ", mark) if b" " in text else text
            if mark * 2 in text:
                return False
            text = text.translate(spaces)
        tokens = Tokens(text, line)
        rows = tokens.rows(b"#%")
        if (tokens.counts[rows] != self.layout.width).any() or self.layout.width < 2:
            return False
        ends = []
        for column in self.layout.columns:
            if column >= self.layout.width:
                return False
            words = tokens.firsts[rows] + column
            ends.append(tokens.integers(words))
            padded = (tokens.initials(words) == ord("0")) & (tokens.lengths(words) > 1)
            if (padded | (ends[-1] < 0)).any():
                return False
        self.edges.add(*ends)
        self.last_line = tokens.number(rows[-1]) if len(rows) else self.last_line
        return True

    def _take_names(self, chunks: Iterator[tuple[int, bytes]]) -> Numbered:
        first, second, earlier = number_integers(*self.edges.take())
        self.edges = EdgeBuffer()
        self.edges.add(first, second)
        places = defaultdict[str, int](itertools.count(len(earlier)).__next__)
        places.update((str(label), place) for place, label in enumerate(earlier))
        for names in self._names(chunks):
            ends = np.fromiter(map(places.__getitem__, names), np.int32, len(names))
            limits.check_vertices(len(places))
            self.edges.add(ends[::2], ends[1::2])
        numbered = number_names(*self.edges.take(), list(places))
        if places and isinstance(numbered[2][0], str):
            edge_doubts.check_spellings(self.table, list(places), self.forced)
        return numbered

    def _names(self, chunks: Iterator[tuple[int, bytes]]) -> Iterator[list[str]]:
        """The two ends of one edge after another, in batches."""
        (a, b), width, header = self.layout.columns, self.layout.width, self.layout.header
        for line, text in chunks:
            if max(a, b) < width and (cells := self.table.split_plain(text, width)):
                names = [""] * (2 * len(cells) // width)
                names[::2], names[1::2] = cells[a::width], cells[b::width]
                if "" not in names and not (header and header.cells[0] in cells):
                    self.last_line = line + len(names) // 2 - 1
                    yield names
                    continue
            # A quoted cell may run on into the next chunk.
            rest = itertools.chain([(line, text)], chunks if b'"' in text else ())
            rows = self.table.split(numbered_lines(rest))
            while batch := list(itertools.islice(rows, _BATCH)):
                yield [name for row in batch for name in self._ends(row)]

    def _ends(self, row: Row) -> tuple[str, ...]:
        (a, b), width, header = self.layout.columns, self.layout.width, self.layout.header
        self.last_line, cells = row
        if not max(a, b) < len(cells) == width or not cells[a] or not cells[b]:
            self._check_odd(row)
        return () if header and cells == header.cells else (cells[a], cells[b])

    def _check_odd(self, row: Row) -> None:
        """A row with more or fewer cells than most."""
        source, layout, cells = self.table.source, self.layout, row.cells
        after = max(layout.columns) + 1
        if len(cells) < after or not all(cells[column] for column in layout.columns):
            raise source.error(
                f"expected the names of two vertices but found {quoted(row)}: correct the line, "
                "or copy the file again if it is truncated",
                row.line,
            )
        extra = cells[after:]
        self.weights |= any(map(is_number, extra[:1]))
        remark = bool(extra) and extra[0].startswith((*COMMENTS, "{"))
        fraction = len(extra) == 1 and is_number(extra[0]) and not extra[0].isdigit()
        usual = layout.body[0].cells[after:] if layout.body else []
        optional = bool(layout.header) or any(not cell.isdigit() for cell in usual[:1])
        cut = source.ends_mid_line and not layout.header and len(layout.body) > 2
        if (
            self.forced
            or remark
            or fraction
            or (optional and len(cells) < layout.width and not cut)
        ):
            return
        raise source.error(
            f"{quoted(row)} has {len(cells)} columns and most lines have {layout.width}, so this "
            "may be a list of neighbours, a name that needs quotes, or a truncated line: correct "
            f"it or, to use just two columns, {edge_doubts.OVERRULE}",
            row.line,
        )
