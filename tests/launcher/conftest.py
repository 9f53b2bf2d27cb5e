import contextlib

import psutil
import pytest

from tests.launcher.sshd import Site, processes_in
from tests.support import cli, random_graph, write_clq


@pytest.fixture(autouse=True)
def isolated(tmp_path, monkeypatch):
    """No test sees the user's agent, ticket or run directory, and none leaves a worker behind."""
    for variable in ("SSH_AUTH_SOCK", "NFSCLIQUE_DIR", "SSH_CONNECTION"):
        monkeypatch.delenv(variable, raising=False)
    monkeypatch.setenv("KRB5CCNAME", str(tmp_path / "no-ticket"))
    monkeypatch.chdir(tmp_path)
    yield
    for process in processes_in(tmp_path):
        with contextlib.suppress(psutil.NoSuchProcess):
            process.kill()


@pytest.fixture
def site(tmp_path):
    with contextlib.closing(Site(tmp_path / "site")) as made:
        yield made


@pytest.fixture(params=["paramiko", "ssh"])
def transport(request):
    return request.param


@pytest.fixture
def endless(tmp_path):
    """A run in the default place that no test could finish."""
    graph = write_clq(tmp_path / "hard.clq", random_graph(500, 0.9, seed=1))
    done = cli("split", graph, "--jobs", 20, "--lease", "10s")
    assert done.returncode == 0, done.stderr
    return tmp_path / "nfsclique-run"
