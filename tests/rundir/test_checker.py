"""A faulty `split` proves nothing, however well its jobs are searched."""

from dataclasses import replace

import numpy as np
import pytest

import nfsclique
from nfsclique.graph.generators import johnson
from nfsclique.kernel.reductions.loop import ALL_RULES
from nfsclique.model.asking import any_question
from nfsclique.model.postsolve import Postsolve
from nfsclique.model.question import Decide, Maximise
from nfsclique.presolve.prepare import prepare
from nfsclique.rundir.create import create_run
from nfsclique.rundir.run import Run
from nfsclique.search.settings import EngineSettings
from nfsclique.solve import splitting
from nfsclique.solve.plan import plan_jobs
from nfsclique.strategies.settings import NO_REDUCTIONS, Settings
from tests.differential.cases import stored
from tests.differential.families import draw
from tests.rundir.runs import rewrite
from tests.support import cli, cli_json, clique_number, random_graph, to_matrix

GRAPH = random_graph(60, 0.6, seed=4)
FORCED = Settings(
    effort=10**5, handicap=1, ordering="degree", strategy="kernel", rules=NO_REDUCTIONS
)
FAST, REFERENCE = Maximise(), Maximise(strategy="reference")


def split(
    tmp_path, graph=GRAPH, question=FAST, jobs=None, change=lambda jobs: jobs, settings=FORCED
):
    problem, planned = plan_jobs(prepare(graph, question, settings), jobs, settings)
    return create_run(tmp_path / "run", problem, change(planned), 60.0, "test")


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
@pytest.mark.parametrize("question", [FAST, REFERENCE, Decide(11, strategy="opt")])
@pytest.mark.parametrize("jobs", [7, 300])
def test_jobs_that_miss_a_part_of_the_root_are_noticed(tmp_path, question, jobs, change):
    assert split(tmp_path / "whole", GRAPH, question, jobs).flaw is None
    assert "job" in split(tmp_path, GRAPH, question, jobs, change).flaw


def narrowed(layer, field):
    """Without one of the vertices that it branches on, or of its other candidates."""
    among = layer.branching if field == "todo" else layer.candidates & ~layer.branching
    kept = ~(among & -among)
    if field == "todo":
        return replace(layer, branching=layer.branching & kept, todo=layer.todo & kept)
    return replace(layer, candidates=layer.candidates & kept)


@pytest.mark.parametrize("which", [0, 1, -2, -1])
def test_a_missing_or_narrowed_layer_is_noticed(tmp_path, which):
    problem, jobs = plan_jobs(prepare(random_graph(60, 0.8, seed=4), FAST, FORCED), 300, FORCED)
    own = [i for i, [layer] in enumerate(jobs) if layer.clique == jobs[0][0].clique]
    [layer], at = jobs[own[which]], own[which]
    assert len(own) > 3 and layer.todo == layer.branching != jobs[0][0].candidates

    def flaw(name, *instead):
        changed = [*jobs[:at], *([one] for one in instead if one.todo), *jobs[at + 1 :]]
        return create_run(tmp_path / name, problem, changed, 60.0, "test").flaw

    assert flaw("whole", layer) is None
    assert "miss" in flaw("missing")
    assert "miss" in flaw("fewer children", narrowed(layer, "todo"))
    if layer.candidates != layer.branching:
        assert "miss" in flaw("fewer candidates", narrowed(layer, "candidates"))


@pytest.mark.parametrize(
    ("graph", "question", "array", "cause"),
    [
        (GRAPH, FAST, "part0.ceilings", "ceiling"),
        (GRAPH, REFERENCE, "part0.ceilings", "ceiling"),
        (GRAPH, FAST, "part0.colours", "colour"),
        (of_family("copies", 1), FAST, "part0.block_bounds", "block"),
        (of_family("sparse", 2, as_lists=True), FAST, "record0.removed", "peeled"),
        (GRAPH, Decide(11, strategy="nopt"), "part0.quasi_colours", "disturbing"),
    ],
)
def test_a_certificate_with_one_entry_lowered_is_refused(tmp_path, graph, question, array, cause):
    def lower(arrays):
        arrays[array].flat[arrays[array].argmax()] -= 1

    run = split(tmp_path, graph, question)
    assert run.flaw is None
    assert cause in rewrite(run, arrays=lower).flaw


CODE = johnson(8, 3, 4, renumber=1)
ORBITS = replace(FORCED, strategy="orbits", engine=EngineSettings(trial=1))


def refusals(run, array, entries):
    """The flaws when each of these entries in turn is one lower."""
    good = {name: (run.path / name).read_bytes() for name in ("problem.npz", "run.json")}
    for entry in entries:

        def lower(arrays, entry=entry):
            arrays[array].flat[entry] -= 1

        yield rewrite(run, arrays=lower).flaw
        for name, data in good.items():
            (run.path / name).write_bytes(data)


def test_every_change_to_an_automorphism_or_a_missing_leaf_is_refused(tmp_path):
    run = split(tmp_path, CODE, jobs=6, settings=ORBITS)
    count = len(run.problem.parts[0].certificate.automorphisms)
    assert run.flaw is None and count > CODE.vertices
    assert all(
        "automorphism" in f for f in refusals(run, "part0.automorphisms", range(0, count, 7))
    )
    assert all(refusals(run, "part0.branchings", range(9)))
    assert "leaves" in split(tmp_path / "less", CODE, FAST, 6, lambda jobs: jobs[1:], ORBITS).flaw


