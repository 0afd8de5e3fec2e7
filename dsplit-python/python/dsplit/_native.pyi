"""The run of `dsplit-dynamic`. Every array here has one axis, and is contiguous."""

from typing import Any, final

import numpy as np
from numpy.typing import NDArray

from ._arrays import Floats
from ._callbacks import Callbacks
from ._grid import Grid
from ._pace import Steps

class StepError(RuntimeError):
    """A run could not go on: its steps became too short, or its state is no longer finite."""

def scheme_facts(name: str) -> tuple[int, bool]:
    """The order of a scheme, and whether it has an estimate of its error."""

def first_not_finite(array: Floats) -> int | None: ...

@final
class Run:
    """Without a grid, its f is `Callbacks.derivative`. The grid's compiled code must outlast it."""

    def __new__(cls, scheme: str, x: Floats, grid: Grid | None, threads: int) -> Run: ...
    def advance(self, callbacks: Callbacks, end: float, steps: Steps, directions: list[int]) -> int | None:
        """There is a direction for each event. Returns the one that has stopped the run."""

    def step(self, callbacks: Callbacks, end: float, steps: Steps) -> None:
        """Takes one step towards `end`, under error control."""

    def plan(self, callbacks: Callbacks, steps: Steps) -> str: ...
    def set_transposes(self, addresses: list[int]) -> None:
        """One for each kernel that is `differentiable`."""

    def gradient(
        self, callbacks: Callbacks, end: float, steps: Steps, snapshots: int, losses: tuple[bool, list[float], bool]
    ) -> tuple[float, list[list[NDArray[Any]]]]:
        """`losses` says which there are. Returns the blocks of each array from `DSPLIT_BY_STATE` on in `dsplit.h`."""

    def checkpoint(self, callbacks: Callbacks, path: str, writes: bool) -> None: ...
    def restart(self, time: float) -> None: ...
    def trace(self) -> list[NDArray[np.float64]]:
        """The times, and the cells."""

    def time(self) -> float: ...
    def counts(self) -> tuple[int, int, int]:
        """The steps, those that were rejected, and the evaluations."""

    def is_lost(self) -> bool: ...
