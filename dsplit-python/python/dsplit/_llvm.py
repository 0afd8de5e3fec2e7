"""A graph as a row kernel in LLVM's language.

The loop is written in vectors, so it is vectorised whatever the kernel does. Nothing is reordered or fused, so a cell's
arithmetic rounds as NumPy's does.
"""

from __future__ import annotations

import struct
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from ._graph import Node, ordered
from ._machine import Machine

# These mirror `dsplit_view` and `dsplit_row` of `dsplit.h`.
_TYPES = """\
%view = type { ptr, i64, i64, ptr, i32, i32, i32 }
%row = type { i64, [3 x i64], double, %view, %view, %view, ptr, i64, i32, i32, ptr, %view, i32,
              ptr, i64, ptr, i64, double, double }
"""
_LENGTH, _TIME, _KEEP, _GAIN = 0, 2, 17, 18
_VIEWS = {"cells": 3, "coefficients": 4, "passed": 5, "weights": 11}
_RESULT, _OLD, _BASE = 6, 13, 15

_INSTRUCTIONS = {
    **{op: f"f{op}" for op in ("add", "sub", "mul", "div")},
    **{op: op for op in ("and", "or", "xor")},
    **{"lt": "fcmp olt", "le": "fcmp ole", "eq": "fcmp oeq", "ne": "fcmp une"},
}
_INTRINSICS = frozenset({"sqrt", "fabs", "floor", "ceil", "trunc", "rint", "copysign"})


@dataclass(frozen=True)
class Code:
    address: int
    engine: object
    #: The functions that it calls for one cell at a time.
    scalar_calls: frozenset[str]


