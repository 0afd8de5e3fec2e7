"""A traced kernel, divided into the row kernels that the engine runs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from ._graph import Node, leaves, reach, read, shift, substitute
from ._value import KernelError

Role: TypeAlias = Literal["pass", "derivative", "drift", "kick", "limiter", "speed"]


@dataclass(frozen=True)
class Rows:
    role: Role
    #: Expressions of `cells`, `coefficients`, `passed`, the scalars and the time.
    results: tuple[Node, ...]
    #: That of a pass is counted from the pass before.
    reach: tuple[int, int]
    #: The fields that it has as `cells`, and as `passed`.
    inputs: tuple[int, int]


def content(leaf: Node) -> Node:
    """What a pass stores."""
    assert isinstance(leaf.key, Node)
    return leaf.key


def field(leaf: Node) -> int:
    assert isinstance(leaf.key, int)
    return leaf.key


def inlined(results: Sequence[Node]) -> tuple[Node, ...]:
    """The same results without passes."""
    while leaves(results, "stored"):
        results = substitute(results, lambda own: shift(content(own), own.offset or ()) if own.op == "stored" else own)
    return tuple(results)


def _depth(root: Node, known: dict[Node, int]) -> int:
    """The passes that must come before an expression."""
    if root not in known:
        known[root] = max((1 + _depth(content(leaf), known) for leaf in leaves([root], "stored")), default=0)
    return known[root]


def _reading(results: Sequence[Node], passed: Sequence[Node]) -> tuple[Node, ...]:
    """The same results, after a pass that gives these."""
    return substitute(
        results, lambda own: read("passed", passed.index(content(own)), own.offset or ()) if own.op == "stored" else own
    )


def passes(results: Sequence[Node], fields: int) -> list[Rows]:
    """The passes and then the derivative. A pass reads only the one before, so each hands on what later ones need."""
    known: dict[Node, int] = {}
    chain = [tuple(results)]
    for depth in reversed(range(max(_depth(root, known) for root in results))):
        wanted = list(dict.fromkeys(map(content, leaves(chain[0], "stored"))))
        chain[0] = _reading(chain[0], wanted)
        chain.insert(0, tuple(own if _depth(own, known) == depth else read("stored", own) for own in wanted))
    found: list[Rows] = []
    low, high = 0, 0
    for own in chain:
        near, far = reach(leaves(own, "passed")), reach(leaves(own, "cells", "coefficients"))
        more = max(near[0], far[0] - low), max(near[1], far[1] - high)
        role: Role = "derivative" if len(found) + 1 == len(chain) else "pass"
        found.append(Rows(role, own, more, (fields, len(found[-1].results) if found else 0)))
        low, high = low + more[0], high + more[1]
    return found


def lone(role: Role, results: Sequence[Node], inputs: tuple[int, int]) -> Rows:
    results = inlined(results)
    return Rows(role, results, reach(leaves(results, "cells", "coefficients")), inputs)


def kicks(results: Sequence[Node], names: Sequence[str], drifting: int) -> list[Rows]:
    """The drift of the first so many fields, and the kick of the rest."""

    def flow(role: Role, own: range, other: range) -> Rows:
        def placed(leaf: Node) -> Node:
            if leaf.op != "cells":
                return leaf
            if field(leaf) in other:
                return read("cells", field(leaf) - other.start, leaf.offset or ())
            if leaf.offset:
                raise KernelError(
                    f"the {role} steps `{names[field(leaf)]}`, so it may read that only in its own cell, "
                    f"and not at {list(leaf.offset)}"
                )
            return read("passed", field(leaf) - own.start)

        return lone(role, substitute(inlined(results[own.start : own.stop]), placed), (len(other), len(own)))

    first, rest = range(drifting), range(drifting, len(names))
    return [flow("drift", first, rest), flow("kick", rest, first)]
