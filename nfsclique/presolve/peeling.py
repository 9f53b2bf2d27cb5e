"""Peeling: a graph loses each vertex whose neighbourhood cannot hold a wanted clique."""

import numpy as np
from numpy.typing import NDArray

from nfsclique.graph.build import SMALL
from nfsclique.graph.graph import DenseGraph, SparseGraph, Vertices
from nfsclique.graph.peeling import Decomposition, core_decomposition, leading_clique
from nfsclique.model.certificate import Ints, no_ints
from nfsclique.model.postsolve import Peeling
from nfsclique.model.problem import Clique
from nfsclique.model.scale import plain_bound, weigh
from nfsclique.presolve.interim import Interim, renamed
from nfsclique.presolve.state import State
from nfsclique.search.primal import PrimalHeuristic
from nfsclique.search.renumbering import matrix_of
from nfsclique.search.root.ceilings import ceilings_of
from nfsclique.search.root.ordering import peeling_order
from nfsclique.search.source import Source
from nfsclique.search.stack import MOST_EFFORT

Longs = NDArray[np.int64]

_ROUNDS = 8  # of peeling by weight
_DENSEST = 0.5  # of a matrix that is worth a try
_WORTH_PEELING = 0.75  # the share of a matrix's vertices that peeling must get below
_READS_A_WORK = 400  # list entries that are copied in a unit of work


def peel(state: State) -> None:
    graph = state.graph
    if isinstance(graph, SparseGraph):
        _peel_lists(state, graph)
    elif isinstance(graph, DenseGraph) and not graph.weights:
        is_promising = graph.vertices > SMALL and graph.density < _DENSEST
        if is_promising or state.settings.effort:
            _peel_matrix(state, graph)


def _peel_matrix(state: State, graph: DenseGraph) -> None:
    """It pays where one clique stands out, as the inliers do in a consistency graph."""
    order, earlier = peeling_order(graph)
    cores, known = np.maximum.accumulate(earlier[::-1])[::-1], state.known
    _offer(state, tuple(sorted(order[: leading_clique(earlier)].tolist())))
    kept = _with_the_clique(state, order, int(np.count_nonzero(cores >= _floor(state))))
    if kept < _WORTH_PEELING * len(order):
        _record(state, order[kept:][::-1])
        _go_on_with(state, order[:kept])
    else:
        state.known = known


def _peel_lists(state: State, graph: SparseGraph) -> None:
    """By degrees or weights, and then from the end of the order by the colours of neighbours."""
    largest, whole = state.settings.engine.largest_core, core_decomposition(graph)
    if graph.weights:
        units, order = graph.weights.units, whole.order
        _offer(state, (int(units.argmax()),))
        _offer(state, _look_among(state, order[:largest], MOST_EFFORT // 4))
        removed = _too_light(graph, units, _floor(state))
        order = order[~np.isin(order, removed, kind="table")]
        ceilings, colours = ceilings_of(Source.sparse(graph, order), 0, units[order])
    else:
        left = whole.above(_floor(state))
        ceilings, colours = ceilings_of(Source.of_lists(left.starts, left.earlier), 0)
        if state.instance.question.has_incumbent:
            _offer(state, left.greedy_clique(ceilings))
            _look_if_it_pays(state, left, ceilings)
        order = left.above(_floor(state)).order
        removed = whole.order[len(order) :][::-1]
    _record(state, removed)
    kept = _with_the_clique(state, order, _still_open(state, ceilings))
    if kept < len(order):
        _record(state, order[kept:][::-1], colours[: len(order)][np.argsort(order)])
    if kept <= largest:
        _go_on_with(state, order[:kept])
    else:
        state.names, state.is_final = order[:kept], True
        state.ceilings, state.colours = ceilings[:kept], colours[:kept]


def _still_open(state: State, ceilings: Vertices) -> int:
    """How many positions there are, up to the last at which a wanted clique could end."""
    return int(np.flatnonzero(ceilings > _floor(state)).max(initial=-1)) + 1


def _with_the_clique(state: State, order: Ints, kept: int) -> int:
    """So many, or a few more if the other steps can then follow."""
    inside = np.flatnonzero(np.isin(order, _relied_on(state)))
    is_in_reach = kept and len(inside) and inside[-1] < max(2 * kept, SMALL)
    return max(kept, int(inside[-1]) + 1) if is_in_reach else kept


def _go_on_with(state: State, kept: Ints) -> None:
    # Further steps would lose a clique that has been peeled itself.
    state.is_final = not np.isin(_relied_on(state), kept).all() or not len(kept)
    state.keep(kept)


def _look_if_it_pays(state: State, left: Decomposition, ceilings: Vertices) -> None:
    """A better clique may leave few enough for a matrix. It is worth a share of the search."""
    largest = state.settings.engine.largest_core
    if _still_open(state, ceilings) > largest:
        open_ = np.diff(left.starts)[ceilings > _floor(state)]
        work = min(MOST_EFFORT, int(np.square(open_, dtype=float).sum()) // _READS_A_WORK)
        if work > MOST_EFFORT // 50:
            _offer(state, _look_among(state, left.order[:largest], work))


def _relied_on(state: State) -> Clique:
    """A clique that did not raise the floor need not be kept."""
    return state.known if _floor(state) > state.instance.floor else ()


def _record(state: State, removed: Ints, colours: Ints | None = None) -> None:
    clique, colours = (
        np.array(_relied_on(state), np.int32),
        no_ints() if colours is None else colours,
    )
    state.records.append(Peeling(removed=removed, clique=clique, colours=colours))


def _floor(state: State) -> int:
    best = weigh(state.instance.graph, state.known) - state.instance.question.ties
    return max(best, state.instance.floor)


def _offer(state: State, clique: Clique) -> None:
    if state.instance.question.has_incumbent:
        clique, graph = state.settings.handicapped(clique), state.graph
        state.known = max(state.known, clique, key=lambda own: weigh(graph, own))
        state.report(Interim(state.known, plain_bound(graph, graph.vertices)))


def _look_among(state: State, densest: Ints, work: int) -> Clique:
    if not state.instance.question.has_incumbent:
        return ()
    weights = state.graph.weights.units[densest] if state.graph.weights else None
    return renamed(
        PrimalHeuristic(matrix_of(state.graph, densest), 0, weights).run(work, 0), densest
    )


def _too_light(graph: SparseGraph, units: Longs, floor: int) -> Ints:
    """The vertices that weigh too little even with all their neighbours, as they go."""
    kept, removed = np.ones(len(units), np.bool_), no_ints()
    for _ in range(_ROUNDS):
        light = kept & (units + _sums(graph.starts, (units * kept)[graph.targets]) <= floor)
        kept, removed = kept & ~light, np.append(removed, np.flatnonzero(light).astype(np.int32))
        if 20 * np.count_nonzero(light) <= np.count_nonzero(kept):
            break
    return removed


def _sums(starts: Longs, values: Longs) -> Longs:
    """Of each list. The running total may wrap round, which leaves the differences right."""
    return np.diff(np.append(0, values.cumsum())[starts])
