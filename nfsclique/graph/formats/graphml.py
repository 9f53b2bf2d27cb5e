"""GraphML, by the standard library's XML parser. Vertices are known by their ids.

networkx's reader is not used, as it passes over nested graphs and second graphs without a word.
"""

from array import array
from collections.abc import Hashable, Sequence
from xml.parsers import expat

import numpy as np

from nfsclique.graph import limits
from nfsclique.graph.build import simplified
from nfsclique.graph.dropped import Loaded
from nfsclique.graph.labels import typed
from nfsclique.graph.source import Source
from nfsclique.graph.tables.edge_doubts import note_legacy
from nfsclique.graph.text import shown
from nfsclique.graph.weighing import DEFAULT_ATTRIBUTE, Weighing
from nfsclique.graph.weights import Weights


def read_graphml(source: Source) -> Loaded:
    return _Reader(source).read()


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.parser = expat.ParserCreate("utf-8")  # whatever it declares: it has been decoded
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.EntityDeclHandler = self._entity
        self.open: list[str] = []
        self.places: dict[str, int] = {}
        self.undeclared: dict[str, int] = {}  # an edge may come before its nodes
        self.ends = array("i")
        self.graphs = self.skipped = 0
        self.directions = self.edge_weights = False
        self.wanted = source.wishes.attribute
        self.keys: set[str] = set()  # the ids that stand for the vertices' weight
        self.key = ""  # the id of the last <key>
        self.nodes: list[int] = []  # those that are open, if weights are wanted
        self.node_lines: dict[int, int] = {}
        self.written: list[tuple[int | None, int, list[str]]] = []  # vertex or default, line, text

    def read(self) -> Loaded:
        try:
            begun = False
            for _, text in self.source.chunks():
                if not begun:  # XML allows no blank line above its declaration
                    self.skipped += text[: len(text) - len(text.lstrip())].count(b"\n")
                    text = text.lstrip()
                    begun = bool(text)
                self.parser.Parse(text)
                limits.check_vertices(len(self.places))
                limits.check_edges(len(self.ends) // 2)
            self.parser.Parse(b"", True)
        except expat.ExpatError as error:
            cause = f"bad XML ({expat.ErrorString(error.code)})"
            cure = "correct it, or copy the file again if it is truncated"
            raise self.source.error(f"{cause}: {cure}", error.lineno + self.skipped) from None
        if not self.graphs:
            raise self.source.error("there is no <graph> inside <graphml>: export it as GraphML")
        for name, line in self.undeclared.items():
            raise self.source.error(f"no <node> has the id {shown(name)}: add one", line)
        ends, names = np.asarray(self.ends), list(self.places)
        loaded = simplified(ends[::2], ends[1::2], typed(names), self.directions, self.edge_weights)
        note_legacy(self.source, names)
        loaded.dropped.vertex_weights = bool(self.keys)
        loaded.graph.weights = self._weights(loaded.graph.labels) if self.written else None
        return loaded

    def _weights(self, labels: Sequence[Hashable]) -> Weights:
        weighing, lacking = Weighing(labels, self.source.error), self.node_lines
        default: tuple[str, int] | None = None
        for v, line, pieces in self.written:
            if v is None:
                default = "".join(pieces), line
            else:
                weighing.add_text(v, "".join(pieces), line)
                lacking.pop(v, None)
        for v, line in lacking.items():
            weighing.add_text(v, *(default or ("", line)))
        return weighing.finish()

    def _take_text(self, v: int | None) -> None:
        self.written.append((v, self._line, pieces := list[str]()))
        self.parser.CharacterDataHandler = pieces.append

    def _end(self, name: str) -> None:
        tag = self.open.pop()
        if self.wanted:
            self.parser.CharacterDataHandler = None
            if tag == "node" and self.open[-1:] == ["graph"]:
                self.nodes.pop()

    @property
    def _line(self) -> int:
        return self.parser.CurrentLineNumber + self.skipped

    def _entity(self, *_: object) -> None:
        raise self.source.error("XML entities are not read: export it without them", self._line)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag, parent = name.rpartition(":")[2].lower(), "".join(self.open[-1:])
        self.open.append("data" if parent == "data" else tag)
        given = {key.lower(): value for key, value in attributes.items()}
        if len(self.open) > 1000:
            raise self.source.error("the XML is nested too deeply: is it a graph?", self._line)
        if tag == "key":
            self.key, owner = given.get("id", ""), given.get("for", "all").lower()
            title = given.get("attr.name", self.key).lower()
            self.edge_weights |= "weight" in title and owner in ("edge", "all")
            if title == (self.wanted or DEFAULT_ATTRIBUTE).lower() and owner in ("node", "all"):
                self.keys.add(self.key)
        elif tag == "data":
            if self.nodes and parent == "node" and given.get("key") in self.keys:
                self._take_text(self.nodes[-1])
        elif tag == "default":
            if self.wanted and parent == "key" and self.key in self.keys:
                self._take_text(None)
        elif tag == "graph" and parent != "data" and self.open[0] == "graphml":
            self.directions |= given.get("edgedefault", "").lower() == "directed"
            self.graphs += parent == "graphml"
            if self.graphs > 1:
                raise self.source.error("a second graph: keep one graph to a file", self._line)
        elif tag == "node" and parent == "graph":
            self.places.setdefault(node := self._needed(given, "id"), len(self.places))
            self.undeclared.pop(node, None)
            if self.wanted:
                self.nodes.append(self.places[node])
                self.node_lines[self.places[node]] = self._line
        elif tag == "edge" and parent == "graph":
            self.directions |= given.get("directed", "").lower() == "true"
            for end in (self._needed(given, "source"), self._needed(given, "target")):
                if end not in self.places:
                    self.places[end], self.undeclared[end] = len(self.places), self._line
                self.ends.append(self.places[end])
        elif tag == "hyperedge":
            raise self.source.error("a hyperedge: replace it with ordinary edges", self._line)
        elif tag in ("node", "edge") and parent != "data" and self.open[0] == "graphml":
            raise self.source.error(f"<{tag}> is not directly in a <graph>: move it", self._line)

    def _needed(self, given: dict[str, str], key: str) -> str:
        if key not in given:
            raise self.source.error(f"<{self.open[-1]}> has no {key}: add one", self._line)
        return given[key]
