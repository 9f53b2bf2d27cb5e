"""The counted work of some generated graphs, for every question and strategy. It has no noise.

python -m benchmarks.work [NAME ...]            compares with work.json, and fails on a larger tree
python -m benchmarks.work --write [NAME ...]    rewrites that file
"""

import argparse
import json
import sys
from pathlib import Path

import networkx as nx

from benchmarks import designs
from benchmarks import families as f
from nfsclique.graph.generators import gnp, hamming, johnson, keller, planted
from nfsclique.model.asking import any_question
from nfsclique.presolve.prepare import prepare
from nfsclique.strategies.engine import Engine
from nfsclique.strategies.settings import Settings

STORED = Path(__file__).with_name("work.json")
_HUNT_STEPS = 5


def network(vertices, edges, core):
    return f.with_core(f.random_edges(vertices, edges, 1), core)


def petersens(count):
    return f.of_conflicts(nx.disjoint_union_all([nx.petersen_graph()] * count))


# Each has its graph, the question's keywords, and any settings.
CASES = {
    "gnp-150-0.9": (lambda: gnp(150, 0.9, 1), {}),
    "gnp-200-0.9": (lambda: gnp(200, 0.9, 1), {}),
    "gnp-300-0.7": (lambda: gnp(300, 0.7, 1), {}),
    "gnp-600-0.5": (lambda: gnp(600, 0.5, 1), {}),
    "gnp-1500-0.25": (lambda: gnp(1500, 0.25, 1), {}),
    "gnp-4200-0.05": (lambda: gnp(4200, 0.05, 1), {}),
    "planted": (lambda: planted(300, 0.75, 30, 1)[0], {}),
    "skewed": (lambda: f.skewed(400, 0.5, 1, 1), {}),
    "partition": (lambda: f.hidden_partition(30, 15, 0.85, 9), {}, {"handicap": 1}),
    "covering": (lambda: f.covering(40, 220, 1), {}),
    "keller-4": (lambda: keller(4, 1), {}),
    "hamming-9-4": (lambda: hamming(9, 4, 1), {}),
    "kneser-17-3": (lambda: johnson(17, 3, 6, 1), {}),
    "johnson-12-5": (lambda: johnson(12, 5, 6, 1), {}),
    "cycle-5-3": (lambda: f.renumbered(f.cycle_power(5, 3), 1), {}),
    "deletions-9": (lambda: f.deletion_code(9), {}),
    "formula": (
        lambda: f.from_matrix(designs.three_sat(100, 430, 1)),
        {},
        {"strategy": "classes", "effort": 1},
    ),
    "deletions-8, lp": (lambda: f.deletion_code(8), {}, {"strategy": "lp", "handicap": 1}),
    "cubic": (lambda: f.of_conflicts(f.cubic(240, 1)), {}),
    "cubic, reduce": (lambda: f.of_conflicts(f.cubic(220, 2)), {}, {"strategy": "reduce"}),
    "conflicts": (lambda: f.of_conflicts(f.random_edges(5000, 7000, 1)), {}),
    "small parts": (lambda: petersens(300), {}),
    "hard parts": (lambda: f.joined(gnp(260, 0.7, 1), gnp(270, 0.7, 2)), {}),
    "network": (lambda: network(20_000, 60_000, gnp(250, 0.7, 1)), {}),
    "network, wide core": (lambda: network(6000, 72_000, gnp(60, 0.1, 1)), {}),
    "network, joined core": (lambda: network(9000, 20_000, f.joined(*[gnp(40, 0.7, 1)] * 3)), {}),
    "reference": (lambda: gnp(200, 0.7, 1), {"algorithm": "reference"}),
    "decide, no": (lambda: gnp(300, 0.7, 1), {"k": 22}),
    "decide, orbits": (lambda: hamming(9, 4, 1), {"k": 21}),
    "decide, parts": (lambda: f.joined(gnp(260, 0.7, 1), gnp(270, 0.7, 2)), {"k": 40}),
    "decide, nopt": (lambda: gnp(120, 0.7, 1), {"k": 17, "method": "nopt"}),
    "decide, opt": (lambda: gnp(120, 0.7, 1), {"k": 17, "method": "opt"}),
    "decide, lasvegas": (lambda: gnp(120, 0.7, 1), {"k": 17, "method": "lasvegas"}),
    "weights": (lambda: f.weighted(gnp(200, 0.85, 1)), {}),
    "weights, long": (lambda: f.weighted(gnp(700, 0.5, 1)), {}),
    "weights, partition": (lambda: f.weighted(f.hidden_partition(24, 12, 0.85, 9)), {}),
    "weights, lightest first": (lambda: f.weighted(gnp(200, 0.8, 1)), {}, {"ordering": "weight"}),
    "weights, conflicts": (lambda: f.weighted(f.of_conflicts(f.random_edges(400, 760, 1))), {}),
    "weights, network": (lambda: f.weighted(network(20_000, 60_000, gnp(250, 0.7, 1))), {}),
    "weights, decide": (lambda: f.weighted(gnp(200, 0.85, 1)), {"k": 4200}),
    "count": (lambda: gnp(250, 0.7, 1), {"counts": True}),
    "count, range": (lambda: gnp(200, 0.5, 1), {"counts": True, "min_size": 5, "max_size": 8}),
    "count, maximal": (lambda: gnp(150, 0.5, 1), {"counts": True, "min_size": 1, "maximal": True}),
    "count, parts": (lambda: f.joined(gnp(260, 0.6, 1), petersens(5)), {"counts": True}),
    "count, network": (lambda: network(6000, 72_000, keller(4)), {"counts": True, "min_size": 10}),
    "count, symmetric": (lambda: hamming(8, 4, 1), {"counts": True}),
    "count, design": (lambda: f.from_matrix(designs.steiner_triples(13)), {"counts": True}),
    "hunt": (lambda: gnp(500, 0.9, 1), {"hunt": True}),
    "hunt, conflicts": (lambda: f.of_conflicts(f.cubic(6000, 1)), {"hunt": True}),
    "hunt, weights": (lambda: f.weighted(gnp(500, 0.9, 1)), {"hunt": True}),
}


