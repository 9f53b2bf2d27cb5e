import multiprocessing
import os

import pytest

from nfsclique.rundir import leases
from nfsclique.rundir.audit import audit
from nfsclique.rundir.files import Files
from nfsclique.rundir.janitor import Janitor, is_finished, repair
from nfsclique.rundir.leases import WorkerRecord, all_workers
from nfsclique.rundir.queue import KILLER, Queue, give_back
from nfsclique.rundir.records import Progress, Result
from nfsclique.rundir.run import Replaced, Run
from tests.rundir.memory import Disk, MemoryFiles
from tests.rundir.runs import files_in, plain_run, put_result
from tests.support import random_graph


def drain(path, worker, start=None, out=None):
    queue, claimed = Queue(Run.open(path), worker), []
    if start:
        start.wait()
    while not queue.dry:
        if claim := queue.claim_next():
            claimed.append(int(claim.job.name))
    return out.put(claimed) if out else claimed


def check_in(run, worker, seconds_ago=0.0):
    stamp = leases.beat(run, WorkerRecord(worker, beat=1)) - seconds_ago
    os.utime(run.path / "workers" / worker, (stamp, stamp))
    if seconds_ago:  # and it has been watched ever since
        leases.read_worker(run, worker, stamp)
        later = run.files.pulses.clock() + seconds_ago
        run.files.pulses.clock = lambda: later
    return Queue(run, worker)


def test_a_lone_worker_takes_the_jobs_in_order(tmp_path):
    assert drain(plain_run(tmp_path / "run", jobs=250).path, "a") == list(range(250))


def test_of_many_racing_processes_exactly_one_gets_each_job(tmp_path):
    run, context = plain_run(tmp_path / "run", jobs=1500), multiprocessing.get_context("fork")
    start, out = context.Barrier(16), context.Queue()
    racers = [
        context.Process(target=drain, args=(run.path, f"{i:x}", start, out)) for i in range(16)
    ]
    for racer in racers:
        racer.start()
    claimed = [out.get(timeout=120) for _ in racers]
    for racer in racers:
        racer.join()
    assert sorted(job for jobs in claimed for job in jobs) == list(range(1500))
    assert len(files_in(run, "running")) == 1500 and not files_in(run, "pending")


@pytest.mark.parametrize("crowd", [1, 3, 1000])
def test_workers_that_claim_from_old_listings_get_each_job_once(tmp_path, monkeypatch, crowd):
    monkeypatch.setattr("nfsclique.rundir.queue._LONG_LISTING", 2)
    run, claimed = plain_run(tmp_path / "run", jobs=600), []
    queues = [Queue(run, worker) for worker in "abc"]
    while not all(queue.dry for queue in queues):
        claimed += [int(c.job.name) for queue in queues if (c := queue.claim_next(crowd))]
    assert sorted(claimed) == list(range(600))


def test_a_lone_worker_needs_no_listing_for_its_next_job(tmp_path):
    run = plain_run(tmp_path / "run", jobs=50)
    queue = Queue(run, "a")
    assert all(queue.claim_next() for _ in range(50)) and run.files.operations["list"] == 1


def test_nobody_joins_in_a_long_audit(tmp_path, monkeypatch):
    monkeypatch.setattr("nfsclique.rundir.audit._BATCH", 2)
    run, others = plain_run(tmp_path / "run", jobs=12), []
    for number in range(12):
        put_result(run, number)
    disk = Disk(run.path)

    class Slow(MemoryFiles):
        def call(self, kind, name, action):
            if kind == "read" and name.startswith("results"):
                disk.time += 5
                others.append(Janitor(MemoryFiles(disk).open()).close_or_mend())
            return action()

    assert Janitor(Slow(disk).open()).close_or_mend()
    assert others == [False] * 12 and disk.get("signals/done")


def test_a_rename_that_succeeds_but_says_it_failed_still_gives_the_job(tmp_path, monkeypatch):
    run, rename = plain_run(tmp_path / "run"), os.rename

    def retransmitted(source, target):
        rename(source, target)
        rename(source, target)

    monkeypatch.setattr(os, "rename", retransmitted)
    assert drain(run.path, "a") == [0, 1, 2]


def test_a_damaged_job_is_set_aside_and_rebuilt_and_strays_are_ignored(tmp_path):
    run = plain_run(tmp_path / "run")
    job = run.path / "pending/01/0000001"
    good = job.read_text()
    job.write_text(good.replace("fff", "ffe"))
    (run.path / "pending/01/0000001~").write_text(good)
    assert drain(run.path, "a") == [0, 2]
    put_result(run, 0, "a_1"), put_result(run, 2, "a_3")
    repair(run)
    assert len(files_in(run, "damaged")) == 1
    assert Queue(run, "b").claim_returned(alone=True).job == run.originals.job(1)


