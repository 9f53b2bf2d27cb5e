"""JSON records that carry a checksum, so that no damaged or foreign file is ever believed."""

import hashlib
import json
from typing import Any

_TAIL = len(',"check":"0123456789abcdef"}\n')
_encode = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


class Damaged(ValueError):
    """A file is not what this run wrote under that name."""


def seal(record: dict[str, Any], key: str) -> bytes:
    """One line of JSON, whose last member is a checksum of `key` and all that is before it."""
    return _close(_encode(record).encode()[:-1], key)


def unseal(data: bytes, key: str) -> dict[str, Any]:
    if _close(data[:-_TAIL], key) != data:
        raise Damaged("its checksum is wrong")
    record: dict[str, Any] = json.loads(data.decode())
    del record["check"]
    return record


def _close(body: bytes, key: str) -> bytes:
    check = hashlib.sha256(key.encode() + b"\n" + body).hexdigest()[:16]
    return body + f',"check":"{check}"}}\n'.encode()
