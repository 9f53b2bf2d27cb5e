"""The search on classes against networkx, with no lucky start, for every question."""

import itertools
import zlib
from collections import Counter
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from benchmarks import designs
from nfsclique.graph.build import with_weights
from nfsclique.graph.weights import Weights
from nfsclique.model.question import Count, Decide, Maximise
from nfsclique.model.subproblem import Subproblem
from nfsclique.presolve.prepare import prepare
from nfsclique.search.class_finder import ClassFinder
from nfsclique.search.class_stack import ClassStack
from nfsclique.search.descent import Descent
from nfsclique.search.settings import EngineSettings
from nfsclique.solve.enumeration import Enumeration
from nfsclique.strategies.engine import Engine
from nfsclique.strategies.settings import NO_REDUCTIONS, NO_START, Settings
from tests.differential.cases import Case, depths, stored
from tests.differential.designs import KINDS
from tests.differential.drivers import by_a_run, by_solve, in_memory
from tests.differential.families import between, one_of
from tests.differential.test_counts import CountCase
from tests.differential.test_weights import WeightedCase
from tests.differential.verdict import checking_an_answer

each_kind = pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.__name__)


def drawn(kind, seeds):
    for seed in seeds:
        rng = np.random.default_rng([zlib.crc32(kind.__name__.encode()), seed])
        adjacent = kind(rng)
        order = rng.permutation(len(adjacent))
        adjacent = adjacent[np.ix_(order, order)]
        engine = EngineSettings(
            local_search=False, trial=one_of(rng, 1, 1, 1000), budget=one_of(rng, 1, 20, 10_000)
        )
        settings = Settings(
            handicap=one_of(rng, 1, 1, NO_START),
            effort=one_of(rng, 1, 1, 20_000),
            strategy=one_of(rng, "classes", "merging"),
            rules=NO_REDUCTIONS,
            small_parts=0,
            engine=engine,
        )
        omega = max(map(len, nx.find_cliques(nx.from_numpy_array(adjacent))))
        question = one_of(rng, Maximise(), Maximise(), Decide(omega), Decide(omega + 1))
        graph = stored(adjacent, as_lists=False)
        yield Case(f"{kind.__name__} {seed}", adjacent, omega, graph, question, settings, rng)


def counted(kind, seeds):
    for case in drawn(kind, seeds):
        rng, omega = case.rng, case.omega
        least = one_of(rng, None, None, omega, omega, max(1, omega - between(rng, 1, 2)))
        counting = Count(least, least and one_of(rng, None, least), per_vertex=rng.random() < 0.2)
        sizes = range(least or omega, min(omega, counting.most) + 1)
        wanted = {
            subset
            for clique in nx.find_cliques(nx.from_numpy_array(case.adjacent))
            for size in sizes
            for subset in itertools.combinations(sorted(clique), size)
        }
        case.settings = replace(case.settings, handicap=one_of(rng, 0, 0, 1))
        yield CountCase(**vars(case) | {"question": counting}, wanted=sorted(wanted), weight=None)


def weighted(kind, seeds, strategies=("classes", "merging")):
    """Weights that follow the degrees keep the symmetry, until one of them is changed."""
    for case in drawn(kind, seeds):
        rng, network = case.rng, nx.from_numpy_array(case.adjacent)
        units = one_of(rng, 2 + case.adjacent.sum(axis=1) % 3, rng.integers(1, 4, len(network)))
        units[rng.integers(len(units), size=between(rng, 0, 2))] += 1
        nx.set_node_attributes(network, dict(enumerate(units.tolist())), "weight")
        best = nx.max_weight_clique(network)[1]
        own = {
            "omega": best,
            "graph": with_weights(case.graph, Weights(units.astype(np.int64))),
            "question": one_of(rng, Maximise(), Maximise(), Decide(best), Decide(best + 1)),
            "settings": replace(case.settings, strategy=one_of(rng, *strategies)),
        }
        yield WeightedCase(**vars(case) | own, units=units)


def bare(case):
    rows, n = case.graph.rows, case.graph.vertices
    finder = ClassFinder(rows, np.ones(n, np.int64), rows[:0])
    finder.improve(one_of(case.rng, 0, 10**6))
    stack = ClassStack(rows, finder.best, one_of(case.rng, 0, 1, n))
    stack.load(Subproblem.whole((), (1 << n) - 1))
    return stack, Descent(rows, finder.best, n, 0)


@depths(quick=25)
@each_kind
def test_the_bare_search_and_the_descent_miss_nothing(kind, seeds):
    for case in drawn(kind, seeds):
        stack, descent = bare(case)
        with checking_an_answer():
            assert stack.run(case.omega - 1, 10**7) and len(stack.take_clique()) == case.omega, case
            assert len(descent.run(10**7, 0)) == descent.upper_bound == case.omega, case


