"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from nfsclique.question import Algorithm, Method

DEFAULT_DIR = Path("nfsclique-run")

RunDir = Annotated[
    Path, typer.Option("--dir", envvar="NFSCLIQUE_DIR", metavar="DIR", help="The run directory.")
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Threads = Annotated[
    int | None,
    typer.Option("--threads", min=1, max=4096, metavar="N", help="Default: one for each core."),
]
TimeLimit = Annotated[
    str | None,
    typer.Option("--time-limit", metavar="TIME", help="Give up after this long: 90s, 10m, 2h."),
]
Seed = Annotated[
    int, typer.Option("--seed", min=0, max=2**63 - 1, metavar="S", help="Random seed.")
]
AlgorithmName = Annotated[
    Algorithm,
    typer.Option("--algorithm", help="reference is plain MCSa1: slow, but a second opinion."),
]
MethodName = Annotated[
    Method,
    typer.Option("--method", help="The ordinary search, or one of three kinds of quasi-colouring."),
]