def measure(name):
    """Presolve, and then the search on one thread."""
    make, asked, *forced = CASES[name]
    problem = prepare(make(), any_question(**asked), Settings(**dict(*forced)))
    engine, bounds, work, nodes = Engine(problem), list(problem.floors), 0, 0
    searcher = engine.searcher()
    for task in engine.tasks():
        searcher.load(task)
        number = task[0].part
        for _ in range(_HUNT_STEPS if task[0].hunted else sys.maxsize):
            step = searcher.run(bounds[number], 1.0)
            nodes, work = nodes + step.nodes, work + step.work
            bounds[number] = max(bounds[number], problem.weigh(step.clique))
            if step.finished:
                break
    strategies = " ".join(f"{part.strategy}/{part.ordering}" for part in problem.parts)
    return {"by": strategies, "bound": problem.offset + sum(bounds), "nodes": nodes, "work": work}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME")
    parser.add_argument("--write", action="store_true")
    options = parser.parse_args()
    stored, larger = json.loads(STORED.read_text()), []
    for name in options.names or CASES:
        before, now = stored.get(name), measure(name)
        if now != before:
            print(f"{name}\n  was {before}\n  now {now}", flush=True)
        if before and now["work"] > before["work"]:
            larger.append(name)
        stored[name] = now
    if options.write:
        lines = (f" {json.dumps(name)}: {json.dumps(stored[name])}" for name in CASES)
        STORED.write_text("{\n" + ",\n".join(lines) + "\n}\n")
    elif larger:
        sys.exit(f"more work than before: {'; '.join(larger)}")


if __name__ == "__main__":
    main()
