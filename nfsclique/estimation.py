"""How long a search will take, from samples of its tree."""

import math
import time
from dataclasses import dataclass

import numpy as np

from nfsclique.graph.graph import Graph, SparseGraph
from nfsclique.presolve.prepare import prepare
from nfsclique.search.engine import Engine, load_kernels
from nfsclique.search.sampling import Size, sample_tree
from nfsclique.search.settings import BUDGET

_TRYING = 0.25  # of the time goes to the real search: it may finish, and it finds an incumbent
_LEAST_SAMPLES = 6
_SPREAD = 1.5  # what the samples cannot show: the machine's mood, and luck with the incumbent


@dataclass(frozen=True, kw_only=True)
class Estimate:
    cpu_seconds: float
    """On one core of this machine."""
    cpu_seconds_low: float
    cpu_seconds_high: float | None
    nodes: float
    size: int
    """The best clique found. If a larger one exists, the search will be shorter."""
    basis: str
    """finished: the search was run. sampled. at least: the tree was too deep to sample."""


def estimate(graph: Graph, seconds: float, seed: int = 0) -> Estimate:
    load_kernels("fast", sparse=isinstance(graph, SparseGraph))
    began, clock = time.monotonic(), time.thread_time()
    engine = Engine(prepare(graph), seed)
    problem, searcher = engine.problem, engine.searcher()
    searcher.load([problem.root()])
    size, nodes, finished, searching = problem.floor, 0, False, time.monotonic()
    while not finished and time.monotonic() < searching + _TRYING * seconds:
        step = searcher.run(size, 0.05)
        size, nodes, finished = max(size, len(step.clique)), nodes + step.nodes, step.finished
        finished |= not problem.root(size).todo
    spent = time.thread_time() - clock

    def result(cpu: float, factor: float, nodes: float, basis: str) -> Estimate:
        return Estimate(
            cpu_seconds=cpu,
            cpu_seconds_low=max(cpu / factor, spent),
            cpu_seconds_high=None if basis == "at least" else cpu * factor,
            nodes=round(nodes),
            size=size,
            basis=basis,
        )

    if finished:
        return result(spent, 1, nodes, "finished")
    deadline = max(began + seconds, time.monotonic() + seconds / 2)
    samples, widths = _sample(engine, size, deadline, np.random.default_rng(seed))
    if not samples:
        return result(spent, 1, nodes, "at least")
    mean = Size(*np.average(samples, axis=0, weights=widths).tolist())
    scatter = np.average([(s.seconds / mean.seconds - 1) ** 2 for s in samples], weights=widths)
    error = math.sqrt(scatter / (len(samples) - 1)) if len(samples) > 1 else 1.0
    return result(max(mean.seconds, spent), _SPREAD * math.exp(2 * error), mean.nodes, "sampled")


def _sample(
    engine: Engine, bound: int, deadline: float, rng: np.random.Generator
) -> tuple[list[Size], list[int]]:
    """Several estimates, each as wide as the time allows: wide ones scatter far less."""
    stack, root, width = engine.stack(), engine.problem.root(bound), 4
    samples: list[Size] = []
    widths: list[int] = []
    slot = (deadline - time.monotonic()) / _LEAST_SAMPLES
    while True:
        began = time.monotonic()
        size = sample_tree(
            stack, root, bound, rng, width, BUDGET // 5, lambda: time.monotonic() > deadline
        )
        if size is None or not size.seconds:
            return samples, widths
        samples.append(size)
        widths.append(width)
        width = max(4, int(width * min(8, slot / (time.monotonic() - began))))
