"""Running a heuristic on every core, until time, steps or Ctrl-C end it."""

import contextlib
import functools
import logging
import math
import threading
import time
from collections.abc import Callable
from typing import Any, Protocol

from nfsclique.errors import InputError, NfscliqueError
from nfsclique.graph.build import as_dense, subgraph
from nfsclique.graph.graph import ComplementGraph, DenseGraph, Graph, SparseGraph
from nfsclique.graph.greedy import greedy_clique
from nfsclique.graph.peeling import KERNELS as PEELING
from nfsclique.heuristics import (
    anneal,
    colouring,
    conflicts,
    cover,
    greedy,
    iterated,
    partite,
    ramsey,
    sparse,
    walk,
    weighted,
)
from nfsclique.heuristics.local_search import LocalSearch
from nfsclique.heuristics.state import Method, Search, spawn
from nfsclique.jit.decorators import Entry, load_together
from nfsclique.model import asking
from nfsclique.model.answer import Answer
from nfsclique.model.postsolve import NOTHING_DONE, Postsolve
from nfsclique.model.problem import Clique
from nfsclique.model.question import Goal
from nfsclique.model.scale import Scale, plain_bound, weigh
from nfsclique.util.cores import default_threads
from nfsclique.util.units import format_duration

log = logging.getLogger(__name__)

DEFAULT_SECONDS = 10.0
_SLICE = 5e6  # nanoseconds of search between looks at the outside
_GRACE = 0.3  # seconds that threads get to finish their slices

# Each method, and the kernels that it needs.
METHODS: dict[str, tuple[Method, list[Entry[..., Any]]]] = {
    "local": (LocalSearch, [walk.walk, iterated.iterate, cover.colour_in_order, partite.repair]),
    "greedy": (greedy.Greedy, [greedy.grow]),
    "ramsey": (ramsey.Ramsey, [ramsey.exclude]),
    "anneal": (anneal.Anneal, [anneal.cool]),
    "combined": (anneal.Combined, [greedy.grow, ramsey.exclude, anneal.cool]),
}
_WEIGHTED: list[Entry[..., Any]] = [weighted.weighted_walk]


class Reducer(Protocol):
    """Presolve's reductions, which lie above this package."""

    def entries(self, graph: Graph) -> list[Entry[..., Any]]: ...

    def reduced(self, graph: Graph, offer: Callable[[tuple[int, ...]], object]) -> Postsolve:
        """`offer` is given any clique of the graph that turns up on the way."""


def find_clique(
    graph: Graph,
    method: str = "local",
    *,
    time_limit: float | None = None,
    steps: int | None = None,
    target: Goal | None = None,
    seed: int = 0,
    threads: int | None = None,
    containing: Clique = (),
    start: Clique = (),
    reducer: Reducer | None = None,
) -> Answer:
    """A large clique, checked but never called optimal. `nodes` is the steps taken in all.

    It ends after `time_limit` seconds (10 if `steps` is not given either), after `steps` on each
    thread, at a clique whose size or weight reaches `target` or the upper bound, or on Ctrl-C.
    Compiling is not timed. With `steps` and one thread, a seed always gives the same clique.
    It holds the vertices `containing`, and is no worse than `start`.
    """
    if method not in METHODS:
        raise InputError(f"there is no method {method!r}: choose from {', '.join(METHODS)}")
    threads, target = asking.checked_threads(threads), asking.checked_target(target)
    steps, seed = asking.checked_amount("steps", steps), asking.checked_seed(seed)
    asking.checked_seconds("time_limit", time_limit)
    if time_limit is None and steps is None:
        time_limit = DEFAULT_SECONDS

    graph, scale = Scale.of(graph)
    if scale.weighted and method != "local":
        raise InputError(f"the {method} method knows no weights: use the default, local")
    goal, gain = scale.least(graph, "the target", target) or math.inf, weigh(graph, containing)
    is_reached = max(gain, weigh(graph, start)) >= goal
    kept = graph.common_neighbours(containing)
    others = subgraph(graph, kept) if containing else graph
    race = _Race(others, method, steps or math.inf, 1 if is_reached else goal - gain, reducer)
    started = None
    try:
        with contextlib.suppress(KeyboardInterrupt):
            race.start(race.load)
            race.wait(math.inf)
            started = time.monotonic()
            if time_limit:
                log.info("searching for up to %s, or until Ctrl-C", format_duration(time_limit))
            race.start(race.lead, spawn(seed, threads or default_threads()))
            race.wait(time_limit or math.inf)
    finally:
        race.over = True
    with contextlib.suppress(KeyboardInterrupt):
        race.wait(0 if started is None else _GRACE)

    best, upper_bound = race.result()
    best = max([best, *race.early], key=lambda own: weigh(others, own))
    found = kept[list(best or greedy_clique(others, _GRACE))].tolist()
    clique = max((*containing, *found), start, key=lambda own: weigh(graph, own))
    if not graph.is_clique(clique):
        raise NfscliqueError(f"the {method} method gave no clique: please report this bug")
    return Answer(
        **scale.described(graph, clique, gain + upper_bound),
        optimal=False,
        nodes=race.steps,
        seconds=0.0 if started is None else time.monotonic() - started,
        warnings=list(graph.warnings),
    )


