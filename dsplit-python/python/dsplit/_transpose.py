"""The transpose of a row kernel, by differentiating its graph backwards."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ._graph import ZERO, Node, node, ordered, read, shift
from ._rows import Rows, field
from ._value import Axes, Value, as_number

#: The derivatives of an operation with respect to its arguments, from its result and those.
_PARTIALS: dict[str, Callable[..., tuple[Any, ...]]] = {
    "mul": lambda y, a, b: (b, a),
    "div": lambda y, a, b: (1 / b, -y / b),
    "fabs": lambda y, a: (np.sign(a),),
    "copysign": lambda y, a, b: (np.sign(a) * np.sign(y), 0),
    "sqrt": lambda y, a: (0.5 / y,),
    "cbrt": lambda y, a: (1 / (3 * y * y),),
    "hypot": lambda y, a, b: (np.where(y == 0, 0, a / y), np.where(y == 0, 0, b / y)),
    "pow": lambda y, a, b: (np.where(b == 0, 0, b * a ** (b - 1)), np.where(y == 0, 0, y * np.log(a))),
    "exp": lambda y, a: (y,),
    "exp2": lambda y, a: (y * math.log(2),),
    "expm1": lambda y, a: (np.exp(a),),
    "log": lambda y, a: (1 / a,),
    "log2": lambda y, a: (1 / (a * math.log(2)),),
    "log10": lambda y, a: (1 / (a * math.log(10)),),
    "log1p": lambda y, a: (1 / (1 + a),),
    "sin": lambda y, a: (np.cos(a),),
    "cos": lambda y, a: (-np.sin(a),),
    "tan": lambda y, a: (1 + y * y,),
    "sinh": lambda y, a: (np.cosh(a),),
    "cosh": lambda y, a: (np.sinh(a),),
    "tanh": lambda y, a: (1 - y * y,),
    "asin": lambda y, a: (1 / np.sqrt(1 - a * a),),
    "acos": lambda y, a: (-1 / np.sqrt(1 - a * a),),
    "atan": lambda y, a: (1 / (1 + a * a),),
    "atan2": lambda y, a, b: (b / (a * a + b * b), -a / (a * a + b * b)),
    "asinh": lambda y, a: (1 / np.sqrt(a * a + 1),),
    "acosh": lambda y, a: (1 / np.sqrt(a * a - 1),),
    "atanh": lambda y, a: (1 / (1 - a * a),),
    **dict.fromkeys(("floor", "ceil", "trunc", "rint"), lambda y, a: (0,)),
}

_INPUTS = ("cells", "coefficients", "passed", "scalar")
_FINITE = frozenset({*_INPUTS, "constant", "time", "add", "sub", "neg", "mul", "fabs", "sin", "cos"})


def _shares(own: Node, weight: Node, is_finite: bool) -> list[Node]:
    """What the weight of a node adds to that of each argument."""
    match own.op:
        case "add":
            return [weight, weight]
        case "sub":
            return [weight, node("neg", weight)]
        case "neg":
            return [node("neg", weight)]
        case "where":
            return [ZERO, node("where", own.args[0], weight, ZERO), node("where", own.args[0], ZERO, weight)]

    def times(partial: Node) -> Node:
        product = ZERO if partial is ZERO else node("mul", weight, partial)
        # A branch that is not taken, or a cell beyond an edge, has no weight and may have no value.
        is_safe = is_finite or partial.constant is not None
        return product if is_safe else node("where", node("ne", weight, ZERO), product, ZERO)

    return [times(as_number(each)) for each in _PARTIALS[own.op](*(Value(x, Axes()) for x in (own, *own.args)))]


def _plus(a: Node, b: Node) -> Node:
    return a if b is ZERO else b if a is ZERO else node("add", a, b)


def transposed(rows: Rows, coefficients: int, scalars: int) -> tuple[Node, ...]:
    """The derivatives of the weighted results of all cells, with respect to each input of this one."""
    nodes = ordered(rows.results)
    is_finite = all(own.op in _FINITE for own in nodes)
    weights: dict[Node, Node] = {}
    for k, result in enumerate(rows.results):
        weights[result] = _plus(weights.get(result, ZERO), read("weights", k))
    counts = rows.inputs[0], coefficients, rows.inputs[1], scalars
    products = {op: [ZERO] * count for op, count in zip(_INPUTS, counts, strict=True)}
    for own in reversed(nodes):
        weight = weights.get(own, ZERO)
        if weight is ZERO:
            continue
        if own.op in products:
            # The cell that reads this one at an offset lies at the opposite offset.
            gathered = shift(weight, tuple(-step for step in own.offset or ()))
            products[own.op][field(own)] = _plus(products[own.op][field(own)], gathered)
        elif own.args:
            for arg, share in zip(own.args, _shares(own, weight, is_finite), strict=True):
                weights[arg] = _plus(weights.get(arg, ZERO), share)
    return tuple(product for op in _INPUTS for product in products[op])
