"""Empty files in one folder, so that one listing tells a worker all that it must react to."""

from nfsclique.rundir.files import Files

STOP = "stop"
DONE = "done"
"""Only a hint that lets workers leave. Every answer comes from an audit of its own."""
AUDITING = "auditing"
WARY = "wary"
"""Refutations were found to rest on each other: from now on, nobody assumes anything."""


def read(files: Files) -> set[str]:
    return set(files.list("signals"))


def path(signal: str) -> str:
    return f"signals/{signal}"


def send(files: Files, signal: str) -> bool:
    return files.mark(path(signal))


def withdraw(files: Files, signal: str) -> bool:
    return files.remove(path(signal))
