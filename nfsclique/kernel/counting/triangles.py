"""Edges and triangles are counted on the lists themselves, with no matrix for each vertex.

Most paths of two edges go through the first few vertices of the order, so those get rows of bits.
The space for this is how many of the rows are filled, the rows, and a bit for each vertex.
"""

from nfsclique.jit import inner
from nfsclique.jit.pointers import Words
from nfsclique.jit.words import popcount
from nfsclique.kernel import layout as at
from nfsclique.kernel.bottom import Whole
from nfsclique.kernel.counting import workspace as on

_WORDS = 64
_HUBS = 64 * _WORDS
_FILLED, _ROWS = 0, 1
_MARKS = _ROWS + _HUBS * _WORDS


def space_for(vertices: int) -> int:
    return _MARKS + (vertices >> 6) + 1


@inner
def count_ending_at(arena: Words, workspace: Words, whole: Whole, v: int) -> None:
    _, _, starts, earlier = whole
    space = workspace + workspace[on.TRIANGLES]
    rows, marks, triangles, read = space + _ROWS, space + _MARKS, 0, 0
    if arena[at.BOUND] < 2:
        workspace[on.COUNTS + 2] += starts[v + 1] - starts[v]
    if arena[at.BOUND] < 3 and workspace[on.MOST] == 3:
        for hub in range(space[_FILLED], min(v, _HUBS)):
            for edge in range(starts[hub], starts[hub + 1]):
                rows[hub * _WORDS + (earlier[edge] >> 6)] |= 1 << (earlier[edge] & 63)
            space[_FILLED] = hub + 1
        for i in range(starts[v], starts[v + 1]):  # in increasing order
            u = earlier[i]
            if u < _HUBS:
                for j in range((u >> 6) + 1):
                    triangles += popcount(rows[u * _WORDS + j] & marks[j])
            else:
                read += starts[u + 1] - starts[u]
                for edge in range(starts[u], starts[u + 1]):
                    triangles += marks[earlier[edge] >> 6] >> (earlier[edge] & 63) & 1
            marks[u >> 6] |= 1 << (u & 63)
        for i in range(starts[v], starts[v + 1]):
            marks[earlier[i] >> 6] = 0
        workspace[on.COUNTS + 3] += triangles
    arena[at.NODES] += 1
    arena[at.WORK] += 1 + (16 * (starts[v + 1] - starts[v]) + read >> 8)
