"""What `launch` and `doctor` both take from the command line, and how they print hosts."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from launcher.cluster import Cluster

HostsFile = Annotated[
    Path | None,
    typer.Argument(metavar="[HOSTS]", help="A file of hosts, one to a line.", show_default=False),
]
ClusterFile = Annotated[
    Path | None,
    typer.Option("--config", metavar="FILE", help="A cluster file: see sample_cluster.toml."),
]
SshConfigFile = Annotated[
    Path | None,
    typer.Option("--ssh-config", metavar="FILE", help="Read this in place of ~/.ssh/config."),
]
Until = Annotated[
    str | None,
    typer.Option("--until", metavar="WHEN", help='When to leave: "Mon 08:00", 07:30 or 60h.'),
]


def load_cluster(hosts: Path | None, config: Path | None, ssh_config: Path | None) -> "Cluster":
    from launcher.cluster import Cluster, read_cluster
    from launcher.hosts import read_hosts

    cluster = read_cluster(config) if config else Cluster()
    return replace(
        cluster,
        hosts=tuple(read_hosts(hosts)) if hosts else cluster.hosts,
        ssh_config=ssh_config or cluster.ssh_config,
    )


def print_table(rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())


def grouped(notes: Iterable[tuple[str, str]]) -> list[str]:
    """One line for each distinct note, after the hosts that it is about."""
    hosts_of: dict[str, list[str]] = {}
    for host, note in notes:
        hosts_of.setdefault(note, []).append(host)
    lines = []
    for note, hosts in hosts_of.items():
        more = f" and {len(hosts) - 3} more" if len(hosts) > 3 else ""
        lines.append(f"{', '.join(hosts[:3])}{more}: {note}")
    return lines
