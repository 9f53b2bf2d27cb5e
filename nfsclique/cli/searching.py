"""What `solve` and `decide` share: Ctrl-C, the progress line, and leaving at once."""

import contextlib
import logging
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator

from nfsclique.cli.deadline import Deadline
from nfsclique.cli.output import UNPROVED, exit_unless_proved, is_proved, print_answer
from nfsclique.question import Question
from nfsclique.reading import Reading
from nfsclique.solving import Progress, Solver
from nfsclique.units import format_duration

log = logging.getLogger(__name__)


def search_here(
    reading: Reading, question: Question, deadline: Deadline, *, threads: int | None, as_json: bool
) -> None:
    solver = Solver(reading.graph(), question, threads)
    deadline.catch_signals()
    with _progress_line() as show:
        answer = solver.run(deadline.ended, show)
    print_answer(answer, as_json)
    if threading.active_count() > 1:
        if solver.preparer.is_alive() and deadline.ended() and not deadline.interrupted:
            _finish_compiling(question)
        sys.stdout.flush()
        os._exit(0 if is_proved(answer) else UNPROVED)  # Python would wait for those threads
    exit_unless_proved(answer)


def _finish_compiling(question: Question) -> None:
    """Or else a time limit that is shorter than the compilation would never get past it."""
    decorators = sys.modules.get("nfsclique.jit.decorators")
    if decorators and getattr(decorators, "has_compiled", bool)():
        log.warning("the time went on compiling, which goes on in the background: try again soon")
        code = f"import nfsclique.search.engine as e; e.load_all({question.algorithm!r})"
        null = subprocess.DEVNULL
        command = [sys.executable, "-P", "-c", code]
        subprocess.Popen(command, stdin=null, stdout=null, stderr=null, start_new_session=True)


@contextlib.contextmanager
def _progress_line() -> Iterator[Callable[[Progress], None]]:
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich.console import Console
    from rich.status import Status

    began = time.monotonic()

    def show(progress: Progress) -> None:
        doing = f"{progress.nodes:,} nodes" if progress.searching else "preparing"
        line.update(
            f"best {progress.size}, upper bound {progress.upper_bound}, {doing}, "
            f"{format_duration(time.monotonic() - began)}"
        )

    with Status("", console=Console(stderr=True), refresh_per_second=5) as line:
        yield show
