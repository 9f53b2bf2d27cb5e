"""The reductions that hold with any weights, against brute force and the audit's checker."""

import functools
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from nfsclique.graph.build import from_edges, with_weights
from nfsclique.graph.graph import ComplementGraph
from nfsclique.graph.weights import MOST_UNITS, Weights
from nfsclique.heuristics.conflicts import ConflictSearch
from nfsclique.kernel.reductions.weighted_loop import ANY_GROWTH, NO_STRUCTIONS
from nfsclique.model import trail
from nfsclique.model.postsolve import Postsolve, Reductions
from nfsclique.model.problem import Part, Problem
from nfsclique.model.subproblem import bits
from nfsclique.rundir.checker.basics import Flaw
from nfsclique.rundir.checker.postsolve import check_postsolve
from nfsclique.search.weighted_reducing import STAGES, Residue, Stage
from tests.differential.cases import stored
from tests.differential.families import between, complement, gnp, one_of, simple
from tests.differential.verdict import checking_an_answer

PLAIN, DECREASING = [Stage(NO_STRUCTIONS)], [Stage(ANY_GROWTH)]
ON_TRIAL = [Stage(NO_STRUCTIONS, 6)]


def weighted_graphs(count):
    rng = np.random.default_rng(21)
    for i in range(count):
        n = between(rng, 6, 26)
        conflicts = gnp(rng, n, rng.uniform(2, 9) / n)
        if i % 10 == 0:  # too many neighbours for a word
            n = between(rng, 66, 110)
            conflicts = gnp(rng, n, 0.97)
        elif i % 3 == 0:  # twins, or nearly
            copied = rng.integers(0, n, n)
            conflicts = simple(conflicts[np.ix_(copied, copied)] | gnp(rng, n, 0.02))
        least, most = one_of(rng, (1, 1), (0, 3), (2, 4), (5, 9), (1, 200))
        yield conflicts, rng.integers(least, most + 1, n)


def heaviest(conflicts, weights):
    near = [bits(conflicts.neighbours(v)) for v in range(conflicts.vertices)]

    @functools.cache
    def best(left):
        if not left:
            return 0, ()
        v = left.bit_length() - 1
        weight, others = best(left & ~near[v] ^ 1 << v)
        return max(best(left ^ 1 << v), (weight + int(weights[v]), (v, *others)))

    return best((1 << len(near)) - 1)


def reduced(lists, weights, stages, budget=10**6):
    residue = Residue.whole(lists, weights)
    for stage in stages:
        residue = residue.after(stage, budget)
    record = Reductions(trail=residue.trail, gain=residue.taken, made=residue.unused - len(weights))
    core = with_weights(ComplementGraph(residue.conflicts), Weights(residue.weights))
    return residue, Postsolve((record,), core, residue.names)


def check(graph, weights, postsolve):
    order = np.arange(postsolve.core.vertices, dtype=np.int32)
    graph = with_weights(graph, Weights(weights))
    check_postsolve(Problem(graph, (Part(order, order),), postsolve=postsolve))


@pytest.mark.parametrize(
    ("stages", "rules"),
    [
        (PLAIN, [trail.OUTWEIGHS, trail.DOMINATED, trail.TRANSFER, trail.MERGE]),
        (DECREASING, [trail.STRUCTION]),
        (ON_TRIAL, [trail.STRUCTION]),
        (STAGES, []),
    ],
)
def test_a_heaviest_set_of_the_rest_lifts_to_a_heaviest_set_of_the_graph(stages, rules):
    fired = Counter()
    for conflicts, weights in weighted_graphs(700):
        lists = stored(conflicts, as_lists=True)
        residue, postsolve = reduced(lists, weights, stages)
        weight, best = heaviest(residue.conflicts, residue.weights)
        with checking_an_answer():
            assert weight + residue.taken == heaviest(lists, weights)[0]
            # Any set lifts to just so much more, or a clique in hand would be misjudged.
            for chosen in (best, best[1:], ()):
                lifted = list(postsolve.lifted(chosen, len(weights)))
                assert not conflicts[np.ix_(lifted, lifted)].any()
                assert weights[lifted].sum() == residue.weights[list(chosen)].sum() + residue.taken
        fired.update(rule for rule, *_ in trail.steps(residue.trail))
    assert all(fired[rule] > 100 for rule in rules), fired


