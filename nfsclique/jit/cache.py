"""Where compiled code is kept: on local disk, private to the user, the host and the CPU.

Loading a cached function runs whatever the file holds, so a folder that anyone else could have
written to is never used.
"""

import contextlib
import functools
import hashlib
import logging
import os
import socket
import stat
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba import config
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

from nfsclique.jit.cpu import cpu

log = logging.getLogger(__name__)


class PrivateCache(FunctionCache):  # type: ignore[misc]
    """numba's cache of one function, kept in a folder that `cache_folder` has vouched for."""

    def __init__(self, function: Callable[..., Any], folder: Path) -> None:
        before, config.CACHE_DIR = config.CACHE_DIR, str(folder)
        try:
            super().__init__(function)
        finally:
            config.CACHE_DIR = before
        if not Path(self.cache_path).is_relative_to(folder):  # numba falls back on shared places
            raise PermissionError(f"cannot write to {folder}")

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # numba would first import its whole compiler, which is half the time of a short run.
        rtsys.initialize(target_context)
        try:
            return self._load_overload(sig, target_context)
        except Exception:  # a power cut can leave any rubbish, and compiling again mends it
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(sig, data)


@functools.cache
def cache_folder(sources: Path) -> Path | None:
    """The folder for code compiled from the folder `sources`; None if no safe one can be had."""
    chosen = os.environ.get("NFSCLIQUE_CACHE")
    root = Path(chosen or Path(tempfile.gettempdir(), f"nfsclique-{os.getuid()}")).absolute()
    folder = root / f"{sources.name}-{_fingerprint(sources)}"
    try:
        root.mkdir(mode=0o700, parents=True, exist_ok=True)
        _check_private(root)
        for parent in {*root.parents, *root.resolve().parents}:
            _check_stable(parent)
        folder.mkdir(mode=0o700, exist_ok=True)
        _check_private(folder)
    except OSError as error:
        log.warning(
            "not caching compiled code: %s. Set NFSCLIQUE_CACHE to a private folder on local disk.",
            error,
        )
        return None
    return folder


def _fingerprint(sources: Path) -> str:
    # numba looks only at the file of the outermost function, and would miss a changed callee.
    versions = sys.version, numba.__version__, llvmlite.__version__, np.__version__
    checks = os.environ.get("NUMBA_BOUNDSCHECK")
    digest = hashlib.sha256(repr((socket.gethostname(), cpu(), versions, checks, sources)).encode())
    for folder in (Path(__file__).parent, sources):
        for path in sorted(folder.glob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:24]


def _check_private(folder: Path) -> None:
    for status in (folder.lstat(), folder.stat()):
        if status.st_uid != os.getuid():
            raise PermissionError(f"{folder} belongs to someone else")
    if status.st_mode & (stat.S_IWGRP | stat.S_IWOTH):
        raise PermissionError(f"others can write to {folder}")


def _check_stable(parent: Path) -> None:
    """Whoever can rename a folder's children can swap the cache for their own."""
    status = parent.stat()
    if status.st_uid not in (0, os.getuid()):
        raise PermissionError(f"{parent} belongs to someone else")
    if status.st_mode & (stat.S_IWGRP | stat.S_IWOTH) and not status.st_mode & stat.S_ISVTX:
        raise PermissionError(f"others can write to {parent}")
