"""The `split` command."""

from typing import Annotated

import typer

from nfsclique.cli import options
from nfsclique.cli.output import print_json
from nfsclique.cli.reading import reads_graph
from nfsclique.question import Question
from nfsclique.reading import Reading
from nfsclique.units import parse_duration


@reads_graph
def split(
    reading: Reading,
    jobs: Annotated[
        int | None, typer.Option("--jobs", min=1, metavar="N", help="Default: 8 for each vertex.")
    ] = None,
    lease: Annotated[
        str,
        typer.Option("--lease", metavar="TIME", help="How long a silent worker keeps its jobs."),
    ] = "120s",
    directory: options.RunDir = options.DEFAULT_DIR,
    decide: Annotated[
        int | None,
        typer.Option("--decide", min=1, metavar="K", help="Only ask for a clique of K vertices."),
    ] = None,
    method: options.MethodName = "search",
    algorithm: options.AlgorithmName = "fast",
    hunt: Annotated[
        bool, typer.Option("--hunt", help="Only run the local search, on every host. No proof.")
    ] = False,
    target: Annotated[
        int | None, typer.Option("--target", min=1, metavar="K", help="End the hunt at K vertices.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Cut the search of a graph into jobs, in a new run directory.

    Put the directory where every host can see it, such as your NFS home.

    \b
    Example:
      nfsclique split graph.clq --jobs 3600
      nfsclique split graph.clq --hunt --target 80
    """
    from nfsclique.api import check_split, split_graph

    question, seconds = Question(algorithm, decide, method, hunt, target), parse_duration(lease)
    check_split(directory, question, jobs, seconds)
    read = reading.graph()
    count = split_graph(read, question, directory, jobs, seconds, reading.path)
    if as_json:
        print_json(
            {"dir": str(directory), "jobs": count, "vertices": read.vertices, "edges": read.edges}
        )
    else:
        print(f"a hunt in {directory}" if hunt else f"{count:,} jobs in {directory}")
