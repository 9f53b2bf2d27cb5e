"""The postsolve stack: a typed record of each step that presolve took, in the graph's own numbers.

Undoing the records, last first, lifts a clique of the *core*, which is what presolve left, to one
of the graph. The audit replays them, first to last, with code of its own.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from nfsclique.graph.graph import Graph
from nfsclique.model.certificate import Ints, no_ints
from nfsclique.model.tally import Tally
from nfsclique.model.trail import IN, OUT, lift

States = NDArray[np.uint8]


@dataclass(frozen=True, eq=False, kw_only=True)
class Record:
    """A run stores its fields, which are arrays, whole numbers or tallies."""

    gain: int = 0
    """The weight that a clique gains when this is undone."""
    tally: Tally = field(default_factory=lambda: {0: 1})
    """In a count, the ways in which a clique can gain, by the number of vertices."""

    def undo(self, states: States) -> States:
        """Given which vertices a clique has after this step, which it has before."""
        return states


@dataclass(frozen=True, eq=False, kw_only=True)
class Fixing(Record):
    """The vertices that every clique must hold. It is the first record, if it is there.

    All that follows it numbers the vertices by their places in `kept`.
    """

    clique: Ints
    kept: Ints
    """Their common neighbours, in increasing order."""
    is_core: int
    """1 if the subgraph on those stands in for the core, as the graph itself otherwise may."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Peeling(Record):
    """Vertices that are in no clique which is wanted, given that `clique` is known."""

    removed: Ints
    """In the order in which they went."""
    clique: Ints
    """Either none of it is removed, or the problem's start is as good."""
    colours: Ints = field(default_factory=no_ints)
    """If neighbours of one colour count as one: of the vertices that were left, lowest first."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Reductions(Record):
    trail: Ints
    made: int = 0
    """How many new vertices its structions make."""

    def undo(self, states: States) -> States:
        return lift(self.trail, states)


@dataclass(frozen=True, eq=False, kw_only=True)
class SolvedParts(Record):
    """Components of the conflicts that were small enough to solve on the spot."""

    kept: Ints
    """The vertices of all the others."""
    clique: Ints
    """A best one of those that were solved."""

    def undo(self, states: States) -> States:
        states[self.clique] = IN
        return states


RECORDS: dict[str, type[Record]] = {
    "fixing": Fixing,
    "peeling": Peeling,
    "reductions": Reductions,
    "solved parts": SolvedParts,
}
"""By the names that a run stores."""


@dataclass(frozen=True, eq=False)
class Postsolve:
    records: tuple[Record, ...] = ()
    core: Graph | None = None
    """None if the graph itself will do: it has one part, whose order leaves out what was peeled."""
    names: Ints = field(default_factory=no_ints)
    """The graph's number for each vertex of the core, or a higher one if a struction made it."""

    @property
    def offset(self) -> int:
        """The weight that a clique of the core gains when it is lifted."""
        return sum(record.gain for record in self.records)

    @property
    def fixing(self) -> Fixing | None:
        return next((first for first in self.records[:1] if isinstance(first, Fixing)), None)

    @property
    def within(self) -> "Postsolve":
        """What was done to the subgraph that the fixed vertices leave."""
        assert self.fixing
        if self.fixing.is_core:
            return Postsolve(self.records[1:])
        return replace(self, records=self.records[1:])

    def lifted(self, clique: Sequence[int], vertices: int) -> tuple[int, ...]:
        """A clique of the core, as one of the graph of that many vertices."""
        if fixing := self.fixing:
            others = fixing.kept[list(self.within.lifted(clique, len(fixing.kept)))]
            return tuple(sorted([*fixing.clique.tolist(), *others.tolist()]))
        if self.core is None:
            return tuple(clique)
        made = sum(record.made for record in self.records if isinstance(record, Reductions))
        states = np.full(vertices + made, OUT, np.uint8)
        states[self.names[list(clique)]] = IN
        for record in reversed(self.records):
            states = record.undo(states)
        return tuple(np.flatnonzero(states[:vertices]).tolist())


NOTHING_DONE = Postsolve()
