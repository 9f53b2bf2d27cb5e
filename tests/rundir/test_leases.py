"""With NFS 4.2's delegated timestamps, a host stamps its files by its own clock."""

import pytest

from nfsclique.rundir.janitor import Janitor, repair
from nfsclique.rundir.leases import WorkerRecord, all_workers
from nfsclique.rundir.queue import Queue
from nfsclique.worker.heartbeat import Heartbeat
from tests.rundir.memory import Disk, MemoryFiles
from tests.rundir.runs import plain_run

LEASE = 40


class Skewed(MemoryFiles):
    skew = 0.0

    def write(self, name, data, flush_folder=False):
        self.disk.put(name, data, self.now())
        return self.now()

    def now(self):
        return self.disk.time + self.skew


@pytest.fixture
def disk(tmp_path):
    return Disk(plain_run(tmp_path / "run", lease=float(LEASE)).path)


def host(disk, name, skew):
    files = Skewed(disk)
    files.skew = skew
    run = files.open()
    heartbeat = Heartbeat(run, WorkerRecord(name), clock=lambda: disk.time)
    heartbeat.beat()
    return run, heartbeat


@pytest.mark.parametrize("skews", [(-300, 0), (300, 0), (0, -300), (0, 300), (0, 0)])
def test_whatever_the_clocks_say_a_worker_keeps_its_job_until_it_falls_silent(disk, skews):
    (theirs, worker), (ours, watcher) = host(disk, "a", skews[0]), host(disk, "b", skews[1])
    Queue(theirs, "a").claim_next()
    janitor = Janitor(ours)

    def watch(seconds, *beating):
        for _ in range(seconds // 10):
            disk.time += 10
            for heartbeat in beating:
                heartbeat.beat()
            janitor.watch("b", watcher.now())

    watch(5 * LEASE, worker, watcher)
    repair(MemoryFiles(disk).open())  # as a launch does, after a single look
    assert disk.names("running") and not disk.names("departed")
    assert all(record.alive for record in all_workers(ours))
    watch(LEASE - 10, watcher)
    assert disk.names("running")
    watch(20, watcher)
    assert not disk.names("running") and disk.names("departed")


def test_a_single_look_reports_an_old_heartbeat_as_lost_and_takes_nothing_away(disk):
    Queue(host(disk, "a", 0)[0], "a").claim_next()
    disk.time += 10 * LEASE
    repair(run := MemoryFiles(disk).open())
    assert [record.state for record in all_workers(run)] == ["lost"] and disk.names("running")
    disk.time += LEASE + 1
    repair(run)
    assert not disk.names("running")


def test_a_worker_knows_of_its_own_silence_by_its_own_clock(disk):
    run, heartbeat = host(disk, "a", 0)
    run.files.skew = 300  # the server grants a delegation for one write, and not for the next
    heartbeat.beat()
    assert heartbeat.steady
    disk.time += LEASE
    run.files.skew = 0
    heartbeat.beat()
    assert not heartbeat.steady
