"""Many real workers on simulated time, where what they do can be counted exactly."""

import random

import pytest

from benchmarks.simulated_lab import simulate
from tests.rundir.actors import Actor, Tree
from tests.rundir.memory import Disk
from tests.rundir.runs import plain_run


def test_even_one_job_keeps_a_lab_busy():
    efficiency, splits, _, _ = simulate([10 * 300.0], hosts=10, threads=1)
    assert efficiency > 0.9 and splits > 0


def test_a_workers_file_load_does_not_grow_with_their_number():
    def load(hosts):
        draw = random.Random(1)
        return simulate([draw.expovariate(1 / 5) for _ in range(hosts * 12)], hosts, threads=1)[3]

    assert load(40) <= 1.1 * load(5)


def test_a_request_that_was_taken_and_never_met_is_made_again(tmp_path):
    run = plain_run(tmp_path / "run", jobs=1)
    disk, tree = Disk(run.path), Tree(run.problem)
    busy, idle = Actor(disk, tree, 1), Actor(disk, tree, 2)
    busy.step(), idle.step()
    assert disk.pop("requests/2")  # by a donor that then died
    for _ in range(8):
        disk.time += 1
        busy.step(), idle.step()
    assert idle.worker.state == "working" and not disk.names("requests")


@pytest.mark.parametrize(("clerk_lives", "seconds"), [(True, range(5)), (False, range(9, 15))])
def test_the_closing_audit_is_left_to_the_clerk_for_a_while(tmp_path, clerk_lives, seconds):
    run = plain_run(tmp_path / "run", jobs=1)
    disk, tree = Disk(run.path), Tree(run.problem)
    clerk, last, *_ = [Actor(disk, tree, number) for number in range(16, 40)]
    last.step()
    last.search(1000)
    began = disk.time
    while not disk.get("signals/done") and disk.time < began + 20:
        last.step()
        if clerk_lives:
            clerk.step()
        disk.time += 1
    assert disk.get("signals/done")[1] - began in seconds
