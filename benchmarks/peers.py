"""nfsclique beside other solvers: one thread, whole-process CPU time, a warm cache.

    python -m benchmarks.peers --peer 'MoMC=/path/to/momc {}' [--renumber 1] [NAME ...]

`{}` stands for a normalised ASCII DIMACS file, and `{complement}` for `--complement` where an
independent set is wanted. `{metis}` is the conflicts with their weights, for KaMIS's struction and
CHILS. A peer's exit code is ignored, and its answer is the last match of --answer in its output.
Every answer is checked against the published one, or else against ours. A name that ends in +w has
random weights. With --time-limit the answers are compared instead, so give each peer that limit.
The ratio is to the fastest peer. Once one has finished, the others get half as long again.
With --numberings our time is the worst, and the peers get the first numbering.
"""

import argparse
import json
import math
import os
import re
import shlex
import signal
import sys
import tempfile

from benchmarks.published import Published, as_metis, normalised
from benchmarks.runs import COMMAND, Usage, header, row, usage
from nfsclique.model.scale import weigh

SETS = {
    "hard": "brock400_2 sanr400_0.7 p_hat500-3 p_hat1000-2 keller5 MANN_a45 frb45-21-1 "
    "evil-N150-p98-s3m25x6",
    "structured": "johnson32-2-4 1dc.512 1tc.1024 vc-exact_009 vc-exact_038 monoton-8 MANN_a81 "
    "hamming10-4",
    "weighted": "dimacs-MANN_a27 dimacs-san1000 dimacs-sanr200_0.9 dimacs-p_hat1500-1 "
    "ecc-01-11-4-4 ref-ref-25-35-00 wdp-in503",
    "conflicts": "labels-20k+w disk-50k+w mesh-50k labels-200k+w",
    "unproved": "dense-labels-20k dense-labels-20k+w dense-disk-10k+w vc-exact_089",
}
PORTABLE = os.environ | {"NUMBA_CPU_NAME": "generic"}


def solved(case: Published, *flags: str, env: dict[str, str] | None = None) -> tuple[Usage, dict]:
    flags += "--json", *["--complement"] * case.complement
    flags += ("--weighted",) * bool(case.graph.weights)
    used = usage([*COMMAND, "solve", str(case.path), *flags], env)
    if not used.output:
        raise SystemExit(f"exit code {used.code} on {case.name}:\n{used.errors}")
    answer = json.loads(used.output)
    clique = [label - 1 for label in answer["clique"]]
    if not case.graph.is_clique(clique):
        raise SystemExit(f"WRONG on {case.name}: {answer}")
    return used, answer | {"weight": weigh(case.graph, clique)}


def ours(case: Published, threads: int = 1, env: dict[str, str] | None = None) -> Usage:
    used, answer = solved(case, f"--threads={threads}", env=env)
    if not answer["optimal"] or case.size not in (0, answer["weight"]):
        raise SystemExit(f"WRONG on {case.name}: {answer}")
    return used


def words_of(case: Published, command: str) -> list[str]:
    command = command.replace("{complement}", "--complement" * case.complement)
    if "{metis}" in command:
        command = command.replace("{metis}", shlex.quote(str(as_metis(case))))
    return [word.replace("{}", str(case.path)) for word in shlex.split(command)]


def compare_answers(case: Published, commands: list[str], pattern: str, seconds: float) -> None:
    _, answer = solved(case, "--threads=1", f"--time-limit={seconds}s")
    found, bound = answer["weight"], answer["upper_bound"]
    others = [re.findall(pattern, usage(words_of(case, own)).output)[-1] for own in commands]
    row(
        case.name,
        *(f"{int(each):,}" for each in (found, *others, bound)),
        f"{1 - found / bound:.2%}",
    )


def cut_short(used: Usage, most_cpu: int) -> bool:
    """The limit goes by clock ticks, so on a busy machine it may strike well before its time."""
    return most_cpu > 0 and -used.code in (signal.SIGKILL, signal.SIGXCPU)


