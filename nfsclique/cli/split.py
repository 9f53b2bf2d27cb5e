"""The `split` command."""

from typing import Annotated

import typer

from nfsclique.cli import options
from nfsclique.units import parse_duration


def split(
    graph: options.GraphFile,
    jobs: Annotated[int | None, typer.Option("--jobs", min=1, metavar="N")] = None,
    lease: Annotated[str, typer.Option("--lease", metavar="TIME")] = "120s",
    directory: options.RunDir = options.DEFAULT_DIR,
    decide: Annotated[int | None, typer.Option("--decide", min=1, metavar="K")] = None,
    complement: options.Complement = False,
    format: options.Format = None,
) -> None:
    """Make a run directory."""
    from nfsclique.graph.read import read_graph
    from nfsclique.rundir.create import check_free, create_run
    from nfsclique.search.prepare import prepare
    from nfsclique.splitting.plan import plan_jobs

    check_free(directory)
    problem = prepare(read_graph(graph, format, complement), k=decide)
    create_run(directory, problem, plan_jobs(problem, jobs), parse_duration(lease), graph)
