"""The real worker, queue, janitor and audit, driven through every fault in any order."""

import contextlib
import copy
import functools
import json
import os
import zlib
from dataclasses import replace
from pathlib import Path

import networkx as nx
import numpy as np
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from nfsclique.graph.build import with_weights
from nfsclique.graph.weights import Weights
from nfsclique.model.postsolve import Postsolve
from nfsclique.model.problem import Part, Problem
from nfsclique.model.question import Count, Decide, Each, Maximise
from nfsclique.model.scale import weigh
from nfsclique.model.subproblem import members
from nfsclique.report.cliques import listed_cliques, read_chunks, run_count
from nfsclique.report.each import answered
from nfsclique.report.survey import Survey
from nfsclique.rundir.audit import audit
from nfsclique.rundir.create import create_run, create_run_of_many
from nfsclique.rundir.janitor import is_finished, repair
from nfsclique.rundir.names import Entry, root_name, root_of
from tests.differential.drivers import in_memory
from tests.rundir.actors import Actor, PowerCut, Tree
from tests.rundir.memory import Disk, MemoryFiles
from tests.rundir.runs import LASVEGAS
from tests.support import clique_number, from_matrix, random_graph, to_matrix

LEASE = 8.0
GRAPH = random_graph(8, 0.55, seed=3, planted=[0, 2, 3, 5])
ORDER = np.arange(8, dtype=np.int32)
UNITS = np.array([1, 9, 2, 1, 8, 3, 7, 6])
WHOLE = Problem(GRAPH, (Part(ORDER, ORDER + 1),))


def in_two_parts():
    """The join of two paths, whose best cliques are found apart and must be put together."""
    conflicts = to_matrix(random_graph(8, 0, seed=0))
    conflicts[[0, 0, 1, 4, 4, 5], [2, 3, 3, 6, 7, 7]] = True
    graph = from_matrix(~conflicts)
    parts = tuple(Part(order, ORDER[1:5]) for order in np.split(ORDER, 2))
    return Problem(graph, parts, postsolve=Postsolve((), graph, ORDER))


def deciding(k, **part):
    return replace(WHOLE, parts=(replace(WHOLE.parts[0], **part),), question=Decide(k), goal=k)


KINDS = {
    "maximum": WHOLE,
    "parts": in_two_parts(),
    "yes": deciding(clique_number(GRAPH)),
    "lasvegas": deciding(clique_number(GRAPH) + 1, **LASVEGAS),
    "weighted": Problem(with_weights(GRAPH, Weights(UNITS)), (Part(ORDER, UNITS.cumsum()),)),
    "count": replace(in_two_parts(), question=Count(min_size=1)),
    "list": replace(WHOLE, question=Count(listed=100), start=(0,)),
    "each": None,
}
GRAPHS = 40  # of that last kind
MUTABLE = (
    "pending",
    "running",
    "results",
    "cliques",
    "best",
    "workers",
    "signals",
    "requests",
    "refuted",
    "lists",
)
EVIDENCE = ("results", "cliques", "best", "lists")

who = st.integers(0, 2)
fuse = st.integers(1, 12)
action = st.sampled_from(["step"] * 5 + ["beat", "exchange", "leave"])


@functools.cache
def new_disk(kind, jobs):
    problem = KINDS[kind]
    with in_memory() as folder:
        if kind == "each":
            blocks, path = [[b"A_"] * GRAPHS], Path(folder, "run")
            return Disk(
                create_run_of_many(path, Each(Maximise()), blocks, jobs, LEASE, "model").path
            )
        roots = [problem.root(part=number) for number in range(len(problem.parts))]
        parts = [[stripe] for root in roots for stripe in root.stripes(jobs)]
        return Disk(create_run(Path(folder, "run"), problem, parts, LEASE, "model").path)


