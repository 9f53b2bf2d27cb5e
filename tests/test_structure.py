"""Graphs with structure, as a user meets them: no flag, and each command alike."""

import json
import signal
import subprocess
import time

import networkx as nx
import numpy as np
import pytest

import nfsclique
from benchmarks.families import deletion_code
from nfsclique.graph.build import complement_of, from_edges
from nfsclique.graph.generators import hamming, johnson
from nfsclique.model.question import Maximise
from nfsclique.presolve.prepare import prepare
from nfsclique.rundir.run import Run
from nfsclique.solve.solver import Solver
from nfsclique.strategies.settings import NO_REDUCTIONS, Settings
from tests.differential.families import side_by_side
from tests.rundir.runs import crew, files_in, wait_until
from tests.support import COMMAND, cli, cli_json, from_matrix, random_graph, to_matrix, write_clq


def write_edges(path, network):
    lines = [f"e {u + 1} {v + 1}\n" for u, v in network.edges]
    path.write_text(f"p edge {len(network)} {len(lines)}\n" + "".join(lines))
    return path


def is_independent(network, answer):
    chosen = {label - 1 for label in answer["clique"]}
    return len(chosen) == answer["size"] and not network.subgraph(chosen).number_of_edges()


def through_a_run(graph, tmp_path, **options):
    run = nfsclique.split(graph, tmp_path / "run", **options)
    assert cli("worker", "--dir", run, "--nice", 0).returncode == 0
    return nfsclique.collect(run)


@pytest.mark.parametrize(
    ("graph", "size", "strategies"),
    [
        (
            johnson(28, 2, 4, renumber=1),
            14,
            {"kernel"},
        ),  # the bound of a transitive graph leaves no search
        (hamming(9, 4, renumber=1), 20, {"orbits"}),
        (deletion_code(9), 52, {"lp", "merging"}),
    ],
    ids=["kneser", "hamming", "deletions"],
)
def test_codes_that_the_kernel_would_take_days_for_are_proved_by_every_command(
    graph, size, strategies, tmp_path
):
    [part] = prepare(graph, Maximise(), Settings(is_last_word=True)).parts  # as for a run
    assert part.strategy in strategies
    for answer in (nfsclique.max_clique(graph), through_a_run(graph, tmp_path, jobs=40)):
        assert (answer.size, answer.optimal) == (size, True)
    assert nfsclique.decide(graph, size + 1).exists is False
    estimate = cli_json("estimate", write_clq(tmp_path / "g.clq", graph))
    assert estimate["cpu_seconds"] < 600


def test_a_symmetric_graph_still_gets_the_jobs_asked_for_where_its_tree_has_them(tmp_path):
    run = Run.open(nfsclique.split(hamming(9, 4, renumber=1), tmp_path / "run", jobs=300))
    assert run.jobs == 300 and len(run.problem.parts[0].certificate.automorphisms)


def test_a_tree_far_beyond_the_limit_of_a_matrix_is_settled_by_reductions(tmp_path):
    rng, n = np.random.default_rng(1), 140_000
    network = nx.Graph(
        zip(range(1, n), (rng.random(n - 1) * np.arange(1, n)).astype(int).tolist(), strict=True)
    )
    free = [True] * n
    for v in reversed(range(1, n)):  # leaves first, each of which rules out its parent
        free[min(network[v])] &= not free[v]
    path = write_edges(tmp_path / "tree.clq", network)
    solved = cli_json("solve", path, "--complement")
    assert cli_json("split", path, "--complement", "--dir", tmp_path / "run")["jobs"] == 0
    for answer in (solved, cli_json("collect", "--dir", tmp_path / "run")):
        assert (answer["size"], answer["optimal"]) == (sum(free), True)
        assert is_independent(network, answer)


def test_thousands_of_small_parts_add_up():
    edges = np.array(nx.petersen_graph().edges) + 10 * np.arange(3000)[:, None, None]
    names = np.random.default_rng(2).permutation(30_000)
    graph = complement_of(from_edges(*names[edges.reshape(-1, 2)].T, range(30_000)))
    answer = nfsclique.max_clique(graph)
    assert (answer.size, answer.optimal) == (4 * 3000, True)
    assert [nfsclique.decide(graph, k).exists for k in (12_000, 12_001)] == [True, False]


