"""The few file operations that the protocol is made of, each safe on NFS.

Names are relative to the run directory. "Not there" is an answer, and only means "not seen
yet". Any other trouble, such as the whole directory being away, raises OSError.
"""

import contextlib
import errno
import os
import time
from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TypeVar

from nfsclique.errors import NfscliqueError
from nfsclique.rundir.pulses import Pulses

MANIFEST = "run.json"
_STALE_RETRIES = 5
_UNREADABLE = (errno.EIO, errno.EACCES, errno.ELOOP)  # such a file reads as empty, so as damaged
_SLOW = 0.00025  # seconds that a call waits, above which there must be a network

T = TypeVar("T")
R = TypeVar("R")


def require_posix() -> None:
    if not hasattr(os, "getuid"):
        raise NfscliqueError("a run directory does not work on Windows: use WSL, or `solve`")


class Files:
    def __init__(self, root: Path) -> None:
        require_posix()
        self.operations: Counter[str] = Counter()
        self.pulses = Pulses()
        self._root = f"{root}/"
        self._spares: deque[str] = deque()

    def list(self, folder: str) -> list[str]:
        """Always fresh. Leaves out temporary files, ours and the NFS client's."""
        self.operations["list"] += 1
        try:
            return [name for name in os.listdir(self._root + folder) if name[0] != "."]
        except FileNotFoundError:
            self._check_present()
            return []

    def read(self, name: str, replaced: bool = False, part: range | None = None) -> bytes | None:
        found = self.read_stamped(name, replaced, part)
        return None if found is None else found[0]

    def read_stamped(
        self, name: str, replaced: bool = False, part: range | None = None
    ) -> tuple[bytes, float] | None:
        """A file, or a part, and the server's time of its writing. Say if it is ever `replaced`."""
        self.operations["read"] += 1
        fresh, tries = replaced, 0
        while True:
            try:
                if fresh:
                    self._refresh(name)
                return _read(self._root + name, part)
            except IsADirectoryError:
                return b"", 0.0
            except FileNotFoundError:
                if fresh:
                    self._check_present()
                    return None
            except OSError as error:
                if error.errno in _UNREADABLE and name != MANIFEST:
                    _read(self._root + MANIFEST)  # raises if the fault is the whole share's
                    if tries:
                        return b"", 0.0
                elif error.errno != errno.ESTALE or tries >= _STALE_RETRIES:
                    raise
            fresh, tries = True, tries + 1

    def write(self, name: str, data: bytes, flush_folder: bool = False) -> float:
        """Make the file appear whole. Returns the server's time."""
        self.operations["write"] += 1
        folder = (self._root + name).rpartition("/")[0]
        temporary, descriptor = self._reuse() or (f"{folder}/.{os.urandom(8).hex()}", None)
        try:
            descriptor = self._create(temporary) if descriptor is None else descriptor
            stamp = _write_whole(descriptor, data)
            os.rename(temporary, self._root + name)
        except OSError:
            with contextlib.suppress(OSError):
                os.unlink(temporary)
            raise
        if flush_folder:
            flush(folder)
        return stamp

    def mark(self, name: str) -> bool:
        """Make an empty file. False if it was there already."""
        self.operations["mark"] += 1
        try:
            os.close(self._create(self._root + name))
        except FileExistsError:
            return False
        return True

    def rename(self, source: str, target: str) -> bool:
        """False if the source is gone, which a retransmitted rename also says after succeeding."""
        self.operations["rename"] += 1
        while True:
            try:
                os.rename(self._root + source, self._root + target)
                return True
            except OSError as error:
                if error.errno not in (errno.ENOENT, errno.ESTALE):
                    raise
                if not self._restore_folder(self._root + target):
                    return False

    def remove(self, name: str) -> bool:
        """False if it was not there."""
        self.operations["remove"] += 1
        try:
            os.unlink(self._root + name)
        except FileNotFoundError:
            self._check_present()
            return False
        return True

    def recycle(self, name: str) -> None:
        """Remove a file by making it the temporary file of a later write.

        On some file systems, making a file just after deleting many costs more than a short job.
        """
        spare = f"spare/.{os.urandom(8).hex()}"
        if self._spares:
            self.remove(name)
        elif self.rename(name, spare):
            self._spares.append(self._root + spare)

    def _reuse(self) -> tuple[str, int] | None:
        try:
            spare = self._spares.pop()
        except IndexError:
            return None
        with contextlib.suppress(OSError):
            descriptor = os.open(spare, os.O_WRONLY)
            if os.fstat(descriptor).st_nlink == 1:  # or else a copy of the run shares it
                return spare, descriptor
            os.close(descriptor)
        with contextlib.suppress(OSError):
            os.unlink(spare)
        return None

    def now(self) -> float:
        """The server's time. Works on a full disk, but not on a read-only one."""
        self.operations["clock"] += 1
        descriptor = os.open(self._root + "clock", os.O_WRONLY | os.O_CREAT, 0o666)
        try:
            os.utime(descriptor)
            return os.fstat(descriptor).st_mtime
        finally:
            os.close(descriptor)

    def for_each(self, action: Callable[[T], R], items: Sequence[T]) -> Sequence[R]:
        """Threads hide a network's delay, and only cost time on a local disk: so it tries."""
        began, spent = time.monotonic(), time.thread_time()
        results = [action(item) for item in items[:32]]
        waited = time.monotonic() - began - (time.thread_time() - spent)
        if waited < 32 * _SLOW:
            return results + [action(item) for item in items[32:]]
        batches = [items[at : at + 32] for at in range(32, len(items), 32)]
        with ThreadPoolExecutor(8) as pool:
            for done in pool.map(lambda batch: [action(item) for item in batch], batches):
                results += done
        return results

    @contextlib.contextmanager
    def lock(self, name: str, exclusive: bool, timeout: float) -> Iterator[bool]:
        """Yields whether the lock was had. A dead host's lock may never be released."""
        self.operations["lock"] += 1
        self._check_present()
        with contextlib.ExitStack() as stack:
            try:
                if exclusive:
                    import filelock  # slow to import, and seldom needed

                    # By its path, filelock would make anew a folder that has just gone.
                    folder = stack.enter_context(_pinned(self._root))
                    stack.enter_context(filelock.UnixFileLock(folder + name, timeout=timeout))
                else:
                    descriptor = os.open(self._root + name, os.O_RDWR | os.O_CREAT, 0o666)
                    stack.callback(os.close, descriptor)
                    _share(descriptor, time.monotonic() + timeout)
                held = True
            except (OSError, NotImplementedError):  # a time-out, or a mount without locks
                held = False
            yield held

    def _create(self, path: str) -> int:
        flags = os.O_WRONLY | os.O_CREAT | os.O_EXCL
        try:
            return os.open(path, flags, 0o666)
        except FileNotFoundError:
            self._restore_folder(path)
            return os.open(path, flags, 0o666)

    def _restore_folder(self, path: str) -> bool:
        """Make a deleted folder again, but never the run directory itself."""
        if os.path.isdir(os.path.dirname(path)):
            return False
        self._check_present()
        os.makedirs(os.path.dirname(path), exist_ok=True)
        return True

    def _refresh(self, name: str) -> None:
        """Opening its folder makes an NFS client forget what it remembers about a name."""
        os.close(os.open(os.path.dirname(self._root + name), os.O_RDONLY))

    def _check_present(self) -> None:
        os.stat(self._root + MANIFEST)