@depths(quick=25)
@each_kind
def test_a_restart_at_any_node_loses_nothing_and_finds_only_cliques(kind, seeds):
    for case in drawn(kind, seeds):
        stack, best, budget = bare(case)[0], (), 1
        while not stack.run(len(best) or case.omega - 1, budget):
            best, budget = stack.take_clique() or best, budget + 1
            stack.restart()
        best = stack.take_clique() or best
        with checking_an_answer():
            assert len(best) == case.omega and case.graph.is_clique(best), case


@pytest.mark.parametrize("points", [4, 5])
def test_the_bound_of_a_transitive_graph_is_met_by_intersecting_permutations(points):
    adjacent, rng = designs.intersecting_permutations(points), np.random.default_rng(points)
    settings = Settings(
        handicap=1, effort=1, strategy="classes", rules=NO_REDUCTIONS, small_parts=0
    )
    for _ in range(4):
        order = rng.permutation(len(adjacent))
        graph = stored(adjacent[np.ix_(order, order)], as_lists=False)
        with checking_an_answer():
            assert prepare(graph, Maximise(), settings).upper_bound >= len(adjacent) // points


@depths(quick=8)
@each_kind
def test_the_best_clique_is_not_missed(kind, seeds):
    for case in (*drawn(kind, seeds), *weighted(kind, seeds)):
        by_solve(case)


@depths(quick=6)
@each_kind
def test_orbits_and_the_lp_keep_the_weights(kind, seeds):
    for case in weighted(kind, seeds, ("orbits", "lp")):
        by_solve(case)


@depths(quick=12)
@each_kind
def test_counts_and_lists_are_exact(kind, seeds):
    for case in counted(kind, seeds):
        by_solve(case)
        if case.settings.strategy == "classes" and not case.question.per_vertex:
            case.check_list(
                Enumeration(case.graph, case.question, None, 2, case.settings).batches()
            )


@depths(quick=5)
@each_kind
def test_counts_by_weight_and_by_vertex_are_exact(kind, seeds):
    for case in weighted(kind, seeds, ["classes"]):
        lightest = one_of(case.rng, None, case.omega, max(1, case.omega - 2))
        wanted, cliques = set(), nx.find_cliques(nx.from_numpy_array(case.adjacent))
        for clique in cliques:
            for size in range(max(1, len(clique) - 2), len(clique) + 1):
                subsets = itertools.combinations(sorted(clique), size)
                wanted |= {c for c in subsets if case.units[[*c]].sum() >= (lightest or case.omega)}
        counting = Count(per_vertex=case.rng.random() < 0.5, min_weight=lightest)
        fields = {name: own for name, own in vars(case).items() if name != "units"}
        weight = None if lightest else case.omega
        own = CountCase(**fields | {"question": counting}, wanted=sorted(wanted), weight=weight)
        by_solve(own)
        listing = replace(counting, per_vertex=False)
        own.check_list(Enumeration(own.graph, listing, None, 2, own.settings).batches())


@depths(quick=6)
@each_kind
def test_a_count_is_exact_however_often_it_is_paused_and_stored(kind, seeds):
    for case in counted(kind, seeds):
        sizes = Counter(len(clique) for clique in case.wanted if len(clique) > 1)
        least, most = min(sizes, default=2), max(sizes, default=2)
        problem = prepare(case.graph, Count(least, most), case.settings)
        if problem.postsolve.core or not sizes:
            continue
        assert problem.parts[0].strategy == case.settings.strategy
        stack = Engine(problem, settings=case.settings.engine).stack()
        waiting, total = [problem.root()], Counter()
        while waiting:
            taken = waiting.pop(case.rng.integers(len(waiting)))
            stack.load(Subproblem.from_json(taken.to_json(), case.graph.vertices))
            stack.run(least - 1, one_of(case.rng, 1, 30, 1000))
            total.update(stack.take_counted()[0])
            waiting += stack.remaining()
        with checking_an_answer():
            assert total == sizes, case


@depths(quick=2)
@pytest.mark.timeout(900)
@each_kind
def test_runs_on_classes_miss_nothing_and_count_nothing_twice(kind, seeds):
    for case in (
        *counted(kind, seeds),
        *drawn(kind, seeds[:1]),
        *weighted(kind, seeds[1:2]),
        *weighted(kind, seeds[:1], ("orbits", "lp")),
    ):
        with in_memory() as folder:
            by_a_run(case, f"{folder}/run")
