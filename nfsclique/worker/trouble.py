"""Waiting out a share that is away, full, read-only or denies access."""

import errno
import logging
import random
import time
from pathlib import Path

from nfsclique.errors import NfscliqueError
from nfsclique.rundir.run import Run

_FIRST_WAIT = 0.1
_LONGEST_WAIT = 15.0
_DELETED_AFTER = 600.0  # seconds
_HINTS = {
    errno.ENOSPC: "free some space",
    errno.EDQUOT: "free some of your quota",
    errno.EACCES: "has a Kerberos ticket expired?",
    getattr(errno, "EKEYEXPIRED", errno.EACCES): "has a Kerberos ticket expired?",
    errno.ENOENT: "is the share mounted, or was the run moved?",
}

log = logging.getLogger(__name__)


class Trouble:
    """Back-off for one thread, which logs each cause once."""

    def __init__(self, run: Run, doing: str) -> None:
        self.cause: str | None = None
        self._run, self._doing = run, doing
        self._place = run.path.resolve()
        self._device = _device(self._place)
        self._wait = _FIRST_WAIT
        self._missing_since: float | None = None

    def note(self, error: OSError) -> float:
        """How long to wait before trying again."""
        hint = _HINTS.get(error.errno or 0)
        cause = f"cannot {self._doing}: {error.strerror or error}" + (f" ({hint})" if hint else "")
        if cause != self.cause:
            log.warning("%s; retrying", cause)
        self.cause = cause
        self._give_up_if_deleted(error)
        self._wait = min(2 * self._wait, _LONGEST_WAIT, self._run.lease / 4)
        return self._wait * random.uniform(0.5, 1)

    def over(self) -> None:
        if self.cause:
            log.info("able to %s again", self._doing)
            self.cause, self._wait, self._missing_since = None, _FIRST_WAIT, None

    def _give_up_if_deleted(self, error: OSError) -> None:
        """A share may stay away for days. But if it is there and the run is not, nobody waits."""
        if error.errno != errno.ENOENT or _device(self._place) != self._device:
            self._missing_since = None
        elif self._missing_since is None:
            self._missing_since = time.monotonic()
        elif time.monotonic() - self._missing_since > _DELETED_AFTER:
            raise NfscliqueError(f"{self._run.path} was deleted or moved: launch again where it is")


def _device(place: Path) -> int | None:
    """The file system of the nearest folder above `place` that still exists."""
    for folder in place.parents:
        try:
            return folder.stat().st_dev
        except FileNotFoundError:
            continue
        except OSError:
            break
    return None
