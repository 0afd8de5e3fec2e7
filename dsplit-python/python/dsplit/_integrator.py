"""A run on the user's own array."""

from __future__ import annotations

import math
import operator
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, TypeAlias, Unpack

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import Floats, Numbers, check_finite, check_layout, flat
from ._callbacks import Callbacks, Event, Function, Loss, LossAt, Signal, TraceLoss
from ._edges import Edges
from ._grid import Grid
from ._kernel import BoundKernel, Kernel
from ._pace import Pace, Steps, checked, number
from ._progress import Progress, polled

# A mapping's keys must match exactly, so each kind of cell is listed.
Sources: TypeAlias = (
    Mapping[int, Signal]
    | Mapping[tuple[int], Signal]
    | Mapping[tuple[int, int], Signal]
    | Mapping[tuple[int, int, int], Signal]
    | Mapping[tuple[int, ...], Signal]
)
Path: TypeAlias = str | os.PathLike[str]

_REAL = (np.dtype(np.float64), np.dtype(np.float32))
_COMPLEX = (np.dtype(np.complex128), np.dtype(np.complex64))
_LOST = "The step had overwritten a part of the state. Set the array again and call `restart`, or use `backup=True`."


@dataclass(frozen=True)
class Stats:
    """What a run has taken so far."""

    steps: int
    rejected: int
    evaluations: int


@dataclass(frozen=True, eq=False)
class Trace:
    """What the receivers have recorded, at the start and after each step."""

    times: NDArray[np.float64]
    #: By time, receiver and field.
    cells: NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Gradient:
    """A loss, and its derivatives."""

    loss: float
    #: With respect to the first state.
    state: Floats
    #: With respect to each parameter of the kernel: a number or an array, as that is. Either is typed as `Any`.
    parameters: dict[str, Any]
    #: With respect to what each source has returned, by source, time and field. Stages may share a time.
    sources: Floats
    source_times: NDArray[np.float64]


