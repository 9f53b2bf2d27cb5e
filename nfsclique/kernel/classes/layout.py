"""Where the search on classes keeps things. Python and the compiled code both read this."""

from typing import NamedTuple

from nfsclique.jit import inline
from nfsclique.jit.pointers import Words
from nfsclique.model.certificate import SCALE

# The first words of one thread's memory. The settings come first.
COUNTING, TIES, MOST, FILTERING, DOMINANCE, LISTING, SLOTS = range(7)
# FILTERING is the most candidates that a class may have and still filter, or 0.
BOUND, STOP, STEPS, NODES, FOUND, LOOKUPS, SAVED, LISTED = range(7, 15)
TOP, HEAD, QUEUED, CAPACITY = range(15, 19)
# These say where its lists begin.
COUNTS, CLIQUE, BEST, FAILURES, COSTS, QUEUE, IN_QUEUE, SPARE, STACK = range(19, 28)
FIXED = 28

NO_INCUMBENT = -1  # as TIES
STEPS_A_WORK = 300
FULL_COST = 1 << 24  # of a candidate in a class that has never failed

# A frame is these fields, its candidates, those that it began with, and each class's size.
SIZE, WEIGHT, LIVE, CLASS, DROPPED, FILTERED_AT, SUBTOTAL, SLOT, NEED, BORN, BORN_BOUND = range(11)
FIELDS = 11
UNFILTERED = 1 << 62


class Search(NamedTuple):
    memory: Words
    words: int
    classes: int
    rows: Words
    weights: Words
    """Of the vertices."""
    class_weights: Words
    word_starts: Words
    class_words: Words
    """For each class, pairs of a word's number and the members in that word."""
    class_starts: Words
    vertex_classes: Words


@inline
def listed(s: Search, which: int) -> Words:
    return s.memory + s.memory[which]


@inline
def sizes_of(s: Search, frame: Words) -> Words:
    return frame + (FIELDS + 2 * s.words)


@inline
def slack_of(s: Search, frame: Words) -> int:
    """The weight of the classes that a clique above the bound can still afford to miss."""
    return frame[LIVE] - SCALE * (s.memory[BOUND] + 1 - frame[WEIGHT])
