"""The `solve` command."""

from nfsclique.cli import options
from nfsclique.question import Question


def solve(
    graph: options.GraphFile,
    threads: options.Threads = None,
    time_limit: options.TimeLimit = None,
    algorithm: options.AlgorithmName = "fast",
    complement: options.Complement = False,
    format: options.Format = None,
    as_json: options.Json = False,
) -> None:
    """Find a maximum clique and prove it, on this machine.

    Ctrl-C or the time limit gives the best clique so far, an upper bound and exit code 3.

    \b
    Example:
      nfsclique solve graph.clq --time-limit 10m
    """
    from nfsclique.cli.searching import search_here

    search_here(graph, format, complement, Question(algorithm), threads, time_limit, as_json)
