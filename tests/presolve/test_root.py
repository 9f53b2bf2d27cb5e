"""The orders and the bounds at the root, against a list of all the maximal cliques."""

import numpy as np
import pytest

from nfsclique.graph.build import complement_of, conflicts_of
from nfsclique.graph.graph import unpack
from nfsclique.jit.decorators import Entry
from nfsclique.search.renumbering import matrix_of
from nfsclique.search.root.blocks import find_blocks
from nfsclique.search.root.ceilings import ceilings_of
from nfsclique.search.root.ordering import independent_sets, smallest_degree_last
from nfsclique.search.source import Source
from tests.search.kinds import graphs, maximal_cliques
from tests.support import clique_number, from_matrix, random_graph, to_matrix

CASES = [(graph, maximal_cliques(graph)) for graph in graphs(180, 6, 26, seed=1)]


@pytest.mark.parametrize("most_coloured", [0, 100])
def test_no_clique_is_above_the_ceiling_of_its_last_vertex(most_coloured):
    for graph, cliques in CASES:
        ceilings, _ = ceilings_of(Source.dense(graph.rows), most_coloured)
        for clique in cliques:
            assert all(ceilings[v] >= rank for rank, v in enumerate(sorted(clique), 1))


@pytest.mark.parametrize("budget", [1, 10**6])
def test_the_block_bound_is_never_below_the_clique_number(budget):
    for graph, cliques in CASES:
        assert find_blocks(graph, budget).bound >= max(map(len, cliques))


def test_the_block_bound_closes_a_join_of_five_cycles_that_colouring_cannot():
    position = np.arange(60)
    apart = (position[:, None] - position) % 5
    graph = from_matrix((position[:, None] // 5 != position // 5) | (apart == 1) | (apart == 4))
    assert (
        find_blocks(graph, 10**6).bound,
        ceilings_of(Source.dense(graph.rows), 60)[0].max(),
    ) == (24, 36)


def test_smallest_degree_last_puts_a_vertex_of_least_degree_at_the_end_of_every_prefix():
    for graph, _ in CASES[:30]:
        order = smallest_degree_last(graph)
        adjacent = to_matrix(graph)[np.ix_(order, order)]
        for n in range(1, graph.vertices + 1):
            assert adjacent[n - 1, :n].sum() == adjacent[:n, :n].sum(axis=1).min()


def test_the_order_by_classes_starts_with_a_largest_independent_set():
    for graph, _ in CASES[:60]:
        order = independent_sets(graph, smallest_degree_last(graph), 10**6)
        largest = clique_number(from_matrix(~to_matrix(graph)))
        assert sorted(order) == list(range(graph.vertices))
        assert not graph.matrix(order[:largest]).any()


@pytest.mark.parametrize("n", [1, 64, 131])
def test_the_interpreter_gives_the_same_order_and_ceilings_as_the_compiled_code(n, monkeypatch):
    graph, weights = random_graph(n, 0.4, 1), np.random.default_rng(1).integers(0, 3, n)

    def results():
        found = [ceilings_of(Source.dense(graph.rows), n, own) for own in (None, weights)]
        assert (found[0][1] == found[1][1]).all()  # a weight of 0 has a colour too
        return np.concatenate([smallest_degree_last(graph), *found[0], *found[1]])

    monkeypatch.setattr(Entry, "at_hand", Entry.load)
    compiled = results()
    monkeypatch.setattr(Entry, "at_hand", lambda entry: entry.recipe.function)
    assert (results() == compiled).all()


@pytest.mark.parametrize("kept", [513, 640, 700])
def test_renumbering_agrees_with_numpy_from_a_matrix_and_from_lists(kept):
    dense = random_graph(700, 0.05, 2)
    lists, order = (
        conflicts_of(complement_of(dense, True)),
        np.random.default_rng(1).permutation(700),
    )
    expected = dense.matrix(order := order[:kept])
    assert (matrix_of(dense, order) == expected).all()
    assert (matrix_of(lists, order) == expected).all()
    source, (later, earlier) = (
        Source.sparse(lists, order),
        np.tril(unpack(expected, kept)).nonzero(),
    )
    assert (source.earlier == earlier).all()
    assert (source.starts == later.searchsorted(np.arange(kept + 1))).all()
    on_lists, on_rows = ceilings_of(source, 0), ceilings_of(Source.dense(expected), kept)
    assert (on_lists[1] == on_rows[1]).all() and (on_lists[0] >= on_rows[0]).all()
