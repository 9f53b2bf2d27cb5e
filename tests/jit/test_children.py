"""Compiling in child processes."""

import os
import time

import pytest

from tests.support import cli, cli_json, random_graph, write_clq

NO_NUMBA = "import sys; assert 'numba' not in sys.modules"
# In a child, importing the kernel leaves a mark and then waits for the gate to open.
GATE = """
import os, time
if "NFSCLIQUE_COMPILER" in os.environ:
    open(f"{os.getpid()}.waits", "w").close()
    for _ in range(2000):
        if not os.path.exists("gate"):
            time.sleep(0.05)
"""


@pytest.fixture
def gate(run, tmp_path):
    with open(tmp_path / "callee.py", "a") as file:
        file.write(GATE)
    yield tmp_path / "gate"
    (tmp_path / "gate").touch()


def test_entries_are_compiled_side_by_side_and_without_numba_here(run, gate):
    before = """
import glob, time, nfsclique.jit.children as children
children.default_threads = lambda: 2
start_compiling([kernel, other])
while len(glob.glob("*.waits")) < 2:
    time.sleep(0.01)
open("gate", "w").close()
"""
    assert run(before=before, result="10 * kernel(1) + other(1)", after=NO_NUMBA)[0] == 18


def test_python_exits_while_a_child_compiles_and_the_work_is_kept(run, gate, cache):
    before = """
import contextlib, threading
def wait():
    with contextlib.suppress(CancelledError), abandoning(unwanted.is_set):
        kernel.load()
unwanted = threading.Event()
threading.Thread(target=wait).start()
import glob
while not glob.glob("*.waits"):
    time.sleep(0.01)
unwanted.set()
"""
    assert run(before=before, result="int(kernel.is_loaded)")[0] == 0
    gate.touch()
    while not list(cache.glob("*.code")):
        time.sleep(0.05)
    assert run() == (2, "")


def test_an_entry_is_interpreted_until_a_child_has_compiled_it(run, gate):
    before = """
import nfsclique.jit.decorators as decorators
assert kernel.at_hand() is kernel.recipe.function
open("gate", "w").close()
assert decorators.children.order(kernel.recipe).done.wait(50)
"""
    assert run(before=before, result="kernel.at_hand()(1) * kernel.is_loaded") == (2, "")


def test_a_fork_at_any_moment_can_load_for_itself(run):
    before = """
import os, threading
def fork():
    if not (pid := os.fork()):
        os._exit(kernel(1))
    return pid
def hold():
    with forking.lock:
        held.set()
        time.sleep(0.2)
held, loader = threading.Event(), threading.Thread(target=kernel.load)
threading.Thread(target=hold).start()
held.wait()
loader.start()
forks = [fork()]
while loader.is_alive() and len(forks) < 4:
    forks.append(fork())
    time.sleep(0.1)
assert {os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]) for pid in forks} == {2}
"""
    assert run(before=before)[0] == 2


def test_with_no_usable_folder_a_child_hands_the_code_over(run):
    result, said = run(after=NO_NUMBA, NFSCLIQUE_CACHE="/dev/null/cache", NUMBA_DISABLE_JIT="1")
    assert result == 2 and said.count("not caching") == 1


@pytest.mark.parametrize("python", ["/nowhere/python", "/usr/bin/an-application"])
def test_with_no_child_to_be_had_it_compiles_here(run, python):
    assert run(f"import sys; sys.executable = {python!r}")[0] == 2
    assert run() == (2, "")


def test_a_mistake_in_an_entry_is_raised_here(run, tmp_path):
    (tmp_path / "callee.py").write_text("def step(x):\n    return x\n")
    with pytest.raises(AssertionError, match="Untyped global name 'step'"):
        run()


def test_compile_says_when_nothing_can_be_kept():
    done = cli("compile", env=os.environ | {"NFSCLIQUE_CACHE": "/dev/null/cache"})
    assert done.returncode == 1 and "cannot be kept in /dev/null/cache" in done.stderr


def test_after_compile_no_command_compiles(tmp_path):
    assert cli_json("compile")["functions"] > 20 and cli_json("compile")["compiled"] == 0
    path = write_clq(tmp_path / "g.clq", random_graph(30, 0.5, 1))
    for command in ("solve", "count"):
        done = cli(command, path, env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"})
        assert done.returncode == 0 and "compiling" not in done.stderr
        assert not {"numba", "pydantic", "filelock"} & set(done.stderr.split())
