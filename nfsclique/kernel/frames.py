"""Making frames: the steps that the kernel takes the same way at every width."""

from nfsclique.jit import inline, inner
from nfsclique.jit.pointers import Words
from nfsclique.jit.words import popcount, trailing_zeros
from nfsclique.kernel import layout as at
from nfsclique.kernel import shuffle
from nfsclique.kernel.renumber import copy_dense, list_members
from nfsclique.kernel.resort import (
    MOST_WORDS,
    put_classes_first,
    sort_by_degree,
    sort_smallest_last,
)
from nfsclique.kernel.simplicial import take_simplicial

# The simplicial rule costs as much as a node, and pays only where it takes a few vertices each
# time. So each try spends credit and each vertex earns some. Every node earns 1, for another try.
_SPENT, _EARNED, _MOST_CREDIT = 64, 32, 4096
_DEEP = 18  # room
_SHALLOW = 10  # with less room, a subgraph that was just copied does not repay another copy


@inline
def words_for(count: int) -> int:
    """The width in which that many vertices are searched: 2, 3, 4, 8, or any above."""
    words = (count + 63) >> 6
    return max(2, words) if words <= 4 else max(8, words)


@inline
def frame_set(frame: Words, which: int) -> Words:
    return frame + (at.SETS + which * frame[at.WORDS])


@inline
def frame_end(arena: Words, frame: int) -> int:
    return frame + at.SETS + 3 * arena[frame + at.WORDS]


@inner
def count_members(vertices: Words, words: int) -> int:
    count = 0
    for j in range(words):
        count += popcount(vertices[j])
    return count


@inner
def note_clique(arena: Words, size: int) -> None:
    """The first `size` vertices of the growing clique are the new incumbent."""
    clique, best = arena + arena[at.CLIQUE], arena + arena[at.BEST]
    for i in range(size):
        best[i] = clique[i]
    arena[at.BOUND] = arena[at.FOUND] = size


@inner
def push_child(arena: Words, parent: int, size: int, stage: int) -> Words:
    """A new top frame on its parent's subgraph, with its sets still to be written."""
    top = arena[at.TOP] = frame_end(arena, parent)
    above, frame = arena + parent, arena + top
    frame[at.ROWS], frame[at.NAMES] = above[at.ROWS], above[at.NAMES]
    frame[at.PARENT], frame[at.WORDS], frame[at.SIZE] = parent, above[at.WORDS], size
    frame[at.STAGE], frame[at.BRANCHES], frame[at.AHEAD] = stage, 0, 0
    return frame


@inner
def next_child(arena: Words, frame: Words) -> int:
    """Push the top frame's next child and return its vertex. With none, pop it and return -1."""
    words, size = frame[at.WORDS], frame[at.SIZE] + 1
    done, branching = frame_set(frame, at.DONE), frame_set(frame, at.BRANCHING)
    for i in range(words):
        while branching[i]:
            v, bit = 64 * i + trailing_zeros(branching[i]), branching[i] & -branching[i]
            branching[i] ^= bit
            if frame_set(frame, at.TODO)[i] & bit:
                arena[arena[at.CLIQUE] + size - 1] = arena[frame[at.NAMES] + v]
                row = arena + (frame[at.ROWS] + v * words)
                stage = at.TO_COMPACT if words > arena[at.WIDEST] else at.FRESH
                child = push_child(arena, arena[at.TOP], size, stage)
                for j in range(words):
                    frame_set(child, at.DONE)[j] = 0
                    frame_set(child, at.BRANCHING)[j] = done[j] & row[j]
                    frame_set(child, at.TODO)[j] = done[j] & row[j]
                done[i] |= bit
                arena[at.WORK] += 1
                arena[at.BRANCHED] = 1
                return v
            done[i] |= bit
    arena[at.TOP] = frame[at.PARENT]
    return -1


@inner
def branch_on(arena: Words, frame: Words, branching: Words) -> None:
    """Bound a fresh frame by these vertices. With many, it is to be renumbered and bounded anew."""
    words, candidates = frame[at.WORDS], frame_set(frame, at.BRANCHING)
    branches = frame[at.BRANCHES] = count_members(branching, words)
    arena[at.NODES] += 1
    many = frame[at.STAGE] != at.SORTED and branches >= arena[at.RENUMBER_AT]
    if (
        many
        and words <= arena[at.WIDEST]
        and (arena[at.RESORT] or words_for(count_members(candidates, words)) < words)
    ):
        frame[at.STAGE] = at.TO_COMPACT
        return
    frame[at.STAGE] = at.READY
    for j in range(words):
        frame_set(frame, at.DONE)[j] = candidates[j] & ~branching[j]
        candidates[j] = frame_set(frame, at.TODO)[j] = branching[j]