def test_a_job_taken_from_a_new_run_in_the_place_of_ones_own_is_put_back(tmp_path):
    old = plain_run(tmp_path / "run")
    old.path.rename(tmp_path / "old")
    new = plain_run(old.path, graph=random_graph(9, 0.5, seed=2))
    before = sorted(files_in(new, "pending"))
    with pytest.raises(Replaced):
        Queue(old, "a" * 12).claim_next()
    assert sorted(files_in(new, "pending")) == before and not files_in(new, "running", "damaged")


def test_only_a_worker_past_its_lease_loses_its_job_and_the_checkpoint_survives(tmp_path):
    run = plain_run(tmp_path / "run", lease=100.0)
    check_in(run, "a", seconds_ago=80).claim_next()
    claim = (dead := check_in(run, "b", seconds_ago=101)).claim_next()
    saved = claim.job._replace(progress=Progress(nodes=7))
    dead.checkpoint(claim.entry, saved)
    repair(run)
    assert [path.name for path in files_in(run, "running")] == ["0000000.a_1"]
    assert {r.worker: r.state for r in all_workers(run)} == {"a": "starting", "b": "lost"}
    assert Queue(run, "c").claim_returned(alone=True).job == saved


def test_the_ring_walk_reads_one_heartbeat_unless_it_meets_the_dead(tmp_path):
    run = plain_run(tmp_path / "run", lease=100.0)
    for i in range(40):
        check_in(run, f"{i:02x}", seconds_ago=500 if i in (0, 1, 39) else 0)
    run.files.operations.clear()
    assert not Janitor(run).watch("05", now := run.files.now())
    assert run.files.operations["read"] == 1
    assert Janitor(run).watch("26", now)
    assert sorted(path.name for path in files_in(run, "departed")) == ["00.1", "01.1", "27.1"]


def test_a_job_whose_worker_finished_it_after_all_is_not_done_again(tmp_path):
    run = plain_run(tmp_path / "run", jobs=1)
    claim = (late := Queue(run, "a")).claim_next()
    give_back(run, claim.entry, strike=True)
    late.finish(claim.entry, Result(claim.job.name, claim.entry.attempt, "", Progress()))
    assert Queue(run, "b").claim_returned(alone=True) is None
    assert audit(run).closed and not files_in(run, "pending", "running")


def test_only_deaths_in_a_row_without_progress_set_a_job_aside(tmp_path):
    run = plain_run(tmp_path / "run", jobs=1, lease=100.0)

    def die(worker, after_progress=False):
        queue = check_in(run, f"{worker:x}", seconds_ago=500)
        claim = queue.claim_next() or queue.claim_returned(alone=True)
        if after_progress:
            queue.checkpoint(claim.entry, claim.job)
        repair(run)

    for worker in range(20):
        die(worker, after_progress=worker % 3 == 0)
    assert not audit(run).killers
    assert Queue(run, "f00").claim_returned(alone=False) is None, "a suspect has company"
    for worker in range(20, 20 + KILLER - 2):
        die(worker)
    assert (report := audit(run)).killers == ["0000000"] and not report.optimal
    assert is_finished(run)

    files_in(run, "killers")[0].unlink()
    repair(run)
    assert not is_finished(run) and Queue(run, "f01").claim_returned(alone=False)


def test_locking_leaves_the_locks_file_as_it_was(tmp_path):
    """Shared holders open it by name, so a new file in its place would not exclude them."""
    run = plain_run(tmp_path / "run")
    (lock := run.path / "best.lock").chmod(0o660)
    with lock.open() as before:
        with run.files.lock("best.lock", exclusive=True, timeout=1) as held:
            assert held
        assert os.path.samestat(os.fstat(before.fileno()), lock.stat())
    assert lock.stat().st_mode & 0o777 == 0o660


def test_a_recycled_file_holds_just_what_is_written_next_and_spares_a_linked_copy(tmp_path):
    (tmp_path / "run.json").touch()
    files = Files(tmp_path)
    files.write("long", b"a long record")
    inode = (tmp_path / "long").stat().st_ino
    files.recycle("long")
    files.write("short", b"short")
    assert (files.read("long"), files.read("short")) == (None, b"short")
    assert (tmp_path / "short").stat().st_ino == inode

    (tmp_path / "copy").hardlink_to(tmp_path / "short")
    files.recycle("short")
    files.write("next", b"next")
    assert (files.read("copy"), files.read("next")) == (b"short", b"next")
    assert not list((tmp_path / "spare").iterdir())
