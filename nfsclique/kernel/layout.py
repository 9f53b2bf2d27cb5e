"""The arena: one array of words that holds a thread's counters, scratch space and stack.

Everything in it refers to everything else by offset, so it can be copied to make it larger.
A subgraph in the arena is a bit matrix whose row v is v and its neighbours, and a list of names:
the position in the problem's order that each of its vertices stands for.
"""

from dataclasses import dataclass
from typing import Self

from nfsclique.jit.cpu import cpu

LANES = 8 if cpu().has("avx512f") else 4  # words in a vector
NEVER = 2**40
NARROW = 8  # the most words that are kept in registers; wider sets are searched in loops

# Counters, at the start of the arena.
BOUND = 0  # only cliques larger than this are wanted
NODES, WORK, STOP = 1, 2, 3  # the search pauses when WORK reaches STOP
TOP = 4  # the deepest frame, or 0
FOUND = 5  # the size of the clique in BEST
NEXT_ROOT = 6  # how many of the root's children have been started
CAPACITY, NEEDED = 7, 8  # the search pauses if it needs a larger arena
BRANCHED = 9  # whether any child has been started since the subproblem was loaded
# The fields of Tuning, in order.
MOST_CLASSES, RENUMBER_AT, SMALLEST_LAST_AT, CLASSES_AT, CLASSES_BEYOND = range(10, 15)
TOGETHER_AT, RESORT, PARTITE, RETRY_AT, WIDEST = range(15, 20)
# Offsets of the lists that are as long as the graph, and of the stack that follows them.
CLIQUE, BEST, MEMBERS, PLACE, KEYS, SPARE, STACK = range(20, 27)
CREDIT = 27  # the simplicial rule is tried while this is above 0

# Scratch space of a fixed size.
_STEPS = 128  # a propagation forces each class, and opens each group, at most once
CLASSES = 32
KILLED = CLASSES + 64 * NARROW
CAUSES = KILLED + _STEPS * NARROW
OWNERS = CAUSES + _STEPS * NARROW
GROUPS = OWNERS + _STEPS
LOSSES = GROUPS + 64
BLOCK = LOSSES + 64
UNIONS = BLOCK + 64
BATCHES = UNIONS + 256 * LANES

# A batch is the colourings of COUNT children of the frame OWNER, each with ROOM classes. It goes
# by that frame's depth, and is made again if a deeper frame has taken its place.
OWNER, ROOM, COUNT, COLOURS = 0, 1, 2, 8
BATCH, KEPT_BATCHES = COLOURS + 64 * NARROW * LANES, 4
FIXED = BATCHES + KEPT_BATCHES * BATCH

# A frame is these fields and then three sets. Its children are the TODO vertices of BRANCHING,
# lowest first. Each vertex of BRANCHING joins DONE, the children's candidates, after its turn.
# The next AHEAD of them are in its batch.
PARENT, ROWS, NAMES, WORDS, SIZE, STAGE, BRANCHES, AHEAD, SETS = range(9)
DONE, BRANCHING, TODO = range(3)

# A frame's stages. Until it is bounded, all its candidates are in BRANCHING and TODO.
READY = 0  # has children to search
FRESH = 1  # is to be bounded
SORTED = 2  # likewise, and is not to be renumbered again
TO_COMPACT = 3  # is to be reduced and renumbered first, where that pays
GIVEN = 4  # came from outside with a branching set of its own, which must be kept


@dataclass(frozen=True)
class Tuning:
    """When each technique is used. No value changes an answer, and tests use extreme ones."""

    most_classes: int = 58
    """Propagate over this many classes. The rest of the 63 columns take refuted vertices."""
    renumber_at: int = 9
    """Renumber a node that has this many branches."""
    smallest_last_at: int = 20
    """With this many, or more if it has little room, sort it smallest-degree-last."""
    classes_at: int = 160
    """Also put large classes first, if its branches times its room come to this."""
    classes_beyond: int = 20
    """Only room beyond this counts. With less, a random graph's children inherit too little."""
    together_at: int = 200
    """Colour siblings together if they have about this many candidates for each word."""
    resort: bool = True
    partite: bool = False
    retry_at: int = 10
    """With this many classes, go on refuting until five vertices have resisted."""
    widest: int = NARROW
    """The most words to search in registers."""

    @property
    def direction(self) -> int:
        """The direction in which the root's children are taken.

        By degree, the largest come first, and the small ones fill the gaps at the end. Class by
        class, going up means that each child needs just one vertex more than those before it.
        """
        return -1 if self.resort else 1

    @classmethod
    def of(cls, ordering: str, weighted: bool = False) -> Self:
        """An order by classes or weights is worth more than sorting by degree, so it is kept."""
        if ordering == "colouring":
            return cls(smallest_last_at=10, classes_beyond=0)
        if ordering != "degree":
            return cls(resort=False, partite=True, retry_at=64)
        return cls(renumber_at=12, smallest_last_at=12, classes_at=NEVER) if weighted else cls()
