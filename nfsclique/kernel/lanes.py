"""Vectors of words, for compiled code. Operators act on each lane, and `>>` brings in zeros."""

from collections.abc import Callable
from typing import Protocol, Self, cast

from nfsclique.jit.deferred import Intrinsic
from nfsclique.jit.pointers import Words
from nfsclique.kernel.bitsets import Bits, Sets


class Vector(Protocol):
    """LANES words in a register."""

    def __and__(self, other: Self | int) -> Self: ...
    def __or__(self, other: Self | int) -> Self: ...
    def __add__(self, other: Self | int) -> Self: ...
    def __lshift__(self, other: int) -> Self: ...
    def __rshift__(self, other: int) -> Self: ...
    def __invert__(self) -> Self: ...


def _llvm() -> object:
    from nfsclique.kernel.llvm import lanes

    return lanes


zeros = cast(Callable[[], Vector], Intrinsic(_llvm, "zeros"))
load = cast(Callable[[Words, int], Vector], Intrinsic(_llvm, "load"))
"""`load(memory, i)` reads memory as vectors, and gives the i-th."""
store = cast(Callable[[Words, int, Vector], None], Intrinsic(_llvm, "store"))
lane_at = cast(Callable[[Words, Bits], Sets], Intrinsic(_llvm, "lane_at"))
"""`lane_at(memory, like)` reads the first lane of vectors as sets: 64 first words, and so on."""
