"""The file that holds the problem, which never changes."""

import contextlib
import io
import json
from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import asdict
from decimal import Decimal
from typing import Any, TypeVar

import numpy as np

from nfsclique.errors import InputError
from nfsclique.graph.build import with_weights
from nfsclique.graph.graph import ComplementGraph, DenseGraph, Graph, SparseGraph
from nfsclique.graph.weights import Weights
from nfsclique.model import tally
from nfsclique.model.certificate import Certificate, no_ints
from nfsclique.model.given import Text
from nfsclique.model.postsolve import RECORDS, Postsolve, Record
from nfsclique.model.problem import Part, Problem
from nfsclique.model.question import QUESTIONS, Each, Question
from nfsclique.model.scale import Scale
from nfsclique.model.stats import Stats
from nfsclique.rundir.upgrade import upgraded

PROBLEM = "problem.npz"
_PART = ("ordering", "strategy", "branching", "learns")

T = TypeVar("T")


def dump_problem(problem: Problem) -> bytes:
    arrays, postsolve = _dump_graph(problem.graph), problem.postsolve
    records = [
        _dump_record(record, f"record{i}", arrays) for i, record in enumerate(postsolve.records)
    ]
    facts = {
        "labels": _dump_labels(problem.graph.labels),
        "start": [int(v) for v in problem.start],
        "question": _dump_question(problem.question),
        "goal": problem.goal,
        "scale": asdict(problem.scale),
        "parts": [{name: getattr(part, name) for name in _PART} for part in problem.parts],
        "postsolve": records,
        "stats": asdict(problem.stats),
    }
    for number, part in enumerate(problem.parts):
        own = {"order": part.order, "ceilings": part.ceilings, **vars(part.certificate)}
        arrays |= {f"part{number}.{name}": array for name, array in own.items() if array.size}
    arrays["job_seconds"] = problem.job_seconds
    if postsolve.core:
        arrays |= {f"core.{name}": array for name, array in _dump_graph(postsolve.core).items()}
        arrays["core.names"] = postsolve.names
    file, text = io.BytesIO(), json.dumps(facts, default=str)  # a Decimal keeps its digits as text
    np.savez(file, facts=np.frombuffer(text.encode(), np.uint8), **arrays)
    return file.getvalue()


def load_problem(data: bytes) -> Problem:
    groups: dict[str, dict[str, Any]] = defaultdict(dict)
    with np.load(io.BytesIO(data), allow_pickle=False) as file:
        for name in file:
            group, _, own = name.rpartition(".")
            groups[group][own] = file[name]
    facts = json.loads(groups[""]["facts"].tobytes())
    if "question" not in facts:
        facts = upgraded(facts, groups)
    records = [_load_record(own, groups[f"record{i}"]) for i, own in enumerate(facts["postsolve"])]
    postsolve = Postsolve(tuple(records))
    if core := groups["core"]:
        names = core["names"]
        postsolve = Postsolve(tuple(records), _load_graph(core, range(len(names))), names)
    return Problem(
        graph=_load_graph(groups[""], _load_labels(facts["labels"])),
        parts=tuple(_load_part(groups[f"part{i}"], own) for i, own in enumerate(facts["parts"])),
        start=tuple(facts["start"]),
        question=_load_question(facts["question"]),
        goal=facts["goal"],
        scale=_made(Scale, facts["scale"]),
        postsolve=postsolve,
        job_seconds=groups[""].get("job_seconds", np.zeros(0)),
        stats=Stats.from_json(facts["stats"]) if "stats" in facts else Stats(),
    )


def _name_of(thing: object, kinds: Mapping[str, type]) -> str:
    return next(name for name, kind in kinds.items() if type(thing) is kind)


def _made(kind: Callable[..., T] | None, fields: dict[str, Any]) -> T:
    """What a later release has added may change the question, so it is never passed over."""
    with contextlib.suppress(TypeError):
        if kind:
            return kind(**fields)
    raise InputError(
        "this run asks or holds something that this nfsclique does not know: "
        "use the version that made it, or a later one"
    )


def _dump_question(question: Question) -> dict[str, Any]:
    facts = {"kind": _name_of(question, QUESTIONS), **asdict(question)}
    if isinstance(question, Each):
        facts["asked"] = _dump_question(question.asked)
        if question.labels is not None:
            facts["labels"] = [_dump_label(label) for label in question.labels]
    return facts


def _load_question(facts: dict[str, Any]) -> Question:
    if "asked" in facts:
        facts["asked"] = _load_question(facts["asked"])
    if facts.get("labels"):
        facts["labels"] = [Text(own) if type(own) is str else own for own in facts["labels"]]
    for goal in ("k", "target", "min_weight"):
        if isinstance(facts.get(goal), str):
            facts[goal] = Decimal(facts[goal])
    facts |= {name: tuple(value) for name, value in facts.items() if isinstance(value, list)}
    return _made(QUESTIONS.get(facts.pop("kind")), facts)


def _dump_record(record: Record, group: str, arrays: dict[str, Any]) -> dict[str, Any]:
    facts: dict[str, Any] = {"kind": _name_of(record, RECORDS)}
    for name, value in vars(record).items():
        if isinstance(value, np.ndarray):
            arrays[f"{group}.{name}"] = value
        else:
            facts[name] = value
    return facts | {"tally": tally.to_json(record.tally)}


def _load_record(facts: dict[str, Any], arrays: dict[str, Any]) -> Record:
    if "tally" in facts:
        facts["tally"] = tally.from_json(facts["tally"])
    return _made(RECORDS.get(facts.pop("kind")), facts | arrays)


def _dump_graph(graph: Graph) -> dict[str, Any]:
    return _dump_edges(graph) | ({"weights": graph.weights.units} if graph.weights else {})


def _dump_edges(graph: Graph) -> dict[str, Any]:
    if isinstance(graph, ComplementGraph):
        return {"conflict_starts": graph.conflicts.starts, "conflicts": graph.conflicts.targets}
    if isinstance(graph, SparseGraph):
        return {"starts": graph.starts, "targets": graph.targets}
    assert isinstance(graph, DenseGraph)
    return {"rows": graph.rows}


def _load_graph(arrays: dict[str, Any], labels: Sequence[Hashable]) -> Graph:
    weights = Weights(arrays["weights"]) if "weights" in arrays else None
    return with_weights(_load_edges(arrays, labels), weights)


def _load_edges(arrays: dict[str, Any], labels: Sequence[Hashable]) -> Graph:
    if "conflicts" in arrays:
        return ComplementGraph(SparseGraph(arrays["conflict_starts"], arrays["conflicts"], labels))
    if "rows" in arrays:
        return DenseGraph(arrays["rows"], labels)
    return SparseGraph(arrays["starts"], arrays["targets"], labels)


def _load_part(arrays: dict[str, Any], facts: dict[str, Any]) -> Part:
    order, ceilings = arrays.pop("order", no_ints()), arrays.pop("ceilings", no_ints())
    certificate = _made(Certificate, arrays)
    return _made(Part, facts | {"order": order, "ceilings": ceilings, "certificate": certificate})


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
