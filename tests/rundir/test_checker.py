"""A faulty `split` proves nothing, however well its jobs are searched."""

from dataclasses import replace

import numpy as np
import pytest

import nfsclique
from nfsclique.graph.generators import johnson
from nfsclique.presolve.settings import Settings
from nfsclique.question import Question
from nfsclique.rundir.create import create_run
from nfsclique.rundir.run import Run
from nfsclique.splitting import plan
from nfsclique.splitting.plan import make_problem, plan_jobs
from tests.differential.cases import stored
from tests.differential.families import draw
from tests.rundir.runs import rewrite
from tests.support import cli, cli_json, clique_number, random_graph

GRAPH = random_graph(60, 0.6, seed=4)
FORCED = Settings(effort=10**5, handicap=1, ordering="degree")
FAST, REFERENCE = Question(), Question("reference")


def split(tmp_path, graph=GRAPH, question=FAST, jobs=None, change=lambda jobs: jobs):
    problem = make_problem(graph, question, FORCED)
    return create_run(tmp_path / "run", problem, change(plan_jobs(problem, jobs)), 60.0, "test")


def of_family(name, seed=0, as_lists=False):
    return stored(draw(name, np.random.default_rng(seed)).adjacent, as_lists)


def less_a_child(jobs):
    [first], *others = jobs
    return [[replace(first, todo=first.todo & first.todo - 1)], *others]


def less_a_candidate(jobs):
    [first], kept = jobs[0], jobs[0][0].candidates & jobs[0][0].candidates - 1
    fewer = {"candidates": kept, "branching": kept}
    return [
        [replace(s, **fewer, todo=s.todo & kept) if s.clique == first.clique else s] for [s] in jobs
    ]


@pytest.mark.parametrize("change", [lambda jobs: jobs[1:], less_a_child, less_a_candidate])
@pytest.mark.parametrize("question", [FAST, REFERENCE, Question(k=11, method="opt")])
@pytest.mark.parametrize("jobs", [7, 300])
def test_jobs_that_miss_a_part_of_the_root_are_noticed(tmp_path, question, jobs, change):
    assert split(tmp_path / "whole", GRAPH, question, jobs).flaw is None
    assert "job" in split(tmp_path, GRAPH, question, jobs, change).flaw


@pytest.mark.parametrize(
    ("graph", "question", "array", "cause"),
    [
        (GRAPH, FAST, "ceilings", "ceiling"),
        (GRAPH, REFERENCE, "ceilings", "ceiling"),
        (GRAPH, FAST, "certificate.colours", "colour"),
        (of_family("copies", 1), FAST, "certificate.block_bounds", "block"),
        (johnson(7, 3, 4, renumber=1), FAST, "certificate.automorphisms", "automorphism"),
        (of_family("sparse", 2, as_lists=True), FAST, "certificate.peeled", "peeled"),
        (GRAPH, Question(k=11, method="nopt"), "certificate.quasi_colours", "disturbing"),
    ],
)
def test_a_certificate_with_one_entry_lowered_is_refused(tmp_path, graph, question, array, cause):
    def lower(arrays):
        arrays[array].flat[arrays[array].argmax()] -= 1

    run = split(tmp_path, graph, question)
    assert run.flaw is None
    assert cause in rewrite(run, arrays=lower).flaw


def test_a_vertex_that_could_be_in_a_larger_clique_may_not_be_peeled(tmp_path):
    problem = make_problem(of_family("sparse", 2, as_lists=True), FAST, FORCED)
    smaller = replace(problem, start=problem.start[:1])
    assert "peeled" in create_run(tmp_path / "run", smaller, plan_jobs(smaller), 60.0, "test").flaw


@pytest.mark.parametrize("k", [None, clique_number(GRAPH)])
def test_a_flawed_run_gives_its_clique_and_the_cause_but_no_proof(tmp_path, k):
    run = split(tmp_path, question=Question(k=k), jobs=60, change=lambda jobs: jobs[-1:])
    assert cli("worker", "--dir", run.path).returncode == 0
    answer = cli_json("collect", "--dir", run.path, code=3)
    assert answer["covered"] == answer["jobs"] and not answer["optimal"]
    assert 0 < answer["size"] < clique_number(GRAPH) <= answer["upper_bound"]
    assert answer.get("exists") is None and "the jobs miss" in answer["flaw"]
    assert "can prove nothing" in cli("collect", "--dir", run.path).stderr
    assert "can prove nothing" in cli("status", "--dir", run.path).stdout


def test_split_says_at_once_if_its_own_jobs_are_flawed(tmp_path, monkeypatch):
    monkeypatch.setattr(plan, "plan_jobs", lambda *args: plan_jobs(*args)[1:])
    with pytest.raises(nfsclique.NfscliqueError, match="can prove nothing"):
        nfsclique.split(GRAPH, tmp_path / "run")
    assert Run.open(tmp_path / "run").flaw
