"""The `status` command."""

import contextlib
import time
from typing import Annotated

import typer

from nfsclique.cli import options, output
from nfsclique.cli.pipes import reader_has_left


def status(
    directory: options.RunDir = options.DEFAULT_DIR,
    watch: Annotated[
        bool, typer.Option("--watch", help="Keep it up to date until the run ends, or Ctrl-C.")
    ] = False,
    as_json: options.Json = False,
) -> None:
    """Show how far a run has got, and what each host is doing.

    \b
    Example:
      nfsclique status --watch
    """
    from rich.console import Console, Group
    from rich.live import Live

    from nfsclique.report.status import status_of
    from nfsclique.report.survey import Survey
    from nfsclique.report.view import render
    from nfsclique.rundir.audit import Ledger
    from nfsclique.rundir.run import Run

    run = Run.open(directory)
    ledger, console = Ledger(run), Console(highlight=False)
    with contextlib.ExitStack() as stack:
        live = None
        if watch:
            stack.enter_context(contextlib.suppress(KeyboardInterrupt))
            if console.is_terminal and not console.is_dumb_terminal and not as_json:
                live = stack.enter_context(Live(console=console, auto_refresh=False))
        now = status_of(Survey.take(run, ledger))
        while True:
            if as_json:
                output.print_json(now.as_dict())
            elif live:
                live.update(Group(*render(now, console.width, console.height - 1)), refresh=True)
            else:
                console.print(*render(now, console.width), sep="\n", soft_wrap=True)
            over = now.state in ("finished", "stuck") or (
                now.state == "stopped" and not now.workers
            )
            if over or not watch or reader_has_left():
                return
            print(end="" if live or as_json else "\n", flush=True)
            time.sleep(2.0 if live else 5.0)
            with contextlib.suppress(OSError):  # the share is away: keep showing what is known
                run.check_same()
                now = status_of(Survey.take(run, ledger))
