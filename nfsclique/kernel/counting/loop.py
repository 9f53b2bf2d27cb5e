"""The counting kernel's way in. It has the frames and the bounds of the plain kernel.

Each clique above BOUND is counted once: as the stack reaches it, or by a formula at its parent. The
exception is a single vertex, which no subproblem below the root covers. Those are left to Python.
"""

from typing import Any

from numpy.typing import NDArray

from nfsclique.jit import entry, inline, inner
from nfsclique.jit.pointers import Words, view
from nfsclique.jit.words import trailing_zeros
from nfsclique.kernel import layout as at
from nfsclique.kernel.bitsets import Bits, nothing, sets_at
from nfsclique.kernel.bottom import Whole, start_given, start_root
from nfsclique.kernel.bound import branches
from nfsclique.kernel.colouring import colour_wide
from nfsclique.kernel.counting import workspace as on
from nfsclique.kernel.counting.maximal import descend, pivot, start_excluded
from nfsclique.kernel.counting.per_vertex import credit_clique, credit_last, credit_subsets
from nfsclique.kernel.counting.triangles import count_ending_at
from nfsclique.kernel.counting.workspace import enter_clique, enter_subsets
from nfsclique.kernel.frames import (
    branch_on,
    count_members,
    frame_set,
    next_child,
    note_clique,
    renumber,
)

Array = NDArray[Any]


@inline
def _bound_narrow(arena: Words, frame: Words, room: int, like: Bits) -> None:
    graph, sets = sets_at(arena + frame[at.ROWS], like), sets_at(frame + at.SETS, like)
    sets[at.BRANCHING], left = branches(arena, graph, sets[at.BRANCHING], room)
    sets_at(arena + arena[at.SPARE], like)[0] = left


@inner
def _bound(arena: Words, frame: Words, room: int) -> None:
    """Put into SPARE some candidates, of which every clique of more than `room` has one."""
    words, left = frame[at.WORDS], arena + arena[at.SPARE]
    if words > arena[at.WIDEST] or room <= 0:
        for j in range(words):
            left[j] = frame_set(frame, at.BRANCHING)[j]
        colour_wide(arena + frame[at.ROWS], words, left, room, left + words)
        arena[at.WORK] += words * words >> 3
    elif words == 2:
        _bound_narrow(arena, frame, room, nothing(2))
    elif words == 3:
        _bound_narrow(arena, frame, room, nothing(3))
    elif words == 4:
        _bound_narrow(arena, frame, room, nothing(4))
    else:
        _bound_narrow(arena, frame, room, nothing(8))


@inner
def _greedy_clique(arena: Words, frame: Words, clique: Words) -> int:
    """Of the frame's candidates, lowest first. Returns its size."""
    words, size = frame[at.WORDS], 0
    for j in range(words):
        clique[j] = frame_set(frame, at.BRANCHING)[j]
    for i in range(words):
        untried = clique[i]
        while untried:
            row = arena + (frame[at.ROWS] + (64 * i + trailing_zeros(untried)) * words)
            for j in range(i, words):
                clique[j] &= row[j]
            untried &= (untried - 1) & clique[i]
            size += 1
    return size


@inner
def _is_independent(arena: Words, frame: Words) -> bool:
    words, candidates = frame[at.WORDS], frame_set(frame, at.BRANCHING)
    for i in range(words):
        untried = candidates[i]
        while untried:
            row = arena + (frame[at.ROWS] + (64 * i + trailing_zeros(untried)) * words)
            untried &= untried - 1
            met = untried & row[i]
            for j in range(i + 1, words):
                met |= candidates[j] & row[j]
            if met:
                return False
    return True


