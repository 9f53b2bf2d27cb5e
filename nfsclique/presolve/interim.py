"""What presolve knows between its steps, for whoever may have to answer before it ends."""

from collections.abc import Callable
from typing import NamedTuple

from nfsclique.graph.graph import Vertices
from nfsclique.problem import Clique
from nfsclique.trail import Reduction


class Interim(NamedTuple):
    clique: Clique
    upper_bound: int
    reduction: Reduction | None = None
    """If set, the clique is of its core, and is lifted only if it turns out to be the answer."""

    @property
    def size(self) -> int:
        return len(self.clique) + (self.reduction.offset if self.reduction else 0)


Report = Callable[[Interim], object]


def renamed(clique: Clique, names: Vertices) -> Clique:
    return tuple(names[list(clique)].tolist())
