"""A numba type that holds one number for each of 16 replicates in vector registers.

Kernels written with it read like scalar code, and are vectorised by construction: LLVM maps the type to
whatever the processor has. Arrays that hold such values have the replicates as their last axis.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import njit, types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from spatialsim.arrays import FloatArray

LANES = 16
TINY = 1e-200  # added or taken as a floor where zero would be divided by
Lanes = Any  # a value of the type, which exists only in compiled code

#: For functions that only other kernels call.
kernel = njit(error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True)

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_BITS = ir.VectorType(ir.IntType(64), LANES)
_CACHE_LINE = 64


def lane_zeros(*shape: int) -> FloatArray:
    """Zeros [*shape, lane] that start on a cache line, so that no load straddles two."""
    size = math.prod(shape) * LANES
    spare = np.zeros(size + _CACHE_LINE // 8)
    start = -spare.ctypes.data % _CACHE_LINE // 8
    return spare[start : start + size].reshape(*shape, LANES)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_LANES = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


def _shuffled(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(ir.IntType(32), len(order)), order))


def _as_vector(context: Any, builder: Any, numba_type: Any, value: Any) -> Any:
    """Lanes as they are; a number copied to every lane."""
    if numba_type == _LANES:
        return value
    number = context.cast(builder, value, numba_type, types.float64)
    return _shuffled(builder, builder.insert_element(_VECTOR(None), number, ir.IntType(32)(0)), [0] * LANES)


def _lane_by_lane(emit: Callable[..., Any]) -> Callable[..., Any]:
    """Numba's code generator for `emit(builder, *vectors)`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(signature.args, values, strict=True)
        return emit(builder, *(_as_vector(context, builder, *pair) for pair in pairs))

    return generate


def _define_operator(function: Callable[..., Any], instruction: str) -> None:
    @type_callable(function)
    def typer(context: Any) -> Callable[..., Any]:
        return lambda left, right: _LANES if _LANES in (left, right) else None

    generate = _lane_by_lane(lambda builder, left, right: getattr(builder, instruction)(left, right))
    for operands in ((_LanesType, _LanesType), (_LanesType, types.Number), (types.Number, _LanesType)):
        lower_builtin(function, *operands)(generate)


for _name, _instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    _define_operator(getattr(operator, _name), _instruction)
    _define_operator(getattr(operator, f"i{_name}"), _instruction)


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """Of the lanes at an index of every axis but the last, or of the one number at an index of them all."""
    array_type, index_type = signature.args[:2]
    if array_type.layout != "C" or array_type.dtype != types.float64 or array_type.ndim - len(index_type) not in (0, 1):
        raise TypeError("lanes live in the last axis of contiguous float64 arrays")
    array = context.make_array(array_type)(context, builder, values[0])
    sizes, indices = cgutils.unpack_tuple(builder, array.shape), cgutils.unpack_tuple(builder, values[1])
    offset = context.get_constant(types.intp, 0)
    for size, index, kind in zip(sizes, indices, index_type, strict=False):
        offset = builder.add(builder.mul(offset, size), context.cast(builder, index, kind, types.intp))
    has_lanes = array_type.ndim > len(index_type)
    return builder.gep(builder.bitcast(array.data, _VECTOR.as_pointer()) if has_lanes else array.data, [offset])


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """array[*index, :] or, from an array without a lane axis, array[*index] in every lane."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        value = builder.load(_address(context, builder, signature, values), align=8)
        return _as_vector(context, builder, _LANES if value.type == _VECTOR else types.float64, value)

    return _LANES(array, index), generate


@intrinsic
def store(_: Any, array: Any, index: Any, value: Any) -> Any:
    """array[*index, :] = value"""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = _as_vector(context, builder, signature.args[2], values[2])
        builder.store(vector, _address(context, builder, signature, values), align=8)
        return context.get_dummy_value()

    return types.none(array, index, value), generate


@intrinsic
def filled(_: Any, number: Any) -> Any:
    """The number in every lane."""
    return _LANES(number), _lane_by_lane(lambda builder, vector: vector)


@intrinsic
def multiply_add(_: Any, left: Any, right: Any, addend: Any) -> Any:
    """left * right + addend, in one instruction where the processor has it."""

    def emit(builder: Any, *vectors: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR] * 3)
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.fmuladd.v{LANES}f64"), vectors)

    return _LANES(left, right, addend), _lane_by_lane(emit)


def _choose(builder: Any, left: Any, right: Any, if_above: Any, otherwise: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", left, right), if_above, otherwise)


@intrinsic
def where_above(_: Any, left: Any, right: Any, if_above: Any, otherwise: Any) -> Any:
    """if_above where left > right, else otherwise."""
    return _LANES(left, right, if_above, otherwise), _lane_by_lane(_choose)


@intrinsic
def maximum(_: Any, left: Any, right: Any) -> Any:
    return _LANES(left, right), _lane_by_lane(lambda builder, a, b: _choose(builder, a, b, a, b))


@intrinsic
def total(_: Any, value: Any) -> Any:
    """The sum over the lanes, always in the same order."""

    def emit(builder: Any, vector: Any) -> Any:
        while (half := vector.type.count // 2) > 0:
            lanes = list(range(2 * half))
            vector = builder.fadd(_shuffled(builder, vector, lanes[:half]), _shuffled(builder, vector, lanes[half:]))
        return builder.extract_element(vector, ir.IntType(32)(0))

    return types.float64(value), _lane_by_lane(emit)


@intrinsic
def _power_of_two(_: Any, shifted: Any) -> Any:
    """2 ** k, for the whole number k that adding _SHIFT left in the lowest bits."""

    def emit(builder: Any, vector: Any) -> Any:
        exponent = builder.add(builder.bitcast(vector, _BITS), _BITS([1023] * LANES))
        return builder.bitcast(builder.shl(exponent, _BITS([52] * LANES)), _VECTOR)

    return _LANES(shifted), _lane_by_lane(emit)


_SHIFT = 1.5 * 2.0**52
_LOG2_E = 1 / math.log(2)
_LN2_HIGH = math.floor(math.log(2) * 2**32) / 2**32  # short enough that whole multiples of it are exact
_LN2_LOW = math.log(2) - _LN2_HIGH
_TAYLOR = tuple(1 / math.factorial(power) for power in range(12, 0, -1))


@njit(error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True, forceinline=True)
def decay(rate: Lanes) -> tuple[Lanes, Lanes]:
    """exp(-rate) and 1 - exp(-rate) for rates from 0 up, each to full relative accuracy, without a branch.

    With -rate = k ln 2 + r and |r| < 0.35, twelve Taylor terms give exp(r) - 1.
    """
    exponent = maximum(0.0 - rate, -700.0)
    shifted = multiply_add(exponent, _LOG2_E, _SHIFT)
    whole = shifted - _SHIFT
    rest = multiply_add(whole, -_LN2_LOW, multiply_add(whole, -_LN2_HIGH, exponent))
    series = filled(_TAYLOR[0])
    for index in range(1, len(_TAYLOR)):
        series = multiply_add(series, rest, _TAYLOR[index])
    scale = _power_of_two(shifted)
    excess = scale * (series * rest)
    return scale + excess, (1.0 - scale) - excess
