"""What a kernel's function computes with. Each operation adds a node to a graph."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from numbers import Real
from typing import NoReturn, SupportsIndex, TypeAlias

import numpy as np

from ._graph import ONE, ZERO, Node, constant, node, read, shift


class KernelError(TypeError):
    """A kernel does something that cannot be compiled."""


@dataclass
class Axes:
    """The number of axes that a kernel's offsets have had so far."""

    count: int | None = None


Operand: TypeAlias = "Value | float | np.floating | np.integer | np.bool_"


def as_node(value: object) -> Node:
    if isinstance(value, Value):
        return value._node
    if isinstance(value, np.ndarray):
        if value.ndim > 0:
            raise KernelError("a kernel has used an array from outside: make that a parameter, after the `*`")
        value = value[()]
    if isinstance(value, bool | np.bool_):
        return node("eq", ONE, constant(bool(value)))
    if isinstance(value, Real):
        return constant(float(value))
    raise KernelError(f"a kernel computes with its arguments and real numbers, and not with {type(value).__name__}")


def as_number(value: object) -> Node:
    own = as_node(value)
    return node("where", own, ONE, ZERO) if own.is_mask else own


def _as_mask(value: object) -> Node:
    own = as_node(value)
    return own if own.is_mask else node("ne", own, ZERO)


def _made(result: Node, *operands: object) -> Value:
    return Value(result, next((own._axes for own in operands if isinstance(own, Value)), Axes()))


def _numeric(op: str) -> Callable[..., Value]:
    return lambda *operands: _made(node(op, *map(as_number, operands)), *operands)


def _logical(op: str) -> Callable[[object, object], Value]:
    return lambda a, b: _made(node(op, _as_mask(a), _as_mask(b)), a, b)


def _bitwise(op: str) -> Callable[[object, object], Value]:
    def checked(a: object, b: object) -> Value:
        if not (as_node(a).is_mask and as_node(b).is_mask):
            raise KernelError("`&`, `|`, `^` and `~` take comparisons: put each in brackets, as in `(a > 0) & (b > 0)`")
        return _logical(op)(a, b)

    return checked


def _arithmetic(op: str, on_masks: str) -> Callable[[object, object], Value]:
    """NumPy's sum and product of two masks are masks."""
    return lambda a, b: (_logical(on_masks) if as_node(a).is_mask and as_node(b).is_mask else _numeric(op))(a, b)


def _swapped(function: Callable[[object, object], Value]) -> Callable[[object, object], Value]:
    return lambda a, b: function(b, a)


def _where(condition: object, a: object, b: object) -> Value:
    result = node("where", _as_mask(condition), as_number(a), as_number(b))
    return _made(node("ne", result, ZERO) if as_node(a).is_mask and as_node(b).is_mask else result, condition, a, b)


def _power(a: object, b: object) -> Value:
    base, exponent = _made(as_number(a), a, b), as_number(b).constant
    if exponent is None or not (abs(exponent) <= 64 and (2 * exponent).is_integer()):
        return _numeric("pow")(a, b)
    factors = [_numeric("sqrt")(base)] if exponent % 1 else []
    for digit in f"{int(abs(exponent)):b}"[::-1]:
        factors += [base] * (digit == "1")
        base = base * base
    product = reduce(operator.mul, factors) if factors else _made(ONE, a, b)
    return 1 / product if exponent < 0 else product


def _clip(a: Value, a_min: object = None, a_max: object = None, *, min: object = None, max: object = None) -> Value:
    for name, bound in ("maximum", min), ("maximum", a_min), ("minimum", max), ("minimum", a_max):
        a = a if bound is None else _UFUNCS[name](a, bound)
    return a


def _select(condlist: Sequence[object], choicelist: Sequence[object], default: object = 0) -> Value:
    for condition, choice in zip(condlist[::-1], choicelist[::-1], strict=True):
        default = _where(condition, choice, default)
    return _made(as_node(default), default)


