"""Four words as one value, for compiled code only. All of this folder's LLVM is here.

A block has the operators &, |, ^ and ~. LLVM uses the widest registers that the CPU has.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

BLOCK = 4

_WORD = ir.IntType(64)
_VECTOR = ir.VectorType(_WORD, BLOCK)


class _Block(types.Type):  # type: ignore[misc]
    pass


_block = _Block("HeuristicsBlock")
register_model(_Block)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _define(operation: Any, instruction: str, operands: int) -> None:
    def one(a: Any) -> Any:
        return _block if a == _block else None

    def two(a: Any, b: Any) -> Any:
        return _block if a == b == _block else None

    type_callable(operation)(lambda _: one if operands == 1 else two)
    lower_builtin(operation, *[_Block] * operands)(
        lambda context, builder, signature, args: getattr(builder, instruction)(*args)
    )


_define(operator.and_, "and_", 2)
_define(operator.or_, "or_", 2)
_define(operator.xor, "xor", 2)
_define(operator.invert, "not_", 1)


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    return builder.bitcast(builder.gep(data, [args[1]]), _VECTOR.as_pointer())


def _repeat(builder: Any, word: Any) -> Any:
    first = builder.insert_element(_VECTOR(None), word, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), BLOCK)(None))


def _repeated(_: Any, word: Any) -> Any:
    """repeated(word): the block of four copies."""
    return _block(types.int64), lambda context, builder, signature, args: _repeat(builder, args[0])


def _load(_: Any, words: Any, at: Any) -> Any:
    """load(words, at): `at` counts words from the start of a contiguous array of any shape."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, signature, args), align=8)

    return _block(words, types.int64), generate


def _load_some(_: Any, words: Any, at: Any, count: Any) -> Any:
    """load_some(words, at, count): reads no more than `count` words, and gives 0 for the rest."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        wanted = builder.icmp_signed("<", _VECTOR(list(range(BLOCK))), _repeat(builder, args[2]))
        operands = [_address(context, builder, signature, args), ir.IntType(32)(8), wanted]
        operands.append(_VECTOR(None))
        kind = ir.FunctionType(_VECTOR, [operand.type for operand in operands])
        masked = cgutils.get_or_insert_function(builder.module, kind, "llvm.masked.load.v4i64.p0")
        return builder.call(masked, operands)

    return _block(words, types.int64, types.int64), generate


def _store(_: Any, words: Any, at: Any, block: Any) -> Any:
    """store(words, at, block): the reverse of `load`."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _address(context, builder, signature, args), align=8)
        return context.get_dummy_value()

    return types.none(words, types.int64, block), generate


def _any_bit(_: Any, block: Any) -> Any:
    """any_bit(block): whether it is not all 0."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        whole = ir.IntType(64 * BLOCK)
        return builder.icmp_unsigned("!=", builder.bitcast(args[0], whole), whole(0))

    return types.boolean(block), generate


repeated = intrinsic(_repeated)
load = intrinsic(_load)
load_some = intrinsic(_load_some)
store = intrinsic(_store)
any_bit = intrinsic(_any_bit)
