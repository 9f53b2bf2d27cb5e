"""Whether to reduce a graph's conflicts, and by which rules."""

import numpy as np
from numpy.typing import NDArray

from nfsclique.graph.build import conflicts_of, with_weights
from nfsclique.graph.graph import ComplementGraph, DenseGraph, Graph
from nfsclique.graph.listing import lists_of
from nfsclique.graph.weights import Weights
from nfsclique.kernel.reductions.loop import ALL_RULES, DELETING_RULES, STRUCTIONS
from nfsclique.kernel.reductions.weighted_loop import NO_STRUCTIONS
from nfsclique.model.certificate import Ints
from nfsclique.model.postsolve import Reductions
from nfsclique.model.scale import plain_bound
from nfsclique.model.trail import OPEN, renamed_trail
from nfsclique.presolve.components import components_of_matrix
from nfsclique.presolve.interim import Interim, renamed
from nfsclique.presolve.state import State
from nfsclique.search.primal import PrimalHeuristic
from nfsclique.search.reducing import Reduced, reduce_conflicts
from nfsclique.search.root.signs import looks_random
from nfsclique.search.subsolver import SMALL
from nfsclique.search.weighted_reducing import STAGES, Residue, Stage
from nfsclique.strategies.settings import NO_REDUCTIONS, Settings

_FEW_CONFLICTS = 64  # for each vertex, on average
_FEW_WITH_WEIGHTS = 8
_MOST_ENDS = 2 * 10**6  # of conflicts, that are listed just because a matrix falls apart
_LOW_DEGREE = 4
_WORTH_FOLDING = 0.85  # the share of the vertices that folding must get below
_GROWTH = 8  # edges that a fold may add to a graph that is too large for the kernel anyway
_WORTH_WEIGHTS = 0.25  # the share that structions must get below, in a graph without weights
_SLOW_TO_REDUCE = 80_000  # vertices, of which the first rules may take a second
_STALLED = 0.995  # the share that a stage of trials must get below, for the next to be run
_WORK, _REWARD = 500_000, 1000  # for a stage, and for each vertex that it removes


def reduce(state: State) -> None:
    graph, settings = state.graph, state.settings
    if settings.rules == NO_REDUCTIONS or not (settings.rules is not None or _is_promising(graph)):
        return
    if isinstance(graph, ComplementGraph):
        lists_of(graph.conflicts)  # if they are still to be made, this way is quickest
    if graph.weights:
        _reduce_weighted(state, graph.weights.units)
    else:
        _reduce_unweighted(state)


def _reduce_unweighted(state: State) -> None:
    graph, settings = state.graph, state.settings
    if graph.vertices > _SLOW_TO_REDUCE:
        _report_a_first_clique(state)
    conflicts, names, ends, trail, taken, *_ = _reduced(graph, settings)
    # A large nearly complete graph is searched by its conflicts, even if none could be removed.
    fits = isinstance(graph, DenseGraph) and graph.vertices <= settings.engine.largest_core
    if fits and len(ends) == 1 and not len(trail):
        return
    state.records.append(Reductions(trail=renamed_trail(trail, state.names), gain=taken))
    state.graph, state.names, state.race = ComplementGraph(conflicts), state.names[names], None
    if settings.rules is None and (fits or _largest(ends) <= SMALL):
        return
    after = _after_structions(
        state, _whole(state, np.ones(len(names), np.int64))._replace(ends=ends)
    )
    if not after:
        return
    # Weights cost a part its symmetry and the faster kernel, if it is small enough for those.
    worth = (
        _WORTH_FOLDING if _largest(after.ends) > settings.engine.largest_core else _WORTH_WEIGHTS
    )
    if settings.rules is not None or len(after.names) < worth * len(names):
        _go_on_with(state, after)


def _reduce_weighted(state: State, weights: NDArray[np.int64]) -> None:
    settings, whole = state.settings, _whole(state, weights)
    kept = whole.after(Stage(NO_STRUCTIONS), *_budget(settings, whole))
    after = _after_structions(state, kept) or kept
    is_large = _largest(kept.ends) > settings.engine.largest_core
    pays = is_large or len(after.names) < _WORTH_FOLDING * len(kept.names)
    _go_on_with(state, after if pays or settings.rules is not None else kept)


