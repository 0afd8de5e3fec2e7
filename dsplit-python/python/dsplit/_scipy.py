"""A scheme as a method of `scipy.integrate.solve_ivp`."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.integrate import DenseOutput, OdeSolver
from scipy.interpolate import KroghInterpolator

from . import _native
from ._arrays import flat
from ._callbacks import Callbacks
from ._pace import Pace, checked


class Hermite(DenseOutput):
    """The polynomial with the states and the slopes at some shares of a step."""

    def __init__(self, t_old: float, t: float, shares: NDArray[np.float64], numbers: NDArray[Any]) -> None:
        super().__init__(t_old, t)
        self._start, self._length = t_old, t - t_old
        self._dtype = numbers.dtype
        self._polynomial = KroghInterpolator(np.repeat(shares, 2), numbers.view(np.float64))

    def _call_impl(self, t: NDArray[np.float64]) -> NDArray[Any]:
        return np.ascontiguousarray(self._polynomial((t - self._start) / self._length)).view(self._dtype).T


class Solver(OdeSolver):
    """`dsplit.method` makes a subclass of this for each scheme."""

    scheme: ClassVar[str]
    order: ClassVar[int]
    is_adaptive: ClassVar[bool]

    def __init__(
        self,
        fun: Callable[[float, NDArray[Any]], ArrayLike],
        t0: float,
        y0: ArrayLike,
        t_bound: float,
        max_step: float = math.inf,
        rtol: float = 1e-3,
        atol: ArrayLike = 1e-6,
        vectorized: bool = False,
        first_step: float | None = None,
        min_step: float = 0.0,
        **extraneous: object,
    ) -> None:
        if extraneous:
            warnings.warn(f"dsplit's methods have no use for {', '.join(extraneous)}", stacklevel=3)
        super().__init__(fun, t0, y0, t_bound, vectorized, support_complex=True)  # type: ignore[arg-type]
        absolute = np.asarray(atol, np.float64)
        if absolute.ndim > 0 and (absolute.shape != (self.n,) or not np.all(absolute > 0)):
            raise ValueError(f"`atol` must be one number, or a positive one for each of the {self.n} components")
        # The run has one tolerance, so it steps each component in units that make that its own.
        largest = float(absolute.max()) if absolute.size else 1.0
        self._units = absolute / largest if absolute.ndim > 0 else np.ones(())
        pace: Pace = {"rtol": rtol, "atol": largest, "min_step": min_step, "max_step": max_step}
        if first_step is not None:
            pace["first_step"] = first_step
        self._steps = checked(pace, backup=False)
        self._size = min(max_step, first_step or math.inf)
        if not self.is_adaptive and math.isinf(self._size):
            raise ValueError(f"{self.scheme} has no estimate of its error, so give its fixed step as `max_step`")
        self._y_old, self._start, self._taken = self.y, t0, 0
        #: The end of the last step that was interpolated, and a copy of its slope, as f may reuse its array.
        self._slope: tuple[float, NDArray[Any]] | None = None
        if self.n > 0:
            self._x, self._inner = self.y / self._units, np.empty_like(self.y)
            self._callbacks = Callbacks(self._x, function=self._scaled)
            self._run, self._inside = (_native.Run(self.scheme, flat(x), None, 1) for x in (self._x, self._inner))
            self._run.restart(t0)

    def _scaled(self, t: float, x: NDArray[Any]) -> NDArray[Any]:
        """SciPy lets f keep or change its argument, so that is a new array."""
        slope: NDArray[Any] = self.fun(t, x * self._units)
        return slope / self._units if self._units.ndim > 0 else slope

    def _step_impl(self) -> tuple[bool, str | None]:
        try:
            if self.is_adaptive:
                self._run.step(self._callbacks, self.t_bound, self._steps)
            else:
                self._taken += 1
                end = float(self._start + self.direction * self._taken * self._size)
                if self.direction * (self.t_bound - end) < 1e-9 * self._size:
                    end = self.t_bound
                self._run.advance(self._callbacks, end, checked({"step": end - self.t}, backup=False), [])
        except _native.StepError as error:
            return False, str(error)
        self._y_old, self.y, self.t = self.y, self._x * self._units, self._run.time()
        return True, None

    def _dense_output_impl(self) -> Hermite:
        """Its degree is at least the scheme's order. A state inside the step comes from a shorter step."""
        assert self.t_old is not None
        start, length = self.t_old, self.t - self.t_old
        shares = (1 - np.cos(np.linspace(0, np.pi, max(self.order // 2, 1) + 1))) / 2
        known = self._slope[1] if self._slope is not None and self._slope[0] == start else None
        numbers = [self._y_old, np.array(self.fun(start, self._y_old.copy())) if known is None else known]
        for time in start + shares[1:-1] * length:
            self._inner[...] = self._y_old / self._units
            self._inside.restart(start)
            if time != start:
                self._inside.advance(self._callbacks, time, checked({"step": time - start}, backup=False), [])
            numbers += [self._inner * self._units, self._scaled(time, self._inner) * self._units]
        self._slope = self.t, np.array(self.fun(self.t, self.y.copy()))
        table = np.array(np.broadcast_arrays(*numbers, self.y, self._slope[1]))
        table[1::2] *= length
        return Hermite(start, self.t, shares, table)
