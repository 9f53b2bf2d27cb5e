"""Take a candidate of the smallest class, or else drop it. Nothing is coloured.

The classes have weights that cover each vertex's own. So the classes that still have a candidate
bound a node, and one that weighs more than the node's slack is tight: it cannot be missed.
Each frame is at all times a whole subproblem, made of its clique and its candidates.
"""

from typing import Any

from numpy.typing import NDArray

from nfsclique.jit import entry, inline, inner
from nfsclique.jit.pointers import Words, view
from nfsclique.jit.words import popcount, trailing_zeros
from nfsclique.kernel.classes import layout as at
from nfsclique.kernel.classes.filtering import forget_queue, propagate, remove
from nfsclique.kernel.classes.layout import Search, listed, sizes_of, slack_of
from nfsclique.kernel.classes.memo import LARGEST, look_up, remember
from nfsclique.model.certificate import SCALE

Array = NDArray[Any]

_CLASS_BITS = 20
MOST_CLASSES = 1 << _CLASS_BITS
_LATE = 1 << 42  # as a class's cost
_NEARLY_FULL = 1 << 61
_MOST_COMPARED = 32  # members of a class


@entry("void(i8[::1], i8[:,::1], i8[::1], i8[::1], i4[::1], i8)", allocates=False)
def search_classes(
    memory: Array, rows: Array, tables: Array, memo: Array, entries: Array, is_new: int
) -> None:
    """`tables` begins with the number of classes, and where each list of a `Search` starts.

    A new frame has only its size, weight and candidates. It returns early if it needs more room.
    """
    m, t, words = view(memory), view(tables), rows.shape[1]
    s = Search(
        m, words, t[0], view(rows), t + t[1], t + t[2], t + t[3], t + t[4], t + t[5], t + t[6]
    )
    length = at.FIELDS + 2 * words + s.classes
    if is_new:
        forget_queue(s)
        frame = m + m[at.TOP]
        frame[at.CLASS] = frame[at.DROPPED] = frame[at.SLOT] = -1
        frame[at.FILTERED_AT], frame[at.SUBTOTAL] = at.UNFILTERED, 0
        _recount(s, frame)
    while m[at.TOP] >= m[at.STACK] and m[at.STEPS] < m[at.STOP]:
        frame = m + m[at.TOP]
        if m[at.TOP] + 2 * length > m[at.CAPACITY] or m[at.LISTED] + frame[at.SIZE] >= len(entries):
            return
        is_open = frame[at.LIVE] > 0 and slack_of(s, frame) >= 0 and frame[at.SIZE] < m[at.MOST]
        if is_open and m[at.FILTERING]:
            is_open = propagate(s, frame) and frame[at.LIVE] > 0
        if is_open:
            _branch(s, frame, length, view(memo), view(entries))
            continue
        if m[at.QUEUED]:
            forget_queue(s)
        if frame[at.SLOT] >= 0:
            remember(s, view(memo), frame)
        m[at.TOP] -= length
        if m[at.TOP] >= m[at.STACK]:
            parent = m + m[at.TOP]
            parent[at.SUBTOTAL] = min(parent[at.SUBTOTAL] + frame[at.SUBTOTAL], LARGEST)


@inline
def _branch(s: Search, frame: Words, length: int, memo: Words, entries: Words) -> None:
    m, sizes, candidates, c = s.memory, sizes_of(s, frame), frame + at.FIELDS, frame[at.CLASS]
    if m[at.FILTERING] or c < 0 or not sizes[c]:
        c = frame[at.CLASS] = _smallest_class(s, frame)
    v = _least_constraining(
        s, candidates, c, 1 if m[at.COUNTING] else min(sizes[c], _MOST_COMPARED)
    )
    row, size, weight = s.rows + v * s.words, frame[at.SIZE] + 1, frame[at.WEIGHT] + s.weights[v]
    listed(s, at.CLIQUE)[size - 1] = v
    m[at.NODES] += 1
    m[at.STEPS] += 40 + 2 * s.words
    if weight > m[at.BOUND]:
        _report(s, frame, size, weight, entries)
    candidates[v >> 6] ^= 1 << (v & 63)
    frame[at.LIVE] -= _uncount(s, sizes, v)
    frame[at.DROPPED], kept, lost = v, 0, 0
    for j in range(s.words):
        kept += popcount(candidates[j] & row[j])
        lost += popcount(candidates[j] & ~row[j])
    counts_only = m[at.COUNTING] and not m[at.LISTING]
    if counts_only and size == m[at.BOUND] == m[at.MOST] - 1:
        _count(s, frame, size + 1, kept)
        return
    # With no conflict outside its class, v can stand in for any other member.
    is_last = slack_of(s, frame) < 0 or (m[at.DOMINANCE] and lost == sizes[c])
    child = frame
    if not is_last:
        if not kept:
            return
        child = frame + length
        for j in range(at.FIELDS + s.words):
            child[j] = frame[j]
        child[at.SLOT], child[at.SUBTOTAL] = -1, 0
    child[at.SIZE], child[at.WEIGHT], child[at.CLASS], child[at.DROPPED] = size, weight, -1, -1
    if not _narrow(s, frame, child, row, kept < lost):
        child[at.LIVE] = 0
        forget_queue(s)
    if is_last or not child[at.LIVE] or slack_of(s, child) < 0:
        return
    if counts_only and size < m[at.BOUND] < m[at.MOST] and slack_of(s, child) < SCALE:
        known = look_up(s, memo, child)
        if known >= 0:
            _count(s, frame, m[at.BOUND] + 1, known)
            return
    m[at.TOP] += length


