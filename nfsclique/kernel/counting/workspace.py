"""One thread's workspace: what to count, and what it has counted since it was last read."""

from nfsclique.jit import inline, inner
from nfsclique.jit.pointers import Words
from nfsclique.kernel import layout as at

LARGEST = 0  # only the largest cliques are wanted, so BOUND rises to one below the largest met
MOST = 1  # no clique of more vertices is wanted
MAXIMAL, LISTING = 2, 3
EXCLUDED = 4  # where the arena holds what maximal.py keeps, or 0 if that is still to be made
FIRST_ENTRY, NEXT_ENTRY, LAST_ENTRY = 5, 6, 7  # the search pauses once it has passed the last
PER_VERTEX = 8  # where the table of per_vertex.py is, or 0
TRIANGLES = 9  # where the space of triangles.py is, or 0
COUNTS = 10  # of the cliques of each size, up to the first entry

# While listing, the entries are each clique's vertices, with the last one inverted.
# Otherwise an entry is a clique's size, and the size of another clique that is joined to it.
SHIFT = 32


@inner
def enter_clique(arena: Words, workspace: Words, size: int) -> None:
    """Count the growing clique."""
    workspace[COUNTS + size] += 1
    if workspace[LISTING]:
        clique, entries = arena + arena[at.CLIQUE], workspace + workspace[NEXT_ENTRY]
        for i in range(size):
            entries[i] = clique[i]
        entries[size - 1] = ~clique[size - 1]
        workspace[NEXT_ENTRY] += size


@inline
def enter_subsets(workspace: Words, size: int, free: int) -> None:
    """Count a clique of `size` with each non-empty subset of `free` more vertices."""
    workspace[workspace[NEXT_ENTRY]] = size << SHIFT | free
    workspace[NEXT_ENTRY] += 1
