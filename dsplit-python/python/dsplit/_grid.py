"""Some kernels on an array: checked, compiled, and described to the native run."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from . import _edges, _machine, _rows
from ._arrays import Floats, Numbers, check_layout, flat
from ._graph import Node, leaves, node, read, substitute
from ._kernel import BoundKernel, Kernel
from ._llvm import Code, compiled
from ._rows import Rows
from ._transpose import transposed
from ._value import KernelError

# The engine's limit. A transpose reads as far as both sides of a reach add up to.
_FARTHEST = 32


@dataclass(frozen=True)
class RowKernel:
    role: str
    fields: int
    reach: tuple[int, int]
    reads_own: bool
    reads_time: bool
    updates: bool
    address: int
    differentiable: bool


def _bound(what: str, f: object) -> BoundKernel:
    if not isinstance(f, Kernel | BoundKernel):
        raise TypeError(f"{what} must be made by `@dsplit.kernel`")
    return f() if isinstance(f, Kernel) else f


def _grid_shape(x: Numbers, fields: int, axes: int | None) -> tuple[int, ...]:
    """A lone field needs no axis of its own."""
    is_bare = fields == 1 and (x.ndim == axes if axes else x.ndim == 1 or x.shape[:1] != (1,))
    shape = x.shape if is_bare else x.shape[1:]
    if (not is_bare and x.shape[:1] != (fields,)) or len(shape) not in ([axes] if axes else [1, 2, 3]):
        cells = ", ".join(["cells"] * axes) if axes else "cells along 1 to 3 axes"
        raise ValueError(
            f"the state has the shape {x.shape}, but the kernel needs ({fields}, {cells}): fields go first"
        )
    return shape


class Grid:
    """The native run reads its attributes by name, as `Description` in `src/grid.rs` lists them."""

    def __init__(
        self,
        x: Numbers,
        f: Kernel | BoundKernel,
        *,
        edges: _edges.Edges | None,
        limiter: Kernel | BoundKernel | None,
        wave_speed: Kernel | BoundKernel | None,
        drift: int | None,
        kick_first: bool,
        sources: Iterable[object],
        receivers: Iterable[object],
    ) -> None:
        self._f = _bound("f", f)
        given = {"limiter": limiter, "wave_speed": wave_speed}
        others = [(what, _bound(what, own)) for what, own in given.items() if own is not None]
        self.names, self._x = self._f.kernel.fields, x
        self.fields, self.kick_first = len(self.names), bool(kick_first)
        counts = {own.kernel._traced.axes for _, own in [("f", self._f), *others]} - {None}
        if len(counts) > 1:
            raise KernelError("the offsets of two kernels differ in their number of axes")
        self.shape = _grid_shape(x, self.fields, next(iter(counts), None))
        self.scalars: list[float] = []
        #: Each array that a kernel reads, by its name.
        self.arrays: list[tuple[str, Floats]] = []

        results, self._places = self._placed(self._f, self.fields)
        self.parameters = len(self.scalars)
        self._stepping = self._divided(results, drift)
        sides = [[own.reach[side] for own in self._stepping] for side in (0, 1)]
        self._span = sum(map(sum, sides)) if drift is None else max(map(sum, zip(*sides, strict=True)))
        rows = [*self._stepping, *(self._other(what, own, drift) for what, own in others)]
        if edges is None and any(any(own.reach) for own in rows):
            raise TypeError('the kernel reads other cells, so it needs `edges`, such as "periodic" or "even"')
        self.edges = _edges.rules("periodic" if edges is None else edges, len(self.shape), self.names)
        self.sources = [self._cell("a source", own) for own in sources]
        self.receivers = [self._cell("a receiver", own) for own in receivers]
        self.has_wave_speed, self._has_limiter = wave_speed is not None, limiter is not None
        self.has_kicks = drift is not None
        self._code: list[Code] = []
        self._transposes: list[int] = []
        self.kernels = [self._row_kernel(own) for own in rows]

    @property
    def coefficients(self) -> list[Floats]:
        return [flat(array) for _, array in self.arrays]

    def _placed(self, bound: BoundKernel, count: int) -> tuple[tuple[Node, ...], dict[str, Node]]:
        """A kernel's results as expressions of the engine's arrays, and the leaf of each parameter."""
        kernel, places = bound.kernel, dict[str, Node]()
        if len(kernel.fields) != self.fields:
            raise KernelError(f"{kernel._name} takes {len(kernel.fields)} fields, but there are {self.fields}")
        if len(results := kernel._traced.results) != count:
            raise KernelError(f"{kernel._name} returns {len(results)} values, where {count} are needed")
        for name, value in bound.parameters.items():
            if not isinstance(value, np.ndarray):
                places[name] = node("scalar", key=len(self.scalars))
                self.scalars.append(value)
                continue
            if value.shape != self.shape:
                raise ValueError(f"`{name}` has the shape {value.shape}, but the grid has {self.shape}")
            check_layout(f"`{name}`", value, (self._x.dtype,))
            if np.may_share_memory(value, self._x):
                raise ValueError(f"`{name}` overlaps the state")
            # Each parameter of f has its own gradient. Other kernels can share its place.
            same = [k for k, (_, own) in enumerate(self.arrays) if own is value and bound is not self._f]
            places[name] = read("coefficients", same[0] if same else len(self.arrays))
            if not same:
                self.arrays.append((name, value))
        contents: dict[Node, Node] = {}

        def place(leaf: Node) -> Node:
            if leaf.op == "stored":
                if (content := _rows.content(leaf)) not in contents:
                    contents[content] = substitute([content], place)[0]
                return read("stored", contents[content], leaf.offset or ())
            if leaf.op == "parameter":
                own = places[str(leaf.key)]
                return own if own.is_uniform else node(own.op, key=own.key, offset=leaf.offset)
            return node("cells", key=leaf.key, offset=leaf.offset) if leaf.op == "field" else leaf

        return substitute(results, place), places

    def _divided(self, results: Sequence[Node], drift: int | None) -> list[Rows]:
        if drift is None:
            if self.kick_first:
                raise TypeError("`kick_first` needs `drift`, the number of fields that drift")
            return _rows.passes(results, self.fields)
        if not 0 < operator.index(drift) < self.fields:
            raise ValueError(f"`drift` is {drift}, but of the {self.fields} fields some must drift and some be kicked")
        return _rows.kicks(results, self.names, drift)

    def _other(self, what: str, bound: BoundKernel, drift: int | None) -> Rows:
        if what == "limiter":
            if drift is not None:
                raise ValueError("kicks and drifts have no stages for a limiter to change")
            return _rows.lone("limiter", self._placed(bound, self.fields)[0], (self.fields, 0))
        rows = _rows.lone("speed", self._placed(bound, 1)[0], (self.fields, 0))
        if any(rows.reach):
            raise KernelError("the kernel of the wave speed may read only its own cell")
        return rows

    def _cell(self, what: str, cell: object) -> list[int]:
        try:
            index = [operator.index(at) for at in (cell if isinstance(cell, Iterable) else [cell])]  # type: ignore[arg-type]
        except TypeError:
            raise TypeError(f"the cell of {what} is a whole number for each axis, and not {cell!r}") from None
        if len(index) != len(self.shape) or not all(-n <= at < n for at, n in zip(index, self.shape, strict=True)):
            raise ValueError(f"{what} at {tuple(index)} is outside the grid, whose shape is {self.shape}")
        return [at % n for at, n in zip(index, self.shape, strict=True)]

    def _compiled(self, results: tuple[Node, ...], updates: bool = False) -> int:
        self._code.append(compiled(_machine.host(), results, self._x.itemsize, len(self.shape), updates))
        return self._code[-1].address

    def _row_kernel(self, rows: Rows) -> RowKernel:
        is_flow = rows.role in ("drift", "kick")
        own, time = (not is_flow or bool(leaves(rows.results, op)) for op in ("passed", "time"))
        updates = rows.role == "derivative"
        address = self._compiled(rows.results, updates)
        differentiable = rows.role not in ("limiter", "speed") and self._obstacle() is None
        return RowKernel(rows.role, len(rows.results), rows.reach, own, time, updates, address, differentiable)

    def _obstacle(self) -> str | None:
        if self._has_limiter:
            return "a run with a limiter has no gradient"
        if self._span > _FARTHEST:
            return f"no gradient: the kernel reaches {self._span} cells below and above, and {_FARTHEST} is the most"
        return None

    def transposes(self) -> list[int]:
        if obstacle := self._obstacle():
            raise ValueError(obstacle)
        counts = len(self.arrays), self.parameters
        self._transposes = self._transposes or [self._compiled(transposed(rows, *counts)) for rows in self._stepping]
        return self._transposes

    def by_name(self, coefficients: Floats, scalars: Floats) -> dict[str, float | Floats]:
        """Sorts the engine's gradients by the parameters of f."""
        arrays = coefficients.reshape(-1, *self.shape)
        return {
            name: float(scalars[_rows.field(leaf)]) if leaf.is_uniform else arrays[_rows.field(leaf)]
            for name, leaf in self._places.items()
        }

    def scalar_calls(self) -> list[str]:
        return sorted({name for code in self._code for name in code.scalar_calls})
