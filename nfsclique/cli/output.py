"""Printing answers, and the exit code that goes with them."""

import json
from collections.abc import Hashable
from typing import Any

import typer

from nfsclique.answer import Answer, Decision
from nfsclique.units import format_duration

UNPROVED = 3


def print_json(data: dict[str, Any]) -> None:
    print(json.dumps(data))


def print_answer(answer: Answer, as_json: bool) -> None:
    if as_json:
        print_json(answer.as_dict())
        return
    print(_verdict(answer))
    print("clique:", *map(_label, answer.clique))
    print(f"{answer.nodes:,} nodes in {format_duration(answer.seconds)}")


def is_proved(answer: Answer) -> bool:
    return answer.exists is not None if isinstance(answer, Decision) else answer.optimal


def exit_unless_proved(answer: Answer) -> None:
    if not is_proved(answer):
        raise typer.Exit(UNPROVED)


def _verdict(answer: Answer) -> str:
    if isinstance(answer, Decision):
        return {
            True: f"yes: there is a clique of {answer.k} vertices",
            False: f"no: it is proved that there is no clique of {answer.k} vertices",
            None: f"unknown: a clique of {answer.k} vertices is neither found nor ruled out",
        }[answer.exists]
    if answer.optimal:
        return f"size {answer.size}, proved optimal"
    return f"size {answer.size}, not proved; upper bound {answer.upper_bound}"


def _label(label: Hashable) -> str:
    """Quoted where a space would split it, or a control character would reach the terminal."""
    text = str(label)
    return text if text.isprintable() and text and " " not in text else repr(text)