@pytest.mark.parametrize(("n", "graphs"), [(1500, 15), (40, 600)])
def test_a_set_lifts_to_just_its_weight_after_many_trials(n, graphs):
    """In about one small graph in 50, a trial that is undone has moved weight between vertices."""
    rng = np.random.default_rng(24)
    for _ in range(graphs):
        lists = stored(gnp(rng, n, rng.uniform(4, 7) / n), as_lists=True)
        weights = rng.integers(1, 30, n)
        residue, postsolve = reduced(lists, weights, [Stage(NO_STRUCTIONS, 30)], budget=20_000)
        search = ConflictSearch(residue.conflicts, residue.weights, 0)
        search.run(10**4)
        with checking_an_answer():
            lifted = list(postsolve.lifted(search.best, n))
            assert weights[lifted].sum() == residue.taken + search.size


@pytest.mark.parametrize("stages", [PLAIN, DECREASING, ON_TRIAL])
def test_the_checker_allows_every_step_that_is_taken(stages):
    for i, (conflicts, weights) in enumerate(weighted_graphs(300)):
        lists = stored(conflicts, as_lists=True)
        graph = ComplementGraph(lists) if i % 2 else stored(complement(conflicts), as_lists=False)
        check(graph, weights, reduced(lists, weights, stages, budget=10 ** (i % 7))[1])


def test_the_checker_allows_a_trail_under_other_weights_only_if_it_still_gives_the_optimum():
    rng, refused = np.random.default_rng(22), 0
    for conflicts, weights in weighted_graphs(500):
        lists = stored(conflicts, as_lists=True)
        residue, postsolve = reduced(lists, weights, STAGES)
        claimed = residue.taken + heaviest(residue.conflicts, residue.weights)[0]
        weights[rng.integers(len(weights))] += between(rng, 1, 1 + weights.max())
        if heaviest(lists, weights)[0] != claimed:
            refused += 1
            with pytest.raises(Flaw):
                check(ComplementGraph(lists), weights, postsolve)
    assert refused > 150


def test_the_checker_notices_a_set_that_a_struction_left_out():
    """The first vertex of a cycle of five has one heavy set: both its neighbours."""
    cycle = np.roll(np.eye(5, dtype=bool), 1, 0)
    lists, weights = stored(cycle | cycle.T, True), np.full(5, 2)
    steps = np.array([trail.STRUCTION, 1, 0, 0, 0, trail.OUTWEIGHS, 1, 0, 0, 2], np.int32)
    _, postsolve = reduced(lists, weights, STAGES)
    with pytest.raises(Flaw, match="reduction 0"):
        record = Reductions(trail=steps, gain=4)
        check(ComplementGraph(lists), weights, replace(postsolve, records=(record,)))


def test_new_vertices_never_take_the_total_weight_past_its_limit():
    for conflicts, weights in weighted_graphs(200):
        weights = weights * ((MOST_UNITS - 1) // max(1, weights.sum()))
        lists = stored(conflicts, as_lists=True)
        residue, _ = reduced(lists, weights, [Stage(ANY_GROWTH, 128)], budget=300)
        assert sum(residue.weights.tolist()) < MOST_UNITS
        left = heaviest(residue.conflicts, residue.weights)[0]
        assert left + residue.taken == heaviest(lists, weights)[0]


def test_the_checker_follows_a_large_grid_with_hubs_through_trials_and_fresh_starts():
    rng, side = np.random.default_rng(23), 60
    cells = np.arange(side * side).reshape(side, side)
    pairs = [
        (cells[1:], cells[:-1]),
        (cells[:, 1:], cells[:, :-1]),
        (cells[1:, 1:], cells[:-1, :-1]),
    ]
    hubs = side * side + np.arange(3)
    pairs += [(hubs.repeat(600), rng.integers(0, side * side, 1800)), (hubs[:1], hubs[1:2])]
    ends = (np.concatenate([pair[i].ravel() for pair in pairs]) for i in (0, 1))
    lists, weights = from_edges(*ends, range(hubs[-1] + 1)), rng.integers(1, 200, hubs[-1] + 1)
    residue, postsolve = reduced(lists, weights, STAGES)
    assert residue.unused > len(weights) + 500 and len(residue.names) < len(weights) / 2
    check(ComplementGraph(lists), weights, postsolve)