class _Race:
    """Independent searches. All slow work is on other threads, so Ctrl-C is always heard."""

    def __init__(
        self, graph: Graph, method: str, budget: float, target: float, reducer: Reducer | None
    ) -> None:
        self.over = False
        self.steps = 0
        self.upper_bound = plain_bound(graph)
        """With the target and the best clique, it is of the core once the graph is reduced."""
        if isinstance(graph, ComplementGraph) and method != "local":
            graph = as_dense(graph)
        self._vertices, self._reducer, self._postsolve = graph.vertices, reducer, NOTHING_DONE
        self._graph, self._budget, self._target = graph, budget, target
        self._method, self._kernels = METHODS[method]
        self.best: tuple[int, ...] = ()
        self.early: list[tuple[int, ...]] = []
        """Cliques of the whole graph, from before the searches began."""
        self._rank = (0, 0)
        self._changed = threading.Condition()
        self._running = 0
        self._error: BaseException | None = None

    def start(self, work: Callable[..., None], *args: Any) -> None:
        def guarded() -> None:
            try:
                work(*args)
            except BaseException as error:
                self._error, self.over = error, True
            with self._changed:
                self._running -= 1
                self._changed.notify_all()

        with self._changed:
            threading.Thread(target=guarded, name="heuristic", daemon=True).start()
            self._running += 1

    def wait(self, seconds: float) -> None:
        until = time.monotonic() + seconds
        with self._changed:
            # In short waits, since a Ctrl-C that comes just before one does not end it.
            while self._running and (left := until - time.monotonic()) > 0:
                self._changed.wait(min(left, 0.1))
        if self._error:
            raise self._error

    def result(self) -> tuple[tuple[int, ...], int]:
        """The best clique, if any search got so far, and the upper bound."""
        with self._changed:
            best, bound, postsolve = self.best, self.upper_bound, self._postsolve
        is_known = best or not bound
        return postsolve.lifted(best, self._vertices) if is_known else (), postsolve.offset + bound

    def load(self) -> None:
        if isinstance(self._graph, SparseGraph):
            more: list[Entry[..., Any]] = [*PEELING, sparse.fill, sparse.scan]
        elif isinstance(self._graph, ComplementGraph):
            more = [conflicts.swap, cover.colour_in_order, colouring.count_colours]
            more += self._reducer.entries(self._graph) if self._reducer else []
        else:
            more = [colouring.count_colours]
        load_together((_WEIGHTED if self._graph.weights else self._kernels) + more)

    def lead(self, seeds: list[int]) -> None:
        """Make what the searches share, and start them."""
        if isinstance(self._graph, ComplementGraph):
            self._reduce()
        graph = self._graph
        begin: Callable[[int], Search]
        weights = graph.weights.units if graph.weights else None
        if isinstance(graph, SparseGraph):
            oriented = sparse.Oriented.after_peeling(graph)
            self.upper_bound = plain_bound(graph, oriented.most_vertices)
            self._offer(oriented.clique if weights is None else (int(weights.argmax()),), -1)
            begin = functools.partial(sparse.SparseSearch, oriented, self._method)
        elif isinstance(graph, ComplementGraph):
            if weights is not None:
                self.upper_bound = int(cover.colour_by_weight(graph.conflicts, weights)[1].sum())
            else:
                colours = cover.colour_by_conflicts(graph.conflicts, passes=4)
                self.upper_bound = int(colours.max(initial=-1)) + 1
            begin = functools.partial(conflicts.ConflictSearch, graph.conflicts, weights)
        else:
            assert isinstance(graph, DenseGraph)
            self.upper_bound = plain_bound(graph, colouring.colour_bound(graph))
            begin = functools.partial(self._method, graph.rows, graph.vertices)
            if weights is not None:
                begin = functools.partial(weighted.WeightedWalk, graph.rows, weights)
        self._target = min(self._target, self.upper_bound)
        self._offer(self.best, -1)
        for number, seed in enumerate(seeds):
            if not self.over:
                self.start(self._search, begin, seed, number)

    def _reduce(self) -> None:
        postsolve = (
            self._reducer.reduced(self._graph, self.early.append) if self._reducer else NOTHING_DONE
        )
        core = postsolve.core or self._graph
        if 0 < core.vertices <= sparse.DENSEST and not core.weights:
            core = as_dense(core)
        with self._changed:
            self._graph, self._postsolve, self.upper_bound = core, postsolve, plain_bound(core)
            # Some clique of the core must be found, or there is nothing to lift.
            self._target = max(1, self._target - postsolve.offset)

    def _search(self, begin: Callable[[int], Search], seed: int, number: int) -> None:
        search, taken, size = begin(seed), 0, 0
        while taken < self._budget and not self.over:
            steps = int(min(_SLICE / search.step_cost + 1, self._budget - taken))
            search.run(steps)
            taken += steps
            with self._changed:
                self.steps += steps
            if isinstance(search, LocalSearch) and 0 < search.colours < self.upper_bound:
                self.upper_bound, self._target = search.colours, min(self._target, search.colours)
                self._offer((), number)
            if search.size > size:
                size = search.size
                self._offer(search.best, number)

    def _offer(self, clique: tuple[int, ...], number: int) -> None:
        """Ties go to the lowest thread, so that the answer does not depend on their timing."""
        with self._changed:
            if (rank := (weigh(self._graph, clique), -number)) > self._rank:
                self.best, self._rank = clique, rank
            if self._rank[0] >= self._target:
                self.over = True
