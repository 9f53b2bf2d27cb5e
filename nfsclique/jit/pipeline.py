"""Compilers that optimise each piece of code once, as part of the outermost function.

numba optimises each function, and then again as part of every caller. Doing it once takes a quarter
off a cold start.
"""

from typing import Any

from llvmlite.binding import Linkage
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _Unoptimised(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_final_module(self) -> None:
        pass


class _SelfContained(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_final_module(self) -> None:
        # Or else, in the process that compiles, calls would be bound to the unoptimised copies.
        for function in self._final_module.functions:
            if function.linkage == Linkage.linkonce_odr and not function.is_declaration:
                function.name += ".optimised"
        super()._optimize_final_module()


class InnerCompiler(Compiler):  # type: ignore[misc]
    """For functions that only compiled code calls."""

    library: Any = _Unoptimised

    def compile_extra(self, function: Any) -> Any:
        self.state.library = self.library(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class EntryCompiler(InnerCompiler):
    library = _SelfContained
