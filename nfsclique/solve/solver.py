"""The whole job on this machine, with no run directory."""

import contextlib
import math
import queue
import threading
import time
from collections.abc import Callable, Generator
from concurrent.futures import CancelledError
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from nfsclique.errors import NfscliqueError
from nfsclique.graph.graph import Graph
from nfsclique.graph.greedy import greedy_clique
from nfsclique.jit.decorators import abandoning
from nfsclique.model.answer import Answer, Count, Decision
from nfsclique.model.batch import Batch
from nfsclique.model.instance import normalise
from nfsclique.model.question import Decide, Question
from nfsclique.model.scale import as_given, plain_bound, weigh
from nfsclique.model.stats import Stats
from nfsclique.model.totals import count_fields
from nfsclique.model.vertex_tally import NO_VERTICES, PerVertex
from nfsclique.presolve.interim import Interim
from nfsclique.search import leftovers
from nfsclique.search.events import Crashed
from nfsclique.solve.progress import Progress, tick
from nfsclique.strategies.settings import DEFAULT, Settings
from nfsclique.util.call_stack import with_large_frame
from nfsclique.util.cores import default_threads

if TYPE_CHECKING:
    from nfsclique.solve.search import Search

_GREEDY_SECONDS = 0.01  # for a clique to answer with, however short the time limit
_MORE_GREEDY_SECONDS = 0.1  # while the kernel compiles


def never() -> bool:
    return False


