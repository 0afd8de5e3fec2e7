"""A function that is traced into a graph, and the values of its parameters."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, update_wrapper
from numbers import Real
from typing import TypeAlias

import numpy as np

from ._arrays import Floats
from ._graph import TIME, Node, read
from ._value import Axes, KernelError, Value, as_number

Parameter: TypeAlias = float | Floats


@dataclass(frozen=True)
class Traced:
    results: tuple[Node, ...]
    #: Unknown if the kernel has no offset.
    axes: int | None


class Kernel:
    """What `kernel` makes of a function. Call it with the values of its parameters."""

    def __init__(self, function: Callable[..., object]) -> None:
        arguments = list(inspect.signature(function).parameters.values())
        plain = [own.name for own in arguments if own.kind in (own.POSITIONAL_ONLY, own.POSITIONAL_OR_KEYWORD)]
        if len(plain) < 2 or any(own.kind in (own.VAR_POSITIONAL, own.VAR_KEYWORD) for own in arguments):
            raise KernelError(
                "a kernel takes the time, each field by name, and then any parameters: `def wave(t, u, v, *, speed)`"
            )
        update_wrapper(self, function)
        self._function = function
        self._defaults = {own.name: own.default for own in arguments if own.kind is own.KEYWORD_ONLY}
        self._name: str = getattr(function, "__name__", "the kernel")
        self.fields: tuple[str, ...] = tuple(plain[1:])
        """The names of its fields."""

    def __call__(self, /, **parameters: Parameter) -> BoundKernel:
        """Gives each parameter a number, or an array of the grid's shape. An array is read where it lies."""
        for name in parameters.keys() - self._defaults.keys():
            raise TypeError(f"{self._name} has no parameter `{name}`, but only {list(self._defaults)}")
        return BoundKernel(
            self, {name: self._checked(name, own) for name, own in (self._defaults | parameters).items()}
        )

    def __reduce__(self) -> str:
        """It is pickled by its name, as the function that it replaces would be."""
        return getattr(self._function, "__qualname__", self._name)

    def _checked(self, name: str, value: object) -> Parameter:
        if value is inspect.Parameter.empty:
            raise TypeError(f"{self._name} needs its parameter `{name}`, as in `{self._name}({name}=...)`")
        if isinstance(value, np.ndarray):
            if value.ndim > 0:
                return value
            value = value[()]
        if not isinstance(value, Real):
            raise TypeError(f"`{name}` must be a real number or a NumPy array, and not {type(value).__name__}")
        if not math.isfinite(value):
            raise ValueError(f"`{name}` is {value}, and must be finite")
        return float(value)

    @cached_property
    def _traced(self) -> Traced:
        axes = Axes()
        fields = [Value(read("field", k), axes) for k in range(len(self.fields))]
        parameters = {name: Value(read("parameter", name), axes) for name in self._defaults}
        results = self._function(Value(TIME, axes), *fields, **parameters)
        if results is None:
            raise KernelError(f"{self._name} returns nothing")
        if isinstance(results, np.ndarray) and results.dtype == object:
            results = list(results.flat)
        return Traced(tuple(map(as_number, results if isinstance(results, tuple | list) else [results])), axes.count)


@dataclass(frozen=True, eq=False)
class BoundKernel:
    """A kernel with the values of its parameters."""

    kernel: Kernel
    parameters: Mapping[str, Parameter]


def kernel(function: Callable[..., object]) -> Kernel:
    """Makes a kernel of `function(t, *fields, **parameters)`, which returns the derivative of each field in one cell.

    It is called just once, with a `Value` for each argument, when an `Integrator` first needs it.
    """
    return Kernel(function)