@inner
def has_space(arena: Words, start: int, count: int, words: int) -> bool:
    """Whether a subgraph fits at `start`, and on it the deepest stack that it can have."""
    arena[at.NEEDED] = start + (count + 2) * (4 * words + at.SETS + 1)
    return arena[at.NEEDED] <= arena[at.CAPACITY]


@inner
def push_subgraph(
    arena: Words, start: int, count: int, words: int, parent: int, size: int
) -> Words:
    """A new top frame on a new subgraph, whose rows and names are still to be written."""
    names = start + count * words
    top = arena[at.TOP] = names + count
    frame = arena + top
    frame[at.ROWS], frame[at.NAMES], frame[at.WORDS] = start, names, words
    frame[at.PARENT], frame[at.SIZE] = parent, size
    frame[at.STAGE], frame[at.BRANCHES], frame[at.AHEAD] = at.TO_COMPACT, 0, 0
    for j in range(words):
        word = -1 if count >= 64 * j + 64 else (1 << max(count - 64 * j, 0)) - 1
        frame_set(frame, at.DONE)[j] = 0
        frame_set(frame, at.BRANCHING)[j] = frame_set(frame, at.TODO)[j] = word
    arena[at.WORK] += count * words >> 5
    return frame


@inner
def _reduce(arena: Words, frame: Words) -> None:
    words, branching, names = (
        frame[at.WORDS],
        frame_set(frame, at.BRANCHING),
        arena + frame[at.NAMES],
    )
    taken = arena + (arena[at.CLIQUE] + frame[at.SIZE])
    arena[at.WORK] += words * words
    count = take_simplicial(arena + frame[at.ROWS], words, branching, taken)
    for i in range(count):
        taken[i] = names[taken[i]]
    frame[at.SIZE] += count
    arena[at.CREDIT] = min(arena[at.CREDIT] + _EARNED * count - _SPENT, _MOST_CREDIT)
    if frame[at.SIZE] > arena[at.BOUND]:
        note_clique(arena, frame[at.SIZE])
    for j in range(words):
        frame_set(frame, at.TODO)[j] = branching[j]


@inner
def compact(arena: Words) -> bool:
    """Reduce and renumber the top frame where that pays. False if the arena is too small."""
    frame = arena + arena[at.TOP]
    if arena[at.BOUND] - frame[at.SIZE] > arena[at.MOST_CLASSES]:
        _reduce(arena, frame)
    return renumber(arena)


@inner
def renumber(arena: Words) -> bool:
    """Renumber the top frame where that pays. False if the arena is too small."""
    frame = arena + arena[at.TOP]
    rows, words, branching = arena + frame[at.ROWS], frame[at.WORDS], frame_set(frame, at.BRANCHING)
    members, keys = arena + arena[at.MEMBERS], arena + arena[at.KEYS]
    place, start = arena + arena[at.PLACE], frame_end(arena, arena[at.TOP])
    count, branches = list_members(branching, words, members), frame[at.BRANCHES]
    new_words = words_for(count)
    if not has_space(arena, start, count, new_words):
        return False
    # A copy at every level of a wide graph would take too much memory.
    if not (branches or 4 * new_words <= 3 * words or new_words <= at.NARROW < words):
        frame[at.STAGE] = at.FRESH
        return True
    # With little room the subtree is shallow, and needs more branches to repay the slower sort.
    room = arena[at.BOUND] - frame[at.SIZE]
    merit = branches * min(room, _DEEP) // _DEEP
    by_classes = (
        branches * max(0, room - arena[at.CLASSES_BEYOND]) >= arena[at.CLASSES_AT]
        and words <= at.NARROW
    )
    is_large = merit >= arena[at.SMALLEST_LAST_AT] and words <= MOST_WORDS
    if arena[at.RESORT] and (by_classes or is_large):
        sort_smallest_last(rows, words, branching, members, count, keys)
        if by_classes:
            # The last vertices are in few children, and the last classes are best left to each.
            put_classes_first(arena, rows, words, count - branches // 2, 3 * room // 4)
            arena[at.WORK] += count * words >> 4
    elif arena[at.RESORT]:
        sort_by_degree(rows, words, branching, members, count, keys, place)
    new = push_subgraph(arena, start, count, new_words, frame[at.PARENT], frame[at.SIZE])
    if words <= shuffle.MOST_WORDS:
        for k in range(new_words):
            shuffle.pick_columns(rows, words, members, count, 64 * k, arena + start + k, new_words)
    else:
        block = arena + at.BLOCK
        copy_dense(rows, words, branching, members, count, place, block, arena + start, new_words)
    for i in range(count):
        arena[new[at.NAMES] + i] = arena[frame[at.NAMES] + members[i]]
    new[at.STAGE] = at.SORTED if branches or room < _SHALLOW else at.FRESH
    return True
