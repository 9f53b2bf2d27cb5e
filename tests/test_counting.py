"""Counts and lists as users meet them. tests/differential/test_counts.py tests the search."""

import json
import math
import os
import subprocess
import time

import networkx as nx
import pytest

import nfsclique
from nfsclique.graph import generators
from nfsclique.rundir.run import Run
from tests.rundir.runs import crew, files_in, rewrite, wait_until
from tests.support import COMMAND, cli, cli_json, random_graph, to_matrix, write_clq

KELLER4 = [({}, 2304), ({"min_size": 10}, 31872), ({"min_size": 10, "maximal": True}, 10752)]


@pytest.fixture
def graph(tmp_path):
    return write_clq(tmp_path / "g.clq", random_graph(50, 0.6, 1))


def maximal_cliques():
    found = nx.find_cliques(nx.from_numpy_array(to_matrix(random_graph(50, 0.6, 1))))
    return sorted(sorted(v + 1 for v in clique) for clique in found)


def parsed(text):
    return sorted([*map(int, line.split("\t"))] for line in text.splitlines())


@pytest.mark.parametrize(("options", "count"), KELLER4)
def test_keller4_has_the_counts_that_cliquer_gives(options, count):
    graph = generators.keller(4)
    found = nfsclique.count_cliques(graph, **options)
    assert (found.count, found.size, found.complete) == (count, 11, True)
    assert len({*map(tuple, nfsclique.cliques(graph, **options))}) == count


def test_a_formula_gives_what_no_search_could_visit():
    big = nx.complete_graph(120)
    big.add_edges_from((v, -1 - v) for v in range(120))  # so that it is one part
    assert nfsclique.count_cliques(big, min_size=60, max_size=60).count == math.comb(120, 60)
    cycles = nx.disjoint_union_all([nx.cycle_graph(7)] * 400)
    assert nfsclique.count_cliques(cycles, complement=True).count == 7**400
    assert nfsclique.count_cliques(cycles, complement=True, min_size=1).count == 29**400 - 1


