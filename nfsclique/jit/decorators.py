"""Three ways to compile a function: called from Python, called from compiled code, or pasted in."""

import contextlib
import contextvars
import functools
import logging
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from typing import Any, Generic, ParamSpec, TypeVar, cast

from nfsclique.jit import children, forking
from nfsclique.jit.calling import link
from nfsclique.jit.code import Code
from nfsclique.jit.deferred import Inner
from nfsclique.jit.recipe import Recipe

P = ParamSpec("P")
R = TypeVar("R")

ENTRIES: list["Entry[..., Any]"] = []
"""Of all the modules that have been imported."""

_TICK = 0.05  # seconds between looks at whether the code is still wanted

log = logging.getLogger(__name__)
_abandoned = contextvars.ContextVar[Callable[[], bool]]("abandoned", default=lambda: False)


class Entry(Generic[P, R]):
    """A function of one signature that runs without the GIL, loaded or compiled on first use."""

    def __init__(self, function: Callable[P, R], signature: str, allocates: bool) -> None:
        self.recipe = Recipe(function, signature, allocates)
        self._compiled: Callable[P, R] | None = None
        functools.update_wrapper(self, function)
        ENTRIES.append(self)

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> R:
        return (self._compiled or self.load())(*args, **kwargs)

    @property
    def is_loaded(self) -> bool:
        return self._compiled is not None

    def load(self) -> Callable[P, R]:
        if self._compiled is None:
            began = time.thread_time()
            with forking.lock:
                code = self.recipe.cached()
            code = code or self._compiled_by_child()
            with forking.lock:
                if self._compiled is None:
                    # Where a child has failed, this either works or raises the reason.
                    self._compiled = link(code or self.recipe.compile(), self.recipe.function)
                _Spent.seconds += time.thread_time() - began
        return self._compiled

    def at_hand(self) -> Callable[P, R]:
        """For a small input: the code if it is there, or else the function itself, to interpret.

        A child then compiles it for the next time, after all that has been ordered so far.
        """
        if self._compiled is None and children.can_compile(self.recipe):
            with forking.lock:
                is_cached = bool(self.recipe.cached())
            if not is_cached and not children.order(self.recipe).done.is_set():
                return self.recipe.function
        return self.load()

    def _compiled_by_child(self) -> Code | None:
        _announce()
        if not children.can_compile(self.recipe):
            return None
        while not (order := children.order(self.recipe)).done.wait(_TICK):
            if _abandoned.get()():
                raise CancelledError
        if order.code and not self.recipe.cached():  # the child has told nobody why
            self.recipe.keep(order.code)
        return order.code


class _Spent:
    compiled = False
    seconds = 0.0


def _announce() -> None:
    with forking.lock:
        said, _Spent.compiled = _Spent.compiled, True
    if not said:
        log.info("compiling for this CPU, which is needed once and usually takes under 20 s")


def start_compiling(entries: Iterable[Entry[..., Any]]) -> None:
    """Those that are not in the cache, side by side and in this order. It does not wait."""
    for each in entries:
        with forking.lock:
            missing = not each.is_loaded and not each.recipe.cached()
        if missing and children.can_compile(each.recipe):
            _announce()
            children.order(each.recipe)


def load_together(entries: Iterable[Entry[..., Any]]) -> None:
    """Put the slowest to compile first."""
    start_compiling(entries := list(entries))
    for each in entries:
        each.load()


@contextlib.contextmanager
def abandoning(unwanted: Callable[[], bool]) -> Iterator[None]:
    """Within this, a thread that waits for a compilation raises CancelledError once `unwanted()`.

    So it does not keep Python from exiting. The child finishes the entry that it is at.
    """
    token = _abandoned.set(unwanted)
    try:
        yield
    finally:
        _abandoned.reset(token)


def is_compiling() -> bool:
    return children.are_busy()


def compiling_seconds() -> float:
    """The CPU time that this process, without its children, has spent on loading and compiling."""
    return _Spent.seconds


def entry(signature: str, allocates: bool = True) -> Callable[[Callable[P, R]], Entry[P, R]]:
    """It takes numbers and C-contiguous arrays, and returns nothing, a number or a tuple of them.

    Without `allocates` no array can be made. One that does make an array imports numba to run.
    """
    return lambda function: Entry(function, signature, allocates)


def inner(function: Callable[P, R]) -> Callable[P, R]:
    """Compiled for each set of argument types, and callable from compiled code only."""
    return cast(Callable[P, R], Inner(function, inlined=False))


def inline(function: Callable[P, R]) -> Callable[P, R]:
    """Like `inner`, and always pasted into its callers."""
    return cast(Callable[P, R], Inner(function, inlined=True))