def test_a_permutation_that_is_no_automorphism_is_refused(tmp_path):
    def swap(arrays):
        arrays["part0.automorphisms"][:2] = arrays["part0.automorphisms"][1::-1].copy()

    assert "automorphism" in rewrite(split(tmp_path, CODE, jobs=6, settings=ORBITS), swap).flaw


def test_a_fractional_colouring_that_does_not_give_the_ceilings_is_refused(tmp_path):
    def forget_a_set(arrays):
        arrays["part0.set_weights"][:] //= 2

    def spoil_a_set(arrays):
        arrays["part0.sets"][0] |= 0xFFF

    graph = johnson(7, 2, 4, renumber=1)
    for change, cause in ((forget_a_set, "ceiling"), (spoil_a_set, "fractional")):
        run = split(tmp_path / cause, graph, settings=replace(FORCED, strategy="lp", handicap=0))
        assert run.flaw is None and run.problem.upper_bound == 3
        assert cause in rewrite(run, change).flaw


@pytest.mark.parametrize("family", ["sparse_complement", "bipartite_complement", "stubborn_parts"])
def test_every_change_to_a_reduction_is_refused(tmp_path, family):
    run = split(tmp_path, of_family(family, 3), jobs=3, settings=replace(FORCED, rules=ALL_RULES))
    reductions, *others = run.problem.postsolve.records
    assert run.flaw is None and len(reductions.trail)
    flaws = [*refusals(run, "record0.trail", range(len(reductions.trail)))]
    for solved in others:
        flaws += refusals(run, "record1.clique", range(len(solved.clique)))
    # Now and then another vertex really would have done as well.
    assert sum(flaw is None for flaw in flaws) <= len(flaws) // 20


def test_an_easy_part_that_was_solved_badly_is_noticed(tmp_path):
    problem = prepare(of_family("stubborn_parts", 3), FAST, replace(FORCED, rules=0))
    *others, solved = problem.postsolve.records
    fewer = replace(solved, clique=solved.clique[1:], gain=solved.gain - 1)
    postsolve = replace(problem.postsolve, records=(*others, fewer))
    run = create_run(tmp_path / "run", replace(problem, postsolve=postsolve), [], 60.0, "test")
    assert "easy part" in run.flaw


def test_a_vertex_that_could_be_in_a_larger_clique_may_not_be_peeled(tmp_path):
    problem = prepare(of_family("sparse", 2, as_lists=True), FAST, FORCED)
    [peeling, *_], one = problem.postsolve.records, problem.start[:1]
    for cause, clique in (("not in hand", peeling.removed[:9]), ("larger clique", np.array(one))):
        postsolve = Postsolve((replace(peeling, clique=clique),))
        smaller = replace(problem, start=one, postsolve=postsolve)
        flaw = create_run(tmp_path / cause, *plan_jobs(smaller), 60.0, "test").flaw
        assert "peeled" in flaw and cause in flaw


def test_peeling_by_colours_and_ceilings_on_lists_are_checked(tmp_path):
    adjacent = np.zeros((60, 60), bool)  # a random graph, and a bipartite one of lower degrees
    adjacent[:40, :40] = to_matrix(random_graph(40, 0.6, 1))
    adjacent[40:50, 50:] = adjacent[50:, 40:50] = True
    graph = stored(adjacent, as_lists=True)
    settings = Settings(handicap=1, engine=EngineSettings(largest_core=8))
    problem = prepare(graph, Decide(8), settings)
    [by_cores, by_colours], [part] = problem.postsolve.records, problem.parts

    def flaw(name, record=by_colours, part=part):
        changed = replace(problem, parts=(part,), postsolve=Postsolve((by_cores, record)))
        return create_run(tmp_path / name, *plan_jobs(changed), 60.0, "test").flaw

    assert flaw("sound") is None
    assert "colour of a neighbour" in flaw(
        "a", replace(by_colours, colours=by_colours.colours // 2)
    )
    assert "larger clique" in flaw("b", replace(by_colours, colours=by_colours.colours[:0]))
    assert "nothing justifies" in flaw("c", part=replace(part, ceilings=part.ceilings.clip(0, 2)))


@pytest.mark.parametrize("k", [None, clique_number(GRAPH)])
def test_a_flawed_run_gives_its_clique_and_the_cause_but_no_proof(tmp_path, k):
    run = split(tmp_path, question=any_question(k=k), jobs=60, change=lambda jobs: jobs[-1:])
    assert cli("worker", "--dir", run.path).returncode == 0
    answer = cli_json("collect", "--dir", run.path, code=3)
    assert answer["covered"] == answer["jobs"] and not answer["optimal"]
    assert 0 < answer["size"] < clique_number(GRAPH) <= answer["upper_bound"]
    assert answer.get("exists") is None and "the jobs miss" in answer["flaw"]
    assert "can prove nothing" in cli("collect", "--dir", run.path).stderr
    assert "can prove nothing" in cli("status", "--dir", run.path).stdout


def test_split_says_at_once_if_its_own_jobs_are_flawed(tmp_path, monkeypatch):
    monkeypatch.setattr(
        splitting, "plan_jobs", lambda problem, count: (problem, plan_jobs(problem)[1][1:])
    )
    with pytest.raises(nfsclique.NfscliqueError, match="can prove nothing"):
        nfsclique.split(GRAPH, tmp_path / "run")
    assert Run.open(tmp_path / "run").flaw
