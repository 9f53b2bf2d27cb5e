"""The fast kernel's way in: a loop that hands the top frame to whichever step it needs."""

from typing import Any

from numpy.typing import NDArray

from nfsclique.jit import entry, inner
from nfsclique.jit.pointers import Words, view
from nfsclique.kernel import layout as at
from nfsclique.kernel.bitsets import nothing
from nfsclique.kernel.frames import (
    compact,
    frame_set,
    has_space,
    note_clique,
    push_subgraph,
    words_for,
)
from nfsclique.kernel.narrow import expand
from nfsclique.kernel.renumber import copy_dense, copy_sparse, list_members
from nfsclique.kernel.wide import bound_wide, branch_wide, skip_hopeless

Array = NDArray[Any]


@inner
def _list_earlier(
    arena: Words, rows: Words, words: int, starts: Words, earlier: Words, v: int
) -> int:
    """Put v's earlier neighbours into MEMBERS and, for a bit matrix, into SPARE as a set."""
    members, chosen = arena + arena[at.MEMBERS], arena + arena[at.SPARE]
    if not words:
        for i in range(starts[v + 1] - starts[v]):
            members[i] = earlier[starts[v] + i]
        return starts[v + 1] - starts[v]
    for j in range(words):
        chosen[j] = rows[v * words + j] if j <= v >> 6 else 0
    chosen[v >> 6] &= (1 << (v & 63)) - 1
    return list_members(chosen, words, members)


@inner
def _push_bottom(
    arena: Words, rows: Words, words: int, starts: Words, earlier: Words, count: int, size: int
) -> bool:
    """Start the stack with the subgraph on MEMBERS. False if the arena is too small."""
    members, place = arena + arena[at.MEMBERS], arena + arena[at.PLACE]
    start, new_words = arena[at.STACK], words_for(count)
    if not has_space(arena, start, count, new_words):
        return False
    frame = push_subgraph(arena, start, count, new_words, 0, size)
    if words:
        chosen, block = arena + arena[at.SPARE], arena + at.BLOCK
        copy_dense(rows, words, chosen, members, count, place, block, arena + start, new_words)
    else:
        copy_sparse(starts, earlier, members, count, place, arena + start, new_words)
    for i in range(count):
        arena[frame[at.NAMES] + i] = members[i]
    return True


@inner
def _keep_branching(arena: Words, count: int, branching: Words, todo: Words) -> None:
    """Unless the new bottom frame is to be searched whole, give it its own branching set."""
    frame, members = arena + arena[at.TOP], arena + arena[at.MEMBERS]
    for i in range(count):
        v, bit = members[i], 1 << (i & 63)
        if not todo[v >> 6] >> (v & 63) & 1:
            frame[at.STAGE] = at.GIVEN
            frame_set(frame, at.TODO)[i >> 6] ^= bit
        if not branching[v >> 6] >> (v & 63) & 1:
            frame_set(frame, at.BRANCHING)[i >> 6] ^= bit
            frame_set(frame, at.DONE)[i >> 6] ^= bit


@entry("void(i8[::1], i8[:,::1], i8[::1], i4[::1], i4[::1], i8[::1], i8)", allocates=False)
def search(
    memory: Array,
    matrix: Array,
    starts: Array,
    earlier: Array,
    ceilings: Array,
    roots: Array,
    size: int,
) -> None:
    """Search until the budget ends, the arena is too small, or the stack and `roots` run out.

    The graph is `matrix`, or if that has no columns, lists of each vertex's `earlier` neighbours.
    Unless `size` is -1, it only starts the stack on a subproblem: that much of CLIQUE, and in SPARE
    its candidates, branching vertices and those to do.
    """
    arena, rows, words = view(memory), view(matrix), matrix.shape[1]
    if size >= 0:
        given, span = arena + arena[at.SPARE], (len(ceilings) + 63) >> 6
        count = list_members(given, span, arena + arena[at.MEMBERS])
        if _push_bottom(arena, rows, words, view(starts), view(earlier), count, size):
            _keep_branching(arena, count, given + span, given + 2 * span)
        return
    while arena[at.WORK] < arena[at.STOP]:
        if not arena[at.TOP]:
            if arena[at.NEXT_ROOT] == len(roots):
                return
            v = view(roots)[arena[at.NEXT_ROOT]]
            if view(ceilings)[v] > arena[at.BOUND]:
                arena[arena[at.CLIQUE]] = v
                count = _list_earlier(arena, rows, words, view(starts), view(earlier), v)
                if not _push_bottom(arena, rows, words, view(starts), view(earlier), count, 1):
                    return
            arena[at.NEXT_ROOT] += 1
            arena[at.BRANCHED] = 1
            continue
        frame = arena + arena[at.TOP]
        stage, width = frame[at.STAGE], frame[at.WORDS]
        if frame[at.SIZE] > arena[at.BOUND]:
            note_clique(arena, frame[at.SIZE])
        if stage == at.TO_COMPACT:
            if not compact(arena):
                return
        elif stage == at.GIVEN:
            skip_hopeless(arena, frame)
        elif width > arena[at.WIDEST]:
            if stage == at.READY:
                branch_wide(arena, frame)
            else:
                bound_wide(arena, frame)
        elif width == 2:
            expand(arena, nothing(2))
        elif width == 3:
            expand(arena, nothing(3))
        elif width == 4:
            expand(arena, nothing(4))
        else:
            expand(arena, nothing(8))
