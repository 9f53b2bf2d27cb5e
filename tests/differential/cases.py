"""A graph, a question and settings that force every optional step, all from one seed."""

import zlib
from dataclasses import dataclass

import numpy as np
import pytest

from nfsclique.graph.graph import ComplementGraph, DenseGraph, Graph, SparseGraph, pack
from nfsclique.kernel.reductions.loop import ALL_RULES, STRUCTIONS
from nfsclique.model.asking import decide, maximise
from nfsclique.model.question import Question
from nfsclique.search.settings import EngineSettings
from nfsclique.strategies.settings import NO_REDUCTIONS, NO_START, Settings
from tests.differential.families import complement, draw, one_of, solved
from tests.differential.verdict import checking_an_answer

DEEP = [pytest.param(range(at, at + 100), marks=pytest.mark.long) for at in (100, 200, 300)]


@dataclass
class Case:
    name: str
    adjacent: np.ndarray
    omega: int
    graph: Graph
    question: Question
    settings: Settings
    rng: np.random.Generator

    def __str__(self):
        return f"{self.name}: omega {self.omega}, {self.question}, {self.settings}"

    def check_start(self, problem):
        assert problem.offset + len(problem.start) < self.omega or not problem.parts, (
            "a lucky start"
        )

    @checking_an_answer()
    def check_progress(self, progress):
        assert progress.best <= self.omega <= progress.upper_bound, self

    @checking_an_answer()
    def check(self, answer, whole=True):
        """Nothing that the answer says is false, and a `whole` search leaves nothing open."""
        clique, k = answer.clique, self.question.goal
        assert self.adjacent[np.ix_(clique, clique)].sum() == answer.size * (answer.size - 1), self
        assert answer.size <= self.omega <= answer.upper_bound, self
        assert answer.size == self.omega or not answer.optimal, self
        if k is None:
            assert answer.optimal or not whole, self
        else:
            assert answer.exists is (k <= self.omega) or (answer.exists is None and not whole), self


def cases(family, seeds, shrink=None):
    """`shrink` gives the vertices to keep of a graph, for an oracle that is slow."""
    for seed in seeds:
        rng = np.random.default_rng([zlib.crc32(family.encode()), seed])
        adjacent, omega = draw(family, rng)
        if shrink:
            kept = shrink(adjacent, rng)
            adjacent, omega = solved(adjacent[np.ix_(kept, kept)])
        graph = stored(
            adjacent, as_lists=rng.random() < (0.8 if family in ("sparse", "dense_core") else 0.1)
        )
        if isinstance(graph, DenseGraph) and rng.random() < 0.2:
            graph = ComplementGraph(stored(complement(adjacent), as_lists=True))
        asked = question(rng, len(adjacent), omega)
        yield Case(f"{family} {seed}", adjacent, omega, graph, asked, settings(rng, graph), rng)


def stored(adjacent, as_lists):
    labels = range(len(adjacent))
    if not as_lists:
        return DenseGraph(pack(adjacent), labels)
    starts = np.append(0, adjacent.sum(axis=1).cumsum())
    return SparseGraph(starts, np.nonzero(adjacent)[1].astype(np.int32), labels)


def question(rng, vertices, omega):
    if rng.random() < 0.6:
        return maximise("reference" if vertices < 40 and rng.random() < 0.1 else "fast")
    methods = ("search", "search", "nopt", "opt", "lasvegas") if vertices <= 60 else ("search",)
    return decide(omega + (rng.random() < 0.25), one_of(rng, *methods))


def settings(rng, graph):
    """The start is nothing, or one short of what the local search finds. It then stays off."""
    small = graph.vertices <= 70
    tuning = {
        "most_classes": one_of(rng, 2, 3, 8, 58, 62),
        "renumber_at": one_of(rng, 1, 3, 9),
        "smallest_last_at": one_of(rng, 1, 20, 999),
        "together_at": 200 * (graph.edges % 2),
        "partite": one_of(rng, False, True),
        "retry_at": one_of(rng, 0, 10, 64),
        "widest": one_of(rng, 0, 2, 8, 8, 8),
    }
    engine = EngineSettings(
        local_search=False,
        largest_core=one_of(rng, 4096, 8) if small or isinstance(graph, SparseGraph) else 4096,
        trial=one_of(rng, 1, 1, 30) if small else 1000,
        budget=one_of(rng, 20, 300, 10_000),
        tuning=tuning if small and rng.random() < 0.5 else {},
    )
    return Settings(
        handicap=one_of(rng, 1, 1, NO_START),
        effort=one_of(rng, 30, 20_000, 20_000),
        ordering=one_of(rng, "degree", "classes"),
        strategy=one_of(rng, "kernel", "kernel", "orbits", "orbits", "lp", "reduce"),
        rules=one_of(
            rng, NO_REDUCTIONS, NO_REDUCTIONS, ALL_RULES, int(rng.integers(2 * STRUCTIONS))
        ),
        small_parts=one_of(rng, 0, 0, 50, 50_000),
        most_coloured=one_of(rng, 8192, 8192, 0),
        engine=engine,
    )


def depths(quick):
    return pytest.mark.parametrize("seeds", [range(quick), *DEEP], ids=lambda seeds: seeds.start)
