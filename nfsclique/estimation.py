"""How long a search will take, from samples of its tree."""

import math
import time
from dataclasses import dataclass

import numpy as np

from nfsclique.graph.graph import Graph, SparseGraph
from nfsclique.jit.decorators import compiling_seconds
from nfsclique.presolve.prepare import prepare
from nfsclique.search.engine import Engine, load_kernels
from nfsclique.search.sampling import Size, sample_tree
from nfsclique.search.settings import BUDGET

_TRYING = 0.1  # of the time goes to the real search, which may finish
_HUNTING = 0.3  # and this much to local searches, since the incumbent decides the tree's size
_HUNTERS = 4
_LEAST_SAMPLES = 6
_LUCK = 2.0  # about how much shorter a search gets with each vertex that the incumbent gains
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
    size_in_doubt: bool = False
    """Some of several independent local searches missed that size, so a larger one is likely."""
    basis: str
    """finished: the search was run. sampled. at least: the tree was too deep to sample."""


def estimate(graph: Graph, seconds: float, seed: int = 0) -> Estimate:
    load_kernels("fast", sparse=isinstance(graph, SparseGraph))
    began, clock = time.monotonic(), time.thread_time() - compiling_seconds()
    engine = Engine(prepare(graph), seed)
    problem, nodes, hard = engine.problem, 0.0, list[int]()
    sizes = list(problem.floors)
    for part in range(len(sizes)):
        sizes[part], searched, finished = _try(engine, part, _TRYING * seconds / len(sizes))
        nodes, hard = nodes + searched * finished, hard + [part] * (not finished)
    spent = time.thread_time() - compiling_seconds() - clock

    in_doubt = False
    for part in hard:
        found = _hunt(engine, part, _HUNTING * seconds / len(hard))
        sizes[part] = max(sizes[part], *found)
        in_doubt |= min(found) < sizes[part]
    hard = [part for part in hard if sizes[part] < problem.parts[part].highest]

    def result(cpu: float, factor: float, basis: str) -> Estimate:
        return Estimate(
            cpu_seconds=cpu,
            cpu_seconds_low=max(cpu / factor / (_LUCK if in_doubt and hard else 1), spent),
            cpu_seconds_high=None if basis == "at least" else cpu * factor,
            nodes=round(nodes),
            size=problem.offset + sum(sizes),
            size_in_doubt=in_doubt and bool(hard),
            basis=basis,
        )

    if not hard:
        return result(spent, 1, "finished")
    each = max(began + seconds - time.monotonic(), seconds / 2) / len(hard)
    cpu, variance, rng = 0.0, 0.0, np.random.default_rng(seed)
    for part in hard:
        if problem.parts[part].strategy == "hunt":
            return result(spent, 1, "at least")
        samples, widths = _sample(engine, part, sizes[part], time.monotonic() + each, rng)
        if not samples:
            return result(spent, 1, "at least")
        mean = Size(*np.average(samples, axis=0, weights=widths).tolist())
        scatter = np.average([(s.seconds - mean.seconds) ** 2 for s in samples], weights=widths)
        variance += scatter / (len(samples) - 1) if len(samples) > 1 else mean.seconds**2
        cpu, nodes = cpu + mean.seconds, nodes + mean.nodes
    return result(max(cpu, spent), _SPREAD * math.exp(2 * math.sqrt(variance) / cpu), "sampled")


def _try(engine: Engine, part: int, seconds: float) -> tuple[int, int, bool]:
    """Search a part for real. Returns its best size, the nodes, and whether that settled it."""
    problem, searcher, end = engine.problem, engine.searcher(), time.monotonic() + seconds
    searcher.load([problem.root(part=part)])
    size, nodes = problem.floors[part], 0
    while True:
        step = searcher.run(size, 0.05)
        size, nodes = max(size, len(step.clique)), nodes + step.nodes
        finished = step.finished or size >= problem.parts[part].highest
        if finished or time.monotonic() > end:
            return size, nodes, finished


def _hunt(engine: Engine, part: int, seconds: float) -> list[int]:
    """The sizes that independent local searches reach."""
    sizes = []
    for _ in range(_HUNTERS):
        heuristic, end = engine.heuristic(part), time.monotonic() + seconds / _HUNTERS
        size = len(heuristic.run(BUDGET, 0))
        while time.monotonic() < end and size < engine.problem.parts[part].highest:
            size = len(heuristic.run(BUDGET, size)) or size
        sizes.append(size)
    return sizes


def _sample(
    engine: Engine, part: int, bound: int, deadline: float, rng: np.random.Generator
) -> tuple[list[Size], list[int]]:
    """Several estimates, each as wide as the time allows: wide ones scatter far less."""
    # One LP takes as long as thousands of the kernel's nodes.
    least = 1 if engine.problem.parts[part].strategy == "lp" else 4
    stack, root, width = engine.stack(part), engine.problem.root(bound, part), least
    samples: list[Size] = []
    widths: list[int] = []
    slot = (deadline - time.monotonic()) / _LEAST_SAMPLES
    while True:
        began = time.monotonic()
        size = sample_tree(
            stack, [root], bound, rng, width, BUDGET // 5, lambda: time.monotonic() > deadline
        )
        if size is None or not size.seconds:
            return samples, widths
        samples.append(size)
        widths.append(width)
        width = max(least, int(width * min(8, slot / (time.monotonic() - began))))
