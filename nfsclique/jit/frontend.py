"""From Python to LLVM IR, by numba. Our private hooks into its compiler are all here.

numba would optimise each function and make machine code of it, and then do so again as part of
every caller. We only collect the IR, and compiler.py does the rest once.
"""

import contextvars
import functools
from collections.abc import Callable, Iterator
from types import SimpleNamespace
from typing import Any

from numba import njit, types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import cpu_target

from nfsclique.jit.support import unfit

_OPTIONS = {
    "no_cfunc_wrapper": True,
    "no_cpython_wrapper": True,
    "no_rewrites": True,
    "error_model": "numpy",
}
# A function of ours may also be called from a plain `njit` function, which needs machine code.
_for_entry = contextvars.ContextVar("for_entry", default=False)


class _Collector(JITCodeLibrary):  # type: ignore[misc]
    """Keeps a function's IR as it is written."""

    codegen = SimpleNamespace(set_env=lambda name, environment: None)

    def __init__(self, codegen: Any, name: str) -> None:
        super().__init__(codegen, name)
        self.texts: list[str] = []
        self.callees: list[Any] = []

    def add_ir_module(self, module: Any) -> None:
        self.texts.append(str(module))

    def add_linking_library(self, library: Any) -> None:
        self.callees.append(library)

    def finalize(self) -> None:
        pass

    def get_pointer_to_function(self, name: str) -> int:
        return 0


class _Collecting(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _Collector(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


def type_of(value: Any) -> Any:
    """Of a dispatcher or an intrinsic. `numba.typeof` knows only the former."""
    cpu_target.typing_context.refresh()
    return cpu_target.typing_context.resolve_value_type(value)


def dispatcher_of(function: Callable[..., Any], inlined: bool) -> Any:
    return _dispatcher_of(function, inlined, _Collecting if _for_entry.get() else Compiler)


@functools.cache
def _dispatcher_of(function: Callable[..., Any], inlined: bool, pipeline: type) -> Any:
    dispatcher = njit(function, forceinline=inlined, pipeline_class=pipeline, **_OPTIONS)
    # Or numba would compile it again for each constant that it is called with.
    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda args, kws: template([*map(types.unliteral, args)], kws)
    return dispatcher


def translate(
    function: Callable[..., Any], signature: str, allocates: bool
) -> tuple[Any, str, list[str]]:
    """The signature as numba reads it, the function's symbol, and the IR of all that it needs."""
    token = _for_entry.set(True)
    try:
        options = {"_nrt": allocates, "pipeline_class": _Collecting, **_OPTIONS}
        [compiled] = njit(signature, **options)(function).overloads.values()
    finally:
        _for_entry.reset(token)
    if not getattr(compiled.library, "texts", None):
        raise unfit("does not hand over its IR")
    return compiled.signature, compiled.fndesc.mangled_name, [*_texts(compiled.library, set())]


def _texts(library: Any, seen: set[Any]) -> Iterator[str]:
    if library in seen:
        return
    seen.add(library)
    if isinstance(library, _Collector):
        yield from library.texts
        for callee in library.callees:
            yield from _texts(callee, seen)
    else:  # one of numba's own functions, with all that it calls
        yield library.get_llvm_str()
