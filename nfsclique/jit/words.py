"""Machine instructions on one integer, for compiled code."""

from collections.abc import Callable
from typing import Any, cast

from nfsclique.jit.deferred import Intrinsic


def _llvm() -> object:
    from nfsclique.jit.llvm import words

    return words


def _trailing_zeros(word: Any) -> int:
    return (int(word) & -int(word)).bit_length() - 1


popcount = cast(Callable[[Any], int], Intrinsic(_llvm, "popcount"))
trailing_zeros = cast(Callable[[Any], int], Intrinsic(_llvm, "trailing_zeros", _trailing_zeros))
leading_zeros = cast(Callable[[Any], int], Intrinsic(_llvm, "leading_zeros"))
