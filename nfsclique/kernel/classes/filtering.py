"""Arc consistency: a candidate needs a neighbour in each tight class that it is not in itself.

A class that runs empty, and the one that emptied it, are charged a failure. The search prefers
classes with few candidates for each failure, which is known as dom/wdeg.
"""

from nfsclique.jit import inline, inner
from nfsclique.jit.pointers import Words
from nfsclique.jit.words import trailing_zeros
from nfsclique.kernel.classes import layout as at
from nfsclique.kernel.classes.layout import Search, listed, sizes_of, slack_of


@inline
def enqueue(s: Search, c: int) -> None:
    waiting = listed(s, at.IN_QUEUE)
    if not waiting[c]:
        place = s.memory[at.HEAD] + s.memory[at.QUEUED]
        listed(s, at.QUEUE)[place - (s.classes if place >= s.classes else 0)] = c
        waiting[c] = 1
        s.memory[at.QUEUED] += 1


@inline
def _dequeue(s: Search) -> int:
    head = s.memory[at.HEAD]
    c = listed(s, at.QUEUE)[head]
    s.memory[at.HEAD] = head + 1 if head + 1 < s.classes else 0
    s.memory[at.QUEUED] -= 1
    listed(s, at.IN_QUEUE)[c] = 0
    return c


@inner
def forget_queue(s: Search) -> None:
    while s.memory[at.QUEUED]:
        _dequeue(s)


@inline
def _charge(s: Search, c: int) -> None:
    failures = listed(s, at.FAILURES)
    failures[c] += 1
    listed(s, at.COSTS)[c] = 1 + at.FULL_COST // (1 + failures[c])


@inner
def remove(s: Search, frame: Words, j: int, gone: int) -> bool:
    """Take these candidates out of word j. False, perhaps half done, if the slack runs out."""
    sizes, steps = sizes_of(s, frame), 0
    frame[at.FIELDS + j] &= ~gone
    while gone:
        v, gone = 64 * j + trailing_zeros(gone), gone & gone - 1
        for place in range(s.class_starts[v], s.class_starts[v + 1]):
            c, steps = s.vertex_classes[place], steps + 5
            sizes[c] -= 1
            if sizes[c]:
                if sizes[c] <= s.memory[at.FILTERING]:
                    enqueue(s, c)
                continue
            frame[at.LIVE] -= s.class_weights[c]
            if slack_of(s, frame) < 0:
                _charge(s, c)
                return False
    s.memory[at.STEPS] += steps
    return True


@inner
def propagate(s: Search, frame: Words) -> bool:
    """False if no clique of the frame beats the bound. The queue is then empty too."""
    sizes, v = sizes_of(s, frame), frame[at.DROPPED]
    if v >= 0:
        frame[at.DROPPED] = -1
        for place in range(s.class_starts[v], s.class_starts[v + 1]):
            enqueue(s, s.vertex_classes[place])
        if s.memory[at.DOMINANCE] and not _remove_dominated(s, frame, v):
            _charge(s, frame[at.CLASS])
            forget_queue(s)
            return False
    while True:
        slack = slack_of(s, frame)
        if slack < frame[at.FILTERED_AT]:  # more classes may have become tight
            for c in range(s.classes):
                if sizes[c] and slack < s.class_weights[c] <= frame[at.FILTERED_AT]:
                    enqueue(s, c)
            frame[at.FILTERED_AT] = slack
            s.memory[at.STEPS] += s.classes
        if not s.memory[at.QUEUED]:
            return True
        c = _dequeue(s)
        is_due = 0 < sizes[c] <= s.memory[at.FILTERING]
        if is_due and s.class_weights[c] > slack and not _revise(s, frame, c):
            _charge(s, c)
            forget_queue(s)
            return False


@inline
def _revise(s: Search, frame: Words, c: int) -> bool:
    """Remove the candidates that conflict with all that is left of class c."""
    candidates, count = frame + at.FIELDS, _doubt_all(s, frame)
    lacking = listed(s, at.SPARE)
    for pair in range(s.word_starts[c], s.word_starts[c + 1]):
        lacking[s.class_words[2 * pair]] &= ~s.class_words[2 * pair + 1]
    pair = s.word_starts[c]
    while count and pair < s.word_starts[c + 1]:
        i = s.class_words[2 * pair]
        count = _support(s, count, i, candidates[i] & s.class_words[2 * pair + 1])
        pair += 1
    return _remove_lacking(s, frame, count)


@inline
def _remove_dominated(s: Search, frame: Words, v: int) -> bool:
    """The cliques with v have been searched, so another is wanted only if v cannot stand in for its
    member of v's class. It has to hold one of v's other conflicts, which then filter like a class.
    """
    c, count, lacking = frame[at.CLASS], _doubt_all(s, frame), listed(s, at.SPARE)
    rivals, row = lacking + 2 * s.words, s.rows + v * s.words
    for j in range(s.words):
        rivals[j] = lacking[j] & ~row[j]
    for pair in range(s.word_starts[c], s.word_starts[c + 1]):
        rivals[s.class_words[2 * pair]] &= ~s.class_words[2 * pair + 1]
    for j in range(s.words):
        lacking[j] &= ~rivals[j]
    for i in range(s.words):
        count = _support(s, count, i, rivals[i])
    s.memory[at.STEPS] += 2 * s.words
    return _remove_lacking(s, frame, count)


@inline
def _doubt_all(s: Search, frame: Words) -> int:
    """SPARE holds the candidates that lack a neighbour so far, and then a list of their words.

    Returns the length of that list.
    """
    lacking = listed(s, at.SPARE)
    for j in range(s.words):
        lacking[j], lacking[s.words + j] = frame[at.FIELDS + j], j
    s.memory[at.STEPS] += 20 + s.words
    return s.words


@inline
def _support(s: Search, count: int, i: int, members: int) -> int:
    """The neighbours of these members of word i lack one no longer."""
    lacking, steps = listed(s, at.SPARE), 0
    open_words = lacking + s.words
    while members and count:
        row = s.rows + (64 * i + trailing_zeros(members)) * s.words
        members, kept, steps = members & members - 1, 0, steps + 10 + count
        for place in range(count):
            j = open_words[place]
            rest = lacking[j] & ~row[j]
            lacking[j], open_words[kept] = rest, j
            kept += rest != 0
        count = kept
    s.memory[at.STEPS] += steps
    return count


@inline
def _remove_lacking(s: Search, frame: Words, count: int) -> bool:
    lacking, place = listed(s, at.SPARE), 0
    open_words = lacking + s.words
    while place < count and remove(s, frame, open_words[place], lacking[open_words[place]]):
        place += 1
    return place == count
