"""`launch` through real servers, with real workers."""

import os
import shlex
import shutil
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest

from tests.launcher.running import ENDS_PROCESSES, alive, launch, settings, states
from tests.launcher.sshd import make_key, processes_in, require, wait_until, write_script
from tests.support import (
    GRAPHS,
    cli,
    cli_json,
    clique_number,
    needs_graphs,
    random_graph,
    write_clq,
)


def three_commands(site, graph):
    """Typed as in the README. Only the `ssh` on PATH points away from ~/.ssh."""
    site.add("lab01")
    site.add("lab02")
    Path("hosts.txt").write_text("# the lab\nlab[01-02]\n")
    Path("bin").mkdir()
    write_script(Path("bin/ssh"), f'exec {shutil.which("ssh")} -F {site.ssh_config} "$@"')
    env = os.environ | {"PATH": f"{Path('bin').absolute()}:{os.environ['PATH']}"}
    assert cli("split", graph, "--jobs", 3600).returncode == 0
    done = cli("launch", "hosts.txt", env=env)
    assert done.returncode == 0 and "2 of 2 workers running" in done.stdout, done
    return cli_json("collect", "--wait")


def test_split_launch_and_collect_prove_the_answer(site):
    graph = random_graph(110, 0.7, seed=3)
    answer = three_commands(site, write_clq("graph.clq", graph))
    assert (answer["size"], answer["optimal"]) == (clique_number(graph), True)
    assert "the run is finished" in cli("launch", "--local", 1).stdout


@needs_graphs
@pytest.mark.parametrize(("name", "size"), [("brock200_1.clq", 21), ("p_hat500-3.clq.b", 50)])
def test_the_three_commands_prove_published_answers(site, name, size):
    answer = three_commands(site, GRAPHS / "dimacs" / name)
    assert (answer["size"], answer["optimal"]) == (size, True)


def test_launching_twice_or_by_two_names_starts_no_second_worker(site, endless, transport):
    server = site.add("a")
    site.add("b")
    config = settings(site, hosts=["a", "b"], transport=transport, nice=2)
    assert states(launch(*config)) == {"a": "started", "b": "started"}
    workers = {record.host: record.pid for record in alive(endless)}
    assert workers.keys() == {"a", "b"}
    assert [psutil.Process(pid).nice() for pid in workers.values()] == [max(2, os.nice(0))] * 2

    config = settings(site, hosts=["a", f"127.0.0.1:{server.port}"], transport=transport)
    assert set(states(launch(*config)).values()) == {"already running"}
    wait_until(lambda: {p.pid for p in processes_in(endless.parent)} == {*workers.values()})


def test_one_bad_host_never_stops_the_rest_and_the_table_says_why(site, endless, transport):
    python = site.home / "python"
    old = site.folder / "stale" / "nfsclique"
    old.mkdir(parents=True)
    (old / "__init__.py").write_text('__version__ = "0.0.1"')
    homes = {name: site.folder / f"home-{name}" for name in ("bare", "empty", "blind", "copy")}
    for home in homes.values():
        home.mkdir()
    write_script(python, f'exec {sys.executable} "$@"')
    write_script(homes["bare"] / "python", f'exec {sys.executable} -I -S "$@"')
    shutil.copy(python, homes["blind"])
    shutil.copy(python, homes["copy"])
    shutil.copytree(endless, homes["copy"] / "run")
    (site.home / "run").symlink_to(endless)

    site.add("good")
    site.add("off", start=False)
    site.add("stranger", known=False)
    site.trust(site.add("changed", known=False), make_key(site.folder / "former"))
    site.add("locked", "PubkeyAuthentication no")
    site.add("nologin", login="printf 'This account is \\033[31mclosed\\n'; exit 1")
    site.add("old", env={"PYTHONPATH": old.parent})
    for name, home in homes.items():
        site.add(name, env={"HOME": home})
    expected = {
        "off": "unreachable",
        "stranger": "unknown host key",
        "changed": "changed host key",
        "locked": "login refused",
        "nologin": "login refused",
        "empty": "no such Python",
        "bare": "not installed",
        "old": "other version",
        "blind": "run directory not visible",
        "copy": "run directory not visible",
        "good": "started",
    }
    config = settings(
        site, hosts=list(expected), transport=transport, python="~/python", run_path="~/run"
    )
    rows = launch(*config)
    assert states(rows) == expected
    assert all(row["cure"] and row["detail"] for host, row in rows.items() if host != "good")
    assert "0.0.1" in rows["old"]["detail"]

    text = cli("launch", *config).stdout
    assert "1 of 11 workers running" in text and "ssh-copy-id" in text and "\033" not in text
    assert [line.split()[1:3] for line in text.splitlines() if line.startswith("old ")] == [
        ["other", "version"]
    ]


