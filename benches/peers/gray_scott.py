"""Fixed steps of Gray-Scott from Python: 2048 x 2048 cells, f64, mirrored edges, one core.

gray_scott.py NAME prints the bytes that it holds while it steps, its times for one evaluation, and samples. Compiling is
not timed. All run CarpenterKennedy4 but SciPy, which lacks that and holds RK45 to a fixed step.
"""

import ctypes
import gc
import os
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", NUMBA_NUM_THREADS="1", JAX_ENABLE_X64="1")
os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
BEGUN = time.perf_counter()

import numpy as np  # noqa: E402

N, STEPS, H = 2048, 3, 0.5
DU, DV, FEED, KILL = 0.16, 0.08, 0.035, 0.06
A = (0.0, -567301805773 / 1357537059087, -2404267990393 / 2016746695238, -3550918686646 / 2091501179385,
     -1275806237668 / 842570457699)
B = (1432997174477 / 9575080441755, 5161836677717 / 13612068292357, 1720146321549 / 2090206949498,
     3134564353537 / 4481467310338, 2277821191437 / 14882151754819)

#: It makes a state with its work arrays, and gives the function that takes the steps and returns both fields.
Contestant = Callable[[], Callable[[], Sequence[Any]]]


def start() -> np.ndarray:
    x = np.empty((2, N, N))
    np.multiply.outer(np.sin(0.05 * np.arange(N)), np.cos(0.07 * np.arange(N)), out=x[1])
    x[1] *= 0.1
    x[1] += 0.2
    np.subtract(0.8, x[1], out=x[0])
    return x


def laplace(padded: Any) -> Any:
    return padded[:-2, 1:-1] + padded[2:, 1:-1] + padded[1:-1, :-2] + padded[1:-1, 2:] - 4 * padded[1:-1, 1:-1]


def slopes(u: Any, v: Any, curve_u: Any, curve_v: Any) -> tuple[Any, Any]:
    reaction = u * v * v
    return DU * curve_u - reaction + FEED * (1 - u), DV * curve_v + reaction - (FEED + KILL) * v


