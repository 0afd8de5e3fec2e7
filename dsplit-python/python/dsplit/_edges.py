"""The rules at the edges of a grid. Lengths are in cells, and a slope is along the outward normal."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass
from typing import Literal, TypeAlias


@dataclass(frozen=True)
class Dirichlet:
    """This value at the face."""

    value: float


@dataclass(frozen=True)
class Neumann:
    """This slope at the face."""

    slope: float


@dataclass(frozen=True)
class Robin:
    """`a * value + b * slope = c` at the face."""

    a: float
    b: float
    c: float


@dataclass(frozen=True)
class Extrapolate:
    """The polynomial of this degree through the nearest cells."""

    degree: int


Rule: TypeAlias = Literal["even", "odd"] | Dirichlet | Neumann | Robin | Extrapolate
#: One rule for all fields, or one for each by its name.
End: TypeAlias = Rule | Mapping[str, Rule]
#: The same at both ends, or the low end and the high one.
Axis: TypeAlias = Literal["periodic"] | End | tuple[End, End]
#: The same for all axes, or a list of one for each.
Edges: TypeAlias = Literal["periodic"] | End | Sequence[Axis]

NamedRule: TypeAlias = tuple[str, tuple[float, ...]]


def _rule(rule: object) -> NamedRule:
    if isinstance(rule, str) and rule in ("even", "odd"):
        return rule, ()
    if isinstance(rule, str) and rule == "periodic":
        raise ValueError("an axis is periodic at both ends and in all fields, or not at all")
    if not isinstance(rule, Dirichlet | Neumann | Robin | Extrapolate):
        raise ValueError(
            f'{rule!r} is not a rule for the edges: there are "periodic", "even" and "odd", '
            "and dsplit.Dirichlet, Neumann, Robin and Extrapolate"
        )
    numbers = tuple(map(float, astuple(rule)))
    if not all(map(math.isfinite, numbers)) or (isinstance(rule, Extrapolate) and rule.degree not in range(256)):
        raise ValueError(f"{rule} is no rule: its numbers must be finite, and a degree a small whole number")
    return type(rule).__name__.lower(), numbers


def _end(end: object, fields: Sequence[str]) -> list[NamedRule]:
    if not isinstance(end, Mapping):
        return [_rule(end)] * len(fields)
    if set(end) != set(fields):
        raise ValueError(f"the edges have rules for {list(end)}, but the fields are {list(fields)}")
    return [_rule(end[name]) for name in fields]


def _axis(axis: object, fields: Sequence[str]) -> list[list[NamedRule]] | None:
    ends = list(axis) if isinstance(axis, tuple | list) else [axis, axis]
    if len(ends) != 2:
        raise ValueError(f"an axis has two ends, but has been given {len(ends)} rules")
    return None if ends == ["periodic"] * 2 else [_end(end, fields) for end in ends]


def rules(edges: Edges, axes: int, fields: Sequence[str]) -> list[list[list[NamedRule]] | None]:
    """For each axis, the rule of each field at each end. A periodic axis has none."""
    each = list(edges) if isinstance(edges, tuple | list) else [edges] * axes
    if len(each) != axes:
        raise ValueError(
            f"a list of edges has one entry for each of the {axes} axes, and not {len(each)}: "
            "the two ends of an axis are a pair within it"
        )
    return [_axis(axis, fields) for axis in each]
