"""What `solve` and `decide` share: Ctrl-C, progress, and leaving at once."""

import logging
import os
import subprocess
import sys
import threading

from nfsclique.cli.deadline import Deadline
from nfsclique.cli.output import UNPROVED, exit_unless_proved, is_proved, print_answer
from nfsclique.cli.progress import progress_display
from nfsclique.question import Question
from nfsclique.reading import Reading
from nfsclique.solving import Solver

log = logging.getLogger(__name__)


def search_here(
    reading: Reading, question: Question, deadline: Deadline, *, threads: int | None, as_json: bool
) -> None:
    solver = Solver(reading.graph(), question, threads)
    deadline.catch_signals()
    with progress_display() as (show, every):
        answer = solver.run(deadline.ended, show, every)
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
