"""Picking 64 columns of a row in two instructions, on CPUs that can permute a vector's bytes."""

from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from nfsclique.jit.cpu import cpu
from nfsclique.jit.pointers import Words
from nfsclique.kernel.bitsets import I64
from nfsclique.kernel.vectors import spread

MOST_WORDS = 16 if cpu().has("avx512vbmi") else 0
"""The widest rows that `pick_columns` takes."""
_BYTES, _SHORTS = (ir.VectorType(ir.IntType(bits), 64) for bits in (8, 16))


def _permute(b: Any, row: Any, places: Any, vectors: int) -> Any:
    halves = b.bitcast(row, _BYTES.as_pointer())
    low, *high = (b.load(b.gep(halves, [I64(j)]), align=8) for j in range(vectors))
    name = f"llvm.x86.avx512.{'vpermi2var' if high else 'permvar'}.qi.512"
    kind = ir.FunctionType(_BYTES, [_BYTES] * (1 + vectors))
    return b.call(cgutils.get_or_insert_function(b.module, kind, name), [low, places, *high])


def _pick_columns(
    _: Any, rows: Any, words: Any, members: Any, count: Any, first: Any, out: Any, step: Any
) -> Any:
    def emit(context: Any, b: Any, signature: Any, args: Any) -> Any:
        rows, words, members, count, first, out, step = args
        if not MOST_WORDS:  # it is never called, and must not name an instruction that is missing
            return context.get_dummy_value()
        listed = b.bitcast(b.gep(members, [first]), ir.VectorType(I64, 64).as_pointer())
        columns = b.trunc(b.load(listed, align=8), _SHORTS)
        places = b.trunc(b.lshr(columns, _SHORTS([3] * 64)), _BYTES)
        flags = b.trunc(b.shl(_SHORTS([1] * 64), b.and_(columns, _SHORTS([7] * 64))), _BYTES)
        width = spread(b, b.trunc(b.sub(count, first), _SHORTS.element), 64)
        flags = b.select(b.icmp_signed("<", _SHORTS([*range(64)]), width), flags, _BYTES(None))
        with b.if_else(b.icmp_signed("<=", words, I64(8))) as cases:
            for vectors, case in enumerate(cases, 1):
                with case, cgutils.for_range(b, count) as loop:
                    row = b.gep(rows, [b.mul(b.load(b.gep(members, [loop.index])), words)])
                    picked = b.and_(_permute(b, row, places, vectors), flags)
                    word = b.bitcast(b.icmp_unsigned("!=", picked, _BYTES(None)), I64)
                    b.store(word, b.gep(out, [b.mul(loop.index, step)]))
        return context.get_dummy_value()

    return types.none(rows, types.int64, members, types.int64, types.int64, out, types.int64), emit


pick_columns = cast(
    Callable[[Words, int, Words, int, int, Words, int], None], intrinsic(_pick_columns)
)
"""`pick_columns(rows, words, members, count, first, out, step)` writes, `step` words apart, a word
for each member: its row's bits for the 64 members from `first` on. It reads up to 16 words from the
start of each row."""
