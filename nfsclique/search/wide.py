"""The search on subgraphs of any width, by plain colouring. Its children are soon narrow."""

from nfsclique.jit import inner
from nfsclique.jit.words import trailing_zeros
from nfsclique.search import layout as at
from nfsclique.search.bitsets import Words
from nfsclique.search.colouring import colour_wide
from nfsclique.search.frames import count_members, frame_set, note_clique, push_child


@inner
def _uncoloured(arena: Words, frame: Words) -> Words:
    """The frame's candidates that do not fit the classes that the incumbent leaves room for."""
    words, left = frame[at.WORDS], arena + arena[at.SPARE]
    for j in range(words):
        left[j] = frame_set(frame, at.DONE)[j] | frame_set(frame, at.LINE)[j]
    arena[at.WORK] += 1 + words * words // 2
    colour_wide(arena + frame[at.ROWS], words, left, arena[at.BOUND] - frame[at.SIZE], left + words)
    frame[at.STAGE] = at.READY
    return left


@inner
def bound_wide(arena: Words, frame: Words) -> None:
    left, line = _uncoloured(arena, frame), frame_set(frame, at.LINE)
    for j in range(frame[at.WORDS]):
        frame_set(frame, at.DONE)[j] = line[j] & ~left[j]
        line[j] = frame_set(frame, at.WANTED)[j] = left[j]
    arena[at.NODES] += 1


@inner
def skip_hopeless(arena: Words, frame: Words) -> None:
    """In a line that must be kept, drop the children that have only coloured vertices."""
    left, wanted = _uncoloured(arena, frame), frame_set(frame, at.WANTED)
    for j in range(frame[at.WORDS]):
        if left[j] & frame_set(frame, at.DONE)[j]:
            return
    for j in range(frame[at.WORDS]):
        wanted[j] &= left[j] | -left[j]  # from its lowest bit up
        if left[j]:
            return


@inner
def branch_wide(arena: Words, frame: Words) -> None:
    """Push the frame's next child, or pop the frame."""
    words, size = frame[at.WORDS], frame[at.SIZE] + 1
    done, line = frame_set(frame, at.DONE), frame_set(frame, at.LINE)
    for i in range(words):
        while line[i]:
            v, bit = 64 * i + trailing_zeros(line[i]), line[i] & -line[i]
            line[i] ^= bit
            if frame_set(frame, at.WANTED)[i] & bit:
                arena[arena[at.CLIQUE] + size - 1] = arena[frame[at.NAMES] + v]
                if size > arena[at.BOUND]:
                    note_clique(arena, size)
                row = arena + (frame[at.ROWS] + v * words)
                child = push_child(arena, arena[at.TOP], size, at.UNTIDY)
                for j in range(words):
                    frame_set(child, at.DONE)[j] = 0
                    frame_set(child, at.LINE)[j] = frame_set(child, at.WANTED)[j] = done[j] & row[j]
                if count_members(frame_set(child, at.LINE), words) <= arena[at.BOUND] - size:
                    arena[at.TOP] = child[at.PARENT]
                done[i] |= bit
                arena[at.WORK] += 1
                arena[at.BRANCHED] = 1
                return
            done[i] |= bit
    arena[at.TOP] = frame[at.PARENT]
