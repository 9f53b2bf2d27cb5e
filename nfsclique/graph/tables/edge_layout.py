"""Where an edge list's edges are: below which titles and header, and in which columns."""

import re
from dataclasses import dataclass, field

from nfsclique.graph.tables.table import LEADING_ROWS, Row, Table, is_number, usual_width
from nfsclique.graph.text import shown
from nfsclique.graph.tokens import is_count

_NOUN = r"(?:node|vertex)?(?:id|name|label)?"
_SOURCE = re.compile(rf"{_NOUN}(?:source|src|from|start|origin|tail|sender|ego|parent){_NOUN}")
_TARGET = re.compile(
    rf"{_NOUN}(?:target|tgt|trg|dst|dest|destination|to|end|head|receiver|alter|child){_NOUN}"
)
_INDEX = ("", "id", "index", "edge", "edgeid", "row", "no", "unnamed0")
NAME_COLUMNS = "put a header row with 'source' and 'target' above the two columns"


@dataclass
class Layout:
    start: int = 1  # the line of the first edge
    columns: tuple[int, int] = (0, 1)
    width: int = 2
    header: Row | None = None
    named: bool = False  # the header's words leave no doubt about the columns
    titles: list[Row] = field(default_factory=list)
    counts: Row | None = None  # a line of vertices and edges, narrower or wider than the rest
    body: list[Row] = field(default_factory=list)  # a sample


def _plain(cell: str) -> str:
    return re.sub(r"[\W_]", "", cell.lower())


def named_columns(cells: list[str]) -> tuple[int, int] | None:
    """The columns that a header calls source and target, from and to, or the like."""
    words = [_plain(cell[:40]) for cell in cells[:100]]
    for source, target in (("source", "target"), ("from", "to")):
        if source in words and target in words:
            return words.index(source), words.index(target)
    sources = [at for at, word in enumerate(words) if _SOURCE.fullmatch(word)]
    targets = [at for at, word in enumerate(words) if _TARGET.fullmatch(word)]
    return (sources[0], targets[0]) if sources and targets else None


def _paired_columns(cells: list[str], labels: set[str]) -> tuple[int, int] | None:
    """Names such as node1 and node2, or u and v, if no vertex has a name like them."""
    for at in range(min(len(cells) - 1, 10)):
        a, b = cells[at].lower(), cells[at + 1].lower()
        stem, ends = a[:-1], a[-1:] + b[-1:]
        if is_number(a) or stem != b[:-1] or ends not in ("12", "01", "ab", "uv", "ij", "xy"):
            continue
        pattern = re.compile(re.escape(stem) + (r"\d+" if ends.isdigit() else r"[a-z]"), re.I)
        if not any(map(pattern.fullmatch, labels)):
            return at, at + 1
    return None


def _follows_the_ends(cells: list[str], columns: tuple[int, int]) -> bool:
    """After two columns that could be the ends, `start` or `score1` is an attribute."""
    return min(columns) >= 2 and _plain(cells[0]) not in _INDEX


def _labels(rows: list[Row]) -> set[str]:
    return {cell for row in rows for cell in row.cells[:2]}


def _unlike_its_columns(cells: list[str], body: list[Row]) -> bool:
    """Words above a column of numbers."""
    for at, cell in enumerate(cells[:10]):
        column = [row.cells[at] for row in body if len(row.cells) > at]
        if 2 * len(column) > len(body) and not is_number(cell) and all(map(is_number, column)):
            return cell.lower() not in ("na", "nan", "inf", "null", "none")
    return False


