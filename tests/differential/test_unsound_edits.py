"""The tests can fail: each edit makes a rule unsound in a copy of the source, and must be caught.

Every pruning rule has an edit here. Run one with `pytest -m long -k NAME tests/differential`.
"""

import os
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT

# The file, what it says, and what it says instead.
EDITS = {
    "group without causes": ("kernel/propagation.py", "cause |= classes[lost]", "pass"),
    "block bound one low": ("presolve/blocks.py", "self.bounds.sum())", "self.bounds.sum()) - 1"),
    "unproved block": (
        "presolve/blocks.py",
        "len(clique) if proved else len(block)",
        "len(clique)",
    ),
    "orbits in another order": ("presolve/prepare.py", "(orbits, order)", "(orbits, position)"),
    "peeled one core too far": ("presolve/prepare.py", "cores >= floor", "cores >= floor + 1"),
    "counted ceiling one low": (
        "presolve/ceilings.py",
        "1 + np.count_nonzero(earlier)",
        "np.count_nonzero(earlier)",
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
    # Runs are left out, since the audit's checks would catch most edits before any search.
    command = [sys.executable, "-m", "pytest", "-xq", "tests/differential/test_differential.py"]
    env = os.environ | {"NFSCLIQUE_CACHE": str(tmp_path / "cache")}
    done = subprocess.run(
        [*command, "-k", "not runs"], cwd=tmp_path, env=env, capture_output=True, text=True
    )
    assert done.returncode == 1 and "AssertionError" in done.stdout, done.stdout