@pytest.mark.parametrize("signal", ["TERM", "KILL"])
def test_a_worker_that_is_ended_at_logout_does_not_count(site, endless, signal):
    pid = site.folder / "pid"
    site.add("a", login=ENDS_PROCESSES.format(pid, signal))
    wrapper = write_script(site.folder / "note-pid", f'echo $$ >{pid}; exec "$@"')
    rows = launch(*settings(site, hosts=["a"], wrapper=[wrapper]), code=1)
    assert states(rows) == {"a": "did not check in"} and "enable-linger" in rows["a"]["cure"]


@pytest.mark.parametrize(
    ("wrapper", "detail"),
    [(["no-such-wrapper"], "No such file"), (["sh", "-c", "echo no ticket; exit 3"], "no ticket")],
)
def test_a_wrapper_that_fails_is_reported_in_its_own_words(site, endless, wrapper, detail):
    site.add("a")
    rows = launch(*settings(site, hosts=["a"], wrapper=wrapper), code=1)
    assert rows["a"]["state"] == "did not start" and detail in rows["a"]["detail"]


@pytest.mark.parametrize("shell", ["bash", "dash", "zsh", "tcsh"])
def test_awkward_paths_pass_through_any_login_shell_and_its_banner(site, endless, tmp_path, shell):
    [program] = require("NFSCLIQUE_REQUIRE_SSH", shell)
    awkward = tmp_path / "-a b'c\"d$(touch made)`touch made`;!e\\f{g}%h*é\ni"
    awkward.mkdir()
    run = endless.rename(awkward / "run")
    python = write_script(awkward / "py thon", f'exec {sys.executable} "$@"')
    seen = tmp_path / "seen"
    note = f'printf %s "$0" >{shlex.quote(str(seen))}; exec "$@"'
    banner = "printf 'Welcome\\n\\377{no newline'; echo 'stty: no tty' >&2"
    site.add("a", login=f'cd; {banner}; exec {program} -c "$SSH_ORIGINAL_COMMAND"')
    (site.home / "nfsclique.py").write_text("raise SystemExit('not this one')")
    transport = "ssh" if shell in ("dash", "zsh") else "paramiko"
    config = settings(
        site, hosts=["a"], python=python, wrapper=["sh", "-c", note, awkward], transport=transport
    )
    assert states(launch(*config, "--dir", run)) == {"a": "started"}
    assert len(alive(run)) == 1 and seen.read_text() == str(awkward)
    assert not list(tmp_path.rglob("made"))


def test_logins_that_sshd_drops_are_tried_again(site, endless, transport):
    server = site.add("a", "MaxStartups 1")
    config = settings(site, hosts=["a"], transport=transport)
    with ThreadPoolExecutor() as pool:
        with socket.create_connection(("127.0.0.1", server.port)) as slow_login:
            slow_login.recv(100)
            launching = pool.submit(launch, *config)
            wait_until(lambda: "MaxStartups" in server.log)
        assert states(launching.result()) == {"a": "started"}


@pytest.mark.parametrize("fan_out", [2, 6])
def test_no_more_hosts_are_contacted_at_once_than_fan_out(site, endless, fan_out):
    events = site.folder / "events"
    events.touch()
    together = f'until [ "$(grep -c in {events})" -ge {fan_out} ]; do sleep 0.1; done'
    server = site.add("a", login=f"echo in >>{events}; {together}; echo out >>{events}")
    site.configure("Host pc*", f"Port {server.port}")
    assert len(launch(*settings(site, hosts=["pc[1-6]"], fan_out=fan_out), code=1)) == 6
    steps = [1 if word == "in" else -1 for word in events.read_text().split()]
    assert max(sum(steps[:end]) for end in range(len(steps))) == fan_out


@pytest.mark.parametrize(
    ("args", "message"),
    [
        ([], "say where"),
        (["hosts.txt", "--local", 1], "only one of"),
        (["missing.txt"], "missing.txt"),
        (["cluster.toml"], "--config cluster.toml"),
        (["--config", "cluster.toml"], "did you mean 'threads'"),
        (["hosts.txt"], "hosts.txt, line 1: '-oProxyCommand=true' is not a host"),
        (["--local", 1, "--until", "soon"], "not a time"),
        (["--local", 1], "there is no run"),
    ],
)
def test_a_mistake_gets_one_line_and_exit_code_2(args, message):
    Path("hosts.txt").write_text("-oProxyCommand=true\n")
    Path("cluster.toml").write_text("treads = 2")
    done = cli("launch", *args)
    assert done.returncode == 2 and message in done.stderr and done.stderr.count("\n") == 1
