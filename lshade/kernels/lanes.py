"""`Lanes`: WIDTH numbers that compiled code holds in vector registers and treats as one.

Kernels are written like scalar formulas and are vectorised by construction. Each lane is computed on
its own, so a result depends neither on its neighbours nor on WIDTH. In plain Python a `Lanes` is a
NumPy array; each function here is that definition, followed by its machine code.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import binding, ir
from numba import config, types
from numba.core import cgutils
from numba.core.typeconv import Conversion
from numba.extending import lower_builtin, lower_cast, models, register_model, type_callable
from numpy.typing import NDArray

Lanes: TypeAlias = Any  # a float stands for WIDTH copies of itself
Floats: TypeAlias = NDArray[np.float64]

_FEATURES = config.CPU_FEATURES if config.CPU_FEATURES is not None else binding.get_host_cpu_features().flatten()
WIDTH = 16 if "+avx512f" in _FEATURES else 8  # two registers on x86, which hides their latency

_DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
_INTEGERS = ir.VectorType(ir.IntType(64), WIDTH)


class _LanesType(types.Type):  # type: ignore[misc]
    """numba's type for one SIMD vector of doubles."""

    def can_convert_from(self, _: Any, other: Any) -> Any:
        return Conversion.safe if isinstance(other, types.Float | types.Integer) else None


class _MaskType(types.Type):  # type: ignore[misc]
    """What comparing two `Lanes` gives."""


_LANES = _LanesType("Lanes")
_MASK = _MaskType("Mask")
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _DOUBLES))
register_model(_MaskType)(
    lambda manager, kind: models.PrimitiveModel(manager, kind, ir.VectorType(ir.IntType(1), WIDTH))
)


@lower_cast(types.Float, _LanesType)
@lower_cast(types.Integer, _LanesType)
def _broadcast(context: Any, builder: Any, source: Any, _: Any, value: Any) -> Any:
    number = context.cast(builder, value, source, types.float64)
    first = builder.insert_element(_DOUBLES(None), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None))


def _define(function: Any, result: Any, arguments: tuple[Any, ...], emit: Callable[..., Any]) -> None:
    """Give `function` a compiled form. `emit(builder, *values)` writes its instructions."""

    def signature(*given: Any) -> Any:
        fits = all(g == a or a.can_convert_from(None, g) for g, a in zip(given, arguments, strict=True))
        ours = getattr(function, "__module__", "") == __name__ or any(g in (_LANES, _MASK) for g in given)
        return result(*arguments) if fits and ours else None

    typers = (lambda a: signature(a), lambda a, b: signature(a, b), lambda a, b, c: signature(a, b, c))
    type_callable(function)(lambda _: typers[len(arguments) - 1])
    lower_builtin(function, *arguments)(lambda _, builder, __, values: emit(builder, *values))


def _instruction(name: str) -> Callable[..., Any]:
    return lambda builder, *values: getattr(builder, name)(*values)


def _intrinsic(name: str) -> Callable[..., Any]:
    def emit(builder: Any, *values: Any) -> Any:
        kind = ir.FunctionType(_DOUBLES, [_DOUBLES] * len(values))
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f64"), values)

    return emit


def _comparison(symbol: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.fcmp_ordered(symbol, a, b)


for _name, _code in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    for _operator in (getattr(operator, _name), getattr(operator, f"i{_name}")):
        _define(_operator, _LANES, (_LANES, _LANES), _instruction(_code))
for _name, _code in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "=="}.items():
    _define(getattr(operator, _name), _MASK, (_LANES, _LANES), _comparison(_code))
_define(operator.neg, _LANES, (_LANES,), _instruction("fneg"))
_define(operator.or_, _MASK, (_MASK, _MASK), _instruction("or_"))
_define(abs, _LANES, (_LANES,), _intrinsic("fabs"))


def filled(number: float) -> Lanes:
    return np.full(WIDTH, number)


def sqrt(x: Lanes) -> Lanes:
    return np.sqrt(x)


def rint(x: Lanes) -> Lanes:
    return np.rint(x)


def floor(x: Lanes) -> Lanes:
    return np.floor(x)


def copysign(magnitude: Lanes, sign: Lanes) -> Lanes:
    return np.copysign(magnitude, sign)


def where(mask: Any, yes: Lanes, no: Lanes) -> Lanes:
    return np.where(mask, yes, no)


def at_most(x: Lanes, limit: Lanes) -> Lanes:
    """The smaller of the two. A NaN in `x` stays."""
    return np.where(limit < x, limit, x)


def at_least(x: Lanes, limit: Lanes) -> Lanes:
    return np.where(limit > x, limit, x)


