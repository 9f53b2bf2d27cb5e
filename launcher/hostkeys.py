"""Checking a host's key against known_hosts.

ssh-keygen does the look-up: it knows hashed names and patterns, and paramiko's own reader stops
at the first @cert-authority or @revoked line.
"""

import contextlib
import re
import subprocess
from pathlib import Path

from paramiko import PKey

from launcher.failure import Cause, HostError
from launcher.sshconfig import Target


class KnownKeys:
    def __init__(self, target: Target) -> None:
        name, port = target.get("hostname"), target.port
        self._name = target.get("hostkeyalias") or (name if port == 22 else f"[{name}]:{port}")
        self._target = target
        self._own = _files(target, "userknownhostsfile")
        self._keys: dict[tuple[str, str], Path] = {}
        self._revoked: set[str] = set()
        self._certified = False
        for file in self._own + _files(target, "globalknownhostsfile"):
            for words in _look_up(self._name, file):
                if words[0] == "@revoked":
                    self._revoked.update(words[3:4])
                elif words[0].startswith("@"):
                    self._certified = True
                else:
                    self._keys[words[1], words[2]] = file

    def knows_type(self, algorithm: str) -> bool:
        wanted = "ssh-rsa" if algorithm in ("rsa-sha2-256", "rsa-sha2-512") else algorithm
        return any(kind == wanted for kind, _ in self._keys)

    def check(self, key: PKey) -> None:
        kind, text = key.get_name(), key.get_base64()
        shown = f"{self._name} shows {key.fingerprint}"
        if text in self._revoked:
            raise HostError(Cause.CHANGED_KEY, f"{shown}, which is marked as revoked")
        if (kind, text) in self._keys:
            return
        if self._keys:
            file = next(iter(self._keys.values()))
            raise HostError(Cause.CHANGED_KEY, f"{shown}, but {file} has another key")
        if self._certified:
            hint = 'its certificate needs transport = "ssh" in the cluster file'
            raise HostError(Cause.UNKNOWN_KEY, f"{shown}; {hint}")
        if not self._target.accepts_new_keys:
            raise HostError(Cause.UNKNOWN_KEY, shown)
        for file in self._own[:1]:
            with contextlib.suppress(OSError), file.open("a+b") as stream:
                stream.seek(0)
                gap = "" if stream.read()[-1:] in (b"", b"\n") else "\n"
                stream.write(f"{gap}{self._name} {kind} {text}\n".encode())


def _files(target: Target, option: str) -> list[Path]:
    # ssh -G joins the paths with spaces and does not quote them.
    whole = target.get(option)
    names = re.split(r" (?=[/~])", whole) if whole.startswith(("/", "~")) else whole.split()
    return [target.path(name) for name in names]


def _look_up(name: str, file: Path) -> list[list[str]]:
    try:
        if not file.is_file():
            return []
    except OSError:
        return []
    command = ["ssh-keygen", "-F", name, "-f", str(file)]
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True)
    lines = [line.split() for line in done.stdout.decode(errors="replace").splitlines()]
    return [words for words in lines if len(words) >= 3 and not words[0].startswith("#")]
