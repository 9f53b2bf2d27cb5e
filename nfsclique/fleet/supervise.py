"""What a launcher does to a run before it starts workers, and while it stays with them."""

import logging
import time
from collections.abc import Callable

from nfsclique.errors import NfscliqueError
from nfsclique.fleet.orders import Orders
from nfsclique.rundir.janitor import is_finished, repair
from nfsclique.rundir.leases import all_workers
from nfsclique.rundir.run import Replaced, Run

_LEAVING = 15.0  # seconds that stopped workers get to save their work and go

log = logging.getLogger(__name__)


def await_departures(run: Run) -> int:
    """Give the workers of a stopped run time to leave. Returns how many are still there."""
    deadline = time.monotonic() + _LEAVING
    while (alive := sum(r.alive for r in all_workers(run))) and time.monotonic() < deadline:
        time.sleep(0.25)
    return alive


def wake(run: Run) -> bool:
    """Lift a stop and requeue what the dead held. False if there is nothing left to do."""
    if is_finished(run):
        return False
    if run.stopped():
        # A worker that is on its way out would make its successor leave as a duplicate.
        await_departures(run)
        run.resume()
    repair(run)
    return not is_finished(run)


def stay(orders: Orders, tend: Callable[[], None]) -> str:
    """Call `tend` now and then until no worker is wanted, and return why not."""
    trouble, tended = "", time.monotonic()
    while True:
        try:
            if ending := orders.ending():
                return ending
            if time.monotonic() > tended + orders.pause:
                tended = time.monotonic()
                orders.run.check_same()
                tend()
                trouble = ""
        except Replaced:
            raise
        except (OSError, NfscliqueError) as error:  # the share or Slurm may come back too
            if str(error) != trouble:
                trouble = str(error)
                log.warning("still waiting, despite: %s", trouble)
        time.sleep(1)