def anywhere(mask: Any) -> bool:
    return bool(np.any(mask))


def libm_cos(x: Lanes) -> Lanes:
    """The C library's cosine, lane by lane: slow, but exact for huge arguments."""
    return np.cos(x)


def power_of_two(k: Lanes) -> Lanes:
    """2^k, for whole k in [-1022, 1023]."""
    return np.exp2(k)


def binary_exponent(x: Lanes) -> Lanes:
    """floor(log2(x)), for normal x > 0."""
    return np.frexp(x)[1] - 1.0


def _power_of_two(builder: Any, k: Any) -> Any:
    # Adding 2^52 leaves a whole number in the low bits, which is cheaper than a conversion.
    biased = builder.bitcast(builder.fadd(k, _DOUBLES([2.0**52 + 1023] * WIDTH)), _INTEGERS)
    return builder.bitcast(builder.shl(biased, _INTEGERS([52] * WIDTH)), _DOUBLES)


def _binary_exponent(builder: Any, x: Any) -> Any:
    field = builder.lshr(builder.bitcast(x, _INTEGERS), _INTEGERS([52] * WIDTH))
    shifted = builder.bitcast(builder.or_(field, _INTEGERS([0x433 << 52] * WIDTH)), _DOUBLES)
    return builder.fsub(shifted, _DOUBLES([2.0**52 + 1023] * WIDTH))


def _anywhere(builder: Any, mask: Any) -> Any:
    return builder.icmp_unsigned("!=", builder.bitcast(mask, ir.IntType(WIDTH)), ir.IntType(WIDTH)(0))


def _limiter(symbol: str) -> Callable[..., Any]:
    return lambda builder, x, limit: builder.select(builder.fcmp_ordered(symbol, limit, x), limit, x)


for _function, _code in {sqrt: "sqrt", rint: "rint", floor: "floor", libm_cos: "cos"}.items():
    _define(_function, _LANES, (_LANES,), _intrinsic(_code))
_define(filled, _LANES, (_LANES,), lambda _, lanes: lanes)
_define(copysign, _LANES, (_LANES, _LANES), _intrinsic("copysign"))
_define(where, _LANES, (_MASK, _LANES, _LANES), _instruction("select"))
_define(at_most, _LANES, (_LANES, _LANES), _limiter("<"))
_define(at_least, _LANES, (_LANES, _LANES), _limiter(">"))
_define(anywhere, types.boolean, (_MASK,), _anywhere)
_define(power_of_two, _LANES, (_LANES,), _power_of_two)
_define(binary_exponent, _LANES, (_LANES,), _binary_exponent)


def load(array: NDArray[Any], start: int) -> Lanes:
    """WIDTH entries of a contiguous array of floats or unsigned integers, from a flat position."""
    return array.reshape(-1)[start : start + WIDTH].astype(np.float64)


def store(array: Floats, start: int, value: Lanes) -> None:
    array.reshape(-1)[start : start + WIDTH] = value


def _pointer(context: Any, builder: Any, kind: Any, array: Any, start: Any) -> Any:
    fields = context.make_array(kind)(context, builder, array)
    if context.enable_boundscheck:
        for index in (start, builder.add(start, start.type(WIDTH - 1))):
            cgutils.do_boundscheck(context, builder, index, fields.nitems)
    vector = ir.VectorType(context.get_value_type(kind.dtype), WIDTH)
    return builder.bitcast(builder.gep(fields.data, [start]), vector.as_pointer())


type_callable(load)(lambda _: lambda array, start: _LANES(array, types.intp) if array.layout == "C" else None)
type_callable(store)(
    lambda _: lambda array, start, value: types.none(array, types.intp, _LANES) if array.layout == "C" else None
)


@lower_builtin(load, types.Array, types.intp)
def _load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    kind = signature.args[0]
    vector = builder.load(_pointer(context, builder, kind, *values), align=kind.dtype.bitwidth // 8)
    return vector if kind.dtype == types.float64 else builder.uitofp(vector, _DOUBLES)


@lower_builtin(store, types.Array, types.intp, _LANES)
def _store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    builder.store(values[2], _pointer(context, builder, signature.args[0], *values[:2]), align=8)
    return context.get_dummy_value()


def padded(count: int) -> int:
    """The next multiple of WIDTH."""
    return -(-count // WIDTH) * WIDTH


def aligned_zeros(*shape: int) -> Floats:
    """An array that starts on a cache line, so that no `load` straddles two."""
    size = int(np.prod(shape))
    block = np.zeros(size + 8)
    start = -block.ctypes.data % 64 // 8
    return block[start : start + size].reshape(shape)
