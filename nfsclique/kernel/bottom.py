"""Starting the stack: on a child of the root, or on a subproblem that came from outside."""

from nfsclique.jit import inner
from nfsclique.jit.pointers import Words
from nfsclique.kernel import layout as at
from nfsclique.kernel.frames import frame_set, has_space, push_subgraph, words_for
from nfsclique.kernel.renumber import copy_dense, copy_sparse, list_members

Whole = tuple[Words, int, Words, Words]
"""The whole graph: a matrix and its width or, if that is 0, the starts of lists of each vertex's
earlier neighbours, and the lists."""


@inner
def _list_earlier(arena: Words, whole: Whole, v: int) -> int:
    """Put v's earlier neighbours into MEMBERS and, for a bit matrix, into SPARE as a set."""
    rows, words, starts, earlier = whole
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
def _push_bottom(arena: Words, whole: Whole, count: int, size: int) -> bool:
    """Start the stack with the subgraph on MEMBERS. False if the arena is too small."""
    rows, words, starts, earlier = whole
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


@inner
def start_given(arena: Words, whole: Whole, vertices: int, size: int) -> None:
    """On that much of CLIQUE, with its candidates, branching vertices and those to do in SPARE."""
    given, span = arena + arena[at.SPARE], (vertices + 63) >> 6
    count = list_members(given, span, arena + arena[at.MEMBERS])
    if _push_bottom(arena, whole, count, size):
        _keep_branching(arena, count, given + span, given + 2 * span)


@inner
def start_root(arena: Words, whole: Whole, ceilings: Words, roots: Words, count: int) -> bool:
    """Start or skip the next of `roots`. False if there is none, or the arena is too small."""
    if arena[at.NEXT_ROOT] == count:
        return False
    v = roots[arena[at.NEXT_ROOT]]
    if ceilings[v] > arena[at.BOUND]:
        arena[arena[at.CLIQUE]] = v
        if not _push_bottom(arena, whole, _list_earlier(arena, whole, v), 1):
            return False
    arena[at.NEXT_ROOT] += 1
    arena[at.BRANCHED] = 1
    return True
