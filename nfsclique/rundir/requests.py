"""An empty file for each worker that found the queue dry. Whoever removes it owes that one a job.

They have a folder of their own: a listing of it may be long, and only donors need one.
"""

from nfsclique.rundir.files import Files

FOLDER = "requests"


def waiting(files: Files) -> list[str]:
    return files.list(FOLDER)


def post(files: Files, worker: str) -> bool:
    """False if it was there already."""
    return files.mark(f"{FOLDER}/{worker}")


def withdraw(files: Files, worker: str) -> bool:
    """Of several who try at once, only one succeeds."""
    return files.remove(f"{FOLDER}/{worker}")
