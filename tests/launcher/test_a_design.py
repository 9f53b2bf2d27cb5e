"""A count with multipliers, through split and launch, while a worker dies."""

import os
import signal

import pytest

import nfsclique
from benchmarks import designs
from nfsclique.rundir.run import Run
from tests.launcher.running import alive, launch
from tests.launcher.sshd import wait_until
from tests.support import cli_json


@pytest.mark.long
def test_the_triple_systems_on_15_points_are_counted_though_a_worker_is_killed(tmp_path):
    folder = tmp_path / "nfsclique-run"
    nfsclique.split(designs.steiner_triples(15), folder, count=True)
    run = Run.open(folder)

    def frozen_with_a_job():
        for worker in alive(folder):
            os.kill(worker.pid, signal.SIGSTOP)
            if any(entry.worker == worker.worker for _, entry in run.all_entries("running")):
                return worker
            os.kill(worker.pid, signal.SIGCONT)

    launch("--local", 2)
    os.kill(wait_until(frozen_with_a_job).pid, signal.SIGKILL)
    collected = cli_json("collect", "--wait")
    assert (collected["count"], collected["complete"]) == (60_281_712_691_200, True)
