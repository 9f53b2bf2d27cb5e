"""The machine and the versions that the figures are of: python -m benchmarks.machine"""

import os
import platform
import re
from importlib.metadata import version
from pathlib import Path

import nfsclique
from benchmarks.runs import header, row


def main() -> None:
    about = dict(re.findall(r"(.+?)\s*: (.*)", Path("/proc/cpuinfo").read_text()))
    vectors = {"avx512f": "AVX-512", "avx2": "AVX2"}
    widest = [name for flag, name in vectors.items() if flag in about.get("flags", "").split()][:1]
    cpu = ", ".join([about.get("model name", platform.machine()), *widest])
    header("CPU", "Cores", "nfsclique", "Python", "numba")
    row(cpu, os.cpu_count(), nfsclique.__version__, platform.python_version(), version("numba"))


if __name__ == "__main__":
    main()
