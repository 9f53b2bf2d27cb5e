"""Starting a detached Python command on many hosts at once."""

import contextlib
import inspect
import json
import queue
import random
import secrets
import shlex
import shutil
import threading
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from launcher import remote
from launcher.cluster import Cluster
from launcher.failure import Cause, HostError, last_line
from launcher.hosts import Host
from launcher.sshconfig import SshConfig
from launcher.transport import Output, Transport
from nfsclique.errors import InputError

_RETRY_PAUSES = (0.25, 0.5, 1, 2, 3, 4, 5, 6, 8)
_EXIT = "nfsclique-exit "


@dataclass(frozen=True)
class Shared:
    """What a host must have in common with the launcher."""

    package: str
    version: str
    folder: str
    """As the hosts see it."""
    mark: str
    """A folder inside it that the launcher has just made."""


@dataclass(frozen=True)
class Command:
    module: str
    arguments: Sequence[str]
    """The host fills in {folder} and {slot}."""
    ready: str
    """The command prints this once it is up."""
    slot: str | None = None
    """By default a name for the machine, whichever alias reached it."""


@dataclass(frozen=True)
class Facts:
    """What a host said of itself as it started the command."""

    slot: str
    free: int
    nfs: bool
    local_locks: bool
    """Whether flock is kept from the server."""
    stale: bool
    """Whether opening a file or folder may give what was cached. A long actimeo alone does not."""
    ticket: dict[str, float] | None
    """None unless there is one, and the share or the code is on a mount that needs it."""


Result = tuple[Host, Facts | HostError]


def ssh_transport(cluster: Cluster) -> Transport:
    config = SshConfig(cluster.ssh_config)
    if cluster.transport == "ssh":
        from launcher.openssh import OpenSshTransport

        return OpenSshTransport(config, cluster.connect_timeout)
    from launcher.ssh import ParamikoTransport  # slow to import

    return ParamikoTransport(config, cluster.connect_timeout)


@contextlib.contextmanager
def fresh_mark(parent: Path) -> Iterator[Path]:
    mark = parent / f"mark-{secrets.token_hex(8)}"
    mark.mkdir()
    try:
        yield mark
    finally:
        shutil.rmtree(mark, ignore_errors=True)


def shell_word(word: str) -> str:
    """Quoted for /bin/sh, except that a leading ~/ is the home folder there."""
    if word == "~" or word.startswith("~/"):
        return '"$HOME"' + shlex.quote(word[1:])
    return shlex.quote(word)


def python_command(cluster: Cluster, module: str) -> list[str]:
    # -P keeps a folder in the working directory from standing in for the package.
    return [*cluster.wrapper, cluster.python, "-P", "-m", module]


def start_all(
    transport: Transport,
    cluster: Cluster,
    shared: Shared,
    hosts: Sequence[Host],
    command_for: Callable[[Host], Command],
) -> Generator[list[Result], None, None]:
    """Yields the hosts that are newly done, ten times a second, until all are."""
    waiting: queue.SimpleQueue[Host] = queue.SimpleQueue()
    done: queue.SimpleQueue[tuple[Host, Facts | Exception]] = queue.SimpleQueue()
    abandoned = threading.Event()

    def serve() -> None:
        with contextlib.suppress(queue.Empty):
            while not abandoned.is_set():
                host = waiting.get_nowait()
                try:
                    done.put((host, start(transport, cluster, shared, host, command_for(host))))
                except Exception as error:
                    done.put((host, error))

    for host in hosts:
        waiting.put(host)
    for _ in range(min(cluster.fan_out, len(hosts))):
        threading.Thread(target=serve, daemon=True).start()  # so that Ctrl-C waits for none
    try:
        left = len(hosts)
        while left:
            time.sleep(0.1)
            batch = [_result(*done.get()) for _ in range(done.qsize())]
            left -= len(batch)
            yield batch
    finally:
        abandoned.set()
        transport.close()


def _result(host: Host, outcome: Facts | Exception) -> Result:
    if isinstance(outcome, Facts | HostError):
        return host, outcome
    if isinstance(outcome, InputError):  # a broken ssh_config is no one host's fault
        raise outcome
    return host, HostError(Cause.NOT_STARTED, f"{type(outcome).__name__}: {outcome}")


def start(
    transport: Transport, cluster: Cluster, shared: Shared, host: Host, command: Command
) -> Facts:
    script, timeout = _script(cluster, shared, command), cluster.start_timeout + 10
    for pause in _RETRY_PAUSES:
        try:
            return _read_reply(transport.run(host, script, timeout), cluster.python)
        except HostError as error:
            if not error.passing:
                raise
        time.sleep(pause * random.uniform(0.5, 1.5))
    return _read_reply(transport.run(host, script, timeout), cluster.python)


def _script(cluster: Cluster, shared: Shared, command: Command) -> str:
    request = {
        **vars(shared),
        "command": python_command(cluster, command.module),
        "arguments": list(command.arguments),
        "ready": command.ready,
        "slot": command.slot,
        "timeout": cluster.start_timeout,
    }
    words = shlex.join(["-c", inspect.getsource(remote), json.dumps(request)])
    # The braces make the shell read everything before it runs anything.
    return f'{{ {shell_word(cluster.python)} {words} </dev/null; echo "{_EXIT}$?"; }} 2>&1\n'


def _read_reply(output: Output, python: str) -> Facts:
    """Anything may come before the reply: shells print banners."""
    said, found, code = output.stdout.rpartition(_EXIT)
    if remote.REPLY in output.stdout:
        reply = json.loads(output.stdout.rpartition(remote.REPLY)[2].partition("\n")[0])
        if "cause" in reply:
            raise HostError(Cause[reply["cause"]], reply["detail"])
        return Facts(**reply)
    if not found:
        why = last_line(output.stdout + output.stderr) or f"exit code {output.code}"
        cause = Cause.UNREACHABLE if output.code == -1 else Cause.REFUSED
        raise HostError(cause, f"the login ended without running our command: {why}")
    if code.split()[0] in ("126", "127"):
        raise HostError(Cause.NO_PYTHON, last_line(said))
    raise HostError(Cause.NO_PYTHON, f"{python} is no working Python 3: {last_line(said)}")
