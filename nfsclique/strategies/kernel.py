"""The kernel alone, which takes every question. Its rivals are its orders."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from nfsclique.model.problem import Part
from nfsclique.model.question import Keeps
from nfsclique.search.root.ordering import independent_sets, smallest_degree_last
from nfsclique.search.settings import LARGEST_CORE
from nfsclique.search.stack import WORK_PER_SECOND
from nfsclique.strategies.contest import Contest, Rival
from nfsclique.strategies.strategy import Strategy

_WORTH_MORE_ORDERS = 4 * WORK_PER_SECOND
_SHALLOW = 48  # vertices in a clique, beyond which the order by degree puts classes first too
_CLASSES_DENSITY = 0.55  # below this, independent sets are too large to find and too weak to help


class Kernel(Strategy):
    name = "kernel"
    keeps = Keeps.EACH_CLIQUE
    takes_weights = True

    def propose(self, contest: Contest) -> Iterator[None]:
        graph, weights, wanted = contest.graph, contest.weights, contest.settings.ordering
        if wanted == "degree" or not contest.fits("other orders", LARGEST_CORE):
            return
        order = contest.orders[0].order
        if weights is not None and wanted != "classes":  # lightest first, as in Cliquer
            lightest_first = order[np.argsort(weights[order], kind="stable")]
            _enter(contest, contest.laid_out(lightest_first, "weight"))
        has_classes = (
            wanted == "classes" or weights is not None or graph.density >= _CLASSES_DENSITY
        )
        if has_classes and wanted != "weight":
            _enter(contest, _by_classes(contest))
        # Where structure makes many degrees equal, the numbering would decide how ties are broken.
        if not contest.has_structure:
            return
        yield
        while contest.stake < _WORTH_MORE_ORDERS:
            yield
        if contest.leader.ordering == "classes":
            _enter(contest, _by_classes(contest), "larger classes")
        elif contest.leader.ordering == "degree":
            # It makes some structured trees a third of the size, and others larger.
            if weights is None and contest.bound <= _SHALLOW:
                _enter(contest, replace(contest.orders[0], ordering="colouring"), "in each node")
            if 4 * len(np.unique(graph.degrees)) < len(order):
                shuffled = smallest_degree_last(graph, 1)
                _enter(contest, contest.laid_out(shuffled, "degree"), "other ties")


def _by_classes(contest: Contest) -> Part:
    order, weights = contest.orders[0].order, contest.weights
    classes = contest.orders[0].highest
    if weights is not None:
        order, classes = order[np.argsort(-weights[order], kind="stable")], len(order) // 4
    contest.spent += contest.effort
    budget = contest.effort // max(1, classes) + 1
    return contest.laid_out(independent_sets(contest.graph, order, budget), "classes")


def _enter(contest: Contest, part: Part, variant: str = "") -> None:
    contest.orders.append(part)
    if not variant or contest.leader.strategy == Kernel.name:  # or it is for the leader's strategy
        contest.enter(Rival(part, variant=variant))
