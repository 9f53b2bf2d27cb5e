"""nfsclique beside other solvers: one thread, whole-process CPU time, a warm cache.

    python -m benchmarks.peers --peer 'MoMC=/path/to/momc {}' [--renumber 1] [NAME ...]

`{}` stands for a normalised ASCII DIMACS file, and `{complement}` for `--complement` where an
independent set is wanted. A peer's exit code is ignored, and its answer is
the last match of --answer in its output. Every answer is checked against the published one.
"""

import argparse
import json
import os
import re
import shlex
import statistics
import sys
import tempfile

from benchmarks.published import Published, normalised
from benchmarks.runs import COMMAND, Usage, header, row, usage

SETS = {
    "long": "brock400_2 brock400_4 C250.9 DSJC1000.5 sanr400_0.7 p_hat500-3 p_hat1000-2 MANN_a45 "
    "keller5 frb45-21-1 evil-N150-p98-s3m25x6 evil-N154-p98-myc11x14",
    "short": "frb30-15-1 frb30-15-2 frb35-17-1 frb35-17-2 frb40-19-1 gen400_p0.9_55 gen400_p0.9_75 "
    "san1000 san400_0.7_3 san400_0.9_1 sanr200_0.9 1KZKA_3KT2A_78 1allA_3dbjC_41 2W4JA_2A2AD_0 "
    "monoton-7",
    "codes": "johnson32-2-4 kneser-20-3 hamming9-4 johnson13-5-6 keller5 1tc.512 1zc.256 1dc.512 "
    "1tc.1024 1et.1024",
    "sparse": "PGPgiantcompo astro-ph 7-cycles "
    + " ".join(f"vc-exact_{n:03d}" for n in (1, 3, 9, 27, 31, 33, 38, 75, 78, 84, 97)),
}
PORTABLE = os.environ | {"NUMBA_CPU_NAME": "generic"}


def ours(case: Published, threads: int = 1, env: dict[str, str] | None = None) -> Usage:
    flags = f"--threads={threads}", "--json", *["--complement"] * case.complement
    used = usage([*COMMAND, "solve", str(case.path), *flags], env)
    answer = json.loads(used.output)
    is_clique = case.graph.is_clique(label - 1 for label in answer["clique"])
    if not (is_clique and answer["optimal"] and len(answer["clique"]) == case.size):
        raise SystemExit(f"WRONG on {case.name}: {answer}")
    return used


def cut_short(used: Usage, most_cpu: int) -> bool:
    return used.code < 0 < most_cpu < used.cpu + 1


def theirs(case: Published, command: str, pattern: str, most_cpu: int) -> Usage:
    command = command.replace("{complement}", "--complement" * case.complement)
    words = [word.replace("{}", str(case.path)) for word in shlex.split(command)]
    used = usage(words, most_cpu=most_cpu)
    if not cut_short(used, most_cpu) and re.findall(pattern, used.output)[-1:] != [str(case.size)]:
        raise SystemExit(f"{command} did not answer {case.size} on {case.name}:\n{used.output}")
    return used


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="graphs of expected.tsv, instead of a set")
    parser.add_argument("--set", choices=SETS, default="long")
    parser.add_argument("--peer", action="append", default=[], metavar="NAME=COMMAND")
    parser.add_argument("--answer", default=r"Max_CLQ (\d+)", metavar="REGEX")
    parser.add_argument("--renumber", type=int, metavar="SEED")
    parser.add_argument("--give-up", type=int, default=0, metavar="S", help="on a peer, after S s")
    parser.add_argument("--portable", action="store_true", help="also with no AVX or BMI")
    args = parser.parse_args()
    peers = dict(peer.split("=", 1) for peer in args.peer)
    ratios: dict[str, list[float]] = {name: [] for name in peers}
    with tempfile.TemporaryDirectory() as folder:
        warm = normalised("brock200_1", folder)
        usage([sys.executable, "-c", "import nfsclique.search.engine as e; e.load_all('fast')"])
        if args.portable:
            ours(warm, env=PORTABLE)
        columns = [title for name in peers for title in (f"{name} (s)", "Ratio")]
        columns += ["Portable (s)"] * args.portable
        header("Graph", "ω", "nfsclique (s)", "MB", *columns)
        for name in args.names or SETS[args.set].split():
            case = normalised(name, folder, args.renumber)
            one, cells = ours(case), []
            for peer, command in peers.items():
                used = theirs(case, command, args.answer, args.give_up)
                over = "over " * cut_short(used, args.give_up)
                ratios[peer].append(used.cpu / one.cpu)
                cells += [f"{over}{used.cpu:.1f}", f"{over}{used.cpu / one.cpu:.1f}"]
            if args.portable:
                cells.append(f"{ours(case, env=PORTABLE).cpu:.1f}")
            row(name, case.size, f"{one.cpu:.1f}", one.megabytes, *cells)
    for peer, values in ratios.items():
        mean = statistics.geometric_mean(values)
        print(f"\n{peer} over nfsclique: geometric mean {mean:.1f}, least {min(values):.1f}")


if __name__ == "__main__":
    main()
