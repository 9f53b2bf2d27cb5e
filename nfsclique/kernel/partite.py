"""Partite filtering, for nodes whose candidates fall into exactly as many classes as are needed.

A better clique must then take a vertex from every class. So any vertex whose propagation fails
can be deleted, and any one class will do to branch on.
"""

from nfsclique.jit import inline
from nfsclique.jit.pointers import Words
from nfsclique.kernel.bitsets import Bits, Sets, first, only
from nfsclique.kernel.layout import CLASSES, WORK
from nfsclique.kernel.propagation import propagate
from nfsclique.kernel.vectors import table_at


@inline
def independent(graph: Sets, vertices: Bits) -> bool:
    while vertices:
        v = first(vertices)
        vertices -= only(v, vertices)
        if graph[v] & vertices:
            return False
    return True


@inline
def filter_partite(
    arena: Words, graph: Sets, candidates: Bits, last: Bits, columns: int
) -> tuple[Bits, Bits]:
    """Add the class `last` to the table. Returns the candidates kept, and the smallest class."""
    classes, smallest = table_at(arena + CLASSES, last), last
    classes[columns] = last
    arena[WORK] += len(candidates) >> 2
    column = columns
    while column >= 0 and smallest:
        untried = members = classes[column]
        others = (2 << columns) - 1 - (1 << column)
        while untried:
            v = first(untried)
            alone = only(v, last)
            untried -= alone
            if propagate(arena, graph, graph[v] & candidates, columns + 1, others, 0)[0]:
                candidates -= alone
        members &= candidates
        if len(members) < len(smallest):
            smallest = members
        column -= 1
    return candidates, smallest
