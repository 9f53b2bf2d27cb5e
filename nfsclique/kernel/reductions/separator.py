"""Small separators: a few vertices without which the conflict graph falls into large parts.

Branching on those first makes the parts add up, where otherwise their trees would multiply.
"""

from typing import Any

from numpy.typing import NDArray

from nfsclique.jit import entry

Array = NDArray[Any]

_LARGEST = 12  # vertices of a separator
_WORTH = 12  # vertices that each of them must cut off
_UNSEEN, _SEEN = range(2)


@entry("UniTuple(i8, 2)(i8[::1], i4[::1], i8, i8, i4[:,::1])", allocates=False)
def separating_vertex(
    starts: Array, targets: Array, seed: int, budget: int, memory: Array
) -> tuple[int, int]:
    """The vertex of highest degree in the best separator found, or -1; and the steps taken.

    A region grows from `seed`, always by the vertex on its border that widens the border least.
    """
    n, (state, unseen, border) = len(starts) - 1, (memory[0], memory[1], memory[2])
    for v in range(n):
        state[v], unseen[v] = _UNSEEN, starts[v + 1] - starts[v]
    width, inside, steps, best, best_worth, joining = 0, 0, 0, -1, _WORTH - 1, -1
    while steps < budget:
        for at in range(starts[joining] if inside else 0, starts[joining + 1] if inside else 1):
            v = targets[at] if inside else seed
            if state[v] == _UNSEEN:
                state[v], border[width] = _SEEN, v
                width, steps = width + 1, steps + starts[v + 1] - starts[v]
                for other in range(starts[v], starts[v + 1]):
                    unseen[targets[other]] -= 1
        if not width:
            break
        least = highest = 0
        for i in range(width):
            v, u = border[i], border[highest]
            least = i if unseen[v] < unseen[border[least]] else least
            highest = i if starts[v + 1] - starts[v] > starts[u + 1] - starts[u] else highest
        worth = min(inside, n - inside - width) // width
        if width <= _LARGEST and worth > best_worth:
            best, best_worth = border[highest], worth
        joining, border[least] = border[least], border[width - 1]
        width, inside, steps = width - 1, inside + 1, steps + 2 * width
    return best, steps
