"""The user's functions, as the native run calls them: on flat arrays, and with their results checked."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import Floats, Numbers, flat, result_of

# A state's dtype is the user's own, and is not known here.
Function: TypeAlias = Callable[[float, NDArray[Any]], ArrayLike]
#: What is added to the derivative of each field of one cell: in order, or by name.
Signal: TypeAlias = Callable[[float], ArrayLike | Mapping[str, float]]
Loss: TypeAlias = Callable[[NDArray[Any]], tuple[float, ArrayLike]]
LossAt: TypeAlias = Callable[[float, NDArray[Any]], tuple[float, ArrayLike]]
TraceLoss: TypeAlias = Callable[[NDArray[np.float64], NDArray[np.float64]], tuple[float, ArrayLike]]


@dataclass(frozen=True)
class Event:
    """A step ends where `function(t, x)` crosses 0: in either direction, or only rising (1) or falling (-1).

    Without an `action` the run stops there. `action(t, x)` may change the state, and returns whether to stop.
    """

    function: Callable[[float, NDArray[Any]], float]
    direction: Literal[-1, 0, 1] = 0
    action: Callable[[float, NDArray[Any]], bool | None] | None = None

    def __post_init__(self) -> None:
        if not callable(self.function) or not (self.action is None or callable(self.action)):
            raise TypeError("an event's function and its action must be callable")
        if self.direction not in (-1, 0, 1):
            raise ValueError(f"an event's direction is -1, 0 or 1, and not {self.direction!r}")


def _loss(who: str, result: object, like: Numbers) -> tuple[float, Numbers]:
    if not (isinstance(result, tuple | list) and len(result) == 2 and np.ndim(result[0]) == 0):
        raise TypeError(f"{who} must return a pair: its value, and its derivative of the shape {like.shape}")
    return float(result[0]), result_of(who, result[1], like)


@dataclass
class Callbacks:
    x: Numbers
    function: Function | None = None
    fields: Sequence[str] = ()
    signals: Sequence[Signal] = ()
    events: Sequence[Event] = ()
    of_last: Loss | None = None
    of_times: LossAt | None = None
    of_trace: TraceLoss | None = None
    #: It is told the time and any share that is done, and raises an exception to stop the run.
    poll: Callable[[float, float | None], None] = lambda time, share: None

    def _state(self, numbers: Floats) -> Numbers:
        return numbers.view(self.x.dtype).reshape(self.x.shape)

    def derivative(self, t: float, x: Floats) -> Floats:
        assert self.function is not None
        return flat(result_of("f", self.function(t, self._state(x)), self.x))

    def source(self, number: int, t: float) -> list[float]:
        """It is called for each stage, so it keeps clear of NumPy."""
        amounts: Any = self.signals[number](t)
        if isinstance(amounts, Mapping):
            for name in amounts.keys() - self.fields:
                raise ValueError(f"a source has named `{name}`, but the fields are {list(self.fields)}")
            amounts = [amounts.get(name, 0.0) for name in self.fields]
        try:
            found = list(map(float, amounts)) if np.iterable(amounts) else [float(amounts)]
        except (TypeError, ValueError):
            raise TypeError(f"a source must return real numbers, and not {amounts!r}") from None
        if len(found) != len(self.fields):
            raise ValueError(f"a source has returned {len(found)} numbers, but the fields are {list(self.fields)}")
        if not all(map(math.isfinite, found)):
            raise ValueError(f"a source is not finite at t = {t}: it has returned {found}")
        return found

    def measure(self, number: int, t: float, x: Floats) -> float:
        return float(result_of("an event's function", self.events[number].function(t, self._state(x)), np.empty(())))

    def act(self, number: int, t: float, x: Floats) -> bool:
        action = self.events[number].action
        return action is None or bool(action(t, self._state(x)))

    def loss(self, t: float, x: Floats, slope: Floats) -> float:
        assert self.of_last is not None
        value, self._state(slope)[...] = _loss("the loss", self.of_last(self._state(x)), self.x)
        return value

    def loss_at(self, t: float, x: Floats, slope: Floats) -> float:
        assert self.of_times is not None
        value, self._state(slope)[...] = _loss("`loss_at`", self.of_times(t, self._state(x)), self.x)
        return value

    def trace_loss(self, times: NDArray[np.float64], cells: NDArray[np.float64]) -> tuple[float, Floats]:
        assert self.of_trace is not None
        cells = cells.reshape(len(times), -1, len(self.fields))
        value, slopes = _loss("`trace_loss`", self.of_trace(times, cells), cells)
        return value, flat(slopes)
