"""Designs and constraint problems: whole-process CPU on one thread, the worst of three numberings.

python -m benchmarks.structured [--numberings N] [--give-up SECONDS] [--folder DIR] [NAME ...]
"""

import argparse
import json
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks import designs as d
from benchmarks.runs import COMMAND, header, row, usage
from nfsclique.graph.graph import DenseGraph, pack
from nfsclique.io.write import write_binary


class Case(NamedTuple):
    name: str
    command: str
    make: Callable[[], d.Matrix | tuple[d.Matrix, list[int]]]
    answer: int
    """The count, the best size or weight, or the size that no clique has."""
    classes: Callable[[], d.Sets] | None = None


_PENTO = partial(d.pentomino_places, 6, 10)
CASES = (
    Case("queens13", "count", partial(d.queens, 13), 73_712),
    Case("latin5", "count", partial(d.latin_squares, 5), 161_280),
    Case("kings10", "count", partial(d.kings, 10), 32_572_756),
    Case("ovoid_q47", "count", partial(d.quadric_ovoids, 4, 7), 1176),
    Case("sts13", "count", partial(d.steiner_triples, 13), 1_197_504_000),
    Case("latin6", "count", partial(d.latin_squares, 6), 812_851_200),
    Case("of10", "count", partial(d.one_factorizations, 10), 1_225_566_720),
    Case("spreads_pg34", "count", d.spreads_of_pg34, 5_096_448),
    Case("sts15", "count", partial(d.steiner_triples, 15), 60_281_712_691_200),
    Case("latin7", "count", partial(d.latin_squares, 7), 61_479_419_904_000),
    Case(
        "pento6x10-given", "count", lambda: d.packing(_PENTO()), 9356, lambda: d.holders(_PENTO())
    ),
    Case("pento6x10", "solve", lambda: d.packing(_PENTO()), 12),
    Case("ekr_s7", "solve", partial(d.intersecting_permutations, 7), 720),
    Case("csqs20", "solve", partial(d.cyclic_quadruples, 20), 285),
    Case("csqs22", "solve", partial(d.cyclic_quadruples, 22), 385),
    Case("paley4457", "solve", partial(d.paley, 4457), 15),
    Case("D-40-11", "solve", partial(d.model_d, 40, 11, 414, 0.2, 1), 39),
    Case("D-40-25", "solve", partial(d.model_d, 40, 25, 180, 0.5, 2), 39),
    Case("D-40-80", "solve", partial(d.model_d, 40, 80, 103, 0.8, 3), 39),
    Case("quasigroup-20", "solve", partial(d.quasigroup, 20, 166, 1), 166),
    Case("quasigroup-25", "solve", partial(d.quasigroup, 25, 235, 1), 235),
    Case("quasigroup-30", "solve", partial(d.quasigroup, 30, 316, 1), 316),
    Case("sat-100-430", "solve", partial(d.three_sat, 100, 430, 1), 429),
    Case("sat-200-840", "solve", partial(d.three_sat, 200, 840, 1), 840),
    Case("jobshop-8", "solve", partial(d.job_shop, 8, 8, 6, 1), 63),
    Case("sat-100-470", "decide", partial(d.three_sat, 100, 470, 2), 470),
    Case("colour-70-6", "decide", partial(d.random_colouring, 70, 0.25, 6, 3), 70),
)
ONLY_BY_NAME = (
    Case("pento6x10-alone", "count", lambda: d.packing(_PENTO()), 9356),
    Case("latin8", "count", partial(d.latin_squares, 8), 108_776_032_459_082_956_800),
    Case("of12", "count", partial(d.one_factorizations, 12), 252_282_619_805_368_320),
)


def written(case: Case, folder: Path, numberings: int) -> list[list[str]]:
    """The arguments for each numbering. Files that are there already are used again."""
    paths = [folder / f"{case.name}-{seed}.clq.b" for seed in range(1, numberings + 1)]
    made = None if all(path.exists() for path in paths) else case.make()
    for seed, path in enumerate(paths, 1) if made is not None else ():
        adjacent, weights = made if isinstance(made, tuple) else (made, [])
        order = np.random.default_rng(seed).permutation(len(adjacent))
        label = np.argsort(order) + 1
        with path.open("wb") as file:
            write_binary(file, DenseGraph(pack(adjacent[order][:, order]), range(len(order))))
        if weights:
            lines = (f"{v} {weight}\n" for v, weight in zip(label, weights, strict=True))
            path.with_suffix(".weights").write_text("".join(lines))
        if case.classes:
            lines = (" ".join(map(str, label[own])) + "\n" for own in case.classes())
            path.with_suffix(".classes").write_text("".join(lines))
    goal = [str(case.answer)] if case.command == "decide" else []
    return [[case.command, str(path), *goal, *_beside(path)] for path in paths]


def _beside(path: Path) -> list[str]:
    files = {kind: path.with_suffix(f".{kind}") for kind in ("weights", "classes")}
    return [f"--{kind}={file}" for kind, file in files.items() if file.exists()]


def seconds(case: Case, arguments: list[str], most: int) -> float | None:
    used = usage([*COMMAND, *arguments, "--threads=1", "--json"], most_cpu=most)
    if used.code < 0:
        return None
    answer = json.loads(used.output)
    if case.command == "count":
        is_right = answer["complete"] and answer["count"] == case.answer
    elif case.command == "decide":
        is_right = answer["exists"] is False
    else:
        is_right = answer["optimal"] and (answer.get("weight") or answer["size"]) == case.answer
    if not is_right:
        raise SystemExit(f"WRONG on {case.name}: {answer}")
    return used.cpu


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--numberings", type=int, default=3)
    parser.add_argument("--give-up", type=int, default=60, metavar="S")
    parser.add_argument("--folder", type=Path, help="keep the graphs here")
    asked = parser.parse_args()
    named = [case for case in (*CASES, *ONLY_BY_NAME) if case.name in asked.names]
    usage([*COMMAND, "compile"])
    header("Graph", "Question", "Answer", "Worst (s)", "Each (s)")
    with tempfile.TemporaryDirectory() as temporary:
        for case in named if asked.names else CASES:
            runs = written(case, asked.folder or Path(temporary), asked.numberings)
            times = [seconds(case, arguments, asked.give_up) for arguments in runs]
            shown = [f"{own:.1f}" if own else f"over {asked.give_up}" for own in times]
            worst = shown[int(np.argmax([own or np.inf for own in times]))]
            answer = "none of " * (case.command == "decide") + f"{case.answer:,}"
            row(case.name, case.command, answer, worst, ", ".join(shown))


if __name__ == "__main__":
    main()
