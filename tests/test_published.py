"""The public graphs give their listed sizes, through `solve` and through a run directory."""

import csv

import pytest

import nfsclique
from tests.support import GRAPHS, cli, needs_graphs

# Those that take over a minute, and those left to `make test-long` because they take seconds.
TOO_HARD = ("C1000", "C500", "brock800", "hamming10-4", "keller6")
TOO_HARD += ("p_hat1000-3", "p_hat1500-2", "p_hat1500-3", "monoton-9")
SLOW = ("frb4", "C250", "DSJC1000", "MANN_a45", "brock400", "keller5", "p_hat1000-2", "p_hat500-3")
SLOW += ("p_hat700-3", "sanr400_0.7", "monoton-8", "MANN_a81", "1dc.512")


def listed(every=1):
    table = GRAPHS / "expected.tsv"
    rows = csv.DictReader(table.read_text().splitlines() if table.exists() else [], delimiter="\t")
    for i, row in enumerate(r for r in rows if not any(name in r["file"] for name in TOO_HARD)):
        long = i % every or any(name in row["file"] for name in SLOW)
        yield pytest.param(row, id=row["file"], marks=[pytest.mark.long] if long else [])


def read(row):
    return nfsclique.read_graph(GRAPHS / row["file"], complement=row["problem"] != "clique")


@needs_graphs
@pytest.mark.parametrize("row", list(listed()))
def test_solve(row):
    answer = nfsclique.max_clique(read(row))
    assert (answer.size, answer.optimal) == (int(row["size"]), True)


@needs_graphs
@pytest.mark.parametrize("row", list(listed(every=8)))
def test_split_and_collect(row, tmp_path):
    run = nfsclique.split(read(row), tmp_path / "run", jobs=500)
    assert cli("worker", "--dir", run, "--nice", 0).returncode == 0
    answer = nfsclique.collect(run)
    assert (answer.size, answer.optimal) == (int(row["size"]), True)