class Solver:
    """One search. Everything slow is on other threads, so giving up takes no time."""

    def __init__(
        self,
        graph: Graph,
        question: Question,
        threads: int | None = None,
        settings: Settings = DEFAULT,
        stats: bool = False,
    ) -> None:
        self._settings = replace(settings, threads=threads or default_threads())
        self._given, self._wants_stats = graph, stats
        graph, self._question, self._scale, self._goal = normalise(graph, question)
        self._graph = graph
        self._events: queue.Queue[Any] = queue.Queue()
        self._best = Interim(question.start or question.containing or (0,)[: graph.vertices], 0)
        self._weight = self._best.weight_in(graph)
        self._upper_bound = plain_bound(graph)
        self._search: Search | None = None
        self._proof: Stats | None = None
        """Of a presolve that left nothing to search."""
        self._greedy_clique: tuple[int, ...] = ()
        self._is_maximal = False
        self._earlier = [thread for thread in leftovers.current() if thread.name == "prepare"]
        self._began = self._seconds = 0.0
        self._answered = False
        self._give_up: Callable[[], bool] = never
        self.preparer = threading.Thread(
            target=with_large_frame, args=[self._prepare], name="prepare"
        )
        """It ends only between steps, so it may outlive `run`."""

    def run(
        self,
        give_up: Callable[[], bool] = never,
        show: Callable[[Progress], None] = lambda _: None,
        forecast_every: float = math.inf,
    ) -> Answer:
        """Search until there is a proof, or `give_up` says to answer with the best so far.

        What is shown has a forecast that is about `forecast_every` seconds old, or older.
        """
        for _ in self.search(give_up, show, forecast_every):
            pass
        return self.answer()

    def search(
        self,
        give_up: Callable[[], bool] = never,
        show: Callable[[Progress], None] = lambda _: None,
        forecast_every: float = math.inf,
    ) -> Generator[Batch, None, None]:
        """The same, yielding the cliques of a list. The threads wait for a slow reader."""
        self._began, self._give_up = time.monotonic(), give_up
        try:
            self._note(self._greedy(_GREEDY_SECONDS))
            self.preparer.start()
            while not (self._search or self._proof or self._is_over()):
                self._take_event()
                show(self._progress())
            while not self._events.empty():
                self._take_event()
            if search := self._search:
                with contextlib.closing(search.run(self._is_over, forecast_every)) as batches:
                    for batch in batches:
                        self._note(
                            Interim(search.incumbent, search.upper_bound, search.problem.postsolve)
                        )
                        if batch:
                            yield batch
                        else:
                            show(self._progress())
        finally:
            self._answered, self._seconds = True, round(time.monotonic() - self._began, 3)
            leftovers.part_with([self.preparer])

    def _greedy(self, seconds: float) -> Interim:
        """It goes on from where the last one was cut short."""
        fixed = self._question.containing
        if not self._is_maximal:
            began = time.monotonic()
            self._greedy_clique = greedy_clique(self._graph, seconds, self._greedy_clique or fixed)
            self._is_maximal = time.monotonic() - began < seconds
        found = self._settings.handicapped(self._greedy_clique[len(fixed) :])
        return Interim(fixed + found, self._upper_bound)

    def _prepare(self) -> None:
        try:
            while not leftovers.wait_for(self._earlier, tick(self._began)):
                if self._answered:
                    return
            self._report(self._greedy(_MORE_GREEDY_SECONDS))
            from nfsclique.presolve.prepare import presolve
            from nfsclique.solve.search import Search
            from nfsclique.strategies.engine import start_code

            start_code(self._question, self._graph)
            with abandoning(lambda: self._answered):
                presolved = presolve(self._given, self._question, self._settings, self._report)
                problem = presolved.problem
                self._report(last := Interim(problem.start, problem.upper_bound, problem.postsolve))
                if problem.counting or last.weight_in(self._graph) < last.upper_bound:
                    self._events.put(Search(presolved, self._settings))
                else:
                    self._events.put(problem.stats)
        except BaseException as error:
            self._events.put(Crashed(None, error))

    def _report(self, interim: Interim) -> None:
        if self._answered:
            raise CancelledError  # ends the preparation, which nobody waits for any more
        self._events.put(interim)

    def _progress(self) -> Progress:
        shown, search = self._scale.shown, self._search
        best, bound = shown(self._weight), shown(self._upper_bound)
        if search is None:
            return Progress(best, bound, 0, False)
        return Progress(best, bound, search.nodes, True, *(search.forecast or ()))

    def _is_over(self) -> bool:
        return self._weight >= (self._goal or math.inf) or self._give_up()

    def _take_event(self) -> None:
        with contextlib.suppress(queue.Empty):
            event = self._events.get(timeout=tick(self._began))
            if isinstance(event, Crashed):
                raise event.error
            if isinstance(event, Interim):
                self._note(event)
            elif isinstance(event, Stats):
                self._proof = event
            else:
                self._search = event

    def _note(self, interim: Interim) -> None:
        is_new = interim.clique is not self._best.clique or not interim.clique
        if is_new and (weight := interim.weight_in(self._graph)) >= self._weight:
            self._best, self._weight = interim, weight
        self._upper_bound = min(self._upper_bound, interim.upper_bound)

    def answer(self) -> Answer:
        weight, goal, question = self._weight, self._goal, self._question
        clique = self._best.postsolve.lifted(self._best.clique, self._graph.vertices)
        if weigh(self._graph, clique) != weight or not self._graph.is_clique(clique):
            raise NfscliqueError("the search gave a set that is no clique: please report this bug")
        fields = self._scale.described(self._graph, clique, max(weight, self._upper_bound))
        fields |= {"optimal": weight >= self._upper_bound, **self._figures()}
        if goal is None or not isinstance(question, Decide):
            return Answer(**fields)
        exists = None
        if weight >= goal or self._upper_bound < goal:
            exists = weight >= goal
        return Decision(**fields, k=as_given(question.k), exists=exists)

    def count(self) -> Count:
        search, fields = self._search, dict[str, Any](count=0, size=0)
        wants_vertices = getattr(self._question, "per_vertex", False)
        if search:
            searched = search.per_vertex.total() if wants_vertices else None
            fields = count_fields(search.problem, search.tallies, searched, search.incumbent)
        elif wants_vertices:
            fields["per_vertex"] = PerVertex(self._graph.labels, NO_VERTICES)
        return Count(**fields, complete=bool(search and search.is_finished), **self._figures())

    @property
    def best_weight(self) -> int:
        """In the search's units."""
        return self._weight

    def _figures(self) -> dict[str, Any]:
        search = self._search
        stats = search.problem.stats if search else self._proof or Stats()
        return {
            "nodes": search.nodes if search else 0,
            "seconds": self._seconds,
            "stats": stats if self._wants_stats else None,
            "warnings": list(self._graph.warnings),
        }
