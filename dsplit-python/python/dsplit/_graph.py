"""The graph of a kernel. Equal expressions are one node, so each is computed once."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias
from weakref import WeakValueDictionary

#: Cells along each axis. The cell itself is `()`, on any number of axes.
Offset: TypeAlias = tuple[int, ...]

#: The leaves that differ from cell to cell. A traced kernel has the first three, and a row kernel the rest.
Array: TypeAlias = Literal["field", "parameter", "stored", "cells", "coefficients", "passed", "weights"]

COMPARISONS = frozenset({"lt", "le", "eq", "ne"})
LOGICAL = frozenset({"and", "or", "xor"})


@dataclass(frozen=True, eq=False, slots=True, weakref_slot=True)
class Node:
    op: str
    args: tuple[Node, ...]
    #: Which leaf it is: a number, a name, the digits of a constant, or what a pass stores.
    key: int | str | Node | None
    #: Only the leaf of an array has one.
    offset: Offset | None
    is_mask: bool
    #: Whether it is the same in every cell.
    is_uniform: bool

    @property
    def constant(self) -> float | None:
        return float.fromhex(self.key) if self.op == "constant" and isinstance(self.key, str) else None


_NODES: WeakValueDictionary[tuple[object, ...], Node] = WeakValueDictionary()


def node(op: str, *args: Node, key: int | str | Node | None = None, offset: Offset | None = None) -> Node:
    found = _NODES.get(identity := (op, args, key, offset))
    if found is None:
        is_uniform = offset is None and all(arg.is_uniform for arg in args)
        found = _NODES[identity] = Node(op, args, key, offset, op in COMPARISONS or op in LOGICAL, is_uniform)
    return found


def constant(value: float) -> Node:
    return node("constant", key=float(value).hex())


def read(array: Array, key: int | str | Node, offset: Offset = ()) -> Node:
    return node(array, key=key, offset=offset)


ZERO, ONE, TIME = constant(0), constant(1), node("time")


def ordered(roots: Iterable[Node]) -> list[Node]:
    """All nodes that the roots depend on, each after its arguments. A graph may be too deep for recursion."""
    done: dict[Node, None] = {}
    stack = list(roots)[::-1]
    while stack:
        missing = [arg for arg in stack[-1].args if arg not in done]
        if missing:
            stack += missing[::-1]
        else:
            done[stack.pop()] = None
    return list(done)


def leaves(roots: Iterable[Node], *ops: str) -> list[Node]:
    return [own for own in ordered(roots) if own.op in ops]


def substitute(roots: Sequence[Node], replace: Callable[[Node], Node]) -> tuple[Node, ...]:
    """The same expressions of other leaves."""
    new: dict[Node, Node] = {}
    for own in ordered(roots):
        new[own] = node(own.op, *(new[arg] for arg in own.args)) if own.args else replace(own)
    return tuple(new[root] for root in roots)


def shift(root: Node, by: Offset) -> Node:
    """The value that an expression has in the cell which is so far off."""

    def moved(leaf: Node) -> Node:
        if leaf.offset is None:
            return leaf
        offset = tuple(a + b for a, b in zip(leaf.offset, by, strict=True)) if leaf.offset else by
        return node(leaf.op, key=leaf.key, offset=offset if any(offset) else ())

    return substitute([root], moved)[0] if any(by) else root


def reach(reads: Iterable[Node]) -> tuple[int, int]:
    """The most cells that these leaves lie below and above, along any axis."""
    steps = [0, *(step for leaf in reads for step in leaf.offset or ())]
    return -min(steps), max(steps)
