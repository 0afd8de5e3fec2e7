"""Leapfrog with a stencil of radius 4 under Devito, on one thread: seismic.py SAMPLES STEPS.

It is Devito's usual operator on three levels of time. Its optimisations are on, and the fastest of twelve
block shapes is found before the timed steps.
"""

import resource
import sys

import numpy as np
from devito import Eq, Function, Grid, Operator, TimeFunction, configuration

configuration["log-level"] = "ERROR"
configuration["language"] = "C"
SHAPE, STEP = (384, 256, 256), 0.3
WEIGHTS = [-205 / 72, 8 / 5, -1 / 5, 8 / 315, -1 / 560]


def waves(lengths: list[int], phase: float) -> tuple[np.ndarray, ...]:
    def along(n: int, length: int) -> np.ndarray:
        return np.sin(2 * np.pi * max(1, round(n / length)) / n * (np.arange(n) + 0.5) + phase)

    return np.ix_(*map(along, SHAPE, lengths))


grid = Grid(shape=SHAPE, dtype=np.float32)
u = TimeFunction(name="u", grid=grid, time_order=2, space_order=4)
scaled = Function(name="scaled", grid=grid, space_order=0)
rings = [sum(u.subs(axis, axis + side * r * axis.spacing) for axis in grid.dimensions for side in (-1, 1)) for r in range(1, 5)]
laplacian = 3 * WEIGHTS[0] * u + sum(weight * ring for weight, ring in zip(WEIGHTS[1:], rings))
leap = Operator([Eq(u.forward, 2 * u - u.backward + scaled * laplacian)], opt="advanced")


def seconds(first: int, steps: int, blocks: dict[str, int]) -> float:
    """Only the time in the generated code counts, and not that in Python."""
    summary = leap.apply(time_m=first, time_M=first + steps - 1, **blocks)
    return sum(section.time for section in summary.values()) / steps


x, y, z = waves([97] * 3, 0.3)
scaled.data[:] = STEP**2 * (1 + 0.2 * x + 0.1 * y * z) ** 2
names = [p.name for p in leap.parameters if p.name.endswith("blk0_size")]
choices = [dict(zip(names, (x, y))) for x in (8, 32, 384) for y in (8, 16, 32, 64)]
fastest = min(choices, key=lambda blocks: min(seconds(0, 3, blocks) for _ in range(2)))

# From rest, the level before the first equals the one after it. A leap from zero gives twice that.
x, y, z = waves([29, 17, 11], 0)
u.data[0], u.data[2] = x * y * z, 0
seconds(0, 1, fastest)
u.data[2] = 0.5 * u.data[1]

count, steps = map(int, sys.argv[1:])
times = [seconds(k * steps, steps, fastest) for k in range(count)]
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024
places = np.unravel_index((np.prod(SHAPE) - 1) * np.arange(1001) // 1000, SHAPE)
print(peak, len(times), *times, *map(float, np.asarray(u.data[count * steps % 3])[places]))
