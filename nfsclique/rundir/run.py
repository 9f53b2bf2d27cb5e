"""An open run directory. Opening one is cheap: the graph is loaded when it is first needed."""

import contextlib
import hashlib
import json
import logging
import os
import secrets
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from nfsclique.errors import InputError, NfscliqueError
from nfsclique.model.problem import Problem
from nfsclique.rundir import signals, stored
from nfsclique.rundir.checker.split import find_flaw
from nfsclique.rundir.files import MANIFEST, Files
from nfsclique.rundir.names import SHARDS, Entry, folder
from nfsclique.rundir.originals import JOBS, Originals
from nfsclique.rundir.seal import Damaged, seal, unseal

FORMAT = 3
"""What `split` writes. Every earlier format is read as it is."""

log = logging.getLogger(__name__)


class Replaced(NfscliqueError):
    """Another run has taken this one's place."""


class Run:
    def __init__(self, path: Path, files: Files) -> None:
        self.path = path
        self.files = files
        self.manifest = self._read_manifest()
        self.id: str = self.manifest["id"]
        self.lease: float = self.manifest["lease"]
        self.jobs: int = self.manifest["jobs"]
        self.positions: int = self.manifest["positions"]

    @classmethod
    def open(cls, path: str | os.PathLike[str]) -> Self:
        absolute = Path(path).absolute()
        try:
            return cls(absolute, Files(absolute))
        except (FileNotFoundError, NotADirectoryError):
            raise InputError(
                f"there is no run in {path}: make one with `nfsclique split`, or name it with --dir"
            ) from None

    @cached_property
    def problem(self) -> Problem:
        data = self.files.read(stored.PROBLEM) or b""
        if hashlib.sha256(data).hexdigest() != self.manifest["sha256"][stored.PROBLEM]:
            raise self._changed(stored.PROBLEM)
        return stored.load_problem(data)

    @cached_property
    def originals(self) -> Originals:
        return Originals(self.files, self.manifest, lambda: self._changed(JOBS))

    @cached_property
    def flaw(self) -> str | None:
        """Why the original jobs are no proof even when they are all covered, if they are not."""
        return find_flaw(self.problem, self.originals)

    def stop(self) -> None:
        signals.send(self.files, signals.STOP)

    def resume(self) -> None:
        """Lift a stop."""
        if self.stopped():  # the listing also clears an NFS client's memory of "no such file"
            signals.withdraw(self.files, signals.STOP)

    def stopped(self) -> bool:
        return signals.STOP in signals.read(self.files)

    def folder(self, name: str) -> Path:
        """A sub-folder for files that are no part of the protocol."""
        (self.path / name).mkdir(exist_ok=True)
        return self.path / name

    def entries(self, area: str, shard: int) -> list[Entry]:
        names = self.files.list(folder(area, shard))
        return [entry for name in names if (entry := Entry.parse(name))]

    def all_entries(self, area: str) -> list[tuple[int, Entry]]:
        return [(shard, entry) for shard in range(SHARDS) for entry in self.entries(area, shard)]

    def write(self, name: str, record: dict[str, Any], flush_folder: bool = False) -> float:
        return self.files.write(name, seal(record, self.id), flush_folder)

    def read(self, name: str, replaced: bool = False) -> dict[str, Any] | None:
        """Raises Damaged unless this run wrote it."""
        data = self.files.read(name, replaced)
        return None if data is None else unseal(data, self.id)

    def set_aside(self, name: str, why: object) -> None:
        self.check_same()  # to us, every file of another run looks damaged
        kept = f"damaged/{name.replace('/', '-')}.{secrets.token_hex(4)}"
        if self.files.rename(name, kept):
            log.warning("%s is damaged (%s): set aside as %s", name, why, kept)

    def check_same(self) -> None:
        with contextlib.suppress(InputError):  # a damaged manifest does not stop work under way
            if self._read_manifest()["id"] != self.id:
                raise Replaced(f"{self.path} now holds another run: start workers for it anew")

    def _read_manifest(self) -> dict[str, Any]:
        data = self.files.read(MANIFEST, replaced=True) or b""
        version = FORMAT
        with contextlib.suppress(ValueError, KeyError, TypeError, RecursionError):
            version = json.loads(data)["format"]
        if version not in range(1, FORMAT + 1):
            raise InputError(
                f"the run in {self.path} has format {version!r}, and this nfsclique reads "
                f"formats 1 to {FORMAT}: use the version that made it, or a later one"
            )
        try:
            return unseal(data, "")
        except Damaged:
            raise self._ruined(MANIFEST) from None

    def _changed(self, name: str) -> InputError:
        self.check_same()
        return self._ruined(name)

    def _ruined(self, name: str) -> InputError:
        return InputError(
            f"{self.path / name} is damaged or missing: restore it from a copy, or split again"
        )
