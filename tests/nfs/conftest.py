import compileall
import contextlib
import os
import subprocess
import tempfile
import warnings
from pathlib import Path
from types import SimpleNamespace

import pytest

from tests.nfs.lab import CLIENTS, CPU, EMULATED, PACE, SHORT, USER_ID, Lab, LabError
from tests.support import ROOT, cli, cli_json, random_graph, write_clq

# The graph grows from this size until its search takes this long on one core of this machine.
VERTICES, LEAST_SECONDS = (240, 0.3) if EMULATED else (330, 3)


@pytest.fixture(scope="session")
def stage():
    """A folder that the hosts can read, which pytest's own are not."""
    with tempfile.TemporaryDirectory(prefix="nfs-test-") as folder:
        os.chmod(folder, 0o755)
        yield Path(folder)


@pytest.fixture(scope="session")
def work(stage):
    """A graph that takes some seconds, its answer on local disk, and the compiled code."""
    cache, path = stage / "cache", stage / "graph.clq"
    env = os.environ | CPU | {"NFSCLIQUE_CACHE": str(cache)}
    for vertices in range(VERTICES, 1000, 30):
        graph, run = random_graph(vertices, 0.75, seed=1), stage / f"local-{vertices}"
        cli("split", write_clq(path, graph), "--jobs", 20, "--dir", run, env=env)
        cli("worker", "--threads", 1, "--nice", 0, "--dir", run, env=env)
        answer = cli_json("collect", "--dir", run)
        if answer["search_seconds"] >= LEAST_SECONDS:
            break
    listing = stage / "local-list"  # only so that its code is compiled too
    small = write_clq(stage / "small.clq", random_graph(60, 0.6, seed=1))
    cli_json("split", small, "--list", "--maximal", "--min-size", 1, "--dir", listing, env=env)
    assert cli("worker", "--threads", 1, "--dir", listing, env=env).returncode == 0
    assert cli("solve", "--each", "-", input="Bw", env=env).returncode == 0
    path.chmod(0o644)
    for package in ("nfsclique", "launcher"):  # or every host would do it for itself
        compileall.compile_dir(ROOT / package, quiet=1)
    subprocess.run(["chown", "-R", str(USER_ID), cache], check=True)
    return SimpleNamespace(graph=graph, path=path, cache=cache, answer=answer)


def _give_up(reason):
    """Only the short version may go without a lab, and then it makes a noise."""
    if not SHORT:
        pytest.fail(f"{reason}\nAs root, run `tests/nfs/nfs-lab deps`; or try NFS_LAB_VM=qemu.")
    message = f"THE NFS TESTS DID NOT RUN: nothing was tested on real NFS. {reason}"
    warnings.warn(message, stacklevel=1)
    pytest.skip(message)


def pytest_generate_tests(metafunc):
    if "lab" in metafunc.fixturenames:
        versions = ["3"] if SHORT else ["3", "4.2"]
        metafunc.parametrize("lab", versions, indirect=True, scope="module", ids="v{}".format)


@pytest.fixture(scope="module")
def lab(request, stage):
    if os.getuid() != 0:
        _give_up("The lab needs root.")
    work = request.getfixturevalue("work")
    made = Lab(stage / "lab", request.param)
    try:
        try:
            made("up", len(CLIENTS), timeout=120 * PACE if SHORT else 900)
        except LabError as error:
            _give_up(f"The lab did not boot: {error}")
        made.furnish(work.cache)
        yield made
    finally:
        with contextlib.suppress(LabError):
            made("down")
