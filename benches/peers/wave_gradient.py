"""The gradient of a periodic 2-D wave with respect to its speeds, by diffrax on one core.

wave_gradient.py SNAPSHOTS STENCIL prints its figures. The stencil is `roll` or `pad`, and compiling is not timed.
"""
import os
import resource
import sys
import time

os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
os.environ["JAX_ENABLE_X64"] = "1"

import diffrax  # noqa: E402
import jax  # noqa: E402
import jax.numpy as jnp  # noqa: E402
import numpy as np  # noqa: E402

SIDE, STEPS, STEP = 256, 500, 0.5
A = [0, -567301805773 / 1357537059087, -2404267990393 / 2016746695238, -3550918686646 / 2091501179385, -1275806237668 / 842570457699]
B = [1432997174477 / 9575080441755, 5161836677717 / 13612068292357, 1720146321549 / 2090206949498, 3134564353537 / 4481467310338, 2277821191437 / 14882151754819]


def butcher() -> diffrax.ButcherTableau:
    increment, stages = np.zeros(5), [np.zeros(5)]
    for a, b, slope in zip(A, B, np.eye(5)):
        increment = a * increment + slope
        stages.append(stages[-1] + b * increment)
    lower = tuple(stage[:k] for k, stage in enumerate(stages[1:5], 1))
    return diffrax.ButcherTableau(c=np.array([row.sum() for row in lower]), b_sol=stages[5], b_error=np.zeros(5), a_lower=lower)


class CarpenterKennedy4(diffrax.AbstractERK):
    tableau = butcher()

    @staticmethod
    def interpolation_cls(*, k: object, **ends: object) -> diffrax.LocalLinearInterpolation:
        return diffrax.LocalLinearInterpolation(**ends)

    def order(self, terms: object) -> int:
        return 4


def wave(t: jax.Array, x: tuple[jax.Array, jax.Array], speed: jax.Array) -> tuple[jax.Array, jax.Array]:
    u, v = x
    if sys.argv[2] == "pad":
        wide = jnp.pad(u, 1, mode="wrap")
        around = wide[:-2, 1:-1] + wide[2:, 1:-1] + wide[1:-1, :-2] + wide[1:-1, 2:]
    else:
        around = sum(jnp.roll(u, shift, axis) for axis in (0, 1) for shift in (1, -1))
    return v, speed * speed * (around - 4 * u)


def loss(speed: jax.Array, start: tuple[jax.Array, jax.Array]) -> jax.Array:
    adjoint = diffrax.RecursiveCheckpointAdjoint(int(sys.argv[1]))
    run = diffrax.diffeqsolve(diffrax.ODETerm(wave), CarpenterKennedy4(), 0.0, STEPS * STEP, STEP, start, speed, adjoint=adjoint, max_steps=STEPS)
    return 0.5 * jnp.sum(run.ys[0] ** 2)


i, j = jnp.indices((SIDE, SIDE))
speeds = 1 + 0.2 * jnp.sin(2 * np.pi / SIDE * i) * jnp.cos(4 * np.pi / SIDE * j)
pulse = jnp.exp(-((i - 100) ** 2 + (j - 140) ** 2) / 50), jnp.zeros((SIDE, SIDE))
gradient = jax.jit(jax.grad(loss)).lower(speeds, pulse).compile()
times = []
for _ in range(2):
    begun = time.perf_counter()
    found = np.asarray(gradient(speeds, pulse)).ravel()
    times.append(time.perf_counter() - begun)
print(1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, len(times), *times, *found[(SIDE * SIDE - 1) * np.arange(1001) // 1000])
