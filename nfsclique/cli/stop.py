"""The `stop` command."""

import time

from nfsclique.cli import options
from nfsclique.errors import NfscliqueError

_PATIENCE = 15.0  # seconds to wait for workers to leave


def stop(directory: options.RunDir = options.DEFAULT_DIR) -> None:
    """Pause a run: every worker saves its work and leaves. `launch` resumes it.

    \b
    Example:
      nfsclique stop --dir ~/runs/brock800
    """
    from nfsclique.cli.launch import cancel_queued
    from nfsclique.rundir.run import Run

    run = Run.open(directory)
    finished = run.finished()
    try:
        if not finished:
            run.stop()
    except OSError as error:
        if any(record.alive for record in run.workers()):
            raise NfscliqueError(
                f"cannot write to {directory}: {error.strerror}. Run `stop` where you can, "
                "or send the workers SIGTERM."
            ) from None
        print(f"no worker is running, and {directory} is left as it is: {error.strerror}")
        return
    cancel_queued(run)
    if finished:
        print("the run is finished: `nfsclique collect` gives the answer")
        return
    deadline = time.monotonic() + _PATIENCE
    while (alive := sum(r.alive for r in run.workers())) and time.monotonic() < deadline:
        time.sleep(0.25)
    late = f" ({alive} workers have not left yet, and will when they see it)" if alive else ""
    print(f"stopped{late}: `nfsclique launch` resumes the run")
