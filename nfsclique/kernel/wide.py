"""The search on subgraphs of any width, by plain colouring. Its children are soon narrow."""

from nfsclique.jit import inner
from nfsclique.jit.pointers import Words
from nfsclique.jit.words import trailing_zeros
from nfsclique.kernel import layout as at
from nfsclique.kernel.colouring import colour_wide
from nfsclique.kernel.frames import count_members, frame_set, note_clique, push_child


@inner
def _uncoloured(arena: Words, frame: Words) -> Words:
    """The frame's candidates that do not fit the classes that the incumbent leaves room for."""
    words, left = frame[at.WORDS], arena + arena[at.SPARE]
    for j in range(words):
        left[j] = frame_set(frame, at.DONE)[j] | frame_set(frame, at.BRANCHING)[j]
    arena[at.WORK] += 1 + words * words // 2
    colour_wide(arena + frame[at.ROWS], words, left, arena[at.BOUND] - frame[at.SIZE], left + words)
    frame[at.STAGE] = at.READY
    return left


@inner
def bound_wide(arena: Words, frame: Words) -> None:
    left, branching = _uncoloured(arena, frame), frame_set(frame, at.BRANCHING)
    for j in range(frame[at.WORDS]):
        frame_set(frame, at.DONE)[j] = branching[j] & ~left[j]
        branching[j] = frame_set(frame, at.TODO)[j] = left[j]
    arena[at.NODES] += 1


@inner
def skip_hopeless(arena: Words, frame: Words) -> None:
    """Where the branching set must be kept, drop the children that have only coloured vertices."""
    left, todo = _uncoloured(arena, frame), frame_set(frame, at.TODO)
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
    words, size = frame[at.WORDS], frame[at.SIZE] + 1
    done, branching = frame_set(frame, at.DONE), frame_set(frame, at.BRANCHING)
    for i in range(words):
        while branching[i]:
            v, bit = 64 * i + trailing_zeros(branching[i]), branching[i] & -branching[i]
            branching[i] ^= bit
            if frame_set(frame, at.TODO)[i] & bit:
                arena[arena[at.CLIQUE] + size - 1] = arena[frame[at.NAMES] + v]
                if size > arena[at.BOUND]:
                    note_clique(arena, size)
                row = arena + (frame[at.ROWS] + v * words)
                child = push_child(arena, arena[at.TOP], size, at.TO_COMPACT)
                for j in range(words):
                    frame_set(child, at.DONE)[j] = 0
                    frame_set(child, at.BRANCHING)[j] = frame_set(child, at.TODO)[j] = (
                        done[j] & row[j]
                    )
                if count_members(frame_set(child, at.BRANCHING), words) <= arena[at.BOUND] - size:
                    arena[at.TOP] = child[at.PARENT]
                done[i] |= bit
                arena[at.WORK] += 1
                arena[at.BRANCHED] = 1
                return
            done[i] |= bit
    arena[at.TOP] = frame[at.PARENT]
