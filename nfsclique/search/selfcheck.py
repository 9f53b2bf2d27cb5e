"""A borrowed PC compiles its own machine code and has no ECC, so it is tested before it is used."""

import functools
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nfsclique.errors import BadHost
from nfsclique.graph.graph import ComplementGraph, DenseGraph, Graph, SparseGraph, Vertices, pack
from nfsclique.kernel.layout import Tuning
from nfsclique.problem import Algorithm, Part, Problem, Strategy
from nfsclique.search.checksum import checksum, require_intact
from nfsclique.search.engine import Engine
from nfsclique.search.fast import FastStack
from nfsclique.search.reference import ReferenceStack
from nfsclique.search.settings import EngineSettings
from nfsclique.search.source import Source
from nfsclique.search.stack import Stack
from nfsclique.subproblem import Subproblem

# Vertices, density and classes. There is one graph for each width of the kernel.
_TRIALS = ((70, 0.8, 16), (140, 0.5, 10), (200, 0.35, 8), (270, 0.25, 7), (520, 0.08, 5))
_MOST_WORK = 10**6


@functools.cache
def check_compiled_code(algorithm: Algorithm, strategy: Strategy = "kernel") -> None:
    """Raises BadHost unless the search finds the known cliques of some small graphs."""
    rng = np.random.default_rng(0)
    if strategy == "kernel":
        for vertices, density, size in _TRIALS:
            graph = _planted(rng, vertices, density, size)
            for stack in _stacks(graph, algorithm):
                _check(graph, size + 1, stack, Subproblem.whole((vertices,), (1 << vertices) - 1))
    elif strategy != "hunt":  # which claims nothing but cliques
        # Each of 20 points on a circle conflicts with the next two, so a third of them fit.
        apart, order = (np.arange(20)[:, None] - np.arange(20)) % 20, np.arange(20, dtype=np.int32)
        graph = DenseGraph(pack(np.minimum(apart, 20 - apart) > 2), range(20))
        problem = Problem(
            graph,
            (
                Part(
                    order,
                    np.full_like(order, 20),
                    "conflicts" if strategy == "reduce" else "degree",
                    strategy,
                ),
            ),
        )
        _check(
            graph,
            20 // 3,
            Engine(problem, settings=EngineSettings(trial=1)).stack(),
            problem.root(),
        )


def _check(graph: DenseGraph, size: int, stack: Stack, root: Subproblem) -> None:
    stack.load(root)
    best, finished = root.clique, False
    while not finished and stack.work < _MOST_WORK:
        finished = stack.run(len(best), _MOST_WORK)
        best = stack.take_clique() or best
    if not (finished and len(best) == size and graph.is_clique(best)):
        raise BadHost(
            "the compiled search gives a wrong answer to a known problem on this host: "
            "delete its cache (see NFSCLIQUE_CACHE), or leave the host out"
        )


def _planted(rng: np.random.Generator, vertices: int, density: float, size: int) -> DenseGraph:
    """It has `size` independent classes, a clique across them, and a last vertex joined to all."""
    classes = rng.permutation(vertices) % size
    adjacent = rng.random((vertices + 1,) * 2, np.float32) < density
    adjacent[:-1, :-1] &= classes[:, None] != classes
    clique = np.unique(classes, return_index=True)[1]
    adjacent[np.ix_(clique, clique)] = adjacent[:, -1] = True
    upper = np.triu(adjacent, 1)
    return DenseGraph(pack(upper | upper.T), range(vertices + 1))


def _stacks(graph: DenseGraph, algorithm: Algorithm) -> list[Stack]:
    if algorithm == "reference":
        return [ReferenceStack(graph.rows, graph.vertices)]
    source, ceilings = Source.dense(graph.rows), np.full(graph.vertices, graph.vertices, np.int32)
    return [FastStack(source, ceilings, Tuning.of(order)) for order in ("degree", "classes")]


class MemoryGuard:
    """Watches the arrays that an engine's threads read for days."""

    def __init__(self, engine: Engine, edges: int) -> None:
        """`edges` is how many the graph had when it was stored."""
        problem, self._arrays = engine.problem, list[NDArray[Any]]()
        for part, source in zip(problem.parts, engine.sources, strict=True):
            if isinstance(source, SparseGraph):
                self._arrays += [source.starts, source.targets, part.ceilings]
            else:
                self._arrays += [source.rows, source.starts, source.earlier, part.ceilings]
        self._expected = checksum(*self._arrays)
        # A bit that flipped before that checksum was taken shows in these counts.
        require_intact(int(problem.graph.degrees.sum()) == 2 * edges)
        for part, source in zip(problem.parts, engine.sources, strict=True):
            if isinstance(source, Source):
                ends = int(np.bitwise_count(source.rows).sum()) + 2 * len(source.earlier)
                require_intact(ends == _ends_within(problem.core, part.order))

    def check(self) -> None:
        require_intact(checksum(*self._arrays) == self._expected)


def _ends_within(graph: Graph, chosen: Vertices) -> int:
    if isinstance(graph, ComplementGraph):  # a part has all the conflicts of its vertices
        return len(chosen) * (len(chosen) - 1) - int(graph.conflicts.degrees[chosen].sum())
    inside = np.zeros(graph.vertices, np.bool_)
    inside[chosen] = True
    if isinstance(graph, SparseGraph):
        return int(np.count_nonzero(np.repeat(inside, graph.degrees) & inside[graph.targets]))
    return sum(map(int, graph.degrees_within(inside)))
