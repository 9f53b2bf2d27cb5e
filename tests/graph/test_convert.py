import logging

import networkx as nx
import numpy as np
import pytest
import scipy.sparse

from nfsclique.errors import InputError
from nfsclique.graph.convert import as_graph
from nfsclique.graph.graph import SparseGraph
from tests.graph.samples import edges_of, pairs


@pytest.mark.parametrize("size", [5, 64, 130])
def test_every_kind_of_object_gives_the_same_graph(size):
    g = nx.compose(nx.path_graph(size), nx.gnp_random_graph(size, 0.3, seed=size))
    matrix = nx.to_numpy_array(g)
    for given in (
        *(g, nx.DiGraph(g), nx.MultiGraph(g), g.edges, nx.MultiGraph(g).edges, g.edges(data=True)),
        *(matrix, matrix > 0, np.triu(matrix) * 2.5, np.tril(matrix) + np.eye(size), matrix.T),
        *(scipy.sparse.csr_array(matrix), scipy.sparse.coo_matrix(np.triu(matrix))),
        *(list(g.edges), iter(g.edges), np.array(g.edges), [[u, v, 0.5] for u, v in g.edges]),
        *(edges_of(g), as_graph(g)),
    ):
        graph = as_graph(given)
        assert (graph.vertices, edges_of(graph)) == (size, edges_of(g))


def test_networkx_labels_and_isolated_vertices_are_kept():
    g = nx.Graph([((0, 1), "a"), ("a", 2.5)])
    g.add_node(frozenset())
    assert list(as_graph(g).labels) == list(g)
    assert edges_of(as_graph(g)) == edges_of(g)


def test_a_path_is_read(tmp_path):
    (tmp_path / "g").write_text("1 2\n")
    assert as_graph(tmp_path / "g").edges == as_graph(str(tmp_path / "g")).edges == 1


def test_a_huge_scipy_matrix_stays_sparse_and_its_stored_zeros_are_no_edges():
    matrix = scipy.sparse.coo_array(([1, 0], ([0, 1], [999_999, 2])), shape=(10**6, 10**6))
    graph = as_graph(matrix)
    assert isinstance(graph, SparseGraph) and graph.edges == 1


@pytest.mark.parametrize(
    ("given", "edges"),
    [
        ([], ""),
        (np.zeros((0, 0)), ""),
        ([(0, 1), (1, 1)], "0-1"),
        ([[1, 2], [2, 3]], "1-2 2-3"),
        ([(1, 2, 5), (2, 3, 5), (3, 1, 5)], "1-2 2-3 3-1"),
        (np.array([[0, 1], [1, 0]]), "0-1"),
        (np.ones((2, 2), bool), "0-1"),
        (np.array([["a", "b"], ["b", "c"]]), "a-b b-c"),
    ],
)
def test_small_input_with_one_meaning_is_read(given, edges):
    assert edges_of(as_graph(given)) == pairs(edges)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (np.array([[1, 2], [2, 3]]), "may be edges or"),
        (np.array([[1, 2, 5], [2, 3, 5], [3, 1, 5]]), "may be edges or"),
        ([[0, 0], [0, 0]], "may be edges or"),
        ([[0, 1, 1], [1, 0, 1], [1, 1, 0]], "may be edges or"),
        ([[0] * 4] * 4, "may be edges or"),
        (np.zeros((3, 4)), "neither"),
        (np.full((4, 4), np.nan), "NaN"),
        (scipy.sparse.csr_array((3, 2)), "not square"),
        ({1: [2, 3]}, "dict"),
        (7, "int"),
        (["ab", "bc"], "item 0"),
        ([("a", "b", "c")], "item 0"),
        ([(1, 2), (3,)], "item 1"),
        ([(1, [2])], "hashed"),
        ([(1, None)], "missing"),
    ],
)
def test_ambiguous_or_malformed_input_is_refused(given, cause):
    with pytest.raises(InputError, match=cause):
        as_graph(given)


def test_what_is_dropped_is_logged_and_not_printed(caplog, capsys):
    caplog.set_level(logging.INFO, "nfsclique")
    as_graph(nx.DiGraph([(1, 2, {"weight": 3}), (2, 2, {})]))
    assert "dropped weights, directions, 1 loop" in caplog.text
    assert capsys.readouterr().out == ""
