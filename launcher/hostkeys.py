"""Checking a host's key against known_hosts.

ssh-keygen does the look-up: it knows hashed names and patterns, and paramiko's own reader stops
at the first @cert-authority or @revoked line.
"""

import re
import subprocess
from pathlib import Path

from paramiko import PKey

from launcher.failure import Cause, HostError, NeedsSsh
from launcher.sshconfig import Target


class KnownKeys:
    """Only for a host whose plain key is listed. ssh has more ways to trust any other."""

    def __init__(self, target: Target) -> None:
        name, port = target.get("hostname"), target.port
        self._name = target.get("hostkeyalias") or (name if port == 22 else f"[{name}]:{port}")
        self._keys: dict[tuple[str, str], Path] = {}
        self._revoked: set[str] = set()
        for file in _files(target, "userknownhostsfile") + _files(target, "globalknownhostsfile"):
            for words in _look_up(self._name, file):
                if words[0] == "@revoked":
                    self._revoked.update(words[3:4])
                elif words[0].startswith("@"):
                    raise NeedsSsh("known_hosts names a certificate authority for it")
                else:
                    self._keys[words[1], words[2]] = file
        if not self._keys:
            raise NeedsSsh("known_hosts has no key under its exact name")

    def knows_type(self, algorithm: str) -> bool:
        wanted = "ssh-rsa" if algorithm in ("rsa-sha2-256", "rsa-sha2-512") else algorithm
        return any(kind == wanted for kind, _ in self._keys)

    def check(self, key: PKey) -> None:
        kind, text = key.get_name(), key.get_base64()
        shown = f"{self._name} shows {key.fingerprint}"
        if text in self._revoked:
            raise HostError(Cause.CHANGED_KEY, f"{shown}, which is marked as revoked")
        if (kind, text) not in self._keys:
            file = next(iter(self._keys.values()))
            raise HostError(Cause.CHANGED_KEY, f"{shown}, but {file} has another key")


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
