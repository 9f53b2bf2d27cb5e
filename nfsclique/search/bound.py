"""The bound at a node: which vertices must be branched on."""

from nfsclique.jit import inline
from nfsclique.search.bitsets import Bits, Sets, Words
from nfsclique.search.colouring import colour
from nfsclique.search.layout import CLASSES, MOST_CLASSES, PARTITE
from nfsclique.search.partite import filter_partite, independent
from nfsclique.search.propagation import refute
from nfsclique.search.vectors import table_at


@inline
def branches(arena: Words, graph: Sets, candidates: Bits, room: int) -> tuple[Bits, Bits]:
    """Sets (kept, line): every clique above `room` lies within kept and has a vertex in line."""
    columns = min(room, arena[MOST_CLASSES])
    left = colour(graph, candidates, room, table_at(arena + CLASSES, candidates), columns)
    if columns < 2 or not left:
        return candidates, left
    if arena[PARTITE] and independent(graph, left):
        return filter_partite(arena, graph, candidates, left, columns)
    return candidates, refute(arena, graph, left, columns)