def _as_header(row: Row, above: list[Row], body: list[Row]) -> Layout | None:
    cells, width = row.cells, usual_width(body)
    others = [other for other in body if other.cells != cells]  # joined files repeat the header
    labels = _labels(others)
    if len(cells) < 2 or any(_is_edge(title, labels, width) for title in above):
        return None
    layout = Layout(header=row, titles=above, body=others, width=max(width, len(cells)))
    columns = named_columns(cells)
    plain = columns and {_plain(cells[at]) for at in columns} <= {"source", "target", "from", "to"}
    if not plain and (set(cells[:2]) & (labels | _labels(above)) or len(others) < len(above)):
        return None
    if columns and _plain(cells[columns[0]]) == "start" and _follows_the_ends(cells, columns):
        columns = None
    if not columns and others and not any(map(is_number, cells)):
        columns = _paired_columns(cells, labels)
        columns = None if columns and _follows_the_ends(cells, columns) else columns
    # R writes row names under no heading.
    numbered = [other.cells[0] for other in body] == [str(i + 1) for i in range(len(body))]
    shift = int(width == len(cells) + 1 and numbered and len(body) > 1)
    widest = max((len(other.cells) for other in others), default=len(cells))
    if columns and max(columns) < width:
        layout.columns, layout.named = (columns[0] + shift, columns[1] + shift), True
    elif len(cells) > widest or any(map(is_number, cells[:2])):
        return None
    elif _unlike_its_columns(cells, others):
        if shift or (width >= 3 and _plain(cells[0]) in _INDEX):
            layout.columns = (1, 2)
    else:
        return None
    return layout


def _is_numbers(row: Row) -> bool:
    """Data, even if its delimiter is not that of the other rows."""
    pieces = re.split(r"[\s,;|]+", " ".join(row.cells[:100])[:1000])
    return len(pieces) > 1 and 2 * sum(map(is_number, pieces)) > len(pieces)


def _is_edge(row: Row, labels: set[str], width: int) -> bool:
    ends = row.cells[:2]
    if _is_numbers(row):
        return True
    if len(ends) < 2:
        return False
    known = [cell in labels or is_number(cell) for cell in ends]
    return all(known) or (len(row.cells) == width and any(cell in labels for cell in ends[:1]))


def _is_title(row: Row, body: list[Row]) -> bool:
    if _is_numbers(row):
        return False
    if len(row.cells) == 1:
        return not is_number(row.cells[0]) and row.cells[0] not in _labels(body)
    if len(row.cells) == usual_width(body):
        return False
    if all(map(is_number, _labels(body[LEADING_ROWS:] or body[-1:]))):
        return not all(map(is_number, row.cells[:2]))
    return _labels(body).isdisjoint(row.cells)


def find_layout(table: Table) -> Layout:
    rows = table.sample
    found = (
        _as_header(rows[at], rows[:at], rows[at + 1 :]) for at in range(len(rows[:LEADING_ROWS]))
    )
    layout = next(filter(None, found), None) or Layout(body=rows)
    while not layout.header and len(layout.titles) < LEADING_ROWS and len(layout.body) > 1:
        if not _is_title(layout.body[0], layout.body[1:]):
            break
        layout.titles, layout.body = [*layout.titles, layout.body[0]], layout.body[1:]
    first, rest = layout.body[:1], layout.body[1:]
    if rest and all(map(is_count, cells := first[0].cells)) and len(cells) != usual_width(rest):
        shaped = len(cells) < 3 or (len(cells) == 3 and cells[0] == cells[1])
        if shaped and not layout.named and all(map(is_count, _labels(rest))):
            layout.counts, layout.body = first[0], rest
    if not layout.header:
        layout.width = usual_width(layout.body)
    above = [row.line for row in (*layout.titles, layout.header, layout.counts) if row]
    layout.start = layout.body[0].line if layout.body else max(above, default=0) + 1
    return layout


def describe(layout: Layout) -> list[str]:
    """Notices of what was guessed to be no edge."""
    notices = [f"took line {row.line}, {quoted(row)}, for a title" for row in layout.titles]
    if (header := layout.header) and (not layout.named or max(layout.columns) > 1):
        a, b = (at + 1 for at in layout.columns)
        notices += [
            f"took line {header.line}, {quoted(header)}, for a header, "
            f"and columns {a} and {b} for the ends"
        ]
    return notices


def quoted(row: Row) -> str:
    return shown(" ".join(row.cells[:30]))
