import os

import pytest

from nfsclique.graph.graph import DenseGraph
from nfsclique.rundir import leases
from nfsclique.rundir.best import Best, Incumbent
from nfsclique.rundir.leases import WorkerRecord
from nfsclique.rundir.records import Span
from tests.rundir.runs import PLANTED, plain_run, put_result
from tests.support import random_graph


@pytest.fixture
def lab(tmp_path):
    """Makes the run of a lab in which host i did job i, from 10 s to 90 s of its 100 s."""

    def make(hosts, jobs=None, labels=range(1, 13), changes=None, **problem):
        graph = DenseGraph(random_graph(12, 0.2, seed=1, planted=PLANTED).rows, labels)
        run = plain_run(tmp_path / "run", jobs or len(hosts), graph=graph, **problem)
        zero = run.files.now() - 100
        Best(run).store(Incumbent(PLANTED, hosts[0], zero + 30))
        for i, host in enumerate(hosts):
            facts = {"state": "working", "threads": 1, "beat": 9, "rate": 2e6, "jobs": 1}
            facts |= {"started": zero, "time": zero + 100, "search_seconds": 80, "cpu_seconds": 82}
            record = WorkerRecord(f"{i:x}", host, **facts | (changes or {}).get(i, {}))
            leases.beat(run, record)
            os.utime(run.path / "workers" / record.worker, (zero + 100 - record.age,) * 2)
            spans = (Span(record.worker, zero + 10, zero + 90),)
            put_result(run, i, f"{i:x}_1", host=host, nodes=1000, seconds=80.0, spans=spans)
        return run

    return make
