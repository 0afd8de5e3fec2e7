"""How a run chooses its steps."""

import math
from dataclasses import dataclass
from numbers import Real
from typing import TypedDict


class Pace(TypedDict, total=False):
    """The keywords that choose steps. Give `step`, `cfl`, or one or both of the tolerances."""

    #: Steps of this size.
    step: float
    #: Steps in which the fastest wave crosses so many cells. It needs the integrator's `wave_speed`.
    cfl: float
    #: Steps that keep each error below `atol + rtol * abs(x)`. One that is left out equals the other.
    rtol: float
    atol: float
    #: Bounds on steps that are not fixed.
    first_step: float
    min_step: float
    max_step: float


@dataclass(frozen=True)
class Steps:
    """A pace that has been checked, as the native run reads it."""

    step: float | None
    cfl: float | None
    rtol: float
    atol: float
    bounds: list[float | None]
    backup: bool | None


def number(name: str, value: object) -> float:
    if not isinstance(value, Real):
        raise TypeError(f"`{name}` must be a real number, and not {type(value).__name__}")
    if math.isnan(value):
        raise ValueError(f"`{name}` is NaN")
    return float(value)


def checked(pace: Pace, backup: bool | None) -> Steps:
    given: dict[str, float] = {}
    for name, value in pace.items():
        if name not in Pace.__annotations__:
            raise TypeError(f"`{name}` is not a keyword of this call: steps are chosen by {list(Pace.__annotations__)}")
        size = number(name, value)
        if (name, size) in (("max_step", math.inf), ("min_step", 0)):
            continue
        given[name] = abs(size) if name == "step" else size
        if not (0 < given[name] < math.inf or (size == 0 and name in ("rtol", "atol"))):
            raise ValueError(f"`{name}` must be positive and finite, and not {size}")
    rtol, atol = given.get("rtol", given.get("atol")), given.get("atol", given.get("rtol"))
    if [given.get("step"), given.get("cfl"), rtol].count(None) != 2:
        raise TypeError("choose steps in just one way: by `step=`, by `cfl=`, or by `rtol=` and `atol=`")
    if rtol == atol == 0:
        raise ValueError("`rtol` and `atol` cannot both be 0")
    bounds = [given.get(name) for name in ("first_step", "min_step", "max_step")]
    if "step" in given and any(bounds):
        raise TypeError("fixed steps take no `first_step`, `min_step` or `max_step`")
    return Steps(given.get("step"), given.get("cfl"), rtol or 0.0, atol or 0.0, bounds, backup)
