"""The search on subgraphs of any width, by plain colouring. Its children are soon narrow."""

from nfsclique.jit import inner
from nfsclique.jit.pointers import Words
from nfsclique.kernel import layout as at
from nfsclique.kernel.colouring import colour_wide
from nfsclique.kernel.frames import branch_on, count_members, frame_set, next_child, note_clique


@inner
def _uncoloured(arena: Words, frame: Words) -> Words:
    """The frame's candidates that do not fit the classes that the incumbent leaves room for."""
    words, left = frame[at.WORDS], arena + arena[at.SPARE]
    for j in range(words):
        left[j] = frame_set(frame, at.DONE)[j] | frame_set(frame, at.BRANCHING)[j]
    arena[at.WORK] += 1 + words * words // 2
    colour_wide(arena + frame[at.ROWS], words, left, arena[at.BOUND] - frame[at.SIZE], left + words)
    return left


@inner
def bound_wide(arena: Words, frame: Words) -> None:
    branch_on(arena, frame, _uncoloured(arena, frame))


@inner
def skip_hopeless(arena: Words, frame: Words) -> None:
    """Where the branching set must be kept, drop the children that have only coloured vertices."""
    left, todo = _uncoloured(arena, frame), frame_set(frame, at.TODO)
    frame[at.STAGE] = at.READY
    for j in range(frame[at.WORDS]):
        if left[j] & frame_set(frame, at.DONE)[j]:
            return
    for j in range(frame[at.WORDS]):
        todo[j] &= left[j] | -left[j]  # from its lowest bit up
        if left[j]:
            return


@inner
def branch_wide(arena: Words, frame: Words) -> None:
    """Push the frame's next child, or pop the frame."""
    if next_child(arena, frame) >= 0:
        child = arena + arena[at.TOP]
        if child[at.SIZE] > arena[at.BOUND]:
            note_clique(arena, child[at.SIZE])
        count = count_members(frame_set(child, at.BRANCHING), child[at.WORDS])
        if count <= arena[at.BOUND] - child[at.SIZE]:
            arena[at.TOP] = child[at.PARENT]