def test_a_run_holds_several_hard_parts_and_survives_a_killed_worker(tmp_path):
    parts = [random_graph(n, p, seed=n) for n, p in ((190, 0.9), (270, 0.7), (350, 0.6))]
    size = sum(nfsclique.max_clique(part).size for part in parts)
    graph = from_matrix(side_by_side([*map(to_matrix, parts)], joined=True))
    run = Run.open(nfsclique.split(graph, tmp_path / "run", jobs=90, lease=2))
    assert (len(run.problem.parts), run.jobs) == (3, 90)
    assert nfsclique.collect(run.path).upper_bound > size
    with crew() as start:
        victim = start(run)
        wait_until(lambda: files_in(run, "results"))
        victim.kill(), victim.wait()
        assert start(run).wait(200) == 0
    answer = cli_json("collect", "--dir", run.path, "--report", tmp_path / "run.html")
    assert (answer["size"], answer["optimal"]) == (size, True)
    assert cli_json("status", "--dir", run.path)["size"] == size
    assert through_a_run(graph, tmp_path / "no", decide=size + 1).exists is False


def test_a_sparse_remainder_is_branched_and_reduced(tmp_path):
    network = nx.random_regular_graph(3, 200, seed=1)
    graph = from_matrix(nx.to_numpy_array(network, nodelist=range(200)) == 0)
    assert [part.strategy for part in prepare(graph).parts] == ["reduce"]
    size = (
        Solver(graph, Maximise(), settings=Settings(rules=NO_REDUCTIONS, strategy="kernel"))
        .run()
        .size
    )
    for answer in (nfsclique.max_clique(graph), through_a_run(graph, tmp_path, jobs=30)):
        assert (answer.size, answer.optimal) == (size, True)
        assert is_independent(network, answer.as_dict())


@pytest.fixture
def out_of_reach(tmp_path):
    network = nx.disjoint_union_all([nx.random_regular_graph(4, 5000, seed) for seed in (1, 2)])
    return network, write_edges(tmp_path / "g.clq", network)


def check_useful(network, answer):
    # Random 4-regular graphs have independent sets of about 0.41 of their vertices.
    assert is_independent(network, answer) and not answer["optimal"]
    assert 3900 < answer["size"] < answer["upper_bound"] < 5400


def test_a_graph_out_of_reach_gets_a_good_set_and_a_useful_bound(out_of_reach):
    network, path = out_of_reach
    check_useful(network, cli_json("heuristic", path, "--complement", "--steps", 10**7))
    command, pipe = [*COMMAND, "solve", path, "--complement", "--json"], subprocess.PIPE
    with subprocess.Popen(command, stdout=pipe, stderr=pipe, text=True) as process:
        for _ in range(2):
            assert any("out of the exact search's reach" in line for line in process.stderr)
        time.sleep(0.5)
        process.send_signal(signal.SIGINT)
        check_useful(network, json.loads(process.stdout.read()))
    assert process.returncode == 3
    assert cli_json("estimate", path, "--complement", "--time-limit", "1s")["basis"] == "at least"


def test_a_run_of_it_improves_the_set_and_never_claims_a_proof(out_of_reach, tmp_path):
    network, path = out_of_reach
    cli_json("split", path, "--complement", "--dir", tmp_path / "run")
    run = Run.open(tmp_path / "run")
    assert [part.strategy for part in run.problem.parts] == ["hunt"]
    with crew() as start:
        worker = start(run)
        wait_until(lambda: files_in(run, "cliques"))
        worker.terminate()
        assert worker.wait(60) == 0
    answer = cli_json("collect", "--dir", run.path, code=3)
    check_useful(network, answer)
    assert answer["size"] > run.problem.offset + len(run.problem.start) and answer["covered"] == 0


def test_one_part_can_refute_a_decision_while_another_is_out_of_reach(tmp_path):
    network = nx.disjoint_union(
        nx.gnp_random_graph(300, 0.5, 1), nx.gnm_random_graph(5000, 25_000, 1)
    )
    graph = nfsclique.read_graph(write_edges(tmp_path / "g.clq", network), complement=True)
    problem = prepare(graph)
    assert [part.strategy for part in problem.parts] == ["kernel", "hunt"]
    k = problem.upper_bound - 1  # which the first part cannot do its share of
    assert nfsclique.decide(graph, k).exists is False
    assert through_a_run(graph, tmp_path, decide=k, jobs=4).exists is False


def test_quasi_colouring_refuses_a_large_complement_before_it_takes_a_matrix(tmp_path):
    (tmp_path / "g.clq").write_text("p edge 200000 1\ne 1 2\n")
    done = cli("decide", tmp_path / "g.clq", 200_000, "--complement", "--method", "opt")
    assert done.returncode == 2 and "use --method search" in done.stderr
