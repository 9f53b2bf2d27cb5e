"""What presolve has left of the graph so far, and its records of how."""

from dataclasses import dataclass, field

import numpy as np

from nfsclique.graph.build import with_weights
from nfsclique.graph.graph import ComplementGraph, DenseGraph, Graph, Vertices
from nfsclique.graph.weights import Weights
from nfsclique.model.certificate import Ints, no_ints
from nfsclique.model.instance import Instance
from nfsclique.model.postsolve import Peeling, Postsolve, Record
from nfsclique.model.problem import Clique
from nfsclique.model.scale import weigh
from nfsclique.model.stats import Stats
from nfsclique.presolve.interim import Report
from nfsclique.presolve.race import Race
from nfsclique.search.renumbering import matrix_of
from nfsclique.strategies.settings import Settings


@dataclass
class State:
    instance: Instance
    settings: Settings
    report: Report
    graph: Graph
    """What is left, with its weights as they now are."""
    names: Ints
    """The instance's number for each of its vertices, or a higher one if a struction made it."""
    records: list[Record] = field(default_factory=list)
    known: Clique = ()
    """The best clique so far, in the instance's numbers."""
    groups: list[Ints] | None = None
    """The vertices of each part, once the graph has been taken apart."""
    ceilings: Vertices | None = None
    """Set if what is left is too large for a matrix. `names` is then its order."""
    colours: Ints = field(default_factory=no_ints)
    """The colouring behind those ceilings."""
    race: Race | None = None
    """Of all that is left, if it has had a glance."""
    is_final: bool = False
    """No further step is to be taken."""
    stats: Stats = field(default_factory=Stats)

    @property
    def offset(self) -> int:
        return sum(record.gain for record in self.records)

    @property
    def floor(self) -> int:
        """Cliques of what is left that weigh up to this are of no interest."""
        best = weigh(self.instance.graph, self.known)
        return max(0, max(best, self.instance.floor) - self.offset)

    def keep(self, chosen: Ints) -> None:
        """Go on with only these vertices."""
        self.graph, self.names, self.race = induced(self.graph, chosen), self.names[chosen], None

    def postsolve(self) -> Postsolve:
        only_peeled = all(isinstance(record, Peeling) for record in self.records)
        if only_peeled and self.groups is None:
            return Postsolve(tuple(self.records))
        return Postsolve(tuple(self.records), self.graph, self.names)


def induced(graph: Graph, chosen: Ints) -> Graph:
    """Lists of conflicts stay lists, and need `chosen` in increasing order. Else a matrix."""
    weights = Weights(graph.weights.units[chosen]) if graph.weights else None
    if isinstance(graph, ComplementGraph):
        return with_weights(ComplementGraph(graph.conflicts.induced(chosen)), weights)
    if isinstance(graph, DenseGraph) and np.array_equal(chosen, np.arange(graph.vertices)):
        return graph
    return with_weights(DenseGraph(matrix_of(graph, chosen), range(len(chosen))), weights)
