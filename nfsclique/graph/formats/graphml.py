"""GraphML, by the standard library's XML parser. Vertices are known by their ids.

networkx's reader is not used, as it passes over nested graphs and second graphs without a word.
"""

from array import array
from xml.parsers import expat

import numpy as np

from nfsclique.graph import limits
from nfsclique.graph.build import simplified
from nfsclique.graph.formats.edge_doubts import note_legacy
from nfsclique.graph.graph import Graph
from nfsclique.graph.labels import typed
from nfsclique.graph.source import Source
from nfsclique.graph.text import shown


def read_graphml(source: Source) -> Graph:
    return _Reader(source).read()


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.parser = expat.ParserCreate("utf-8")  # whatever it declares: it has been decoded
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = lambda name: self.open.pop()
        self.parser.EntityDeclHandler = self._entity
        self.open: list[str] = []
        self.places: dict[str, int] = {}
        self.undeclared: dict[str, int] = {}  # an edge may come before its nodes
        self.ends = array("i")
        self.graphs = self.skipped = 0
        self.directions = self.weights = False

    def read(self) -> Graph:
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
        graph, notices = simplified(
            ends[::2], ends[1::2], typed(names), self.directions, self.weights
        )
        note_legacy(self.source, names)
        self.source.notices += notices
        return graph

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
            self.weights |= "weight" in given.get("attr.name", "").lower()
        elif tag == "graph" and parent != "data" and self.open[0] == "graphml":
            self.directions |= given.get("edgedefault", "").lower() == "directed"
            self.graphs += parent == "graphml"
            if self.graphs > 1:
                raise self.source.error("a second graph: keep one graph to a file", self._line)
        elif tag == "node" and parent == "graph":
            self.places.setdefault(node := self._needed(given, "id"), len(self.places))
            self.undeclared.pop(node, None)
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