def whole(x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return slopes(*x, *(laplace(np.pad(field, 1, mode="edge")) for field in x))


def ours(steps: int = STEPS) -> Contestant:
    import dsplit

    @dsplit.kernel
    def gray_scott(t: dsplit.Value, u: dsplit.Value, v: dsplit.Value) -> tuple[dsplit.Value, dsplit.Value]:
        return slopes(u, v, *(w[-1, 0] + w[1, 0] + w[0, -1] + w[0, 1] - 4 * w for w in (u, v)))

    # This compiles the kernel.
    dsplit.Integrator(gray_scott, np.zeros((2, 4, 4)), edges="even")

    def make() -> Callable[[], np.ndarray]:
        run = dsplit.Integrator(gray_scott, start(), edges="even", threads=1)
        return lambda: (run.advance(steps * H, step=H), run.state)[1]

    return make


def numpy_loop() -> Contestant:
    def advance(x: np.ndarray, change: np.ndarray) -> np.ndarray:
        for a, b in zip(A * STEPS, B * STEPS, strict=True):
            change *= a
            for field, slope in zip(change, whole(x), strict=True):
                slope *= H
                field += slope
            x += b * change
        return x

    return lambda: with_arguments(advance, start(), np.ones((2, N, N)))


def scipy_rk45() -> Contestant:
    from scipy.integrate import solve_ivp

    def f(t: float, y: np.ndarray) -> np.ndarray:
        return np.stack(whole(y.reshape(2, N, N))).ravel()

    def advance(x: np.ndarray) -> np.ndarray:
        run = solve_ivp(f, (0, STEPS * H), x.ravel(), t_eval=[STEPS * H], first_step=H, max_step=H, rtol=1e3, atol=1e3)
        return run.y.reshape(2, N, N)

    return lambda: with_arguments(advance, start())


def numba_loop() -> Contestant:
    """Clamped indices into arrays without ghost cells are slower."""
    from numba import njit

    @njit("(f8[:, ::1], f8[:, ::1], f8[:, ::1], f8[:, ::1], f8, f8)")
    def stage(u: np.ndarray, v: np.ndarray, du: np.ndarray, dv: np.ndarray, a: float, b: float) -> None:
        for w in u, v:
            w[0], w[N + 1] = w[1], w[N]
        # Each row is updated as soon as nothing reads it, so that a stage is one pass.
        for i in range(1, N + 2):
            if i <= N:
                for w in u, v:
                    w[i, 0], w[i, N + 1] = w[i, 1], w[i, N]
                u0, u1, u2, v0, v1, v2, p, q = u[i - 1], u[i], u[i + 1], v[i - 1], v[i], v[i + 1], du[i], dv[i]
                for j in range(N):
                    x, y = u1[j + 1], v1[j + 1]
                    curve_u = u0[j + 1] + u2[j + 1] + u1[j] + u1[j + 2] - 4 * x
                    curve_v = v0[j + 1] + v2[j + 1] + v1[j] + v1[j + 2] - 4 * y
                    p[j + 1] = a * p[j + 1] + H * (DU * curve_u - x * y * y + FEED * (1 - x))
                    q[j + 1] = a * q[j + 1] + H * (DV * curve_v + x * y * y - (FEED + KILL) * y)
            if i > 1:
                u0, v0, p, q = u[i - 1], v[i - 1], du[i - 1], dv[i - 1]
                for j in range(N + 2):
                    u0[j] += b * p[j]
                    v0[j] += b * q[j]

    def advance(x: np.ndarray, change: np.ndarray) -> np.ndarray:
        for a, b in zip(A * STEPS, B * STEPS, strict=True):
            stage(*x, *change, a, b)
        return x[:, 1:-1, 1:-1]

    return lambda: with_arguments(advance, np.pad(start(), ((0, 0), (1, 1), (1, 1))), np.full((2, N + 2, N + 2), 0.0))


def jax_jit() -> Contestant:
    """The state keeps its ghost cells, as padding it in f is slower and holds more."""
    import jax
    import jax.numpy as jnp

    def mirrored(padded: jax.Array) -> jax.Array:
        padded = padded.at[0].set(padded[1])
        padded = padded.at[-1].set(padded[-2])
        padded = padded.at[:, 0].set(padded[:, 1])
        return padded.at[:, -1].set(padded[:, -2])

    def stage(k: jax.Array, carry: tuple[Any, Any]) -> tuple[Any, Any]:
        x = tuple(map(mirrored, carry[0]))
        f = slopes(*(field[1:-1, 1:-1] for field in x), *map(laplace, x))
        change = tuple(jnp.array(A)[k % 5] * old + H * slope for old, slope in zip(carry[1], f, strict=True))
        return tuple(old + jnp.array(B)[k % 5] * jnp.pad(d, 1) for old, d in zip(x, change, strict=True)), change

    run = jax.jit(lambda x: jax.lax.fori_loop(0, 5 * STEPS, stage, (x, (jnp.zeros((N, N)),) * 2))[0], donate_argnums=0)
    compiled = run.lower((jax.ShapeDtypeStruct((N + 2, N + 2), np.float64),) * 2).compile()

    def advance(x: tuple[jax.Array, ...]) -> list[np.ndarray]:
        return [np.asarray(field)[1:-1, 1:-1] for field in compiled(x)]

    return lambda: with_arguments(advance, jax.block_until_ready(tuple(jnp.array(np.pad(own, 1)) for own in start())))


def with_arguments(function: Callable[..., Any], *arguments: object) -> Callable[[], Any]:
    return lambda: function(*arguments)


def resident(key: str) -> int:
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(1024 * int(line.split()[1]) for line in lines if line.startswith(key))


def measure(make: Contestant, evaluations: int) -> None:
    gc.collect()
    ctypes.CDLL(None).malloc_trim(0)
    bare, times, peak = resident("VmRSS"), list[float](), 0
    while len(times) < 5 and sum(times) < 2:
        advance = make()
        # This forgets the peak of making the state.
        Path("/proc/self/clear_refs").write_text("5")
        begun = time.perf_counter()
        x = advance()
        times.append(time.perf_counter() - begun)
        peak, samples = max(peak, resident("VmHWM")), x[1][::67, ::67].flatten()
        del x, advance
    print(peak - bare, len(times), *(seconds / evaluations for seconds in times), *samples)


if sys.argv[1] == "first-step":
    ours(steps=1)()()
    print(0, 1, time.perf_counter() - BEGUN)
else:
    CONTESTANTS = {"dsplit": ours, "numba": numba_loop, "jax": jax_jit, "numpy": numpy_loop, "scipy": scipy_rk45}
    measure(CONTESTANTS[sys.argv[1]](), 6 * STEPS + 1 if sys.argv[1] == "scipy" else 5 * STEPS)
