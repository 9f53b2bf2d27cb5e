"""`count` beside our own `solve` and Debian's Cliquer, and the pace of `list`. One thread each.

python -m benchmarks.counts [--give-up SECONDS]
"""

import argparse
import json
import tempfile

from benchmarks.peers import cut_short
from benchmarks.published import normalised
from benchmarks.runs import COMMAND, header, row, timed, usage

# A graph, the least size (0 for the maximum cliques), and whether they are to be maximal.
COUNTS = (
    *(("sanr400_0.7", 0, False), ("p_hat1500-1", 0, False)),
    *(("p_hat500-3", 0, False), ("sanr200_0.9", 0, False)),
    *(("DSJC500.5", 12, False), ("sanr400_0.5", 1, True)),
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--give-up", type=int, default=0, metavar="S", help="on Cliquer")
    most = parser.parse_args().give_up
    with tempfile.TemporaryDirectory() as folder:
        million = normalised("johnson16-2-4", folder).path
        timed("list", million, "--limit", 1)
        header("Graph", "Cliques", "Count", "`count` (s)", "`solve` (s)", "Cliquer (s)", "Ratio")
        for name, least, maximal in COUNTS:
            path, flags = normalised(name, folder).path, ["--maximal"] * maximal
            ours = timed("count", path, "--min-size", least, *flags, "--threads=1", "--json")
            count = json.loads(ours.output)["count"]
            solve = "" if least else f"{timed('solve', path, '--threads=1').cpu:.1f}"
            cliquer = ["cliquer", "-q", "-q", "-a", "-u", "--min", str(least), *flags, str(path)]
            theirs = usage(cliquer, most_cpu=most)
            over = "over " * cut_short(theirs, most)
            if not over and theirs.output.count("size=") != count:
                raise SystemExit(f"WRONG on {name}: {count}")
            kind = f"{least} or more{', maximal' * maximal}" if least else "maximum"
            times = f"{over}{theirs.cpu:.0f}", f"{over}{theirs.cpu / ours.cpu:.1f}"
            row(name, kind, f"{count:,}", f"{ours.cpu:.1f}", solve, *times)
        listing = usage([*COMMAND, "list", str(million), "--threads=1", "--limit=1000000"])
        lines = listing.output.count("\n")
        print(f"\n`list` printed {lines:,} cliques of johnson16-2-4 in {listing.wall:.1f} s")


if __name__ == "__main__":
    main()
