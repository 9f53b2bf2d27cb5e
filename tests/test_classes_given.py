"""Designs as a user meets them: found with no flag, or with the classes given."""

import itertools

import pytest

import nfsclique
from benchmarks import designs
from nfsclique.errors import InputError
from nfsclique.model.question import Count, Maximise
from nfsclique.presolve.prepare import prepare
from nfsclique.strategies.settings import Settings
from tests.support import cli, cli_json, from_matrix, write_clq

PLACES = designs.pentomino_places(3, 20)


def test_the_triple_systems_on_13_points_are_counted_here_and_in_a_run(tmp_path):
    path = write_clq(tmp_path / "sts.clq", from_matrix(designs.steiner_triples(13)))
    assert cli_json("count", path)["count"] == 1_197_504_000
    nfsclique.split(path, tmp_path / "run", count=True, jobs=20)
    assert cli("worker", "--dir", tmp_path / "run", "--threads=2").returncode == 0
    collected = nfsclique.collect(tmp_path / "run")
    assert (collected.count, collected.complete) == (1_197_504_000, True)


def test_presolve_finishes_a_short_refutation_but_not_for_a_run():
    graph = from_matrix(designs.model_d(40, 11, 414, 0.2, 1))
    assert prepare(graph, Maximise(), Settings()).upper_bound == 39
    assert prepare(graph, Maximise(), Settings(is_last_word=True)).upper_bound == 40


def test_a_count_beyond_64_bits_is_exact():
    """Each of 70 variables in a row has three values, and differs from the next."""
    graph = designs.colouring(itertools.pairwise(range(70)), 3)
    assert nfsclique.count_cliques(graph, threads=2).count == 3 * 2**69


def test_given_classes_count_the_pentominoes_on_a_strip(tmp_path):
    path = write_clq(tmp_path / "strip.clq", from_matrix(designs.packing(PLACES)))
    lines = (" ".join(str(v + 1) for v in own) for own in designs.holders(PLACES))
    (tmp_path / "classes").write_text("# cells and pieces\n" + "\n".join(lines))
    assert cli_json("count", path, "--classes", tmp_path / "classes")["count"] == 8


def test_given_classes_follow_their_vertices_through_presolve():
    graph, classes = from_matrix(designs.packing(PLACES)), designs.holders(PLACES)
    question = Count(containing=(0,), classes=tuple(map(tuple, classes)))
    problem = prepare(graph, question, Settings(effort=1, strategy="classes", small_parts=0))
    assert len(problem.parts[0].certificate.classes) > 50 and not problem.question.classes


@pytest.mark.parametrize(
    ("text", "said"),
    [("1 2 3\n1 5", "class 2 of --classes"), ("1 99", "'99'"), ("\n", "classes")],
)
def test_a_bad_file_of_classes_is_named(tmp_path, text, said):
    path = write_clq(tmp_path / "latin.clq", from_matrix(designs.latin_squares(3)))
    (tmp_path / "classes").write_text(text)
    done = cli("solve", path, "--classes", tmp_path / "classes")
    assert done.returncode == 2 and said in done.stderr


@pytest.mark.parametrize("classes", ["ab", [0, 1], [[0, 4]]])
def test_bad_classes_from_python_are_named(classes):
    with pytest.raises(InputError, match="classes"):
        nfsclique.max_clique(designs.latin_squares(3), classes=classes)
