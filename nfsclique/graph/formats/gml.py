"""GML, by networkx. Vertices are known by their labels if each has its own, or else by ids."""

import re

from nfsclique.graph import limits
from nfsclique.graph.build import simplified
from nfsclique.graph.formats.edge_doubts import note_legacy
from nfsclique.graph.graph import Graph
from nfsclique.graph.labels import number_pairs, typed
from nfsclique.graph.source import Source

OPENING = re.compile(r"^(?:[^\n\"#\[]|\"[^\n\"]*\")*?\bgraph\s*\[", re.I | re.M)
_KEYWORD = re.compile(r'"[^"]*"|#.*|\b(graph|node|edge|id|label|source|target|directed)\b', re.I)


def read_gml(source: Source) -> Graph:
    import networkx as nx

    parts, size = [], 0
    for _, chunk in source.chunks():
        parts.append(chunk.decode())
        if (size := size + len(chunk)) > limits.GML_BYTES:
            limit = limits.GML_BYTES >> 20
            raise source.error(f"GML is read up to {limit} MB: export an edge list or GraphML")
    text = _KEYWORD.sub(lambda match: match[0].lower() if match[1] else match[0], "".join(parts))
    # networkx refuses a repeated edge in any other kind of graph.
    text = OPENING.sub(r"\g<0> multigraph 1 ", text, count=1)
    try:
        parsed = nx.parse_gml(text, label=None)
    except Exception as error:  # on bad input it raises many kinds besides its own
        where = re.search(r" at \((\d+), \d+\)$", str(error))
        cause = ascii(str(error)[: where.start() if where else None][:100])[1:-1]
        cure = "correct it, or copy the file again if it is truncated"
        raise source.error(f"bad GML ({cause}): {cure}", int(where[1]) if where else None) from None
    names = [str(label) for _, label in parsed.nodes(data="label") if label is not None]
    if len(set(names)) < len(parsed):
        if names:
            source.notices.append(
                "some labels are missing or repeated, so vertices go by their ids"
            )
        names = [str(node) for node in parsed]
        if len(set(names)) < len(names):
            raise source.error("two nodes have the same id: change one")
    first, second, _ = number_pairs(parsed.edges(), parsed)
    attributes = (data for *_, data in (*parsed.edges(data=True), *parsed.nodes(data=True)))
    weights = any(key.lower() in ("weight", "value") for data in attributes for key in data)
    graph, notices = simplified(first, second, typed(names), parsed.is_directed(), weights)
    note_legacy(source, names)
    source.notices += notices
    return graph
