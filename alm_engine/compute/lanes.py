"""A Numba type for `WIDTH` floats that move through the processor's vector registers together.

A kernel written on lanes reads as the code for one case and computes `WIDTH` of them. Unlike a
loop left to the compiler, it cannot lose its vectorisation to a harmless-looking edit. Lanes mix
with plain numbers under + − × /, comparisons, `np.minimum` and `np.maximum` (which, unlike
NumPy's, do not promise to pass on NaN). LLVM maps them to whatever the processor offers.
"""

import operator
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from alm_engine.arrays import Floats

WIDTH = 16
Lanes: TypeAlias = Any
Mask: TypeAlias = Any

VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_PAGE, _STAGGER = 4096, 768  # bytes


class _LanesType(types.Type):
    machine_type = VECTOR


class _MaskType(types.Type):
    machine_type = ir.VectorType(ir.IntType(1), WIDTH)


LANES, _mask = _LanesType("Lanes"), _MaskType("Mask")


@register_model(_LanesType)
@register_model(_MaskType)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, numba_type.machine_type)


def rows(counts: Sequence[int]) -> list[Floats]:
    """Zeroed storage for each count of lanes, aligned so that no load straddles two cache lines.

    Each starts further into its page: a load waits for any store at the same place in another.
    """
    arrays = []
    for position, count in enumerate(counts):
        memory = np.zeros(count * WIDTH + _PAGE // 8)
        skip = (position * _STAGGER - memory.ctypes.data) % _PAGE // 8
        arrays.append(memory[skip : skip + count * WIDTH].reshape(count, WIDTH))
    return arrays


def _spread(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    if kind in (LANES, _mask):
        return value
    number = context.cast(builder, value, kind, types.float64)
    first = builder.insert_element(VECTOR(ir.Undefined), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None))


def _define(function: Any, operands: list[tuple[Any, ...]], result: Any, emit: Callable) -> None:
    def fits(*given: Any) -> Any:
        kinds = tuple(types.Number if isinstance(x, types.Number) else x for x in given)
        return result if kinds in operands else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, *(_spread(context, builder, *pair) for pair in pairs))

    typer = (lambda a: fits(a)) if len(operands[0]) == 1 else (lambda a, b: fits(a, b))
    type_callable(function)(lambda _: typer)
    for kinds in operands:
        lower_builtin(function, *kinds)(lower)


def _comparison(symbol: str) -> Callable:
    return lambda builder, a, b: builder.fcmp_ordered(symbol, a, b)


def _extreme(symbol: str) -> Callable:
    return lambda builder, a, b: builder.select(builder.fcmp_ordered(symbol, a, b), a, b)


def _llvm(name: str) -> Callable:
    def emit(builder: Any, value: Any) -> Any:
        kind = ir.FunctionType(VECTOR, [VECTOR])
        function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f64")
        return builder.call(function, [value])

    return emit


_MIXED = [(LANES, LANES), (LANES, types.Number), (types.Number, LANES)]
for _name, _instruction in (("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv")):
    for _prefix in ("", "i"):
        _define(
            getattr(operator, _prefix + _name), _MIXED, LANES, getattr(ir.IRBuilder, _instruction)
        )
for _name, _symbol in (("lt", "<"), ("le", "<="), ("gt", ">"), ("ge", ">=")):
    _define(getattr(operator, _name), _MIXED, _mask, _comparison(_symbol))
_define(np.minimum, _MIXED, LANES, _extreme("<"))
_define(np.maximum, _MIXED, LANES, _extreme(">"))
_define(operator.neg, [(LANES,)], LANES, ir.IRBuilder.fneg)
_define(abs, [(LANES,)], LANES, _llvm("fabs"))
_define(np.sqrt, [(LANES,)], LANES, _llvm("sqrt"))


@intrinsic
def splat(_: Any, number: Any) -> Any:
    """The same number in every lane."""
    return LANES(number), lambda context, builder, _, args: _spread(
        context, builder, args[0], number
    )


@intrinsic
def where(_: Any, mask: Any, chosen: Any, other: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        return builder.select(*(_spread(context, builder, *pair) for pair in pairs))

    return LANES(mask, chosen, other), lower


@intrinsic
def anywhere(_: Any, mask: Any) -> Any:
    """Whether the condition holds in any lane; lets a kernel skip work that no lane needs."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        bits = builder.bitcast(values[0], ir.IntType(WIDTH))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(mask), lower


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, values[0])
    row = context.cast(builder, values[1], signature.args[1], types.intp)
    return builder.gep(builder.bitcast(array.data, VECTOR.as_pointer()), [row], source_etype=VECTOR)


def _holds_lanes(array: Any) -> bool:
    return isinstance(array, types.Array) and array.layout == "C" and array.dtype == types.float64


@intrinsic
def load(_: Any, array: Any, row: Any) -> Any:
    """Floats `row * WIDTH` onwards of a contiguous array of any shape, with no bounds check."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=8, typ=VECTOR)

    return (LANES(array, row), lower) if _holds_lanes(array) else None


@intrinsic
def store(_: Any, array: Any, row: Any, value: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = _spread(context, builder, values[2], signature.args[2])
        builder.store(vector, _address(context, builder, signature, values), align=8)
        return context.get_dummy_value()

    return (types.none(array, row, value), lower) if _holds_lanes(array) else None
