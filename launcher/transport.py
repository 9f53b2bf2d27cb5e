"""Ways to run a /bin/sh script on a host.

The script travels on standard input. The login shell, which may be bash or tcsh, sees only
`SHELL`, and so never has to be quoted for.
"""

import contextlib
import os
import signal
import subprocess
from collections.abc import Mapping
from dataclasses import dataclass

from launcher.failure import Cause, HostError
from launcher.hosts import Host

SHELL = "exec /bin/sh -s"


@dataclass(frozen=True)
class Output:
    code: int
    stdout: str
    stderr: str


class Transport:
    """`run` may be called from many threads, and has closed its connection when it returns."""

    def run(self, host: Host, script: str, timeout: float) -> Output:
        raise NotImplementedError

    def close(self) -> None:
        """Let go of whatever hosts share, such as a jump host."""


class LocalTransport(Transport):
    def run(self, host: Host, script: str, timeout: float) -> Output:
        return run_process(["/bin/sh", "-s"], script, timeout)


def run_process(
    command: list[str], script: str, timeout: float, env: Mapping[str, str] | None = None
) -> Output:
    # In a session of its own, nothing that it starts can prompt on our terminal.
    pipe = subprocess.PIPE
    with subprocess.Popen(
        command, stdin=pipe, stdout=pipe, stderr=pipe, env=env, start_new_session=True
    ) as process:
        try:
            out, err = process.communicate(os.fsencode(script), timeout)
        except subprocess.TimeoutExpired:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            raise too_slow(timeout) from None
    return Output(process.returncode, out.decode(errors="replace"), err.decode(errors="replace"))


def too_slow(timeout: float) -> HostError:
    return HostError(Cause.NOT_STARTED, f"no reply in {timeout:.0f} s; is a mount hung there?")
