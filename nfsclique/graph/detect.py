"""Which format a file is in: by its content first, and by its name where that leaves a doubt."""

import itertools
import re

from nfsclique.graph.formats.dimacs import words_of
from nfsclique.graph.formats.dimacs_binary import looks_binary
from nfsclique.graph.formats.gml import OPENING
from nfsclique.graph.formats.graph6 import graph6_kind
from nfsclique.graph.formats.matrix_market import find_banner
from nfsclique.graph.formats.metis import looks_like_metis
from nfsclique.graph.source import Source
from nfsclique.graph.tables.adjacency import find_shape
from nfsclique.graph.tables.table import LEADING_ROWS, Table

_ARCHIVES = {
    rb"PK\x03\x04": "a zip archive or a spreadsheet: unpack it, or save it as CSV",
    rb"\xd0\xcf\x11\xe0": "a spreadsheet: save it as CSV",
    rb"(?s).{257}ustar(\x00|  \x00)": "a tar archive: unpack it, and give the graph's own file",
    rb"\x28\xb5\x2f\xfd": "zstd data: pipe it in, as in `zstdcat FILE | nfsclique solve -`",
    rb"\x93NUMPY": "a numpy array: load it in Python, and pass it to nfsclique.max_clique",
    rb"version https://git-lfs": "a Git LFS pointer: fetch the real file with `git lfs pull`",
}
_UNREAD = {
    r"(?m)^\s*\*(vertices|arcs|edges)\b": "Pajek",
    r"(?m)^[ \t]*(strict\s+)?(di)?graph\b[^\n{]*\s*\{(?![}'])": "DOT",
    r"<gexf\b": "GEXF",
    r"<!doctype html|<html\b": "a web page",
    r'\A\s*(\{\s*["}]|\[\s*[\[{\]])': "JSON",
    r"\A\s*dl\s+n\s*=": "UCINET DL",
    r"\A\s*nodedef>": "GDF",
}
_PROBLEMS = ("edge", "edges", "col", "clq", "clique", "band", "graph", "cnf", "tw", "td", "sp")
_DIMACS_NAMES = (".clq", ".col", ".dimacs", ".mis", ".b")


def detect(source: Source) -> str:
    for magic, what in _ARCHIVES.items():
        if re.match(magic, source.peek(300)):
            raise source.error(f"this is {what}")
    if looks_binary(source):
        return "dimacs-binary"
    if source.head_is_all and not any(map(str.strip, source.head)):
        raise source.error("the file is empty: check the path, or the command that made it")
    if find_banner(source):
        return "mtx"
    if _looks_like_dimacs(source):
        return "dimacs"
    data = (text for text in source.head if text.strip() and not text.startswith(("#", "%")))
    top = "\n".join(text[:1000] for text in itertools.islice(data, 50))
    if re.search(r"<(\w+:)?graphml\b", top, re.I):
        return "graphml"
    if kind := graph6_kind(source):
        return kind
    if OPENING.search(top):
        return "gml"
    for pattern, what in _UNREAD.items():
        if re.search(pattern, top, re.I):
            cause = f"this looks like {what}, which is not read: export an edge list or GraphML"
            raise source.error(cause)
    if top.lstrip().startswith(("<?", "<!")) or (source.suffix == ".graphml" and top[:1] == "<"):
        return "graphml"
    if source.suffix == ".gml" and re.match(r"\s*(creator|version|graph)\b", top, re.I):
        return "gml"
    if source.suffix == ".mtx" and re.match(
        r"\s*\d+[ \t]+\d+[ \t]+\d+\s*\n\s*\d+[ \t]+\d+\s*\n", top
    ):
        return "mtx"
    return "metis" if looks_like_metis(source) else detect_table(source)


def detect_table(source: Source) -> str:
    return "matrix" if find_shape(Table(source)) else "edges"


def _looks_like_dimacs(source: Source) -> bool:
    """With care, as c, e and p can also be the names of vertices in an edge list."""
    lines = (words for text in source.head if (words := words_of(text[:200])))
    comments, others = 0, list[list[str]]()
    for words in lines:
        if words[0][0] in "#%":
            continue
        if words[0] == "c":
            comments += 1
        elif len(others) < 2 * LEADING_ROWS:
            others.append(words)
        else:
            break
    named = source.suffix in _DIMACS_NAMES
    flat = [word for words in others for word in words[:2]]
    if named and len(set(flat)) == len(flat) and not any(map(str.isdigit, flat)):
        return bool(others or comments) and not graph6_kind(source)  # prose: DIMACS says why not
    if not others:
        return comments > 0 and not source.head_is_all
    edges = [words for words in others if words[0] in "ea" and "".join(words[1:3]).isdigit()]
    edges = [words for words in edges if len(words) in (3, 4)]
    for words in others:
        if words[0] == "p" and (named or edges or (len(words) > 2 and words[1] in _PROBLEMS)):
            return True
    return len(edges) == len(others) or (named and bool(edges or comments))
