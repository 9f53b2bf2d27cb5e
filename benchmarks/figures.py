"""Measure the figures of docs/benchmarks.md, and print their tables.

    python -m benchmarks.figures [SECTION ...] [--write] [--peer 'SECTION:NAME=COMMAND' ...]

A section is a heading of that page, in lower case and with hyphens. A peer is passed on to the
section's benchmarks: `python -m benchmarks.peers --help` says how its command is written.
"""

import argparse
import compileall
import contextlib
import os
import re
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path
from typing import NamedTuple

from benchmarks.runs import COMMAND

ROOT = Path(__file__).parent.parent
PAGE = ROOT / "docs" / "benchmarks.md"
_PATIENCE = 4  # times a section's usual minutes, after which one of its benchmarks is ended
_RULE = r"\|[ :|-]*--[ :|-]*\n"
_TABLE = re.compile(rf"^\|.*\n{_RULE}(?:\|.*\n(?!{_RULE}))*", re.MULTILINE)
_DESIGNS = (
    "queens13 sts15 latin7 pento6x10-given csqs22 paley4457 D-40-80 quasigroup-30 sat-200-840 "
    "colour-70-6"
)


class Section(NamedTuple):
    command: str
    """A module of this package that prints Markdown tables, and its arguments."""
    minutes: float
    """With peers, on a quiet machine."""


SECTIONS = {
    "machine": Section("machine", 0.1),
    "hard-graphs": Section("peers --set hard --times 3.3", 4),
    "random-graphs": Section("kernel", 1),
    "structured-graphs": Section("peers --set structured --numberings 3 --give-up 10", 6),
    "designs": Section(f"structured {_DESIGNS}", 2),
    "weights": Section("peers --set weighted --give-up 8", 2),
    "conflict-graphs": Section("peers --set conflicts --renumber 1 --give-up 10", 1),
    "unproved-conflict-graphs": Section("peers --set unproved --renumber 1 --time-limit 10", 1.5),
    "counts": Section("counts --give-up 15", 2),
    "networks": Section("large networks sparse", 1.5),
    "many-graphs": Section("each", 0.5),
    "start-up": Section("start_up", 0.5),
    "short-calls": Section("small", 0.5),
    "threads": Section("threads", 1),
    "overhead": Section("overhead", 3),
    "simulation": Section("simulation", 9),
    "estimates": Section("estimates", 3),
    "forecasts": Section("forecasts", 20),
}


class NoFigures(Exception):
    """A section's benchmark failed, or the page has no place for what it printed."""


def measure(command: list[str], seconds: float) -> list[str]:
    """The tables that a command prints. All its output is shown as it comes."""
    child = subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=ROOT, process_group=0)

    def end() -> None:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(child.pid, signal.SIGKILL)

    timer, printed = threading.Timer(seconds, end), ""
    with child:
        timer.start()
        try:
            for line in child.stdout:
                print(line, end="", flush=True)
                printed += line
            code = child.wait()
        finally:
            timer.cancel()
            end()
    if code == -signal.SIGKILL:
        raise NoFigures(f"it was killed, or took over {seconds:.0f} s")
    if code:
        raise NoFigures(f"it exited with {code}")
    if not (tables := _TABLE.findall(printed)):
        raise NoFigures("it printed no table")
    return tables


def with_tables(page: str, section: str, tables: list[str]) -> str:
    """The page with these tables in place of the section's own, and its prose as it was."""
    pattern = rf"^## {section.replace('-', '[ -]')}\n.*?(?=^## |\Z)"
    found = re.search(pattern, page, re.MULTILINE | re.DOTALL | re.IGNORECASE)
    if not found or not _TABLE.search(found[0]):
        raise NoFigures("the page has no table under such a heading")
    *before, after = _TABLE.split(found[0])
    last = len(before) - 1
    placed = [*tables[:last], *[""] * (last - len(tables)), "\n".join(tables[last:])]
    text = "".join(prose + table for prose, table in zip(before, placed, strict=True)) + after
    return page[: found.start()] + re.sub(r"\n{3,}", "\n\n", text) + page[found.end() :]


def fill(commands: dict[str, tuple[list[str], float]], page: Path | None) -> list[str]:
    """Run each section's command within its seconds. Returns the sections that failed."""
    failed = []
    for section, (command, seconds) in commands.items():
        print(f"\n## {section}\n", flush=True)
        began = time.monotonic()
        try:
            tables = measure(command, seconds)
            if page:
                page.write_text(with_tables(page.read_text(), section, tables))
        except NoFigures as cause:
            print(f"{section} failed: {cause}", file=sys.stderr)
            failed.append(section)
        print(f"{section} took {time.monotonic() - began:.0f} s", file=sys.stderr)
    return failed


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
    parser.add_argument("--write", action="store_true", help="put each table into the page")
    parser.add_argument("--peer", action="append", default=[], metavar="SECTION:NAME=COMMAND")
    args = parser.parse_args()
    peers = [peer.partition(":")[::2] for peer in args.peer]
    for name in (*args.sections, *(section for section, _ in peers)):
        if name not in SECTIONS:
            parser.error(f"there is no section {name!r}: choose from {', '.join(SECTIONS)}")
    commands = {}
    for name in args.sections or SECTIONS:
        module, *options = SECTIONS[name].command.split()
        options += [f"--peer={peer}" for section, peer in peers if section == name]
        seconds = 60 * _PATIENCE * max(1, SECTIONS[name].minutes)
        commands[name] = [sys.executable, "-m", f"benchmarks.{module}", *options], seconds
    compileall.compile_dir(ROOT / "nfsclique", quiet=1)  # as `pip install` does
    subprocess.run([*COMMAND, "compile"], stdout=sys.stderr, cwd=ROOT, check=True)
    if failed := fill(commands, PAGE if args.write else None):
        raise SystemExit(f"these sections failed, and keep their old tables: {' '.join(failed)}")


if __name__ == "__main__":
    main()
