"""Stand-ins for numba's functions and intrinsics, which are made only when numba asks for them."""

import functools
from collections.abc import Callable
from typing import Any

_instructions: dict[Callable[[], object], None] = {}


class _Deferred:
    _interpreted: Callable[..., Any] | None = None

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        if self._interpreted:
            return self._interpreted(*args, **kwargs)
        raise TypeError("only compiled code can call this")

    def made(self) -> Any:
        raise NotImplementedError

    @property
    def _numba_type_(self) -> Any:
        """What numba asks of a global that it does not know."""
        from nfsclique.jit.frontend import type_of

        import_instructions()
        return type_of(self.made())


class Inner(_Deferred):
    """A function that only compiled code calls."""

    def __init__(self, function: Callable[..., Any], inlined: bool) -> None:
        self._function, self._inlined = function, inlined
        functools.update_wrapper(self, function)

    def made(self) -> Any:
        from nfsclique.jit.frontend import dispatcher_of

        return dispatcher_of(self._function, self._inlined)


class Intrinsic(_Deferred):
    """The intrinsic of that name, in the module that `module` imports and returns.

    It must do so with an import statement, which is how the cache learns of that file.
    `interpreted` does the same in Python, for an entry that runs before it is compiled.
    """

    def __init__(
        self, module: Callable[[], object], name: str, interpreted: Callable[..., Any] | None = None
    ) -> None:
        self._module, self._name, self._interpreted = module, name, interpreted
        _instructions[module] = None

    def made(self) -> Any:
        return getattr(self._module(), self._name)


def import_instructions() -> None:
    """They add meanings to operators and built-ins, which numba must know before it meets one."""
    for module in list(_instructions):
        module()