class Cluster(RuleBasedStateMachine):
    @initialize(kind=st.sampled_from(sorted(KINDS)), jobs=st.sampled_from([1, 2, 5]))
    def split(self, kind, jobs):
        self.kind, self.disk = kind, copy.deepcopy(new_disk(kind, jobs))
        self.run = MemoryFiles(self.disk).open()
        problem = KINDS[kind] or self.run.problem
        self.tree, graph = Tree(problem), problem.graph
        cliques = [
            sorted(c) for c in nx.enumerate_all_cliques(nx.from_numpy_array(to_matrix(graph)))
        ]
        self.omega = max((weigh(graph, clique) for clique in cliques), default=0)
        self.wanted = sorted(c for c in cliques if kind == "count" or len(c) == self.omega)
        self.born, self.audited = 0, None
        self.actors = [self.launch() for _ in range(3)]

    def launch(self):
        self.born += 1
        return Actor(self.disk, self.tree, self.born)

    def act(self, index, name, fuse=-1, fault=None, stale=False):
        if self.actors[index].gone:
            self.actors[index] = self.launch()
        actor = self.actors[index]
        actor.files.fuse, actor.files.fault, actor.files.stale = fuse, fault, stale
        try:
            with contextlib.suppress(OSError):
                getattr(actor, "leave" if actor.worker.ended else name)()
        except PowerCut:
            actor.gone = True
        actor.files.fuse, actor.files.stale = -1, False

    @rule(rounds=st.integers(1, 4), nodes=st.integers(0, 4), asleep=st.sets(who, max_size=2))
    def all_goes_well(self, rounds, nodes, asleep):
        for _ in range(rounds):
            self.disk.time += 1.1
            for index in sorted({0, 1, 2} - asleep):
                self.act(index, "beat")
                self.actors[index].search(nodes)
                self.act(index, "step")

    @rule(
        index=who,
        nodes=st.integers(0, 12),
        name=action,
        fuse=fuse,
        fault=st.sampled_from(["crash", "crash", "refuse", "lose the reply", "retransmit"]),
    )
    def fault_at_any_operation(self, index, nodes, name, fuse, fault):
        self.disk.time += 1.1
        self.actors[index].search(nodes)
        self.act(index, name, fuse, fault)

    @rule(index=who, name=action, fuse=fuse, others=action, nodes=st.integers(0, 12))
    def another_cuts_in_between_two_operations(self, index, name, fuse, others, nodes):
        def cut_in():
            self.actors[(index + 1) % 3].search(nodes)
            self.act((index + 1) % 3, others)

        self.disk.time += 1.1
        self.act(index, name, fuse, cut_in)

    @rule(index=who, name=action)
    def read_stale(self, index, name):
        self.disk.time += 1.1
        self.act(index, name, stale=True)

    @rule(index=who)
    def fall_silent_past_the_lease(self, index):
        self.all_goes_well(rounds=9, nodes=0, asleep={index})

    @rule(pick=st.integers(0, 99))
    def attempt_a_job_twice(self, pick):
        if claims := self.disk.names("running"):
            path = claims[pick % len(claims)]
            twin = Entry(Entry.parse(Path(path).name).job, f"{pick:x}_0")
            self.disk.put(twin.at("pending", 0), self.disk.get(path)[0])

    @rule(pick=st.integers(0, 99), index=who, nodes=st.integers(0, 3))
    def split_a_job_that_was_split_before(self, pick, index, nodes):
        """An old copy of an original job turns up, and its taker has company to share it with."""
        number = pick % self.run.jobs
        twin = Entry(root_name(number), f"{pick:x}_0")
        self.all_goes_well(rounds=1, nodes=30, asleep={index})
        self.run.write(twin.at("pending", 0), self.run.originals.job(number).to_json())
        self.all_goes_well(rounds=2, nodes=0, asleep={index})
        self.all_goes_well(rounds=4, nodes=nodes, asleep=set())

    @precondition(lambda self: self.kind == "lasvegas")
    @rule(pick=st.integers(0, 99))
    def lose_a_refutation_that_others_assumed(self, pick):
        self.all_goes_well(rounds=3, nodes=20, asleep={0, 1})
        if marks := self.disk.names("refuted"):
            for path in self.disk.names(f"results/{marks[pick % len(marks)][-2:]}"):
                self.disk.pop(path)

    @rule(area=st.sampled_from(MUTABLE + ("results",) * 3), pick=st.integers(0, 999), how=who)
    def damage(self, area, pick, how):
        if paths := self.disk.names(area):
            path = paths[pick % len(paths)]
            data, _ = self.disk.pop(path)
            digits = [at for at, byte in enumerate(data) if chr(byte).isdigit()]
            if how == 1 and digits:
                at = digits[pick % len(digits)]
                self.disk.put(path, data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :])
            elif how == 2:
                self.disk.put(path, data[: len(data) // 2])

    @rule()
    def lose_every_clique_and_its_finder(self):
        for path in self.disk.names("cliques", "best", "results"):
            if b'"clique":[]' not in self.disk.get(path)[0].partition(b"children")[0]:
                self.disk.pop(path)

    @rule()
    def repair_from_outside(self):
        repair(self.run)

    @invariant()
    def nothing_is_claimed_that_is_not_so(self):
        evidence = [(p, self.disk.get(p)) for p in self.disk.names(*EVIDENCE)]
        if evidence == self.audited:
            return
        self.audited, report = evidence, audit(self.run)
        assert self.run.problem.graph.is_clique(report.best.clique) and not report.flaw
        if self.kind == "each":
            return self.each_graph_has_one_answer(report.closed)
        assert report.size <= self.omega <= report.upper_bound
        assert report.closed or not report.optimal
        if report.closed:
            searched = sum(result.progress.nodes for result in report.counted)
            assert searched == sum(self.tree.weight.values()), (
                "a node was left out, or counted twice"
            )
            assert report.size == self.omega or self.kind in ("lasvegas", "count")
            assert_not_circular(report.counted)
        if self.kind == "count" or (self.kind == "list" and report.size == self.omega):
            survey = Survey.take(self.run)
            count = run_count(survey)["count"]
            assert count == len(self.wanted) if report.closed else count <= len(self.wanted)
            if self.kind == "list" and report.closed:
                assert sorted(c for b in listed_cliques(survey) for c in b.cliques()) == self.wanted

    def each_graph_has_one_answer(self, closed):
        survey = Survey.take(self.run)
        texts = map(zlib.decompress, read_chunks(survey, bool))
        numbers = sorted(json.loads(line)["graph"] for text in texts for line in text.splitlines())
        assert len(numbers) == len(set(numbers))
        if closed:
            assert numbers == [*range(1, GRAPHS + 1)] and answered(survey)["answered"] == GRAPHS
            assert survey.nodes == sum(4**number for number in range(GRAPHS))

    def teardown(self):
        """However it stands, the run finishes once faults stop: with no help but a `launch`."""
        if not hasattr(self, "actors"):
            return
        for second in range(600):
            if is_finished(self.run) and not self.disk.names("killers"):
                break
            if second % 100 == 0:
                for path in self.disk.names("killers"):
                    self.disk.pop(path)
            self.all_goes_well(rounds=1, nodes=6, asleep={1} if self.born % 2 else {0, 2})
        self.nothing_is_claimed_that_is_not_so()
        report = audit(self.run)
        assert report.found if self.kind == "yes" else report.closed
        assert report.optimal or self.kind not in ("maximum", "parts", "weighted")


def assert_not_circular(counted):
    needs = {}
    for result in counted:
        assumed = set(members(result.progress.assumes).tolist())
        needs.setdefault(root_of(result.job), set()).update(assumed)
    while needs:
        free = [job for job, assumed in needs.items() if not assumed & needs.keys()]
        assert free, f"these refutations rest on each other: {needs}"
        for job in free:
            del needs[job]


TestOptimalIsNeverWrongAndTheRunCanAlwaysFinish = Cluster.TestCase
TestOptimalIsNeverWrongAndTheRunCanAlwaysFinish.settings = settings(
    max_examples=int(os.environ.get("NFSCLIQUE_MODEL_EXAMPLES", "160")),
    stateful_step_count=40,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