class Integrator:
    """Steps the array `x` where it lies. You may read and change it between calls.

    `f` is a kernel, or any function `f(t, x)` that returns the derivative of the whole array.

    Args:
        scheme: a name from the catalogue, or the path of a coefficient file.
        time: the time of `x`.
        backup: whether fixed and CFL steps keep a copy of the state, to go back to if one fails. Unless this is given,
            a function of the whole array has one and a kernel has none.

    Only a kernel takes the rest:
        edges: the rules at the ends of the axes.
        limiter: a kernel whose results replace the cell, in each stage and after each step.
        wave_speed: a kernel of one result, the cells that a wave crosses in a unit of time.
        drift: makes the first so many fields drift, and kicks the others. The scheme must be a splitting.
        kick_first: gives the kick the first flow of the splitting.
        sources: for some cells, a function of the time that is added to the derivative of the fields.
        receivers: the cells that `trace` records.
        threads: how many share the tiles. Unless this is given, there is one for each core.
    """

    def __init__(
        self,
        f: Kernel | BoundKernel | Function,
        x: Numbers,
        *,
        scheme: Path = "CarpenterKennedy4",
        time: float = 0.0,
        backup: bool | None = None,
        edges: Edges | None = None,
        limiter: Kernel | BoundKernel | None = None,
        wave_speed: Kernel | BoundKernel | None = None,
        drift: int | None = None,
        kick_first: bool = False,
        sources: Sources | None = None,
        receivers: Iterable[int | Sequence[int]] | NDArray[np.integer[Any]] | None = None,
        threads: int | None = None,
    ) -> None:
        self._x, self._backup = x, None if backup is None else bool(backup)
        self._grid: Grid | None = None
        if isinstance(f, Kernel | BoundKernel):
            check_layout("the state", x, _REAL)
            signals: Mapping[Any, Signal] = sources or {}
            if not all(map(callable, signals.values())):
                raise TypeError("each source must be a function of the time")
            self._grid = Grid(
                x,
                f,
                edges=edges,
                limiter=limiter,
                wave_speed=wave_speed,
                drift=drift,
                kick_first=kick_first,
                sources=signals,
                receivers=() if receivers is None else receivers,
            )
            self._callbacks = Callbacks(x.view(), fields=self._grid.names, signals=list(signals.values()))
        elif callable(f):
            check_layout("the state", x, _REAL + _COMPLEX)
            others = [edges, limiter, wave_speed, drift, kick_first or None, sources, receivers]
            if any(own is not None for own in others) or threads not in (None, 1):
                raise TypeError(
                    "a function of the whole array takes only `scheme`, `time` and `backup`: is it a kernel?"
                )
            self._callbacks, threads = Callbacks(x.view(), function=f), 1
        else:
            raise TypeError(f"f must be a kernel or a function, and not {type(f).__name__}")
        if threads is not None and not 1 <= operator.index(threads) <= 4096:
            raise ValueError(f"there cannot be {threads} threads")
        threads = threads or _cores()
        self._run = _native.Run(scheme_name(scheme), flat(x), self._grid, threads)
        #: The process that has its threads, if it has any.
        self._process = os.getpid() if threads > 1 else None
        self._check_arrays()
        self.restart(time)

    @property
    def state(self) -> NDArray[Any]:
        """The array that was given."""
        return self._x

    @property
    def time(self) -> float:
        """The time that the run has reached."""
        return self._run.time()

    @property
    def stats(self) -> Stats:
        """The steps and the evaluations so far."""
        return Stats(*self._run.counts())

    @property
    def trace(self) -> Trace:
        """A copy of what the receivers have recorded."""
        if self._grid is None or not self._grid.receivers:
            raise ValueError("there is no trace, as the integrator has no `receivers`")
        times, cells = self._run.trace()
        return Trace(times, cells.reshape(len(times), len(self._grid.receivers), self._grid.fields))

    def restart(self, time: float) -> None:
        """Takes the array as a new state at this time. Error control and the trace start afresh."""
        if math.isinf(time := number("time", time)):
            raise ValueError("the time must be finite")
        self._run.restart(time)

    def advance(
        self,
        end: float,
        *,
        events: Iterable[Event | Callable[[float, NDArray[Any]], float]] = (),
        progress: Progress = False,
        **pace: Unpack[Pace],
    ) -> int | None:
        """Steps to `end` exactly, forwards or backwards. Returns the number of the event that has stopped it, if any.

        Ctrl-C stops it between two steps, so that the array is the state at `time`.
        """
        given = [events] if isinstance(events, Event) or callable(events) else events
        watched = [own if isinstance(own, Event) else Event(own) for own in given]
        end, steps = self._end(end, may_be_infinite=bool(watched)), self._steps(pace)
        with self._call(), polled(progress, self.time, end) as poll:
            callbacks = replace(self._callbacks, events=watched, poll=poll)
            stopped = self._run.advance(callbacks, end, steps, [own.direction for own in watched])
            poll(self.time, None)
            return stopped

    def samples(self, times: Iterable[float], **pace: Unpack[Pace]) -> Iterator[tuple[float, NDArray[Any]]]:
        """Lands a step on each of the times, and gives that with the state. The state is not copied."""
        for time in times:
            self.advance(time, **pace)
            yield self.time, self._x

    def gradient(
        self,
        end: float,
        *,
        loss: Loss | None = None,
        loss_at: tuple[Iterable[float], LossAt] | None = None,
        trace_loss: TraceLoss | None = None,
        snapshots: int = 10,
        progress: Progress = False,
        **pace: Unpack[Pace],
    ) -> Gradient:
        """The exact gradient of a run from now to `end`. The run and its array are left as they were.

        Each loss returns its value, and its derivative with respect to the array that it is given. They add up.

        Args:
            loss: `loss(x)`, of the last state.
            loss_at: some times in increasing order, and `loss(t, x)` of the state at each.
            trace_loss: `loss(times, cells)`, of what the receivers record.
            snapshots: the copies of the state that it may hold. With fewer it repeats more steps. Kicks and drifts
                without damping can do with 0.
        """
        if self._grid is None:
            raise TypeError("only a kernel has a gradient, and f is a function of the whole array")
        if loss is None and loss_at is None and trace_loss is None:
            raise TypeError("a gradient needs `loss`, `loss_at` or `trace_loss`")
        if trace_loss is not None and not self._grid.receivers:
            raise ValueError("`trace_loss` needs an integrator with `receivers`")
        if operator.index(snapshots) < 0:
            raise ValueError(f"there cannot be {snapshots} snapshots")
        if loss_at is not None and not (isinstance(loss_at, tuple | list) and len(loss_at) == 2):
            raise TypeError("`loss_at` is a pair: the times, and a function of the time and the state")
        times, of_times = ([number("loss_at", t) for t in loss_at[0]], loss_at[1]) if loss_at else ([], None)
        end, steps = self._end(end), self._steps(pace)
        self._run.set_transposes(self._grid.transposes())
        with self._call(), polled(progress, self.time, end) as poll:
            callbacks = replace(self._callbacks, of_last=loss, of_times=of_times, of_trace=trace_loss, poll=poll)
            losses = loss is not None, times, trace_loss is not None
            value, tables = self._run.gradient(callbacks, end, steps, snapshots, losses)
            poll(end, 1.0)
        [state], _, [coefficients], [scalars], [source_times], sources = tables
        by_source = np.array(sources, state.dtype).reshape(len(sources), len(source_times), self._grid.fields)
        parameters = self._grid.by_name(coefficients, scalars)
        return Gradient(value, state.reshape(self._callbacks.x.shape), parameters, by_source, source_times)

    def plan(self, **pace: Unpack[Pace]) -> str:
        """How the run will cross memory at this pace, how many states it will hold, and any reason that it is slow."""
        steps = self._steps(pace)
        with self._call():
            text = self._run.plan(self._callbacks, steps)
        if self._grid is not None and (names := self._grid.scalar_calls()):
            text += (
                f"\nThis system has no vector version of {', '.join(names)}, so each is called for one cell at a time."
            )
        return text

    def write_checkpoint(self, path: Path) -> None:
        """Writes the state, with all that the run remembers. Any older file is replaced whole or not at all."""
        with self._call():
            self._run.checkpoint(self._callbacks, os.fspath(path), True)

    def read_checkpoint(self, path: Path) -> None:
        """Goes on from a checkpoint, bit for bit. Make the integrator as it was first made, with any finite state."""
        self._check_usable()
        self._run.checkpoint(self._callbacks, os.fspath(path), False)

    def _end(self, end: float, may_be_infinite: bool = False) -> float:
        if math.isinf(end := number("end", end)) and not may_be_infinite:
            raise ValueError("the end is infinite, and there is no event to stop the run")
        return end

    def _steps(self, pace: Pace) -> Steps:
        steps = checked(pace, self._backup)
        if steps.cfl is not None and (self._grid is None or not self._grid.has_wave_speed):
            raise ValueError("`cfl` needs a kernel, and an integrator with a `wave_speed`")
        if steps.cfl is None and steps.step is None and self._grid is not None and self._grid.has_kicks:
            raise ValueError("kicks and drifts have no error control: give `step` or `cfl`")
        return steps

    def _check_usable(self) -> None:
        if self._process not in (None, os.getpid()):
            raise RuntimeError("the integrator's threads have not survived a fork: make it in this process")
        if not self._x.flags.writeable:
            raise ValueError("the state is read-only, but it is stepped where it lies")

    def _check_arrays(self) -> None:
        self._check_usable()
        check_finite("the state", self._x)
        for name, array in self._grid.arrays if self._grid else ():
            check_finite(f"`{name}`", array)

    @contextmanager
    def _call(self) -> Iterator[None]:
        if self._run.is_lost():
            raise _native.StepError(f"An earlier call has failed. {_LOST}")
        self._check_arrays()
        try:
            yield
        except BaseException as error:
            is_broken = isinstance(error, _native.StepError) and _native.first_not_finite(flat(self._x)) is not None
            if is_broken or self._run.is_lost():
                error.add_note(_LOST)
            raise


def scheme_name(scheme: Path) -> str:
    """The native run takes anything with a dot or a slash for a path."""
    if not isinstance(scheme, str | os.PathLike):
        raise TypeError(f"a scheme is a name or the path of a coefficient file, and not {type(scheme).__name__}")
    return scheme if isinstance(scheme, str) else os.path.abspath(scheme)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
