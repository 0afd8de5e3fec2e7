"""Checks of the user's arrays, which are never copied."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native

Floats: TypeAlias = NDArray[np.floating[Any]]
#: A state, which a function of the whole array may have complex.
Numbers: TypeAlias = NDArray[np.inexact[Any]]


def check_layout(what: str, array: object, types: tuple[np.dtype[Any], ...]) -> None:
    if not isinstance(array, np.ndarray) or type(array).__name__ == "MaskedArray":
        raise TypeError(f"{what} must be a NumPy array, and not {type(array).__name__}")
    if array.dtype not in types:
        raise TypeError(f"{what} has the dtype {array.dtype}, but must have {' or '.join(map(str, types))}")
    if array.size == 0:
        raise ValueError(f"{what} is empty: its shape is {array.shape}")
    if not array.flags.c_contiguous:
        raise ValueError(
            f"{what} is not contiguous in C order: it is strided or transposed, or its entries overlap. "
            "It is used where it lies, so make a copy with `np.ascontiguousarray`"
        )
    if not array.flags.aligned:
        raise ValueError(f"{what} is not aligned for its numbers")


def flat(array: Numbers) -> Floats:
    """A view of a contiguous array as one line of real numbers."""
    return np.asarray(array).reshape(-1).view(array.real.dtype)


def check_finite(what: str, array: Numbers) -> None:
    numbers = flat(array)
    if (k := _native.first_not_finite(numbers)) is not None:
        place = [int(at) for at in np.unravel_index(k * array.size // numbers.size, array.shape)]
        raise ValueError(f"{what} is not finite: it has {'a NaN' if np.isnan(numbers[k]) else numbers[k]} at {place}")


def result_of(who: str, result: object, like: Numbers) -> Numbers:
    """What a callback has returned, which must have the shape of an array."""
    array = np.asarray(result)
    if array.dtype.kind not in ("fiubc" if like.dtype.kind == "c" else "fiub"):
        found = array.dtype if isinstance(result, np.ndarray | list | tuple) else type(result).__name__
        raise TypeError(f"{who} has returned {found}, where an array of {like.dtype} is needed")
    if array.shape != like.shape and not (array.shape == () and like.size == 1):
        raise ValueError(f"{who} has returned the shape {array.shape}, where {like.shape} is needed")
    return np.require(array, like.dtype, ["C", "A"])