class _Writer:
    def __init__(self, machine: Machine, bytes: int, axes: int) -> None:
        self.machine, self.bytes, self.axes = machine, bytes, axes
        self.lanes = machine.vector_bytes // bytes
        self.number = "float" if bytes == 4 else "double"
        self.vector, self.mask = f"<{self.lanes} x {self.number}>", f"<{self.lanes} x i1>"
        self.suffix = f"v{self.lanes}f{8 * bytes}"
        self.lines: list[str] = []
        self.declarations: dict[str, None] = {}
        self.scalar_calls: set[str] = set()

    def put(self, instruction: str) -> str:
        name = f"%v{len(self.lines)}"
        self.lines.append(f"{name} = {instruction}")
        return name

    def call(self, kind: str, function: str, *arguments: tuple[str, str]) -> str:
        if function.startswith("@"):
            self.declarations[f"declare {kind} {function}({', '.join(own for own, _ in arguments)})"] = None
        return f"call {kind} {function}({', '.join(map(' '.join, arguments))})"

    def member(self, kind: str, *path: int) -> str:
        address = self.put("getelementptr %row, ptr %row, i32 0" + "".join(f", i32 {k}" for k in path))
        return self.put(f"load {kind}, ptr {address}")

    def moved(self, pointer: str, numbers: str, times: int = 1) -> str:
        return self.put(f"getelementptr {self.number}, ptr {pointer}, i64 {self.put(f'mul i64 {numbers}, {times}')}")

    def splat(self, kind: str, value: str) -> str:
        vector = f"<{self.lanes} x {kind}>"
        first = self.put(f"insertelement {vector} poison, {kind} {value}, i32 0")
        return self.put(f"shufflevector {vector} {first}, {vector} poison, <{self.lanes} x i32> zeroinitializer")

    def spread(self, double: str) -> str:
        return self.splat(self.number, self.put(f"fptrunc double {double} to float") if self.bytes == 4 else double)

    def start_of(self, leaf: Node) -> str:
        """Where the row of an array's leaf starts."""
        assert isinstance(leaf.key, int)
        view, (*slower, along) = _VIEWS[leaf.op], leaf.offset or (0,) * self.axes
        slowest, middle = [*slower, 0, 0][:2]
        plane = self.put(f"getelementptr i64, ptr {self.member('ptr', view, 3)}, i64 {slowest}")
        start = self.moved(self.member("ptr", view, 0), self.member("i64", view, 1), leaf.key)
        start = self.moved(self.moved(start, self.put(f"load i64, ptr {plane}")), self.member("i64", view, 2), middle)
        return self.moved(start, str(along))

    def library(self, name: str, arguments: Sequence[str]) -> str:
        """One of the system's functions, on vectors."""
        if address := self.machine.vector_function(name, len(arguments), self.bytes):
            function = f"inttoptr (i64 {address} to ptr)"
            return self.put(self.call(self.vector, function, *((self.vector, own) for own in arguments)))
        self.scalar_calls.add(name)
        result = "poison"
        for lane in range(self.lanes):
            each = [(self.number, self.put(f"extractelement {self.vector} {own}, i32 {lane}")) for own in arguments]
            value = self.put(self.call(self.number, f"@{name}{'f' * (self.bytes == 4)}", *each))
            result = self.put(f"insertelement {self.vector} {result}, {self.number} {value}, i32 {lane}")
        return result

    def operation(self, own: Node, arguments: Sequence[str]) -> str:
        """What is the same in all cells is computed once, and in double precision, as Python would."""
        number, mask, suffix = ("double", "i1", "f64") if own.is_uniform else (self.vector, self.mask, self.suffix)
        typed = [(mask if arg.is_mask else number, name) for arg, name in zip(own.args, arguments, strict=True)]
        if own.op in _INSTRUCTIONS:
            return self.put(f"{_INSTRUCTIONS[own.op]} {typed[0][0]} {', '.join(arguments)}")
        if own.op in ("neg", "where"):
            return self.put(f"{'fneg' if own.op == 'neg' else 'select'} {', '.join(map(' '.join, typed))}")
        if own.op in _INTRINSICS:
            return self.put(self.call(number, f"@llvm.{own.op}.{suffix}", *typed))
        return self.put(self.call(number, f"@{own.op}", *typed)) if own.is_uniform else self.library(own.op, arguments)

    def uniform(self, own: Node, known: dict[Node, str]) -> str:
        if own.op == "constant":
            return "0x" + struct.pack(">d", own.constant).hex()
        if own.op == "time":
            return self.member("double", _TIME)
        if own.op == "scalar":
            return self.put(f"load double, ptr {self.put(f'getelementptr double, ptr %scalars, i64 {own.key}')}")
        return self.operation(own, [known[arg] for arg in own.args])

    def load(self, start: str, cell: str, mask: str | None) -> str:
        address = self.moved(start, cell)
        if mask is None:
            return self.put(f"load {self.vector}, ptr {address}, align {self.bytes}")
        arguments = ("ptr", address), ("i32", str(self.bytes)), (self.mask, mask), (self.vector, "zeroinitializer")
        return self.put(self.call(self.vector, f"@llvm.masked.load.{self.suffix}.p0", *arguments))

    def store(self, value: str, start: str, cell: str, mask: str | None) -> None:
        address = self.moved(start, cell)
        if mask is None:
            self.lines.append(f"store {self.vector} {value}, ptr {address}, align {self.bytes}")
        else:
            arguments = (self.vector, value), ("ptr", address), ("i32", str(self.bytes)), (self.mask, mask)
            self.lines.append(self.call("void", f"@llvm.masked.store.{self.suffix}.p0", *arguments))

    def kernel(self, results: Sequence[Node], updates: bool) -> str:
        nodes, lanes = ordered(results), self.lanes
        scalars: dict[Node, str] = {}
        for own in nodes:
            if own.is_uniform:
                scalars[own] = self.uniform(own, scalars)
        spread = {own: self.splat("i1", name) if own.is_mask else self.spread(name) for own, name in scalars.items()}
        starts = {own: self.start_of(own) for own in nodes if own.op in _VIEWS}
        result, old, base = (
            [self.moved(self.member("ptr", place), self.member("i64", place + 1), k) for k in range(len(results))]
            for place in (_RESULT, _OLD, _BASE)
        )
        keep, gain = (self.spread(self.member("double", place)) for place in (_KEEP, _GAIN))

        def cells(cell: str, mask: str | None) -> None:
            values = dict(spread)
            for own in nodes:
                if own in starts:
                    values[own] = self.load(starts[own], cell, mask)
                elif not own.is_uniform:
                    values[own] = self.operation(own, [values[arg] for arg in own.args])
            for k, value in enumerate(values[own] for own in results):
                if updates:
                    was, other = self.load(old[k], cell, mask), self.load(base[k], cell, mask)
                    kept = self.put(f"fmul {self.vector} {self.put(f'fsub {self.vector} {was}, {other}')}, {keep}")
                    gained = self.put(f"fmul {self.vector} {value}, {gain}")
                    value = self.put(f"fadd {self.vector} {self.put(f'fadd {self.vector} {kept}, {other}')}, {gained}")
                self.store(value, result[k], cell, mask)

        length = self.member("i64", _LENGTH)
        whole, rest = self.put(f"and i64 {length}, {-lanes}"), self.put(f"and i64 {length}, {lanes - 1}")
        self.lines += [f"br i1 {self.put(f'icmp eq i64 {whole}, 0')}, label %after, label %loop", "loop:"]
        self.lines.append("%cell = phi i64 [0, %entry], [%next, %loop]")
        cells("%cell", None)
        self.lines.append(f"%next = add nuw nsw i64 %cell, {lanes}")
        self.lines += [f"br i1 {self.put(f'icmp eq i64 %next, {whole}')}, label %after, label %loop", "after:"]
        self.lines += [f"br i1 {self.put(f'icmp eq i64 {rest}, 0')}, label %done, label %tail", "tail:"]
        steps = ", ".join(f"i32 {lane}" for lane in range(lanes))
        count = self.splat("i32", self.put(f"trunc i64 {rest} to i32"))
        cells(whole, self.put(f"icmp ult <{lanes} x i32> <{steps}>, {count}"))
        head = "define i32 @kernel(ptr %row, ptr %scalars) nounwind {\nentry:"
        return "\n".join([_TYPES, *self.declarations, head, *self.lines, "br label %done\ndone:\nret i32 0\n}"])


@lru_cache(maxsize=256)
def compiled(machine: Machine, results: tuple[Node, ...], bytes: int, axes: int, updates: bool) -> Code:
    """A kernel for numbers of so many bytes. One that `updates` gives its results as `dsplit_put` does."""
    writer = _Writer(machine, bytes, axes)
    address, engine = machine.compile(writer.kernel(results, updates))
    return Code(address, engine, frozenset(writer.scalar_calls))