@pytest.mark.parametrize("sizes", [(3, 3), (2, 2), (1, 3)])
def test_the_triangles_of_a_network_are_those_of_its_matrix_cubed(sizes):
    """Some lie wholly beyond the hubs, which are counted in another way."""
    network = nx.powerlaw_cluster_graph(9000, 4, 0.6, seed=1)
    matrix = nx.to_scipy_sparse_array(network)
    expected = {1: 9000, 2: network.size(), 3: (matrix @ matrix * matrix).sum() // 6}
    count = nfsclique.count_cliques(matrix, min_size=sizes[0], max_size=sizes[1], threads=2)
    assert count.by_size == {size: expected[size] for size in range(sizes[0], sizes[1] + 1)}


def test_counts_for_each_vertex_are_exact_beyond_64_bits():
    big = nx.complete_graph(90)
    big.add_edges_from((v, -1 - v) for v in range(90))
    found = nfsclique.count_cliques(big, min_size=3, per_vertex=True)
    assert found.by_size == {size: math.comb(90, size) for size in range(3, 91)}
    wanted = {size: math.comb(89, size - 1) for size in range(3, 91)}
    assert all(found.per_vertex[v] == wanted for v in range(90)) and found.per_vertex[-1][3] == 0


def test_a_command_and_a_run_write_the_same_counts_for_each_vertex(tmp_path, graph):
    cli("count", graph, "--size", 3, "--per-vertex", "here.csv", cwd=tmp_path)
    cli("split", graph, "--count", "--size", 3, "--per-vertex", "--jobs", 9, cwd=tmp_path)
    cli("worker", "--threads", 2, cwd=tmp_path)
    assert not cli("collect", "--per-vertex", "run.csv", cwd=tmp_path).returncode
    triangles = nx.triangles(nx.from_numpy_array(to_matrix(random_graph(50, 0.6, 1))))
    rows = ["label,size,count", *(f"{v + 1},3,{count}" for v, count in triangles.items())]
    for name in ("here.csv", "run.csv"):
        assert (tmp_path / name).read_text().splitlines() == rows


def test_with_weights_the_heaviest_are_counted_or_all_that_weigh_enough(tmp_path):
    (tmp_path / "g.csv").write_text("from,to\na,b\nb,c\na,c\nc,d\n")
    (tmp_path / "w.csv").write_text("label,weight\na,1\nb,1.5\nc,1\nd,2.5\n")
    read = (tmp_path / "g.csv", "--weights", tmp_path / "w.csv")
    assert cli("count", *read).stdout.startswith("2 heaviest cliques of weight 3.5")
    assert sorted(cli("list", *read).stdout.splitlines()) == ["a\tb\tc", "c\td"]
    assert cli_json("count", *read, "--min-weight", 2.5)["by_size"] == {"1": 1, "2": 3, "3": 1}
    assert "add --min-weight" in cli("count", *read, "--size", 2).stderr
    with pytest.raises(nfsclique.InputError, match="above 0, and 0 has none"):
        nfsclique.count_cliques([(0, 1)], weights={0: -1, 1: 2})


def test_a_count_of_any_length_is_printed_and_stored(tmp_path):
    (tmp_path / "g.csv").write_text("".join(f"{v},{v + 1}\n" for v in range(0, 30000, 2)))
    assert not cli("split", "g.csv", "--count", "--complement", cwd=tmp_path).returncode
    digits = json.loads(cli("collect", "--json", cwd=tmp_path).stdout, parse_int=str)["count"]
    assert (len(digits), int(digits[-99:])) == (4516, 2**15000 % 10**99)


def test_the_commands_count_and_list_the_same_cliques(graph):
    wanted, flags = maximal_cliques(), ("--min-size", 1, "--maximal")
    count = cli_json("count", graph, *flags)
    assert count.keys() == {"count", "complete", "size", "by_size", "nodes", "seconds", "warnings"}
    assert (count["count"], count["size"]) == (len(wanted), max(map(len, wanted)))
    assert parsed(cli("list", graph, *flags).stdout) == wanted
    lines = cli("list", graph, "--json").stdout.splitlines()
    assert sorted(map(json.loads, lines)) == [c for c in wanted if len(c) == count["size"]]


def test_a_label_cannot_break_a_line(tmp_path):
    network = nx.Graph([("a\tb", "c\nd")])
    nx.write_gml(network, tmp_path / "g.gml")
    assert cli("list", tmp_path / "g.gml").stdout == "a\\tb\tc\\nd\n"
    assert json.loads(cli("list", tmp_path / "g.gml", "--json").stdout) == ["a\tb", "c\nd"]


@pytest.fixture
def endless(tmp_path):
    return write_clq(tmp_path / "endless.clq", random_graph(400, 0.9, 0))


def test_an_endless_list_stops_at_its_limit_or_with_its_reader(endless):
    done = cli("list", endless, "--min-size", 20, "--limit", 7)
    assert (done.returncode, len({*done.stdout.splitlines()})) == (0, 7)
    cliques = nfsclique.cliques(endless, min_size=20)
    assert len(next(cliques)) >= 20
    cliques.close()


def test_a_count_that_is_cut_short_says_so(graph, endless):
    cli("count", graph)
    count = cli_json("count", endless, "--min-size", 20, "--time-limit", "3s", code=3)
    assert not count["complete"]


def into_a_closed_pipe(*arguments, **options):
    read, write = os.pipe()
    os.close(read)
    with open(write, "wb") as pipe:
        command = [*COMMAND, *map(str, arguments)]
        return subprocess.run(command, stdout=pipe, stderr=pipe, timeout=200, **options).returncode


def test_every_command_ends_quietly_and_does_its_work_when_its_pipe_closes(
    tmp_path, graph, endless
):
    commands = (
        *(("list", endless, "--min-size", 20), ("list", endless), ("split", graph)),
        *(("heuristic", graph, "--steps", 9), ("status", "--watch"), ("worker",)),
        *(("generate", "gnp", "--vertices", 500, "--p", 0.5), ("collect", "--report", "r.html")),
    )
    assert [into_a_closed_pipe(*command, cwd=tmp_path) for command in commands] == [0] * 8
    assert "proved optimal" in (tmp_path / "r.html").read_text()


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--min-size", 3], "add --count"),
        (["--count", "--list-cap", 5], "add --list"),
        (["--count", "--decide", 5], "a question of its own"),
        (["--count", "--min-size", 5, "--max-size", 4], "swap them"),
    ],
)
def test_split_refuses_flags_that_do_not_go_together(graph, flags, cause):
    done = cli("split", graph, *flags, cwd=graph.parent)
    assert done.returncode == 2 and cause in done.stderr


