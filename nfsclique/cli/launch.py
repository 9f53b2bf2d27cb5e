"""The `launch` command."""

import time
from dataclasses import replace
from typing import Annotated

import typer

from nfsclique.cli.cluster import ClusterFile, HostsFile, SshConfigFile, Until, load_cluster
from nfsclique.cli.options import DEFAULT_DIR, Json, RunDir, Threads
from nfsclique.errors import InputError


def launch(
    hosts: HostsFile = None,
    local: Annotated[
        int | None,
        typer.Option("--local", min=1, max=1024, metavar="N", help="Start N workers here."),
    ] = None,
    slurm: Annotated[
        int | None,
        typer.Option("--slurm", min=1, max=10**6, metavar="N", help="Submit N workers to Slurm."),
    ] = None,
    config: ClusterFile = None,
    ssh_config: SshConfigFile = None,
    threads: Threads = None,
    until: Until = None,
    wait: Annotated[
        bool, typer.Option("--wait", help="Stay, and restart workers on hosts that come back.")
    ] = False,
    directory: RunDir = DEFAULT_DIR,
    as_json: Json = False,
) -> None:
    """Start one worker on each host, or N here, or N under Slurm.

    Workers outlive this command. It is safe to repeat: it resumes a stopped or dead run, and
    starts no second worker on a host. It fails only if no worker is running.

    \b
    Example:
      nfsclique launch hosts.txt --until "Mon 08:00"
      nfsclique launch --local 2
    """
    from nfsclique.cli import launch_report
    from nfsclique.fleet.orders import Orders
    from nfsclique.rundir.run import Run
    from nfsclique.worker.until import parse_until

    if sum(way is not None for way in (hosts, local, slurm)) > 1:
        raise InputError("give only one of HOSTS, --local and --slurm; launch again for another")
    deadline = time.time() + parse_until(until) if until is not None else None
    cluster = load_cluster(hosts, config, ssh_config)
    if not (cluster.hosts or local or slurm):
        raise InputError("say where: give a hosts file, --local N, --slurm N, or hosts in --config")
    cluster = replace(cluster, threads=threads or cluster.threads)
    orders = Orders(Run.open(directory), cluster, deadline)
    if slurm:
        launch_report.under_slurm(orders, slurm, wait, as_json)
    else:
        launch_report.on_hosts(orders, local, wait, as_json)
