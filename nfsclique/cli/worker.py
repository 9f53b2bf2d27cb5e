"""The `worker` command."""

import logging
import os
import sys
from typing import Annotated

import typer

from nfsclique.cli import options
from nfsclique.errors import NfscliqueError


def worker(
    directory: options.RunDir = options.DEFAULT_DIR,
    threads: options.Threads = None,
    until: Annotated[
        str | None,
        typer.Option("--until", metavar="WHEN", help="Leave then: 'Mon 08:00', 07:30, 60h or ISO."),
    ] = None,
    nice: Annotated[
        int, typer.Option("--nice", min=0, max=19, metavar="N", help="19 is the lowest priority.")
    ] = 19,
    name: Annotated[
        str | None, typer.Option("--name", metavar="HOST", help="What reports call this host.")
    ] = None,
    token: Annotated[str | None, typer.Option("--token", hidden=True)] = None,
    slot: Annotated[str | None, typer.Option("--slot", hidden=True)] = None,
) -> None:
    """Work on a run here, until it is finished or stopped.

    Ctrl-C, SIGTERM and --until save the work under way and leave within seconds.

    \b
    Example:
      nfsclique worker --threads 4 --until "Mon 08:00"
    """
    from nfsclique.rundir.run import Run
    from nfsclique.worker.journal import Journal
    from nfsclique.worker.start import work
    from nfsclique.worker.until import parse_until

    seconds = None if until is None else parse_until(until)
    run = Run.open(directory)

    def checked_in() -> None:
        if token:  # a launcher started this worker, and nobody reads its output after this line
            print(f"checked in as {token}", flush=True)
            logger = logging.getLogger("nfsclique")
            logger.handlers = [
                h for h in logger.handlers if isinstance(h, (Journal, logging.NullHandler))
            ]

    code = 0
    try:
        work(run, threads, seconds, nice, name, token, slot, checked_in)
    except NfscliqueError as error:
        print(f"nfsclique: {error}", file=sys.stderr, flush=True)
        code = 1
    os._exit(code)  # threads may be compiling, or hanging on the file server
