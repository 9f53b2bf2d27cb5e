"""The tests can fail: each edit makes a rule unsound in a copy of the source, and must be caught.

Every pruning rule has an edit here. Run one with `pytest -m long -k NAME tests/differential`.
"""

import os
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT

QUICK = (
    "tests/kernel/test_bounds.py",
    "tests/differential/test_reductions.py",
    "tests/differential/test_differential.py",
)
# The file, what it says, and what it says instead.
EDITS = {
    "group without causes": ("kernel/propagation.py", "cause |= classes[lost]", "pass"),
    "hidden class left free": (
        "kernel/propagation.py",
        "            groups = merge_groups(arena, groups, blamed)\n",
        "            groups = merge_groups(arena, groups, blamed)\n"
        "            free |= blamed * (columns == 63)\n",
    ),
    "colouring ends early": ("kernel/colouring.py", "<= kept - column:", "<= kept - column + 1:"),
    "block bound one low": ("presolve/blocks.py", "self.bounds.sum())", "self.bounds.sum()) - 1"),
    "unproved block": (
        "presolve/blocks.py",
        "len(clique) if proved else len(block)",
        "len(clique)",
    ),
    "peeled one core too far": ("presolve/prepare.py", "cores >= floor", "cores >= floor + 1"),
    "counted ceiling one low": (
        "presolve/ceilings.py",
        "1 + np.count_nonzero(earlier)",
        "np.count_nonzero(earlier)",
    ),
    "cell for orbit": (
        "search/orbital.py",
        "orbits.lowest == orbits.lowest[rank]",
        "orbits.degrees == orbits.degrees[rank]",
    ),
    "lp prunes a tie": (
        "search/lp.py",
        "self.excess >= size * SCALE",
        "self.excess > size * SCALE",
    ),
    "reduced cost doubled": ("search/lp.py", "(covered - SCALE, 0)", "(2 * (covered - SCALE), 0)"),
    "lp bound rounded down": (
        "presolve/fractional.py",
        "ceilings, self._best.bound // SCALE",
        "ceilings, (self._best.bound - 9999) // SCALE",
    ),
    "confined vertex dropped": ("kernel/reductions/unconfined.py", "g.tally[u] != 1 or ", ""),
    "funnel with no clique": (
        "kernel/reductions/alternatives.py",
        "_missing_edge(g, near, degree, g.second[0])[0] < 0 and ",
        "",
    ),
    "wide desk": (
        "kernel/reductions/alternatives.py",
        "not common and own <= 2 and theirs <= 2",
        "own <= 3",
    ),
    "false twins": (
        "kernel/reductions/alternatives.py",
        "own + common == 1 and",
        "own + common <= 2 and",
    ),
    "unchecked crown": (
        "kernel/reductions/crowns.py",
        "g.mark[u] == inside or partner[u] == _NOBODY or g.mark[partner[u]] != inside",
        "partner[u] == _NOBODY",
    ),
    "open choice closed": ("trail.py", "known[v] = ruled_out", "known[v] = ruled_out & IN"),
    "unproved part settled": (
        "search/subsolver.py",
        "            if proved:",
        "            if True:",
    ),
    "cover one low": ("search/branch_and_reduce.py", ".max()) + 1 - room", ".max()) - room"),
    "worth spent twice": (
        "kernel/weighted/conflicts.py",
        "worths[column] -= freed",
        "worths[column] -= freed * (i == 0)",
    ),
    "joined class blamed": ("kernel/weighted/cover.py", "&= ~(1 << (column & 63))", "&= -1"),
    "split loses worth": ("kernel/weighted/cover.py", "= abs(need)", "= abs(need) + (need > 0)"),
    "wide class too light": ("kernel/weighted/cover.py", "room -= worth", "room -= worth - 1"),
    "weighted ceiling one low": (
        "presolve/weighted/study.py",
        "heaviest[heaviest > 0].sum()",
        "heaviest.sum(where=heaviest > 1)",
    ),
    "weighted peeling too far": ("presolve/weighted/prepare.py", "<= floor)", "<= floor + units)"),
    "taken though lighter": (
        "presolve/weighted/reduction.py",
        "weight >= sum(",
        "weight + 1 >= sum(",
    ),
    "heavier vertex dropped": (
        "presolve/weighted/reduction.py",
        "weights[u] <= weight",
        "weights[u] <= weight + 1",
    ),
    "ties pruned": ("search/searcher.py", "wanted -= self._problem.ties", "wanted -= 0"),
    "ties peeled": ("presolve/counting.py", "counting.least) - 1,", "counting.least),"),
    "pivot left out": ("kernel/counting/maximal.py", "if itself >= 0:", "if itself >= 9999:"),
    "outsiders forgotten": ("kernel/counting/maximal.py", "not (kept or common)", "not common"),
    "last level not checked": (
        "kernel/counting/loop.py",
        "            if met:",
        "            if met and not met:",
    ),
    "other parts ignored": (
        "problem.py",
        "p.highest - spare)",
        "p.highest - spare + len(sizes) - 1)",
    ),
}


@pytest.mark.parametrize("name", EDITS)
def test_each_edit_still_fits_the_source(name):
    file, right, _ = EDITS[name]
    assert (ROOT / "nfsclique" / file).read_text().count(right) == 1


@pytest.mark.long
@pytest.mark.parametrize("name", EDITS)
def test_the_quick_differential_test_catches(name, tmp_path):
    file, right, wrong = EDITS[name]
    for folder in ("nfsclique", "tests"):
        shutil.copytree(
            ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("__pycache__")
        )
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    edited = tmp_path / "nfsclique" / file
    edited.write_text(edited.read_text().replace(right, wrong))
    # The audit's checker is left out, since it would catch most edits before any search.
    own = (
        "weights"
        if "weighted" in file
        else "counts"
        if "counting" in file or "ties" in name
        else None
    )
    tests = [f"tests/differential/test_{own}.py"] if own else QUICK
    command = [sys.executable, "-m", "pytest", "-xq", *tests]
    env = os.environ | {"NFSCLIQUE_CACHE": str(tmp_path / "cache")}
    done = subprocess.run(
        [*command, "-k", "not runs and not checker"],
        cwd=tmp_path,
        env=env,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1 and "AssertionError" in done.stdout, done.stdout
