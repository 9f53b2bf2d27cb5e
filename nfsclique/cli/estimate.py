"""The `estimate` command."""

from typing import Annotated

import typer

from nfsclique.cli import options
from nfsclique.cli.given import Given
from nfsclique.cli.output import print_json, size_and_weight
from nfsclique.cli.reading import reads_graph
from nfsclique.cli.stats import print_stats
from nfsclique.io.reading import Reading
from nfsclique.model.asking import any_question, checked_threads
from nfsclique.model.question import Count, Decide, Maximise
from nfsclique.util.cores import default_threads
from nfsclique.util.units import format_duration, parse_duration

WEEKEND = 62 * 3600  # Friday 18:00 to Monday 08:00
EFFICIENCY = 0.9  # of a run on many hosts; see docs/benchmarks.md
START_UP = 5.0  # seconds
_COMMANDS = {Maximise: "solve", Decide: "decide", Count: "count"}
_DOUBT = "That clique is in doubt, as some local searches missed it. A better one would save time."
_SUPPOSING = "The times suppose that no better clique is hidden. If one is, they will be shorter."


@reads_graph
def estimate(
    reading: Reading,
    hosts: Annotated[
        int, typer.Option("--hosts", min=1, metavar="N", help="PCs like this one.")
    ] = 1,
    threads: Annotated[
        int | None,
        typer.Option(
            "--threads",
            callback=checked_threads,
            metavar="N",
            help="Cores on each. Default: as here.",
        ),
    ] = None,
    time_limit: Annotated[
        str, typer.Option("--time-limit", metavar="TIME", help="How long to sample for.")
    ] = "10s",
    seed: options.Seed = 0,
    decide: options.Decide = None,
    count: Annotated[bool, typer.Option("--count", help="Estimate a count.")] = False,
    size: options.Size = None,
    min_size: options.MinSize = None,
    max_size: options.MaxSize = None,
    min_weight: options.MinWeight = None,
    maximal: options.Maximal = False,
    containing: options.Containing = None,
    start: options.Start = None,
    classes: options.Classes = None,
    stats: options.Stats = False,
    as_json: options.Json = False,
) -> None:
    """Sample the search tree, and say how long a proof will take.

    \b
    Example:
      nfsclique estimate graph.clq --hosts 40
    """
    from nfsclique.cli.progress import preparation_display
    from nfsclique.solve import estimation

    seconds, cores = parse_duration(time_limit), threads or default_threads()
    question = any_question(
        k=options.goal(decide),
        counts=count,
        min_size=min_size,
        max_size=max_size,
        maximal=maximal,
        size=size,
        min_weight=options.goal(min_weight),
    )
    question = Given(containing, start, classes).added_to(question, graph := reading.graph())
    with preparation_display(graph) as report:
        found = estimation.estimate(graph, seconds, seed, stats, question, report=report)
    print_stats(found.stats)
    cpu, high = found.cpu_seconds, found.cpu_seconds_high
    wall = needed = None
    lines = list(found.limits)
    if question.has_incumbent:
        lines.append(f"best clique so far: {size_and_weight(found.size, found.weight)}")
    if question.has_incumbent and found.basis != "finished":
        lines.append(_DOUBT if found.size_in_doubt else _SUPPOSING)
    if high is None:
        verdict = "The tree is too deep to sample: it most likely will not fit on one PC."
    else:
        wall = cpu / cores if hosts == 1 else START_UP + cpu / (hosts * cores * EFFICIENCY)
        needed = 1 if cpu / cores <= WEEKEND else int(cpu / (cores * EFFICIENCY * WEEKEND)) + 1
        verdict = _verdict(cpu / cores, hosts, needed, _COMMANDS[type(question)])
        spread = f"likely {format_duration(found.cpu_seconds_low)} to {format_duration(high)}"
        lines += [
            f"CPU time: {format_duration(cpu)} ({spread if high > cpu else 'measured'})",
            f"wall time on {hosts:,} x {cores} cores like these: {format_duration(wall)}",
        ]
    if as_json:
        cluster = {"hosts": hosts, "threads": cores, "wall_seconds": wall}
        print_json(
            {**found.as_dict(), **cluster, "hosts_for_a_weekend": needed, "verdict": verdict}
        )
    else:
        print(*lines, verdict, sep="\n")


def _verdict(on_one_pc: float, hosts: int, needed: int, command: str) -> str:
    if needed == 1:
        return f"This fits on one PC within a weekend: use `nfsclique {command}`."
    alone = f"This will not fit on one PC, where it would take {format_duration(on_one_pc)}."
    if needed > 10_000:
        return f"{alone} No lab will finish it: `nfsclique heuristic` finds a clique without proof."
    enough = f"{hosts:,} are enough" if hosts >= needed else "use more hosts, or more weekends"
    return f"{alone} A weekend needs about {needed:,} hosts" + (
        f": {enough}." if hosts > 1 else "."
    )