@inner
def _expand(arena: Words, workspace: Words, frame: Words) -> None:
    """Choose a fresh frame's children, and count by formula the cliques that they leave out."""
    size, words, left = frame[at.SIZE], frame[at.WORDS], arena + arena[at.SPARE]
    candidates, room = frame_set(frame, at.BRANCHING), arena[at.BOUND] - frame[at.SIZE]
    count, by_formula = (
        count_members(candidates, words),
        not (workspace[on.MAXIMAL] or workspace[on.LISTING]),
    )
    if count <= max(room, 0) or size >= workspace[on.MOST]:
        arena[at.TOP] = frame[at.PARENT]
        return
    last = size + 1 == workspace[on.MOST] or (workspace[on.LARGEST] and room == 0)
    if by_formula and last and (not workspace[on.LARGEST] or _is_independent(arena, frame)):
        workspace[on.COUNTS + size + 1] += count
        if workspace[on.PER_VERTEX]:
            credit_last(arena, workspace, frame, candidates, count)
        arena[at.TOP] = frame[at.PARENT]
        return
    _bound(arena, frame, room)
    most, free = count_members(left, words), 0
    if most and workspace[on.MAXIMAL]:
        pivot(arena, workspace, frame, left, most)
    elif most and by_formula and not workspace[on.LARGEST]:
        free = _greedy_clique(arena, frame, left + words)
        free *= count_members(candidates, words) - free < most
        for j in range(words if free else 0):
            left[j] = candidates[j] & ~left[words + j]
    branch_on(arena, frame, left)
    if free and frame[at.STAGE] == at.READY:
        enter_subsets(workspace, size, free)
        if workspace[on.PER_VERTEX]:
            credit_subsets(arena, workspace, frame, frame_set(frame, at.DONE), free)


@inner
def _visit(arena: Words, workspace: Words, v: int) -> None:
    """The growing clique has just taken v."""
    child = arena + arena[at.TOP]
    size, wanted = child[at.SIZE], not workspace[on.MAXIMAL] or descend(arena, workspace, child, v)
    if workspace[on.LARGEST] and size > arena[at.BOUND] + 1:
        note_clique(arena, size)
        arena[at.BOUND] = size - 1
    if wanted and arena[at.BOUND] < size <= workspace[on.MOST]:
        enter_clique(arena, workspace, size)
        if workspace[on.PER_VERTEX]:
            credit_clique(arena, workspace, size, size, 1)


@inline
def advance(
    arena: Words,
    workspace: Words,
    whole: Whole,
    vertices: int,
    lists: tuple[Words, Words],
    root: tuple[Words, Words, int],
) -> None:
    """`root` is the ceilings, the children to search, and their number."""
    by_lists = workspace[on.TRIANGLES] != 0 and not workspace[on.LISTING]
    while arena[at.WORK] < arena[at.STOP] and workspace[on.NEXT_ENTRY] <= workspace[on.LAST_ENTRY]:
        frame = arena + arena[at.TOP]
        if not arena[at.TOP] and arena[at.NEXT_ROOT] < root[2] and by_lists:
            v = root[1][arena[at.NEXT_ROOT]]
            if root[0][v] > max(arena[at.BOUND], 1):
                count_ending_at(arena, workspace, whole, v)
            arena[at.NEXT_ROOT] += 1
            arena[at.BRANCHED] = 1
        elif not arena[at.TOP]:
            workspace[on.EXCLUDED] = 0
            if not start_root(arena, whole, root[0], root[1], root[2]):
                return
        elif workspace[on.MAXIMAL] and not workspace[on.EXCLUDED]:
            if not start_excluded(arena, workspace, whole, vertices, lists):
                return
        elif frame[at.STAGE] == at.READY or frame[at.STAGE] == at.GIVEN:
            v = next_child(arena, frame)
            if v >= 0:
                _visit(arena, workspace, v)
        elif frame[at.STAGE] != at.TO_COMPACT or workspace[on.MAXIMAL]:
            _expand(arena, workspace, frame)
        elif not renumber(arena):
            return


@entry(
    "void(i8[::1], i8[:,::1], i8[::1], i4[::1], i4[::1], i8[::1], i8, i8[::1], i8[::1], i4[::1])",
    allocates=False,
)
def search_counting(
    memory: Array,
    matrix: Array,
    starts: Array,
    earlier: Array,
    ceilings: Array,
    roots: Array,
    size: int,
    pages: Array,
    near_starts: Array,
    near: Array,
) -> None:
    """As `search`, with a workspace. For maximal cliques in lists, `near` has all neighbours."""
    arena, whole = view(memory), (view(matrix), matrix.shape[1], view(starts), view(earlier))
    workspace, lists = view(pages), (view(near_starts), view(near))
    if size >= 0:
        workspace[on.EXCLUDED] = 0
        return start_given(arena, whole, len(ceilings), size)
    advance(
        arena, workspace, whole, len(ceilings), lists, (view(ceilings), view(roots), len(roots))
    )
