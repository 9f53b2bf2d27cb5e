"""What the benchmarks of whole runs share: real commands, timed from outside."""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

COMMAND = [sys.executable, "-m", "nfsclique"]
GRAPHS = Path(os.environ.get("NFSCLIQUE_GRAPHS", "../shared/graphs"))


class Cost(NamedTuple):
    wall: float
    cpu: float
    output: str


def timed(*args: object, copies: int = 1) -> Cost:
    """Run a command, or several copies of it at once, to the end."""
    before, began = _children_cpu(), time.perf_counter()
    command, pipe = [*COMMAND, *map(str, args)], subprocess.PIPE
    started = [
        subprocess.Popen(command, stdout=pipe, stderr=pipe, text=True) for _ in range(copies)
    ]
    try:
        for process in started:
            output, errors = process.communicate()
            if process.returncode:
                raise SystemExit(f"{args} exited with {process.returncode}:\n{errors}")
    finally:
        for process in started:
            process.kill()
    return Cost(time.perf_counter() - began, _children_cpu() - before, output)


class Usage(NamedTuple):
    wall: float
    cpu: float
    megabytes: int
    code: int
    output: str
    errors: str


def usage(command: list[str], env: dict[str, str] | None = None, most_cpu: int = 0) -> Usage:
    """Run any program to the end. Its peak memory reads as no less than this process's."""
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
        began = time.perf_counter()
        child = subprocess.Popen(command, stdout=out, stderr=err, env=env)
        if most_cpu:
            resource.prlimit(child.pid, resource.RLIMIT_CPU, (most_cpu, most_cpu))
        _, status, used = os.wait4(child.pid, 0)
        wall, child.returncode = time.perf_counter() - began, os.waitstatus_to_exitcode(status)
        out.seek(0)
        err.seek(0)
        cpu = used.ru_utime + used.ru_stime
        return Usage(wall, cpu, used.ru_maxrss >> 10, child.returncode, out.read(), err.read())


def proved_size(cost: Cost) -> int:
    answer = json.loads(cost.output)
    assert answer["optimal"], answer
    return answer["size"]


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(*cells: str) -> None:
    row(*cells)
    row(*["---"] * len(cells))


def _children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