def listing_run(graph, **options):
    directory = graph.parent / "nfsclique-run"
    nfsclique.split(graph, directory, list=True, min_size=1, maximal=True, jobs=20, **options)
    return Run.open(directory)


def test_a_run_that_loses_a_chunk_of_its_list_does_that_job_again(tmp_path, graph):
    run, wanted = listing_run(graph), maximal_cliques()
    assert cli_json("collect", code=3, cwd=tmp_path)["complete"] is False
    cli("worker", "--threads", 2, cwd=tmp_path)
    first, second, *_ = files_in(run, "lists")
    first.unlink()
    second.write_bytes(second.read_bytes()[:-1])
    assert cli_json("collect", code=3, cwd=tmp_path)["count"] < len(wanted)
    cli("worker", "--threads", 1, cwd=tmp_path)
    count = cli_json("collect", "--list", "out.txt", "--report", "r.html", cwd=tmp_path)
    assert count["count"] == count["listed"] == cli_json("status", cwd=tmp_path)["count"]
    assert parsed((tmp_path / "out.txt").read_text()) == wanted
    assert f"{len(wanted):,} maximal cliques" in (tmp_path / "r.html").read_text()
    assert cli("collect", "--list", graph, cwd=tmp_path).returncode == 2


def test_at_the_cap_counting_goes_on(tmp_path, graph):
    listing_run(graph, list_cap=100)
    cli("worker", "--threads", 1, cwd=tmp_path)
    done = cli("collect", "--list", "out.txt", cwd=tmp_path)
    assert not done.returncode and f"cut short at 100 of {len(maximal_cliques()):,}" in done.stderr
    listed = parsed((tmp_path / "out.txt").read_text())
    assert len({*map(tuple, listed)}) == 100 and all(c in maximal_cliques() for c in listed)


def test_a_full_disk_and_a_killed_worker_lose_no_clique(tmp_path, graph):
    run, switches = listing_run(graph, lease=2), tmp_path / "switches"
    switches.mkdir()
    (switches / "crawl").touch()
    faulty = [COMMAND[0], "-m", "tests.worker.faulty", switches]
    with crew() as start:
        worker = start(run, command=faulty)
        wait_until(lambda: files_in(run, "results"))
        (switches / "ENOSPC").touch()
        time.sleep(0.5)
        (switches / "ENOSPC").unlink()
        stored = len(files_in(run, "results"))
        wait_until(lambda: len(files_in(run, "results")) > stored)
        worker.kill()
        worker.wait()
        assert start(run).wait(200) == 0
    assert nfsclique.collect(run.path, list=tmp_path / "out.txt").complete
    assert parsed((tmp_path / "out.txt").read_text()) == maximal_cliques()


def test_the_audit_finds_jobs_that_overlap(graph):
    def overlap(jobs):
        jobs[0]["subproblems"] += jobs[1]["subproblems"]
        return jobs

    run = listing_run(graph)
    assert run.flaw is None and "in two jobs" in rewrite(run, jobs=overlap).flaw
