"""A lab on simulated time: real workers, on a run directory in memory behind one slow server.

Each file operation takes the time that benchmarks.file_costs measured, and queues at that server.
Hosts take turns between any two operations, so they collide as real ones do.
"""

import heapq
import itertools
import os
import random
import tempfile
import threading
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import numpy as np

from benchmarks.simulated_team import FIRST_JOB, SimulatedTeam, Tree
from nfsclique.graph.graph import SparseGraph
from nfsclique.model.problem import Part, Problem
from nfsclique.rundir.audit import audit
from nfsclique.rundir.create import create_run
from nfsclique.rundir.leases import WorkerRecord
from nfsclique.rundir.run import Run
from nfsclique.worker.heartbeat import Heartbeat
from nfsclique.worker.worker import Worker
from tests.rundir.memory import Disk, MemoryFiles

# Milliseconds, by benchmarks.file_costs on the NFS 4.2 test lab.
COSTS = {"write": 5.66, "list": 1.68, "rename": 1.35, "read": 2.48, "remove": 1.66, "poll": 0.75}
OVERLAP = 1.5
START_UP = 1.5  # seconds from check-in to the first claim
LAUNCH = 3.0  # seconds over which hosts check in
PER_ENTRY = 0.01  # of a listing's cost, for each name in it


class World:
    """Each host is a thread, and only the one with the earliest wake-up runs."""

    def __init__(self, disk: Disk, costs: dict[str, float], overlap: float) -> None:
        self.disk, self.overlap = disk, overlap
        self.costs = {kind: ms / 1000 for kind, ms in costs.items()}
        self.costs |= {"mark": self.costs["rename"], "clock": self.costs["rename"]}
        self.server_free, self.server_busy = disk.time, 0.0
        self.versions: Counter[str] = Counter()
        self._waiting: list[tuple[float, int, Callable[[], bool]]] = []
        self._ticket = itertools.count()

    def serve(self, cost: float) -> float:
        """When an operation sent now is answered."""
        start = max(self.disk.time, self.server_free)
        self.server_free = start + cost / self.overlap
        self.server_busy += cost / self.overlap
        return start + cost

    def run(self, hosts: list["Host"]) -> None:
        for host in hosts:
            self.book(self.disk.time + random.Random(host.name).uniform(0, LAUNCH), host.wake)
        threads = [threading.Thread(target=host.live, daemon=True) for host in hosts]
        for thread in threads:
            thread.start()
        self.pass_baton()
        for thread in threads:
            thread.join()

    def book(self, moment: float, action: Callable[[], bool]) -> None:
        """The action says whether it has woken a host, which then has the baton."""
        heapq.heappush(self._waiting, (moment, next(self._ticket), action))

    def pass_baton(self) -> None:
        while self._waiting:
            self.disk.time, _, action = heapq.heappop(self._waiting)
            if action():
                return


class Host(MemoryFiles):
    def __init__(self, world: World, number: int, run: Run, tree: Tree, threads: int) -> None:
        super().__init__(world.disk)
        self.world, self.name, self.tree, self.threads = world, f"{number:04x}", tree, threads
        self.template, self.team, self.gone = run, None, False
        self.baton = threading.Lock()
        self.baton.acquire()
        self.background = True  # other threads' operations load the server, and hold nobody up
        self.listed: dict[str, int] = {}

    def call(self, kind, name, action):
        world, cost = self.world, self.world.costs.get(kind, 0.0)
        if kind == "list":
            changed = self.listed.get(name) != world.versions[name]
            self.listed[name] = world.versions[name]
            size = len(self.disk.folders[name])
            cost = cost * (1 + PER_ENTRY * size) if changed else world.costs["poll"]
        answered = world.serve(cost)
        if not self.background:
            self.sleep(answered)
        return super().call(kind, name, action)

    def for_each(self, action, items):
        """As with threads, only the server sets the pace."""
        results = []
        for at in range(0, len(items), 8):
            self.background = True
            results += [action(item) for item in items[at : at + 8]]
            self.background = False
            self.sleep(max(self.disk.time, self.world.server_free))
        return results

    def sleep(self, until: float) -> None:
        self.world.book(until, self.wake)
        self.world.pass_baton()
        self.baton.acquire()
        if self.team:
            self.team.advance()

    def wake(self) -> bool:
        self.baton.release()
        return True

    # The worker's other threads, which go on even in the middle of a long step.
    def beat(self) -> bool:
        if not self.gone:
            was, self.background = self.background, True
            self.heartbeat.beat(state=self.worker.state)
            self.background = was
            self.world.book(self.world.server_free + self.heartbeat.pause, self.beat)
        return False

    def exchange(self) -> bool:
        if not self.gone:
            self.world.book(self.read_best() + self.worker.exchange_interval, self.exchange)
        return False

    def read_best(self) -> float:
        """Lock, read and unlock."""
        return self.world.serve(self.world.costs["read"] + 2 * self.world.costs["poll"])

    def live(self) -> None:
        self.baton.acquire()
        try:
            self.work()
        finally:
            self.gone = True
            self.world.pass_baton()

    def work(self) -> None:
        def clock() -> float:
            return self.disk.time

        run = self.open()
        run.problem = self.template.problem
        record = WorkerRecord(self.name, token="launched", threads=self.threads)
        self.heartbeat = Heartbeat(run, record, clock)
        self.worker = worker = Worker(run, self.heartbeat)
        worker.outbox.on_clique = self.read_best
        self.beat()
        self.sleep(clock() + START_UP)
        self.team = SimulatedTeam(self.tree, self.threads, worker.workload.events, clock)
        worker.make_team = lambda: self.team
        self.exchange()
        self.background = False
        while not worker.ended:
            wait = worker.step()
            if worker.workload.events.empty():
                self.sleep(clock() + max(1e-6, min(wait, self.team.next_event())))


class VersionedDisk(Disk):
    """Counts the changes to each folder, since listing an unchanged one is cheap."""

    versions: Counter[str]

    def put(self, name, data, stamp=None):
        self.versions[name.rpartition("/")[0]] += 1
        super().put(name, data, stamp)

    def pop(self, name):
        if file := super().pop(name):
            self.versions[name.rpartition("/")[0]] += 1
        return file


def simulate(job_seconds, hosts, threads, costs=COSTS, overlap=OVERLAP):
    """Returns the efficiency, the re-splits, the server's load and a host's operations a minute."""
    tree, n = Tree(job_seconds), FIRST_JOB + len(job_seconds)
    graph = SparseGraph(np.zeros(n + 1, np.int64), np.zeros(0, np.int32), range(n))
    problem = Problem(graph, (Part(np.arange(n, dtype=np.int32), np.zeros(n, np.int32)),))
    VersionedDisk.versions = Counter()
    with tempfile.TemporaryDirectory(dir="/dev/shm" if os.path.isdir("/dev/shm") else None) as tmp:
        jobs = [tree.job(i) for i in range(len(job_seconds))]
        disk = VersionedDisk(create_run(Path(tmp, "run"), problem, jobs, 120.0, "simulated").path)
    run, world, began = MemoryFiles(disk).open(), World(disk, costs, overlap), disk.time
    world.versions = disk.versions
    lab = [Host(world, number, run, tree, threads) for number in range(hosts)]
    world.run(lab)
    report = audit(run)
    assert report.closed
    wall = disk.get("signals/done")[1] - began
    return (
        sum(job_seconds) / (hosts * threads * wall),
        sum(bool(result.children) for result in report.results),
        world.server_busy / (disk.time - began),
        sum(sum(host.operations.values()) for host in lab) / hosts / (disk.time - began) * 60,
    )