#: NumPy's names for the functions that the system's library computes, and the library's names.
_LIBRARY = {
    **{name: name for name in ("exp", "exp2", "expm1", "log", "log2", "log10", "log1p", "cbrt", "hypot")},
    **{name: name for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh", "tan2")},
}

_UFUNCS: dict[str, Callable[..., Value]] = {
    **{name: _numeric(op) for name, op in _LIBRARY.items()},
    **{name: _numeric(name) for name in ("sqrt", "fabs", "floor", "ceil", "trunc", "rint", "copysign")},
    **{f"logical_{op}": _logical(op) for op in ("and", "or", "xor")},
    **{f"bitwise_{op}": _bitwise(op) for op in ("and", "or", "xor")},
    "add": _arithmetic("add", "or"),
    "multiply": _arithmetic("mul", "and"),
    "subtract": _numeric("sub"),
    "divide": _numeric("div"),
    "negative": _numeric("neg"),
    "absolute": _numeric("fabs"),
    "less": _numeric("lt"),
    "less_equal": _numeric("le"),
    "greater": _swapped(_numeric("lt")),
    "greater_equal": _swapped(_numeric("le")),
    "equal": _numeric("eq"),
    "not_equal": _numeric("ne"),
    "power": _power,
    "float_power": _power,
    "positive": lambda a: a,
    "conjugate": lambda a: a,
    "square": lambda a: a * a,
    "reciprocal": lambda a: 1 / a,
    "deg2rad": lambda a: a * (math.pi / 180),
    "rad2deg": lambda a: a * (180 / math.pi),
    "floor_divide": lambda a, b: _numeric("floor")(a / b),
    "remainder": lambda a, b: a - a // b * b,
    "fmod": lambda a, b: a - _numeric("trunc")(a / b) * b,
    "maximum": lambda a, b: _where((a > b) | (a != a), a, b),
    "minimum": lambda a, b: _where((a < b) | (a != a), a, b),
    "fmax": lambda a, b: _where((a > b) | (b != b), a, b),
    "fmin": lambda a, b: _where((a < b) | (b != b), a, b),
    "sign": lambda a: _where(a > 0, 1, _where(a < 0, -1, a * 0)),
    "heaviside": lambda a, b: _where(a > 0, 1, _where(a < 0, 0, _where(a == 0, b, a))),
    "invert": lambda a: a ^ True,
    "logical_not": lambda a: a == 0,
    "isnan": lambda a: a != a,
    "isinf": lambda a: abs(a) == math.inf,
    "isfinite": lambda a: abs(a) < math.inf,
}

_FUNCTIONS: dict[str, Callable[..., Value]] = {
    "where": _where,
    "clip": _clip,
    "select": _select,
    "round": _numeric("rint"),
    "zeros_like": lambda a: _made(ZERO, a),
    "ones_like": lambda a: _made(ONE, a),
    "full_like": lambda a, fill_value: _made(as_number(fill_value), a),
}


def _unknown(name: str) -> KernelError:
    return KernelError(f"a kernel cannot use {name}: it computes one cell, by arithmetic, `np.where` and the like")


def _operator(name: str) -> Callable[[Value, Operand], Value]:
    return lambda a, b: _UFUNCS[name](a, b)


def _reflected(name: str) -> Callable[[Value, Operand], Value]:
    return lambda a, b: _UFUNCS[name](b, a)


class Value:
    """A field, a parameter or the time in a kernel, or anything that has been computed from those.

    It is the value at the kernel's own cell, and `value[i, j]` is that at the cell which is so far off.
    """

    __slots__ = ("_axes", "_node")

    def __init__(self, own: Node, axes: Axes) -> None:
        self._node, self._axes = own, axes

    __add__, __radd__ = _operator("add"), _reflected("add")
    __sub__, __rsub__ = _operator("subtract"), _reflected("subtract")
    __mul__, __rmul__ = _operator("multiply"), _reflected("multiply")
    __truediv__, __rtruediv__ = _operator("divide"), _reflected("divide")
    __floordiv__, __rfloordiv__ = _operator("floor_divide"), _reflected("floor_divide")
    __mod__, __rmod__ = _operator("remainder"), _reflected("remainder")
    __pow__, __rpow__ = _operator("power"), _reflected("power")
    __and__, __rand__ = _operator("bitwise_and"), _reflected("bitwise_and")
    __or__, __ror__ = _operator("bitwise_or"), _reflected("bitwise_or")
    __xor__, __rxor__ = _operator("bitwise_xor"), _reflected("bitwise_xor")
    __lt__, __le__ = _operator("less"), _operator("less_equal")
    __gt__, __ge__ = _operator("greater"), _operator("greater_equal")
    __eq__, __ne__ = _operator("equal"), _operator("not_equal")  # type: ignore[assignment]

    def __neg__(self) -> Value:
        return _UFUNCS["negative"](self)

    def __pos__(self) -> Value:
        return self

    def __abs__(self) -> Value:
        return _UFUNCS["absolute"](self)

    def __invert__(self) -> Value:
        return _UFUNCS["invert"](self)

    def __getitem__(self, index: SupportsIndex | tuple[SupportsIndex, ...]) -> Value:
        try:
            offset = tuple(map(operator.index, index if isinstance(index, tuple) else (index,)))
        except TypeError:
            raise KernelError("an offset is a fixed whole number for each axis, as in `u[-1, 0]`") from None
        if not 1 <= len(offset) <= 3:
            raise KernelError(f"a grid has 1 to 3 axes, but the offset {offset} has {len(offset)}")
        if self._axes.count not in (None, len(offset)):
            raise KernelError(f"the offset {offset} has {len(offset)} axes, but an earlier one has {self._axes.count}")
        self._axes.count = len(offset)
        return Value(shift(self._node, offset), self._axes)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: object, **options: object) -> Value:
        if method != "__call__":
            raise _unknown(f"np.{ufunc.__name__}.{method}")
        if ufunc.__name__ not in _UFUNCS or options:
            raise _unknown(f"np.{ufunc.__name__}" + "".join(f" with `{name}`" for name in options))
        return _UFUNCS[ufunc.__name__](*(_made(as_node(own), self) for own in inputs))

    def __array_function__(
        self, function: Callable[..., object], types: object, args: Sequence[object], kwargs: Mapping[str, object]
    ) -> Value:
        if function.__name__ not in _FUNCTIONS or (function is np.round and (args[1:] or kwargs)):
            raise _unknown(f"np.{function.__name__}")
        return _FUNCTIONS[function.__name__](*args, **kwargs)

    def __bool__(self) -> NoReturn:
        raise KernelError(
            "a kernel is traced once for all cells, so it cannot use `if` on a field, a parameter or the time. "
            "Write `np.where(condition, a, b)` for `if`, `&` and `|` for `and` and `or`, "
            "and `np.maximum` and `np.minimum` for `max` and `min`"
        )

    def __float__(self) -> NoReturn:
        raise KernelError("a kernel's values are not Python's numbers: write `np.sin` for `math.sin`, and so on")

    def __setitem__(self, index: object, value: object) -> NoReturn:
        raise KernelError("a kernel cannot assign to a field: it returns the results for its own cell")

    def __iter__(self) -> NoReturn:
        raise KernelError("a field is one number in a kernel: give the function an argument for each field")


def stored(value: Value) -> Value:
    """The same value, computed in a pass of its own.

    An expression is otherwise computed again for each offset at which it is read. Store one that costs much, such as
    the flux through a face. A limiter, a wave speed, a kick and a drift have no passes, and so ignore this.
    """
    own = as_number(value)
    return _made(own if own.is_uniform or not own.args else read("stored", own), value)
