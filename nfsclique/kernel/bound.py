"""The bound at a node: which vertices must be branched on."""

from nfsclique.jit import inline
from nfsclique.jit.pointers import Words
from nfsclique.kernel.bitsets import Bits, Sets
from nfsclique.kernel.colouring import colour
from nfsclique.kernel.layout import CLASSES, MOST_CLASSES, PARTITE
from nfsclique.kernel.partite import filter_partite, independent
from nfsclique.kernel.propagation import refute
from nfsclique.kernel.vectors import table_at


@inline
def branches(arena: Words, graph: Sets, candidates: Bits, room: int) -> tuple[Bits, Bits]:
    """Returns the candidates that are kept, and those of them to branch on.

    Every clique of more than `room` vertices lies within the first and meets the second.
    """
    columns = min(room, arena[MOST_CLASSES])
    left = colour(graph, candidates, room, table_at(arena + CLASSES, candidates), columns)
    return tighten(arena, graph, candidates, left, columns)


@inline
def tighten(
    arena: Words, graph: Sets, candidates: Bits, left: Bits, columns: int
) -> tuple[Bits, Bits]:
    """The same, once a colouring has filled that many columns of the table and left these over."""
    if columns < 2 or not left:
        return candidates, left
    if arena[PARTITE] and independent(graph, left):
        return filter_partite(arena, graph, candidates, left, columns)
    return candidates, refute(arena, graph, left, columns)
