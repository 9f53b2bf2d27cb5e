"""The type and operators of ../lanes.py."""

# mypy: allow-untyped-decorators

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

from nfsclique.jit.llvm.pointers import define
from nfsclique.kernel.layout import LANES
from nfsclique.kernel.llvm.bitsets import I64, SetsType
from nfsclique.kernel.llvm.vectors import spread

_VECTOR = ir.VectorType(I64, LANES)


class VectorType(types.Type):  # type: ignore[misc]
    pass


_vector = VectorType("Vector")
register_model(VectorType)(lambda m, t: models.PrimitiveModel(m, t, _VECTOR))


def _define(operators: tuple[Any, Any], emit: Callable[[Any, Any, Any], Any]) -> None:
    def with_word(b: Any, _: Any, x: Any, word: Any) -> Any:
        return emit(b, x, spread(b, word, LANES))

    for function in operators:
        define(function, (VectorType,) * 2, lambda *_: _vector, lambda b, _, x, y: emit(b, x, y))
        define(function, (VectorType, types.Integer), lambda *_: _vector, with_word)


_define((operator.and_, operator.iand), ir.IRBuilder.and_)
_define((operator.or_, operator.ior), ir.IRBuilder.or_)
_define((operator.add, operator.iadd), ir.IRBuilder.add)
_define((operator.lshift, operator.ilshift), ir.IRBuilder.shl)
_define((operator.rshift, operator.irshift), ir.IRBuilder.lshr)
define(operator.invert, (VectorType,), lambda x: x, lambda b, _, x: b.not_(x))


@intrinsic
def zeros(_: Any) -> Any:
    return _vector(), lambda *_: _VECTOR(None)


def _address(b: Any, memory: Any, index: Any) -> Any:
    return b.gep(b.bitcast(memory, _VECTOR.as_pointer()), [index])


@intrinsic
def load(_: Any, memory: Any, index: Any) -> Any:
    def emit(context: Any, b: Any, signature: Any, args: Any) -> Any:
        return b.load(_address(b, *args), align=8)

    return _vector(memory, types.int64), emit


@intrinsic
def store(_: Any, memory: Any, index: Any, vector: Any) -> Any:
    def emit(context: Any, b: Any, signature: Any, args: Any) -> Any:
        b.store(args[2], _address(b, *args[:2]), align=8)
        return context.get_dummy_value()

    return types.none(memory, types.int64, vector), emit


@intrinsic
def lane_at(_: Any, memory: Any, like: Any) -> Any:
    return SetsType(like.words, LANES, 64 * LANES)(memory, like), lambda _, b, __, args: args[0]
