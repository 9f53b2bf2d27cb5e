"""The detached process that `examine` leaves on a host: python -m launcher.probe FOLDER NAME LIFE.

It holds a lock, and waits for the file "go", which appears only after every login has ended.
Then it tries the locks of the peers that "go" names, and reports whether one kept it out.
"""

import contextlib
import fcntl
import json
import os
import socket
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

READY = "the probe is up"


def machine() -> str:
    """Processes of one kernel exclude each other even where NFS has no locks."""
    try:
        return Path("/proc/sys/kernel/random/boot_id").read_text()
    except OSError:
        return socket.gethostname()


def publish(path: Path, data: Any) -> None:
    draft = path.with_name(f".{path.name}")
    draft.write_text(json.dumps(data))
    draft.rename(path)


def fetch(path: Path) -> Any:
    """None until the file is there. Listing the folder gets past the NFS client's cache."""
    return json.loads(path.read_text()) if path.name in os.listdir(path.parent) else None


@contextlib.contextmanager
def holding(folder: Path, name: str) -> Iterator[None]:
    with open(folder / f"{name}.lock", "w+") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            publish(folder / f"{name}.holder", {"machine": machine()})
        except OSError as error:
            publish(folder / f"{name}.holder", {"error": error.strerror})
        yield


def try_locks(folder: Path, peers: dict[str, str]) -> dict[str, Any]:
    foreign = [name for name, theirs in peers.items() if theirs != machine()]
    taken: list[str] = []
    for name in foreign or peers:
        with open(folder / f"{name}.lock", "r+") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_SH | fcntl.LOCK_NB)
            except BlockingIOError:
                return {"kept_out": True, "taken": taken}
        taken.append(name)
    return {"kept_out": False, "taken": taken}


def main(folder: Path, name: str, life: float) -> None:
    deadline = time.monotonic() + life

    def wait_for(file: str) -> Any:
        while (data := fetch(folder / file)) is None:
            if time.monotonic() > deadline:
                raise TimeoutError
            time.sleep(0.25)
        return data

    print(READY, flush=True)
    with contextlib.suppress(OSError), holding(folder, name):
        peers = wait_for("go")
        publish(folder / f"{name}.alive", True)
        peers.pop(name, None)
        publish(folder / f"{name}.report", try_locks(folder, peers))
        wait_for("done")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2], float(sys.argv[3]))
