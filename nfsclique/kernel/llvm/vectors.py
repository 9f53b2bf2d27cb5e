"""The instructions of ../vectors.py."""

# mypy: allow-untyped-decorators

from functools import reduce
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from nfsclique.kernel.layout import LANES
from nfsclique.kernel.llvm.bitsets import I64, SetsType, split

COLUMNS = 64
_VECTOR = ir.VectorType(I64, LANES)
_I16, _I32 = ir.IntType(16), ir.IntType(32)


def pick(b: Any, one: Any, other: Any, lanes: list[int]) -> Any:
    return b.shuffle_vector(one, other, ir.VectorType(_I32, len(lanes))(lanes))


def call(b: Any, name: str, result: Any, *operands: Any) -> Any:
    """Of one of LLVM's intrinsics."""
    kind = ir.FunctionType(result, [operand.type for operand in operands])
    return b.call(cgutils.get_or_insert_function(b.module, kind, name), operands)


def spread(b: Any, value: Any, lanes: int) -> Any:
    vector = b.insert_element(ir.VectorType(value.type, lanes)(None), value, I64(0))
    return pick(b, vector, vector, [0] * lanes)


@intrinsic
def table_at(_: Any, memory: Any, like: Any) -> Any:
    return SetsType(like.words, 1, COLUMNS)(memory, like), lambda _, b, __, args: args[0]


def _meet_lanes(b: Any, kind: SetsType, table: Any, column: Any, allowed: Any) -> list[Any]:
    zero = _VECTOR([0] * LANES)
    some = several = zero
    for j, word in enumerate(split(b, allowed)):
        where = b.bitcast(kind.word(b, table, column, j), _VECTOR.as_pointer())
        met = b.and_(b.load(where, align=8), spread(b, word, LANES))
        # Words are folded onto one: two vertices then share a bit, or leave two bits.
        several, some = b.or_(several, b.and_(some, met)), b.or_(some, met)
    several = b.or_(several, b.and_(some, b.sub(some, _VECTOR([1] * LANES))))
    flags = [b.icmp_unsigned("==", lanes, zero) for lanes in (some, several)]
    return [b.zext(b.bitcast(flag, ir.IntType(LANES)), I64) for flag in flags]


@intrinsic
def meet_eight(_: Any, table: Any, column: Any, allowed: Any) -> Any:
    def emit(context: Any, b: Any, signature: Any, args: Any) -> Any:
        masks = [I64(0), I64(0)]
        for at in range(0, 8, LANES):
            found = _meet_lanes(b, table, args[0], b.add(args[1], I64(at)), args[2])
            masks = [b.or_(m, b.shl(f, I64(at))) for m, f in zip(masks, found, strict=True)]
        return context.make_tuple(b, signature.return_type, masks)

    return types.UniTuple(types.int64, 2)(table, types.int64, allowed), emit


@intrinsic
def transpose(_: Any, block: Any) -> Any:
    def emit(context: Any, b: Any, signature: Any, args: Any) -> Any:
        where = b.bitcast(args[0], ir.VectorType(I64, 64).as_pointer())
        rows = b.load(where, align=8)
        for side in (32, 16, 8, 4, 2, 1):  # in every square of twice this side, swap two quadrants
            upper = [i for i in range(64) if not i & side]
            lower = [i + side for i in upper]
            above, below = pick(b, rows, rows, upper), pick(b, rows, rows, lower)
            shift, mask = spread(b, I64(side), 32), spread(b, I64(sum(1 << i for i in upper)), 32)
            moved = b.and_(b.xor(b.lshr(above, shift), below), mask)
            back = [(upper + lower).index(i) for i in range(64)]
            rows = pick(b, b.xor(above, b.shl(moved, shift)), b.xor(below, moved), back)
        b.store(rows, where, align=8)
        return context.get_dummy_value()

    return types.none(block), emit


@intrinsic
def lower_keys(_: Any, keys: Any, row: Any, words: Any, amount: Any) -> Any:
    def emit(context: Any, b: Any, signature: Any, args: Any) -> Any:
        kind = ir.VectorType(_I32, 32)
        vectors, chunks = (
            b.bitcast(args[0], kind.as_pointer()),
            b.bitcast(args[1], _I32.as_pointer()),
        )
        least = cgutils.alloca_once_value(b, kind([2**31 - 1] * 32))
        step, zero = spread(b, b.trunc(args[3], _I32), 32), kind(None)
        with cgutils.for_range(b, b.mul(args[2], I64(2))) as loop:
            chunk, where = b.load(b.gep(chunks, [loop.index])), b.gep(vectors, [loop.index])
            flags = b.and_(spread(b, chunk, 32), kind([1 << i for i in range(32)]))
            lost = b.select(b.icmp_unsigned("==", flags, zero), zero, step)
            lowered, before = b.sub(b.load(where, align=8), lost), b.load(least)
            b.store(lowered, where, align=8)
            b.store(b.select(b.icmp_signed("<", lowered, before), lowered, before), least)
        return b.sext(call(b, "llvm.vector.reduce.smin.v32i32", _I32, b.load(least)), I64)

    return types.int64(keys, row, types.int64, types.int64), emit


@intrinsic
def pop_greatest(_: Any, keys: Any, graph: Any, like: Any, count: Any, order: Any) -> Any:
    def emit(context: Any, b: Any, signature: Any, args: Any) -> Any:
        # One register at a time: for wider vectors of flags, LLVM writes very slow AVX2.
        lanes = 4 * LANES
        kind, chunk = ir.VectorType(_I16, lanes), ir.IntType(lanes)
        memory, zero = b.bitcast(args[0], kind.as_pointer()), kind(None)
        loaded = (b.load(b.gep(memory, [I64(j)]), align=8) for j in range(like.words * 64 // lanes))
        cells = [cgutils.alloca_once_value(b, vector) for vector in loaded]
        with cgutils.for_range(b, args[3]) as loop:
            vectors = [b.load(cell) for cell in cells]
            most = reduce(lambda x, y: call(b, f"llvm.umax.v{lanes}i16", kind, x, y), vectors)
            key = call(b, f"llvm.vector.reduce.umax.v{lanes}i16", _I16, most)
            v = b.zext(b.and_(key, _I16(255)), I64)
            b.store(v, b.gep(args[4], [b.add(args[3], b.not_(loop.index))]))
            row = b.bitcast(graph.word(b, args[1], v, 0), chunk.as_pointer())
            for j, (cell, vector) in enumerate(zip(cells, vectors, strict=True)):
                near = b.bitcast(b.load(b.gep(row, [I64(j)])), ir.VectorType(ir.IntType(1), lanes))
                kept = b.select(b.icmp_unsigned("==", vector, spread(b, key, lanes)), zero, vector)
                lost = b.select(near, zero, kind([256] * lanes))
                b.store(call(b, f"llvm.usub.sat.v{lanes}i16", kind, kept, lost), cell)
        return context.get_dummy_value()

    return types.none(keys, graph, like, types.int64, order), emit
