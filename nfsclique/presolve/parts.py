"""From what the steps leave to a problem: an order, bounds, a start and a strategy for each."""

from dataclasses import replace

import numpy as np

from nfsclique.graph.build import as_dense, suits_lists
from nfsclique.graph.graph import ComplementGraph, DenseGraph, Vertices
from nfsclique.model.problem import Clique, Part
from nfsclique.model.question import Count, Hunt
from nfsclique.model.scale import plain_bound, weigh
from nfsclique.model.stats import PartStats
from nfsclique.presolve.interim import Interim, Report, renamed
from nfsclique.presolve.large import join_hunts, prepare_large
from nfsclique.presolve.presolved import Presolved, Racing
from nfsclique.presolve.race import Race
from nfsclique.presolve.state import State, induced
from nfsclique.strategies.contest import Contest
from nfsclique.strategies.settings import NO_REDUCTIONS

_GLANCE_FIRST = 512  # vertices, up to which it costs less to see if a graph is easy than to reduce


def glance(state: State) -> None:
    graph = state.graph
    if isinstance(graph, DenseGraph) and graph.vertices <= _GLANCE_FIRST and not graph.weights:

        def relay(interim: Interim) -> None:
            bound = max(state.floor, interim.upper_bound)
            state.report(Interim(renamed(interim.clique, state.names), bound))

        state.race = _race(state, graph, state.names, state.floor, relay)
        state.is_final = state.race.is_easy


def lay_out(state: State) -> Presolved:
    postsolve, instance = state.postsolve(), state.instance
    core, everyone = postsolve.core or instance.graph, np.arange(len(state.names), dtype=np.int32)
    if state.ceilings is not None:
        largest = state.settings.engine.largest_core
        state.stats.note_limit("all but the kernel, in a sparse graph", len(everyone), largest)
        start = state.known or tuple(state.names[: instance.question.ties].tolist())
        part = Part(state.names, state.ceilings).certified(colours=state.colours)
        return Presolved(instance.problem((part,), start, postsolve))
    groups = state.groups
    if groups is None or (groups and isinstance(instance.question, Hunt)):
        groups = [everyone]  # a hunt never ends, so one part would starve the next
    if postsolve.core and not len(everyone):
        groups = []
    names = everyone if postsolve.core else state.names
    starts: list[Clique] = [() if postsolve.core else state.known for _ in groups]
    bounds = [plain_bound(state.graph, len(group)) for group in groups]
    # With several parts, what each must reach is known only once all have their bounds.
    floor, parts, races = state.floor if len(groups) == 1 else 0, list[Part](), dict[Part, Racing]()

    def relay(interim: Interim) -> None:
        number = len(parts)
        found = renamed(interim.clique, names[groups[number]])
        starts[number] = max(starts[number], found, key=lambda clique: weigh(core, clique))
        bounds[number] = min(bounds[number], interim.upper_bound)
        bound = max(postsolve.offset + sum(bounds), state.floor + postsolve.offset)
        state.report(Interim(tuple(v for start in starts for v in start), bound, postsolve))

    for group in groups:
        first = (0,) if instance.question.ties else state.settings.handicapped((0,))
        relay(Interim(first[: len(group)], bounds[len(parts)]))
        graph, race = state.graph if len(groups) == 1 else induced(state.graph, group), None
        if isinstance(graph, ComplementGraph) and _stays_as_lists(state, graph):
            part, start = prepare_large(graph, floor, state.settings, relay)
            state.stats.note_limit("a matrix", len(group), state.settings.engine.largest_core)
            stats = PartStats(len(group), part.strategy, part.ordering, part.highest)
        else:
            race = state.race if graph is state.graph else None
            race = race or _race(state, as_dense(graph), state.names[group], floor, relay)
            race.run()
            part, start, stats = race.part(), race.start, race.stats()
        relay(Interim(start, part.highest))
        parts.append(replace(part, order=names[group[part.order]]))
        state.stats.parts.append(stats)
        if race:
            races[parts[-1]] = Racing(race, names[group], len(parts) - 1)
    start = tuple(v for start in starts for v in start) if instance.question.has_incumbent else ()
    problem = instance.problem(join_hunts(core, parts), start, postsolve)
    return Presolved(problem, {i: races[p] for i, p in enumerate(problem.parts) if p in races})


def _race(state: State, graph: DenseGraph, names: Vertices, floor: int, report: Report) -> Race:
    def relay(clique: Clique, bound: int) -> None:
        report(Interim(clique, bound))

    question = replace(state.instance.question, start=(), known=0)  # the floor stands for those
    return Race(Contest(graph, question, floor, state.settings.among(names), state.stats, relay))


def _stays_as_lists(state: State, graph: ComplementGraph) -> bool:
    settings = state.settings
    if isinstance(state.instance.question, Count) or settings.rules == NO_REDUCTIONS:
        return False
    is_large = graph.vertices > settings.engine.largest_core
    return is_large and (
        bool(settings.effort) or suits_lists(graph.vertices, graph.conflicts.edges)
    )
