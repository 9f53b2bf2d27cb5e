import doctest
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import nfsclique
from tests.support import ROOT, clique_number, from_matrix, random_graph, to_matrix, write_clq


def test_the_examples_in_the_manual_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("NFSCLIQUE_DIR", raising=False)
    text = (ROOT / "docs" / "python.md").read_text().replace("```", "")
    test = doctest.DocTestParser().get_doctest(text, {}, "python.md", None, 0)
    failed, attempted = doctest.DocTestRunner().run(test)
    assert failed == 0 and attempted > 10


def test_every_kind_of_input_gives_the_same_size_and_nothing_is_printed(tmp_path, capfd):
    graph = random_graph(40, 0.6, 1)
    adjacent, path = to_matrix(graph), write_clq(tmp_path / "g.clq", graph)
    edges = [tuple(edge) for edge in np.argwhere(np.triu(adjacent)).tolist()]
    kinds = graph, path, str(path), adjacent, sparse.csr_array(adjacent), edges, nx.Graph(edges)
    assert {nfsclique.max_clique(given).size for given in kinds} == {clique_number(graph)}
    assert capfd.readouterr() == ("", "")


def test_small_graphs_in_a_loop_and_on_several_threads_get_their_own_answers():
    """One thread's matrix is used again and again, and must show nothing of the graph before."""
    shapes = [(n, p) for n in (70, 1, 2, 64, 9, 130, 65, 30) for p in (0.6, 0, 1, 0.2)]
    graphs = [random_graph(n, p, n) for n, p in shapes]
    with ThreadPoolExecutor(3) as pool:
        answers = list(pool.map(nfsclique.max_clique, graphs * 3))
    assert [answer.size for answer in answers] == [*map(clique_number, graphs)] * 3
    assert all(answer.optimal and answer.upper_bound == answer.size for answer in answers)


def test_an_independent_set_leaves_the_graph_as_it_was():
    graph = random_graph(40, 0.3, 1)
    before = to_matrix(graph)
    found = [label - 1 for label in nfsclique.max_independent_set(graph).clique]
    assert not before[np.ix_(found, found)].any() and (to_matrix(graph) == before).all()
    assert len(found) == clique_number(from_matrix(~before))


def test_heuristic_and_estimate_take_what_max_clique_takes():
    network = nx.les_miserables_graph()
    assert nfsclique.heuristic(network, target=10).size == 10
    found = nfsclique.estimate(network, time_limit=1)
    assert (found.size, found.basis) == (10, "finished")


def test_labels_come_back_as_they_were_given():
    odd = [(1, 2), frozenset({3}), "a b", 4.5]
    network = nx.complete_graph(odd)
    network.add_edge("a b", "outsider")
    assert nfsclique.max_clique(network).clique == odd


def test_ctrl_c_stops_the_search_and_its_threads():
    nfsclique.max_clique([(1, 2)])
    timer = threading.Timer(2, os.kill, (os.getpid(), signal.SIGINT))
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        nfsclique.max_clique(random_graph(500, 0.9, 0))
    ours = [t for t in threading.enumerate() if t.name.startswith(("search", "prepare"))]
    for thread in ours:
        thread.join(60)
    assert not any(thread.is_alive() for thread in ours)


def test_numpy_integers_are_taken_as_counts(tmp_path):
    run = nfsclique.split([(1, 2), (2, 3)], tmp_path / "run", jobs=np.int64(2), decide=np.int64(2))
    assert nfsclique.collect(run).exists


@pytest.mark.parametrize(
    "options",
    [
        {"threads": 0},
        {"threads": 1.5},
        {"time_limit": -1},
        {"time_limit": "1s"},
        {"algorithm": "x"},
    ],
)
def test_a_bad_argument_is_named(options):
    with pytest.raises(nfsclique.InputError, match=next(iter(options))):
        nfsclique.max_clique([(1, 2)], **options)
