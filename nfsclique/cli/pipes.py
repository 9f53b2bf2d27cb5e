"""A reader that has had enough, as `head` does, is no failure: the command finishes its work."""

import io
import select
import sys
from typing import Any, TextIO


class _Pipe(io.FileIO):
    is_broken = False

    def write(self, data: Any, /) -> int:
        try:
            return len(data) if self.is_broken else super().write(data)
        except BrokenPipeError:
            self.is_broken = True
            return len(data)


_stdout: list[_Pipe] = []


def forgive_closed_pipes() -> None:
    sys.stdout, sys.stderr = _forgiving(sys.stdout, _stdout), _forgiving(sys.stderr, [])


def _forgiving(stream: TextIO, made: list[_Pipe]) -> TextIO:
    if not isinstance(stream, io.TextIOWrapper):
        return stream
    stream.reconfigure(errors="backslashreplace")  # a label that the locale lacks costs no answer
    if stream.isatty() or stream not in (sys.__stdout__, sys.__stderr__):
        return stream
    made.append(_Pipe(stream.fileno(), "w", closefd=False))
    eager = stream.line_buffering or stream.write_through
    return io.TextIOWrapper(
        io.BufferedWriter(made[-1]), stream.encoding, stream.errors, line_buffering=eager
    )


def reader_has_left() -> bool:
    """For a command that has nothing to do but write. It can tell even before its next write."""
    if not _stdout or _stdout[0].is_broken or not hasattr(select, "poll"):
        return any(pipe.is_broken for pipe in _stdout)
    watch = select.poll()
    watch.register(_stdout[0], select.POLLERR)
    return bool(watch.poll(0))
