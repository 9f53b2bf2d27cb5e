"""The two files that never change: the problem, and the original jobs."""

import io
import json
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from nfsclique.certificate import Certificate
from nfsclique.errors import InputError
from nfsclique.graph.graph import DenseGraph, Graph, SparseGraph
from nfsclique.problem import Problem
from nfsclique.rundir.names import root_name
from nfsclique.rundir.records import Job
from nfsclique.rundir.seal import seal, unseal
from nfsclique.subproblem import Subproblem

PROBLEM = "problem.npz"
JOBS = "jobs.jsonl"
_CERTIFICATE = "certificate."


def dump_problem(problem: Problem) -> bytes:
    graph = problem.graph
    arrays: dict[str, Any]
    if isinstance(graph, SparseGraph):
        arrays = {"starts": graph.starts, "targets": graph.targets}
    else:
        assert isinstance(graph, DenseGraph)
        arrays = {"rows": graph.rows}
    facts = {
        "labels": _dump_labels(graph.labels),
        "start": [int(v) for v in problem.start],
        "algorithm": problem.algorithm,
        "ordering": problem.ordering,
        "k": problem.k,
        "method": problem.method,
    }
    arrays["facts"] = np.frombuffer(json.dumps(facts).encode(), np.uint8)
    if problem.certificate:
        arrays |= {_CERTIFICATE + name: array for name, array in vars(problem.certificate).items()}
    file = io.BytesIO()
    np.savez(
        file,
        order=problem.order,
        ceilings=problem.ceilings,
        disturbing=problem.disturbing,
        **arrays,
    )
    return file.getvalue()


def load_problem(data: bytes) -> Problem:
    with np.load(io.BytesIO(data), allow_pickle=False) as arrays:
        facts = json.loads(arrays["facts"].tobytes())
        labels = _load_labels(facts["labels"])
        graph: Graph
        if "rows" in arrays:
            graph = DenseGraph(arrays["rows"], labels)
        else:
            graph = SparseGraph(arrays["starts"], arrays["targets"], labels)
        names = [name for name in arrays if name.startswith(_CERTIFICATE)]
        proofs = {name.removeprefix(_CERTIFICATE): arrays[name] for name in names}
        return Problem(
            graph=graph,
            order=arrays["order"],
            ceilings=arrays["ceilings"],
            start=tuple(facts["start"]),
            algorithm=facts["algorithm"],
            ordering=facts["ordering"],
            k=facts["k"],
            method=facts["method"],
            disturbing=arrays["disturbing"],
            certificate=Certificate(**proofs) if proofs else None,
        )


def dump_jobs(problem: Problem, jobs: Sequence[list[Subproblem]], key: str) -> list[bytes]:
    """A line about all the jobs, and then each one's file as a line."""
    tops = [job[0].clique if job else () for job in jobs]
    first: dict[tuple[int, ...], int] = {}
    summary = {
        "ceilings": [problem.ceiling(job) for job in jobs],
        "families": [first.setdefault(top, i) if top else i for i, top in enumerate(tops)],
    }
    records = (Job(root_name(i), job).to_json() for i, job in enumerate(jobs))
    return [seal(record, key) for record in (summary, *records)]


class Originals:
    """The jobs as `split` made them."""

    def __init__(self, data: bytes, key: str, positions: int) -> None:
        head, *self._lines = data.splitlines(keepends=True)
        self._key, self._positions = key, positions
        summary = unseal(head, key)
        self.ceilings: list[int] = summary["ceilings"]
        self.families: list[int] = summary["families"]
        """For each job, the first job with the same top vertex. They cost about the same."""

    def all_subproblems(self) -> list[list[dict[str, Any]]]:
        """Each job's subproblems, still as JSON. The file's hash stands in for their checksums."""
        return [job["subproblems"] for job in json.loads(b"[%b]" % b",".join(self._lines))]

    def job(self, number: int) -> Job:
        return Job.from_json(unseal(self._lines[number], self._key), self._positions)


def _dump_labels(labels: Sequence[Hashable]) -> Any:
    if isinstance(labels, range):
        return {"range": [labels.start, labels.stop, labels.step]}
    return [_dump_label(label) for label in labels]


def _dump_label(label: object) -> Any:
    if isinstance(label, str | int | float):
        return label
    if isinstance(label, np.generic):
        return _dump_label(label.item())
    if isinstance(label, tuple):
        return [_dump_label(part) for part in label]
    raise InputError(
        f"a run cannot store the vertex label {label!r}: use numbers, strings or tuples of them"
    )


def _load_labels(stored: Any) -> Sequence[Hashable]:
    if isinstance(stored, dict):
        return range(*stored["range"])
    return [tuple(_load_labels(x)) if type(x) is list else x for x in stored]
