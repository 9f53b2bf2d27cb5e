"""Noticing that an array has changed in memory."""

import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nfsclique.errors import BadHost

_COLUMNS = 512


def checksum(*arrays: NDArray[Any]) -> int:
    """A CRC of column sums. It sees any one changed word, and is as fast as reading memory."""
    total = 0
    for array in arrays:
        data = np.ascontiguousarray(array).reshape(-1).view(np.uint8)
        whole = len(data) - len(data) % (8 * _COLUMNS)
        sums = data[:whole].view(np.uint64).reshape(-1, _COLUMNS).sum(axis=0)
        total = zlib.crc32(data[whole:].data, zlib.crc32(sums.data, total))
    return total


def require_intact(intact: bool) -> None:
    if not intact:
        raise BadHost(
            "the graph's matrix has changed in this host's memory, so its work is dropped: "
            "test the host's RAM, or leave the host out"
        )
