"""A reader that has had enough, as `head` does, is no failure: the command finishes its work."""

import contextlib
import io
import os
import select
import sys
from collections.abc import Iterator
from typing import TextIO

_broken: set[int] = set()


@contextlib.contextmanager
def forgiven(stream: TextIO) -> Iterator[None]:
    """If the stream's pipe turns out to be closed, all that is written to it goes nowhere."""
    try:
        yield
    except BrokenPipeError:
        _broken.add(stream.fileno())
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())


class _Forgiving(io.TextIOWrapper):
    def write(self, text: str, /) -> int:
        with forgiven(self):
            super().write(text)
        return len(text)

    def flush(self) -> None:
        with forgiven(self):
            super().flush()


def forgive_closed_pipes() -> None:
    sys.stdout, sys.stderr = _forgiving(sys.stdout), _forgiving(sys.stderr)


def _forgiving(stream: TextIO) -> TextIO:
    if not isinstance(stream, io.TextIOWrapper) or stream not in (sys.__stdout__, sys.__stderr__):
        return stream
    # A label that the locale lacks costs no answer.
    return _Forgiving(
        stream.buffer,
        stream.encoding,
        "backslashreplace",
        line_buffering=stream.line_buffering,
        write_through=stream.write_through,
    )


def reader_has_left() -> bool:
    """For a command that has nothing to do but write. It can tell even before its next write."""
    if not isinstance(sys.stdout, _Forgiving):
        return False
    if hasattr(select, "poll"):
        watch = select.poll()
        watch.register(sys.stdout, select.POLLERR)
        if watch.poll(0):
            return True
    return sys.stdout.fileno() in _broken