def theirs(case: Published, command: str, pattern: str, most_cpu: int) -> tuple[float, str] | None:
    """A peer's seconds, and "over " if it was stopped. None if it failed or its answer is wrong."""
    used = usage(words_of(case, command), most_cpu=most_cpu)
    if cut_short(used, most_cpu):
        return used.cpu, "over "
    if re.findall(pattern, used.output)[-1:] == [str(case.size)]:
        return used.cpu, ""
    ending = (used.output + used.errors)[-500:]
    print(f"{command} did not answer {case.size} on {case.name}:\n{ending}", file=sys.stderr)
    return None


def _tenths(figure: float) -> str:
    return f"{figure:.1f}" if figure >= 0.1 else f"{figure:.2f}"


def beside(case: Published, cpu: float, commands: list[str], pattern: str, most: int) -> list[str]:
    """A cell for each peer, and one for the fastest's time over ours."""
    if 0 < most < cpu:  # being stopped would say nothing about them
        return [""] * (len(commands) + 1)
    cells, times = [], []
    for command in commands:
        if time := theirs(case, command, pattern, most):
            seconds, over = time
            times.append(time)
            cells.append(over + _tenths(seconds))
            most = min(most or math.inf, math.ceil(1.5 * seconds))
        else:
            cells.append("failed")
    seconds, over = min(times, default=(0, ""))
    return [*cells, over + _tenths(seconds / cpu) if times else ""]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="graphs of expected.tsv, instead of a set")
    parser.add_argument("--set", choices=SETS, default="hard")
    parser.add_argument("--peer", action="append", default=[], metavar="NAME=COMMAND")
    parser.add_argument(
        "--answer",
        default=r"(?:Max_CLQ |omega: ?|[Ww]eight ?= ?|(?m:^)[^,\n]+,\d+,\d+,)(\d+)",
        metavar="REGEX",
    )
    parser.add_argument("--renumber", type=int, metavar="SEED")
    parser.add_argument("--numberings", type=int, default=1, metavar="N")
    parser.add_argument("--give-up", type=int, default=0, metavar="S", help="on a peer, after S s")
    parser.add_argument("--times", type=float, metavar="F", help="or after F times our own time")
    parser.add_argument("--portable", action="store_true", help="also with no AVX or BMI")
    parser.add_argument("--time-limit", type=float, metavar="S", help="for each of our runs")
    args = parser.parse_args()
    peers = dict(peer.split("=", 1) for peer in args.peer)
    seeds = [args.renumber, *((args.renumber or 0) + k for k in range(1, args.numberings))]
    with tempfile.TemporaryDirectory() as folder:
        usage([*COMMAND, "compile"])
        if args.time_limit:
            header("Graph", "nfsclique", *peers, "Our bound", "Gap")
            for name in args.names or SETS[args.set].split():
                case = normalised(name, folder, args.renumber)
                compare_answers(case, [*peers.values()], args.answer, args.time_limit)
            return
        if args.portable:
            ours(normalised("brock200_1", folder), env=PORTABLE)
        columns = [f"{name} (s)" for name in peers] + ["Ratio"] * bool(peers)
        columns = ["Best numbering (s)"] * (len(seeds) > 1) + columns
        header("Graph", "Optimum", "nfsclique (s)", *columns, *["Portable (s)"] * args.portable)
        for name in args.names or SETS[args.set].split():
            best, worst = math.inf, 0.0
            for seed in reversed(seeds):  # each overwrites the last one's file
                case = normalised(name, folder, seed)
                one = ours(case)
                best, worst = min(best, one.cpu), max(worst, one.cpu)
            answer = json.loads(one.output)
            case = case._replace(size=answer.get("weight", answer["size"]))
            most = math.ceil(args.times * worst) if args.times else args.give_up
            cells = beside(case, worst, [*peers.values()], args.answer, most) if peers else []
            if args.portable:
                cells.append(f"{ours(case, env=PORTABLE).cpu:.1f}")
            row(name, f"{case.size:,}", f"{worst:.1f}", *[f"{best:.1f}"] * (len(seeds) > 1), *cells)


if __name__ == "__main__":
    main()