def flush(path: str | Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        with contextlib.suppress(OSError):  # some file systems cannot flush a folder
            os.fsync(descriptor)
    finally:
        os.close(descriptor)


# Bare descriptors here and below: file objects would double the cost of a tiny job's records.
def _read(path: str, part: range | None = None) -> tuple[bytes, float]:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        status, data = os.fstat(descriptor), b""
        start, most = (part.start, len(part)) if part else (0, None)
        while more := os.pread(
            descriptor, most - len(data) if most else status.st_size + 4096, start + len(data)
        ):
            data += more
            if start + len(data) == status.st_size:  # files appear whole, so that was all of it
                break
        return data, status.st_mtime
    finally:
        os.close(descriptor)


def _write_whole(descriptor: int, data: bytes) -> float:
    try:
        rest = memoryview(data)
        while rest:
            rest = rest[os.write(descriptor, rest) :]
        if os.fstat(descriptor).st_size > len(data):
            os.ftruncate(descriptor, len(data))
        os.fsync(descriptor)
        return os.fstat(descriptor).st_mtime
    finally:
        os.close(descriptor)


@contextlib.contextmanager
def _pinned(folder: str) -> Iterator[str]:
    """On Linux, a path that stays with the folder even if that is moved or unmounted."""
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        link = f"/proc/self/fd/{descriptor}/"
        yield link if os.path.isdir(link) else folder
    finally:
        os.close(descriptor)


def _share(descriptor: int, deadline: float) -> None:
    import fcntl  # Windows has none, and must be able to import this file

    while True:
        try:
            return fcntl.flock(descriptor, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except BlockingIOError:
            if time.monotonic() >= deadline:
                raise
            time.sleep(0.05)