@inline
def _smallest_class(s: Search, frame: Words) -> int:
    """Missing a class that is not tight is one more child. Filtering has dealt with the forced."""
    sizes, costs, slack = sizes_of(s, frame), listed(s, at.COSTS), slack_of(s, frame)
    forced = _LATE if s.memory[at.FILTERING] and not s.memory[at.COUNTING] else 0
    least = (2 * _LATE - 1) << _CLASS_BITS
    for c in range(s.classes):
        children = sizes[c] + (1 if s.class_weights[c] <= slack else 0)
        cost = forced if children == 1 else min(children * costs[c], _LATE)
        least = min(least, (cost if sizes[c] else 2 * _LATE - 1) << _CLASS_BITS | c)
    s.memory[at.STEPS] += s.classes // 2
    return least & MOST_CLASSES - 1


@inline
def _least_constraining(s: Search, candidates: Words, c: int, compared: int) -> int:
    """Of the first so many candidates in class c, the one that leaves the most others."""
    pair, best, most = s.class_words + 2 * s.word_starts[c], -1, -1
    members = candidates[pair[0]] & pair[1]
    for _ in range(compared):
        while not members:
            pair = pair + 2
            members = candidates[pair[0]] & pair[1]
        v, members, kept = 64 * pair[0] + trailing_zeros(members), members & members - 1, 0
        if compared > 1:
            row = s.rows + v * s.words
            for j in range(s.words):
                kept += popcount(candidates[j] & row[j])
            s.memory[at.STEPS] += 10 + s.words
        if kept > most:
            best, most = v, kept
    return best


@inline
def _uncount(s: Search, sizes: Words, v: int) -> int:
    """Returns the weight of the classes that this leaves empty."""
    emptied = 0
    for place in range(s.class_starts[v], s.class_starts[v + 1]):
        c = s.vertex_classes[place]
        sizes[c] -= 1
        emptied += 0 if sizes[c] else s.class_weights[c]
    return emptied


@inline
def _narrow(s: Search, frame: Words, child: Words, row: Words, keeps_few: bool) -> bool:
    """Leave the child only the candidates in `row`. It may be the frame itself."""
    candidates, sizes, filtering = child + at.FIELDS, sizes_of(s, child), s.memory[at.FILTERING]
    if keeps_few and not filtering:
        for j in range(s.words):
            candidates[j] &= row[j]
        _recount(s, child)
        return True
    if child[at.SIZE] != frame[at.SIZE]:
        before = sizes_of(s, frame)
        for c in range(s.classes):
            sizes[c] = before[c]
    emptied, steps = 0, s.classes // 4
    for j in range(s.words):
        gone = candidates[j] & ~row[j]
        if filtering:
            if gone and not remove(s, child, j, gone):
                return False
            continue
        candidates[j] ^= gone
        while gone:
            v, gone = 64 * j + trailing_zeros(gone), gone & gone - 1
            emptied += _uncount(s, sizes, v)
            steps += 3 + 2 * (s.class_starts[v + 1] - s.class_starts[v])
    child[at.LIVE] -= emptied
    s.memory[at.STEPS] += steps
    return True


@inner
def _recount(s: Search, frame: Words) -> None:
    sizes, live, steps = sizes_of(s, frame), 0, s.classes // 2
    for c in range(s.classes):
        sizes[c] = 0
    for j in range(s.words):
        word = frame[at.FIELDS + j]
        while word:
            v, word = 64 * j + trailing_zeros(word), word & word - 1
            for place in range(s.class_starts[v], s.class_starts[v + 1]):
                sizes[s.vertex_classes[place]] += 1
            steps += 3 + s.class_starts[v + 1] - s.class_starts[v]
    for c in range(s.classes):
        live += s.class_weights[c] if sizes[c] else 0
    frame[at.LIVE] = live
    s.memory[at.STEPS] += steps


@inline
def _count(s: Search, frame: Words, size: int, cliques: int) -> None:
    counts = listed(s, at.COUNTS)
    counts[size] += cliques
    frame[at.SUBTOTAL] = min(frame[at.SUBTOTAL] + cliques, LARGEST)
    if counts[size] > _NEARLY_FULL:
        s.memory[at.STOP] = 0


@inner
def _report(s: Search, frame: Words, size: int, weight: int, entries: Words) -> None:
    """A clique above the bound. In a list, the last vertex of each has its bits inverted."""
    m, clique = s.memory, listed(s, at.CLIQUE)
    if m[at.COUNTING] and size > 1:
        _count(s, frame, size, 1)
        if m[at.LISTING]:
            for i in range(size):
                entries[m[at.LISTED] + i] = clique[i] if i < size - 1 else ~clique[i]
            m[at.LISTED] += size
    if m[at.TIES] != at.NO_INCUMBENT and weight - m[at.TIES] > m[at.BOUND]:
        m[at.BOUND], m[at.FOUND] = weight - m[at.TIES], size
        best = listed(s, at.BEST)
        for i in range(size):
            best[i] = clique[i]