def _largest(ends: Ints) -> int:
    return int(np.diff(ends, prepend=0).max(initial=0))


def _whole(state: State, weights: NDArray[np.int64]) -> Residue:
    whole = Residue.whole(conflicts_of(state.graph), weights)
    return whole._replace(names=state.names, unused=state.instance.graph.vertices)


def _after_structions(state: State, residue: Residue) -> Residue | None:
    settings = state.settings
    if settings.rules is not None and not settings.rules & STRUCTIONS:
        return None
    if _largest(residue.ends) > settings.engine.largest_core:
        _report_a_first_clique(state)
    for stage in STAGES:
        before, residue = len(residue.names), residue.after(stage, *_budget(settings, residue))
        if stage.increase and len(residue.names) > _STALLED * before:
            break
    return residue


def _report_a_first_clique(state: State) -> None:
    """Reducing a large graph takes a while, and time may run out meanwhile."""
    graph, postsolve = state.graph, state.postsolve()
    weights = graph.weights.units if graph.weights else None
    found = PrimalHeuristic(conflicts_of(graph), 0, weights).run(graph.vertices, 0)
    found = state.settings.handicapped(found if postsolve.core else renamed(found, state.names))
    state.report(Interim(found, plain_bound(state.instance.graph), postsolve))


def _budget(settings: Settings, residue: Residue) -> tuple[int, int]:
    if settings.effort:
        return settings.effort, 0
    return _WORK + len(residue.conflicts.targets), _REWARD


def _go_on_with(state: State, residue: Residue) -> None:
    made = residue.unused - state.instance.graph.vertices
    state.records.append(Reductions(trail=residue.trail, gain=residue.taken, made=made))
    state.graph = with_weights(ComplementGraph(residue.conflicts), Weights(residue.weights))
    state.names, state.race = residue.names, None


def _is_promising(graph: Graph) -> bool:
    """Whether its conflicts are few enough for some rule to be likely to apply."""
    if not isinstance(graph, DenseGraph):
        return True
    n = graph.vertices
    ends = n * (n - 1) - 2 * graph.edges
    if graph.weights:
        few = ends <= _FEW_WITH_WEIGHTS * n or (ends <= _FEW_CONFLICTS * n and graph.density > 0.95)
    else:
        few = ends <= _FEW_CONFLICTS * n and graph.density > 0.75
        # Without low degrees, every rule needs more triangles than chance gives.
        has_low_degree = n - 1 - graph.degrees.max(initial=0) <= _LOW_DEGREE
        few = few and (has_low_degree or not looks_random(graph))
    # One of several parts may have few, whatever the others have.
    return few or (ends <= _MOST_ENDS and len(components_of_matrix(graph)) > 1)


def _reduced(graph: Graph, settings: Settings) -> Reduced:
    lists, everyone = conflicts_of(graph), np.arange(graph.vertices, dtype=np.int32)
    whole = Reduced(lists, everyone, everyone[:0], everyone[:0], 0, False, 0)
    if settings.rules is not None:
        return _further(whole, settings.rules, growth=_GROWTH)
    # Folding rewires the graph, which costs it its symmetry and its classes.
    if len((kept := _further(whole, DELETING_RULES)).names) == 0:
        return kept
    folded = _further(kept, ALL_RULES)
    if _largest(folded.ends) > settings.engine.largest_core:
        return _further(folded, ALL_RULES, _GROWTH)
    return folded if len(folded.names) < _WORTH_FOLDING * len(kept.names) else kept


def _further(before: Reduced, rules: int, growth: int = 0) -> Reduced:
    while True:
        everyone = np.full(len(before.names), OPEN, np.uint8)
        more = reduce_conflicts(before.conflicts, everyone, True, rules, growth)
        trail = np.concatenate([before.trail, renamed_trail(more.trail, before.names)])
        before = more._replace(
            names=before.names[more.names], trail=trail, taken=before.taken + more.taken
        )
        if not (more.unfinished and len(more.trail)):
            return before
