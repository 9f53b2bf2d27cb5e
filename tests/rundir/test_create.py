import json
import shutil
from decimal import Decimal

import numpy as np
import pytest

from nfsclique.errors import InputError
from nfsclique.graph.graph import DenseGraph, SparseGraph
from nfsclique.model.certificate import Certificate
from nfsclique.model.question import Decide
from nfsclique.rundir import create
from nfsclique.rundir.audit import audit
from nfsclique.rundir.names import Entry
from nfsclique.rundir.queue import read_job
from nfsclique.rundir.run import Run
from tests.rundir.runs import LASVEGAS, files_in, plain_run, put_result, rewrite
from tests.support import random_graph, to_matrix


def test_jobs_are_dealt_over_a_hundred_shards(tmp_path):
    run = plain_run(tmp_path / "run", jobs=250)
    for area in ("pending", "running", "results"):
        assert len(list((run.path / area).iterdir())) == 100
    assert len(files_in(run, "pending")) == 250
    names = [path.name for path in files_in(run, "pending/07")]
    assert names == ["0000007", "0000107", "0000207"]
    assert json.loads((run.path / "pending/07/0000107").read_text())["job"] == "0000107"


@pytest.mark.parametrize(
    "labels",
    [range(1, 4), ["a b", "</script>", "\udcffé"], [10**30, -1, "7"], [(0, 1), (0, ("x",)), 2.5]],
)
@pytest.mark.parametrize("sparse", [False, True])
def test_the_problem_comes_back_as_it_was_stored(tmp_path, labels, sparse):
    graph = DenseGraph(np.array([[2], [5], [2]], np.uint64), labels)
    if sparse:
        graph = SparseGraph(np.array([0, 1, 3, 4]), np.array([1, 0, 2, 1], np.int32), labels)
    facts = {"start": (0, 1), "question": Decide(Decimal("2.50"), strategy="lasvegas"), "goal": 3}
    certificate = Certificate(disturbing=np.array([[0, 1]], np.int32))
    part = LASVEGAS | {"ordering": "classes"}
    plain_run(tmp_path / "run", graph=graph, part=part | {"certificate": certificate}, **facts)
    problem = Run.open(tmp_path / "run").problem
    assert type(problem.graph) is type(graph) and problem.graph.labels == labels
    assert (to_matrix(problem.graph) == to_matrix(graph)).all()
    assert {name: getattr(problem, name) for name in facts} == facts
    assert problem.parts[0].certificate.disturbing.tolist() == [[0, 1]]
    assert {name: getattr(problem.parts[0], name) for name in part} == part


@pytest.mark.parametrize(
    "change",
    [
        lambda facts: facts["question"].update(kind="sample"),
        lambda facts: facts["question"].update(avoiding=[1]),
        lambda facts: facts["postsolve"].append({"kind": "contraction"}),
        lambda facts: facts["parts"][0].update(multiplier=2),
    ],
)
def test_a_run_that_holds_what_only_a_later_release_knows_is_refused(tmp_path, change):
    def edit(arrays):
        change(facts := json.loads(arrays["facts"].tobytes()))
        arrays["facts"] = np.frombuffer(json.dumps(facts).encode(), np.uint8)

    with pytest.raises(InputError, match="does not know"):
        audit(rewrite(plain_run(tmp_path / "run"), edit))


def test_a_label_that_cannot_be_stored_is_refused_and_leaves_nothing(tmp_path):
    graph = DenseGraph(random_graph(2, 1, seed=0).rows, [object(), object()])
    with pytest.raises(InputError, match="label"):
        plain_run(tmp_path / "run", graph=graph)
    assert not list(tmp_path.iterdir())


def test_nothing_is_ever_overwritten_but_an_empty_folder(tmp_path):
    (tmp_path / "run").mkdir()
    first = plain_run(tmp_path / "run")
    with pytest.raises(InputError, match="already holds a run"):
        plain_run(tmp_path / "run")
    assert Run.open(tmp_path / "run").id == first.id
    (tmp_path / "file").write_text("mine")
    for taken in (tmp_path, tmp_path / "file", tmp_path / "file" / "run"):
        with pytest.raises(InputError, match="another --dir"):
            plain_run(taken)


def test_of_two_splits_at_once_the_second_gives_way(tmp_path, monkeypatch):
    fill, winner = create._fill, []

    def overtaken(*args):
        monkeypatch.setattr(create, "_fill", fill)
        fill(*args)
        assert not (tmp_path / "run").exists(), "half a run can be seen"
        winner.append(plain_run(tmp_path / "run"))

    monkeypatch.setattr(create, "_fill", overtaken)
    with pytest.raises(InputError, match="already holds a run"):
        plain_run(tmp_path / "run")
    assert Run.open(tmp_path / "run").id == winner[0].id
    assert [path.name for path in tmp_path.iterdir()] == ["run"]


def test_a_run_can_be_moved_and_needs_none_of_its_empty_folders(tmp_path):
    run = plain_run(tmp_path / "run", jobs=2)
    put_result(run, 0)
    moved = tmp_path / "else where"
    for file in files_in(run, "."):
        (moved / file.relative_to(run.path)).parent.mkdir(parents=True, exist_ok=True)
        shutil.move(file, moved / file.relative_to(run.path))
    put_result(run := Run.open(moved), 1)
    assert audit(run).closed


def test_what_is_no_run_of_this_version_gets_a_clear_error(tmp_path):
    with pytest.raises(InputError, match="there is no run"):
        Run.open(tmp_path)
    manifest = plain_run(tmp_path / "run").path / "run.json"
    good = manifest.read_text()
    for text, message in (
        (good.replace('"format":3', '"format":4'), "has format 4"),
        (good.replace('"jobs":3', '"jobs":2'), "damaged"),
        ("[]", "damaged"),
        ("", "damaged"),
    ):
        manifest.write_text(text)
        with pytest.raises(InputError, match=message):
            Run.open(tmp_path / "run")


def test_another_graph_put_in_the_run_is_never_audited(tmp_path):
    run = plain_run(tmp_path / "run")
    other = plain_run(tmp_path / "other", graph=random_graph(12, 0.5, seed=2))
    shutil.copy(other.path / "problem.npz", run.path)
    with pytest.raises(InputError, match=r"problem\.npz is damaged"):
        audit(run)


@pytest.mark.parametrize("block", [16, 300, 1000])
def test_the_original_jobs_are_written_and_read_in_blocks(tmp_path, monkeypatch, block):
    monkeypatch.setattr("nfsclique.rundir.originals._BLOCK", block)
    monkeypatch.setattr("nfsclique.rundir.create._BATCH", block)
    run = plain_run(tmp_path / "run", jobs=120)
    assert run.flaw is None and len(list(run.originals)) == 120
    for number in reversed(range(120)):
        path = Entry(f"{number:07d}").at("pending")
        assert run.originals.job(number) == read_job(run, path, f"{number:07d}")
    file = run.path / "jobs.jsonl"
    opened = Run.open(run.path)
    assert opened.originals.parts
    file.write_bytes(file.read_bytes().replace(b"0000050", b"0000051"))
    for view in (opened, Run.open(run.path)):
        with pytest.raises(InputError, match=r"jobs\.jsonl is damaged"):
            assert view.flaw
