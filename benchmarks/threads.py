"""What a second thread gains for `solve`, in the wall time of the whole command.

    python -m benchmarks.threads [NAME ...]

Each time is the better of two, since anything else on the machine slows two threads more than one.
"""

import sys
import tempfile

from benchmarks.peers import ours
from benchmarks.published import normalised
from benchmarks.runs import header, row

DEFAULT = ["keller5", "sanr400_0.7", "C250.9"]


def main() -> None:
    header("Graph", "One thread (s)", "Two threads (s)", "Gain")
    for name in sys.argv[1:] or DEFAULT:
        with tempfile.TemporaryDirectory() as folder:
            case = normalised(name, folder)
            rounds = [(ours(case, 1).wall, ours(case, 2).wall) for _ in range(2)]
        one, two = map(min, zip(*rounds, strict=True))
        row(name, f"{one:.1f}", f"{two:.1f}", f"{one / two:.2f}")


if __name__ == "__main__":
    main()
