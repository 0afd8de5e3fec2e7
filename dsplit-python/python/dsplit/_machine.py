"""This processor: its vectors, its library of functions, and LLVM's compiler for it."""

from __future__ import annotations

import ctypes
import platform
import threading
from dataclasses import dataclass
from functools import cache

import llvmlite.binding as llvm

# All modules share one context of LLVM's.
_COMPILING = threading.Lock()


@dataclass(frozen=True)
class Machine:
    processor: str
    features: str
    vector_bytes: int

    def vector_function(self, name: str, arguments: int, bytes: int) -> int | None:
        """The address of glibc's version of a function for whole vectors, if there is one."""
        letter = "n" if platform.machine() == "aarch64" else {16: "b", 32: "d", 64: "e"}[self.vector_bytes]
        symbol = f"_ZGV{letter}N{self.vector_bytes // bytes}{'v' * arguments}_{name}{'f' * (bytes == 4)}"
        function = getattr(_vector_library(), symbol, None)
        return None if function is None else ctypes.cast(function, ctypes.c_void_p).value

    def compile(self, source: str) -> tuple[int, object]:
        """The address of the function `kernel`, and what keeps its code alive."""
        with _COMPILING:
            module = llvm.parse_assembly(source)
            module.triple = llvm.get_process_triple()
            module.verify()
            target = llvm.Target.from_triple(module.triple)
            engine = llvm.create_mcjit_compiler(
                module, target.create_target_machine(self.processor, self.features, opt=2, jit=True)
            )
            engine.finalize_object()
            return engine.get_function_address("kernel"), engine


@cache
def _vector_library() -> ctypes.CDLL | None:
    try:
        return ctypes.CDLL("libmvec.so.1")
    except OSError:
        return None


@cache
def host() -> Machine:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    features = llvm.get_host_cpu_features()
    vector_bytes = 64 if features.get("avx512f") else 32 if features.get("avx2") else 16
    return Machine(llvm.get_host_cpu_name(), features.flatten(), vector_bytes)
