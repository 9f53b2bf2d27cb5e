"""Runs on a host: checks it, starts a detached command, and prints one line of JSON.

The launcher sends this file's text, so it must work where nfsclique is missing or of another
version: it imports only the standard library, and keeps to the syntax of Python 3.7.
"""

from __future__ import annotations

import contextlib
import importlib
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from typing import Any

REPLY = "nfsclique-reply "


class Refusal(Exception):
    """The name of a Cause, and a detail."""


def check_package(package: str, version: str) -> None:
    try:
        found = getattr(importlib.import_module(package), "__version__", None)
    except Exception:
        found = None
    if found is None:
        python = "Python {}.{}".format(*sys.version_info)
        raise Refusal("NOT_INSTALLED", f"{sys.executable} ({python}) cannot import {package}")
    if found != version:
        raise Refusal("OTHER_VERSION", f"it has {package} {found}, and this is {version}")


def check_folder(folder: str, mark: str) -> None:
    """`mark` was made just now, so a copy of the folder at the same path does not have it."""
    path = os.sep
    for part in [*folder.split(os.sep), *mark.split(os.sep)]:
        with contextlib.suppress(OSError):  # opening a folder makes NFS forget what was missing
            os.close(os.open(path, os.O_RDONLY))
        path = os.path.join(path, part)
    try:
        os.stat(folder)
    except OSError as error:
        raise Refusal("NOT_VISIBLE", f"{folder}: {error.strerror}") from None
    try:
        os.stat(path)
    except PermissionError as error:
        raise Refusal("NOT_WRITABLE", f"{folder}: {error.strerror}") from None
    except OSError:
        raise Refusal("NOT_VISIBLE", f"{folder} is another folder there") from None
    try:
        with tempfile.NamedTemporaryFile(dir=path) as file:
            os.write(file.fileno(), b"x")
            os.fsync(file.fileno())
    except OSError as error:
        raise Refusal("NOT_WRITABLE", f"{folder}: {error.strerror}") from None


def mount_of(folder: str) -> dict[str, bool]:
    """What a folder's mount means for a run. One of unknown kind may need Kerberos."""
    kind, options, longest = "", [""], -1
    inside = os.path.join(os.path.realpath(folder), "")
    with contextlib.suppress(OSError), open("/proc/mounts", errors="surrogateescape") as mounts:
        for fields in map(str.split, mounts):
            point = re.sub(r"\\([0-7]{3})", lambda m: chr(int(m[1], 8)), fields[1])
            if inside.startswith(os.path.join(point, "")) and len(point) >= longest:
                kind, options, longest = fields[2], fields[3].split(","), len(point)
    return {
        "nfs": kind in ("nfs", "nfs4"),
        "local_locks": bool({"nolock", "local_lock=all", "local_lock=flock"} & set(options)),
        "stale": "nocto" in options and not {"acregmax=0", "acdirmax=0"} <= set(options),
        "kerberos": kind in ("", "afs") or any(word.startswith("sec=krb5") for word in options),
    }


def ticket() -> dict[str, float] | None:
    """Seconds until the Kerberos ticket ends, and until it can no longer be renewed."""
    try:
        env = dict(os.environ, LC_ALL="C")
        listed = subprocess.run(["klist"], env=env, capture_output=True, timeout=10).stdout
    except (OSError, subprocess.TimeoutExpired):
        return None
    # MIT's klist, then Heimdal's.
    date = r"(\d\d/\d\d/\d+ \d\d:\d\d:\d\d|\w{3} +\d+ \d\d:\d\d:\d\d \d{4}|>>>Expired<<<)"
    line = rf"{date} +krbtgt/\S+(?:\s+renew until {date})?"
    match = re.search(line, listed.decode(errors="replace"))
    if not match:
        return None
    return {"ends": _left(match[1]), "renewable": _left(match[2] or match[1])}


def _left(date: str) -> float:
    for form in ("%m/%d/%y %H:%M:%S", "%m/%d/%Y %H:%M:%S", "%b %d %H:%M:%S %Y"):
        with contextlib.suppress(ValueError):
            return time.mktime(time.strptime(date, form)) - time.time()
    return 0.0


def place() -> str:
    """The same for all of a machine's names, but different for each sshd on one machine."""
    address, port = [*["", ""], *os.environ.get("SSH_CONNECTION", "").split()][-2:]
    if address in ("::1", "127.0.0.1") or not address.startswith("127."):
        address = "0"
    network = 0
    with contextlib.suppress(OSError):
        network = os.stat("/proc/self/ns/net").st_ino
    return f"ssh-{network}-{address}-{port}"


def detach(command: list[str], ready: str, timeout: float) -> None:
    """Start the command, and stay until it prints `ready`.

    A wrapper such as krenew needs the login to last until then, to copy the ticket.
    """
    with tempfile.TemporaryFile() as log:
        try:
            process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, start_new_session=True
            )
        except OSError as error:
            raise Refusal("NOT_STARTED", f"{command[0]}: {error.strerror}") from None
        deadline = time.monotonic() + timeout
        while True:
            code = process.poll()
            said = os.pread(log.fileno(), 1 << 20, 0).decode(errors="replace")
            if ready in said:
                return
            if code or time.monotonic() > deadline:  # a wrapper may leave with 0 and carry on
                break
            time.sleep(0.05)
    if code is None:
        process.terminate()
    why = f"no sign of it in {timeout:.0f} s" if not code else f"exit code {code}"
    raise Refusal("NOT_STARTED", ": ".join([why, *said.strip().splitlines()[-1:]]))


def serve(request: dict[str, Any]) -> dict[str, Any]:
    check_package(request["package"], request["version"])
    folder = os.path.abspath(os.path.expanduser(request["folder"]))
    check_folder(folder, request["mark"])
    disk = os.statvfs(folder)
    mount = mount_of(folder)
    code = [sys.prefix, sys.modules[request["package"]].__file__ or ""]
    kerberos = mount.pop("kerberos") or any(mount_of(path)["kerberos"] for path in code)
    facts = {"free": disk.f_bavail * disk.f_frsize, "ticket": ticket() if kerberos else None}
    slot = request["slot"] or place()
    command = [os.path.expanduser(word) for word in request["command"]]
    command += [word.format(folder=folder, slot=slot) for word in request["arguments"]]
    detach(command, request["ready"], request["timeout"])
    return {"slot": slot, **facts, **mount}


if __name__ == "__main__":
    sys.path[:] = [entry for entry in sys.path if entry]  # not a clone in the home folder
    try:
        reply = serve(json.loads(sys.argv[1]))
    except Refusal as refusal:
        reply = {"cause": refusal.args[0], "detail": refusal.args[1]}
    print("\n" + REPLY + json.dumps(reply), flush=True)
