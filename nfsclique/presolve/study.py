"""The study of one part with a matrix: a first clique, an order, bounds, and a strategy."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from nfsclique.certificate import Ints
from nfsclique.graph.build import conflicts_of
from nfsclique.graph.graph import DenseGraph
from nfsclique.heuristics.cover import colour_by_conflicts
from nfsclique.presolve.blocks import Blocks, find_blocks, promises_blocks
from nfsclique.presolve.ceilings import ceilings_of
from nfsclique.presolve.fractional import RootLP
from nfsclique.presolve.interim import Interim, Report
from nfsclique.presolve.ordering import independent_sets, smallest_degree_last
from nfsclique.presolve.settings import Settings
from nfsclique.presolve.signs import is_symmetric, looks_random
from nfsclique.problem import Clique, Ordering, Part, Problem, Strategy
from nfsclique.search.engine import Engine
from nfsclique.search.primal import PrimalHeuristic
from nfsclique.search.sampling import sample_tree
from nfsclique.search.settings import LARGEST_CORE
from nfsclique.search.stack import WORK_PER_SECOND

MOST_EFFORT = WORK_PER_SECOND // 4  # for any one step but the LP
_EASY = WORK_PER_SECOND // 5  # a search this short is just run
_HOPELESS = 3600 * WORK_PER_SECOND
_UNKNOWN = 100 * WORK_PER_SECOND  # what a rival must beat, to replace orbits of unknown cost
_MOST_SAMPLING = 2 * WORK_PER_SECOND
_MOST_LP_EFFORT = 8 * WORK_PER_SECOND
_THIN, _NARROW, _WIDE = 3, 10, 60  # paths in a sample of the tree
_CLASSES_DENSITY = 0.55  # below this, independent sets are too large to find and too weak to help
_SPARSE = 40  # conflicts for each vertex, up to which the methods that work on lists are tried


class Study:
    """Making one takes a glance at the graph. `finish` does as much more as the search merits."""

    def __init__(self, graph: DenseGraph, floor: int, settings: Settings, report: Report) -> None:
        """Cliques of up to `floor` vertices are of no interest."""
        self.start: Clique = ()
        self.may_reduce = True
        self._graph, self._floor, self._settings, self._report = graph, floor, settings, report
        self._forced = settings.effort is not None
        self._heuristics = [PrimalHeuristic(graph.rows, 0)]
        self._blocks: list[Blocks] = []
        self._upper_bound = graph.vertices
        self._look(min(5000 + 10 * graph.vertices, MOST_EFFORT))
        self._best = self._laid_out(smallest_degree_last(graph), "degree")
        self._work = 0.0
        if 0 < graph.vertices <= LARGEST_CORE:
            self._work = self._cost(self._best)

    @property
    def is_easy(self) -> bool:
        return self._work < _EASY

    def finish(self) -> Part:
        steps = self._try_orbits, self._try_lists, self._try_classes, self._try_blocks
        for step in (*steps, self._try_reducing):
            if not self._is_settled():
                step()
        part = self._best
        if self._blocks:
            blocks = min(self._blocks, key=lambda blocks: blocks.bound)
            part = part.certified(blocks=blocks.block_of[part.order], block_bounds=blocks.bounds)
            self._best = replace(part, ceilings=np.minimum(part.ceilings, blocks.bound))
        if not self._is_settled():
            self._try_lp()
        return self._best

    def _is_settled(self) -> bool:
        return self.is_easy or (self._upper_bound <= self._bound and not self._forced)

    @cached_property
    def _has_structure(self) -> bool:
        return not looks_random(self._graph)

    @property
    def _sparse(self) -> bool:
        conflicts = (self._graph.vertices - 1) * (1 - self._graph.density)
        return conflicts <= _SPARSE and self._graph.density > 0.75 and self._has_structure

    @property
    def _bound(self) -> int:
        return max(self._floor, len(self.start))

    @property
    def _effort(self) -> int:
        return self._settings.effort or int(min(self._work / 10, MOST_EFFORT))

    def _allows(self, strategy: Strategy) -> bool:
        return self._settings.strategy in (None, strategy)

    def _look(self, work: int) -> None:
        """Run the local search."""
        for heuristic in self._heuristics:
            found = heuristic.run(work // len(self._heuristics), 0)
            self.start = max(self.start, self._settings.handicapped(found), key=len)
        self._report(Interim(self.start, self._upper_bound))

    def _note_bound(self, bound: int) -> None:
        self._upper_bound = min(self._upper_bound, bound)
        self._report(Interim(self.start, self._upper_bound))

    def _note_blocks(self, blocks: Blocks) -> None:
        self._blocks.append(blocks)
        self._note_bound(blocks.bound)

    def _laid_out(self, order: Ints, ordering: Ordering) -> Part:
        ceilings, colours = ceilings_of(self._graph.matrix(order), self._settings.most_coloured)
        if len(colours):
            self._note_blocks(Blocks.of_colours(colours[np.argsort(order)]))
        return Part(order, ceilings, ordering).certified(colours=colours)

    def _try_orbits(self) -> None:
        forced = self._settings.strategy == "orbits"
        if forced or (self._allows("orbits") and is_symmetric(self._graph)):
            self._best = self._best.searched_by("orbits")
            self._work = min(self._work, self._cost(self._best, _THIN))

    def _try_lists(self) -> None:
        if self._sparse:
            conflicts = conflicts_of(self._graph)
            self._heuristics.append(PrimalHeuristic(conflicts, 0))
            self._note_blocks(Blocks.of_colours(colour_by_conflicts(conflicts, passes=40)))
        self._look(self._effort // 2)

    def _try_classes(self) -> None:
        wanted = self._settings.ordering
        self._work = self._cost(self._best)  # with the better clique that there may now be
        dense = self._graph.density >= _CLASSES_DENSITY
        if wanted == "classes" or (wanted is None and dense and not self.is_easy):
            order = independent_sets(
                self._graph, self._best.order, self._effort // self._best.highest + 1
            )
            self._consider(
                self._laid_out(order, "classes").searched_by(self._best.strategy),
                wanted is not None,
            )

    def _try_blocks(self) -> None:
        if self._forced or (self._work > 5 * _EASY and promises_blocks(self._graph)):
            self._note_blocks(find_blocks(self._graph, self._effort))

    def _try_reducing(self) -> None:
        forced = self._settings.strategy == "reduce"
        hopeful = self._allows("reduce") and self._work > 5 * _EASY and self._sparse
        if self.may_reduce and (forced or hopeful):
            part = self._laid_out(np.arange(self._graph.vertices, dtype=np.int32), "conflicts")
            self._consider(part.searched_by("reduce"), forced, _THIN)

    def _try_lp(self) -> None:
        forced = self._settings.strategy == "lp"
        if not (forced or (self._allows("lp") and self._work > 5 * _EASY and self._has_structure)):
            return
        effort = self._settings.effort or min(self._work / 8, _MOST_LP_EFFORT)
        root = RootLP(self._graph.matrix(self._best.order), self._best.highest)
        while root.improve(self._bound, effort, forced):
            self._note_bound(root.bound)
            self._look(min(self._effort, root.work // 20) // 2)
        self._best = root.applied_to(self._best)
        self._note_bound(root.bound)
        if self._is_settled() or not (forced or root.promises(self._bound)):
            return
        # Its nodes cost too much to sample, so where nothing else has a chance it is just taken.
        part = self._best.searched_by("lp")
        if (
            forced
            or self._work >= _HOPELESS
            or self._cost(part, 2, effort, self._work) < self._work
        ):
            self._best = part

    def _consider(self, part: Part, forced: bool, width: int = _NARROW) -> None:
        """Go on with this one if its tree is the smaller."""
        if forced or self._is_settled():
            self._best = part if forced else self._best
            return
        if self._work == math.inf and self._best.strategy == "orbits":
            # Orbits are slow to sample, so an unknown cost is no sign of a large tree.
            self._work = _UNKNOWN
        choices, costs = (
            (self._best, part),
            [self._work, self._cost(part, width, enough=1000 * self._work)],
        )
        # So rough a sample can be far out. The longer the search, the more a second look is worth.
        stake = min(min(costs) / 40, _MOST_SAMPLING)
        if stake > _EASY / 4 and max(costs) < min(costs) * (10 if stake < _EASY else 1000):
            wide = [
                self._cost(
                    c,
                    _WIDE if c.strategy == "kernel" or stake == _MOST_SAMPLING else _NARROW * 2,
                    max(stake, MOST_EFFORT),
                )
                for c in choices
            ]
            costs = wide if max(wide) < math.inf else costs
        best = min((0, 1), key=lambda i: (costs[i], choices[i].highest))
        self._best, self._work = choices[best], costs[best]

    def _cost(
        self, part: Part, width: int = _NARROW, budget: float = 0, enough: float = math.inf
    ) -> float:
        """Roughly the work that the search would take; infinite if it is too deep to sample."""
        if self._forced or self._settings.strategy == "hunt":
            return math.inf
        problem = Problem(self._graph, (part,))
        if not (root := problem.root(self._bound)).todo:
            return 0.0
        stack, rng = Engine(problem).stack(), np.random.default_rng(0)
        budget = budget or min(max(self._work / 5, MOST_EFFORT / 4), 2 * MOST_EFFORT)
        size = sample_tree(
            stack, [root], self._bound, rng, width, 500, lambda: stack.work > budget, enough
        )
        if size is None and width == _NARROW and self._work:
            return self._cost(part, _THIN, budget, enough)
        return math.inf if size is None else size.work
