"""JSON records that carry a checksum, so that no damaged or foreign file is ever believed."""

import hashlib
import json
from typing import Any

_TAIL = len(',"check":"0123456789abcdef"}\n')
as_text = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode
_decode = json.JSONDecoder().raw_decode


class Damaged(ValueError):
    """A file is not what this run wrote under that name."""


def seal(record: dict[str, Any], key: str) -> bytes:
    """One line of JSON, whose last member is a checksum of `key` and all that is before it."""
    return seal_text(as_text(record), key)


def seal_text(record: str, key: str) -> bytes:
    body = record.encode()[:-1]
    return body + _tail(body, key)


def unseal(data: bytes, key: str) -> dict[str, Any]:
    body = data[:-_TAIL]
    if data[-_TAIL:] != _tail(body, key):
        raise Damaged("its checksum is wrong")
    record: dict[str, Any] = _decode(body.decode() + "}")[0]
    return record


def _tail(body: bytes, key: str) -> bytes:
    check = hashlib.sha256(b"%b\n%b" % (key.encode(), body)).hexdigest()[:16]
    return b',"check":"%b"}\n' % check.encode()
