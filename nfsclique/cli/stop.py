"""The `stop` command."""

from nfsclique.cli import options
from nfsclique.errors import NfscliqueError


def stop(directory: options.RunDir = options.DEFAULT_DIR) -> None:
    """Pause a run: every worker saves its work and leaves. `launch` resumes it.

    \b
    Example:
      nfsclique stop --dir ~/runs/brock800
    """
    from nfsclique.fleet.batch import cancel_queued
    from nfsclique.fleet.supervise import await_departures
    from nfsclique.rundir.janitor import is_finished
    from nfsclique.rundir.leases import all_workers
    from nfsclique.rundir.run import Run

    run = Run.open(directory)
    finished = is_finished(run)
    try:
        if not finished:
            run.stop()
    except OSError as error:
        if any(record.alive for record in all_workers(run)):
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
    alive = await_departures(run)
    late = f" ({alive} workers have not left yet, and will when they see it)" if alive else ""
    print(f"stopped{late}: `nfsclique launch` resumes the run")
