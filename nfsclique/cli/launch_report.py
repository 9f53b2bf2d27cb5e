"""What `launch` prints as it starts workers, on hosts or under Slurm."""

import logging
import sys
from collections.abc import Callable
from typing import Any

from launcher.advice import concerns
from launcher.failure import HostError
from nfsclique.cli.cluster import grouped, print_table
from nfsclique.cli.output import print_json
from nfsclique.errors import NfscliqueError
from nfsclique.fleet.batch import FOLDER, Batch, cancel_queued
from nfsclique.fleet.hosts import Fleet, Outcome
from nfsclique.fleet.orders import Orders
from nfsclique.fleet.supervise import stay, wake

_ENDINGS = {
    "finished": "the run is finished: `nfsclique collect` gives the answer",
    "stopped": "the run was stopped: `nfsclique launch` resumes it",
    "out of time": "--until has passed: `nfsclique launch` resumes the run",
}

log = logging.getLogger(__name__)


def on_hosts(orders: Orders, local: int | None, wait: bool, as_json: bool) -> None:
    fleet = Fleet.local(orders, local) if local else Fleet.by_ssh(orders)
    orders = fleet.orders
    outcomes = []
    if wake(orders.run):
        log.info("starting %s", _count(len(orders.cluster.hosts), "worker"))
        outcomes = fleet.launch(orders.cluster.hosts)
    rows = [_row(outcome, orders) for outcome in outcomes]
    for line in grouped((row["host"], note) for row in rows for note in row["warnings"]):
        log.warning("warning: %s", line)
    running = sum(row["ok"] for row in rows)
    if rows and not as_json:
        _print_rows(rows, running)
    hopeful = wait and any(row["state"] == "unreachable" for row in rows)
    failed = bool(rows) and not running and not hopeful
    report = {"running": running, "failed": len(rows) - running, "hosts": rows}
    _conclude(orders, report, fleet.tend if wait and not failed else None, as_json)
    if failed:
        raise NfscliqueError("no worker was started")


def under_slurm(orders: Orders, count: int, wait: bool, as_json: bool) -> None:
    batch, awake = Batch(orders, count), wake(orders.run)
    arrays = batch.top_up() if awake else []
    if not as_json:
        if before := sum(task.live for task in batch.tasks):
            print(f"{_count(before, 'task')} already waiting or running")
        for array in arrays:
            print(f"submitted {_count(array.count, 'task')} as Slurm job {array.job}")
        if arrays:
            print(f"their output goes to {orders.run.path / FOLDER}", flush=True)
    batch.await_start(arrays)
    failures, jobs = batch.failures(), [array.job for array in arrays]
    for line in grouped(sorted({(f.task.node, f"{f.error}: {f.error.cure}") for f in failures})):
        log.warning("a task failed on %s", line)
    failed = any(f.task.job in jobs for f in failures) and not any(t.live for t in batch.tasks)
    failed = failed and not orders.ending()
    report = {
        "job": jobs[0] if jobs else None,
        "jobs": jobs,
        "submitted": sum(array.count for array in arrays),
        "failed": len(failures),
    }
    _conclude(orders, report, batch.tend if wait and not failed else None, as_json)
    if failed:
        raise NfscliqueError("no Slurm task is left running or waiting")
    if wait:
        cancel_queued(orders.run)


def _conclude(
    orders: Orders, report: dict[str, Any], tend: Callable[[], None] | None, as_json: bool
) -> None:
    sys.stdout.flush()
    ending = stay(orders, tend) if tend else orders.ending()
    if as_json:
        print_json({**report, "run": ending or "open"})
    elif ending:
        print(_ENDINGS[ending])


def _row(outcome: Outcome, orders: Orders) -> dict[str, Any]:
    found = concerns(outcome.facts, orders.cluster, orders.left()) if outcome.facts else []
    error = outcome.result if isinstance(outcome.result, HostError) else None
    return {
        "host": str(outcome.host),
        "ok": error is None,
        "state": str(error.cause if error else outcome.result),
        "detail": error and error.detail,
        "cure": error and error.cure,
        "warnings": [f"{concern.detail}: {concern.cure}" for concern in found],
    }


def _print_rows(rows: list[dict[str, Any]], running: int) -> None:
    in_order = sorted(rows, key=lambda row: not row["ok"])  # failures stay on the screen
    print_table([[row["host"], row["state"], row["detail"] or ""] for row in in_order])
    for state, cure in {row["state"]: row["cure"] for row in rows if row["cure"]}.items():
        print(f"\n{state}: {cure}")
    print(f"\n{running} of {_count(len(rows), 'worker')} running")


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
