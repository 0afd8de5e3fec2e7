"""The `acoustics` baseline under Devito, on one thread: acoustics.py STEPS.

Each of Carpenter and Kennedy's stages is one fused, blocked sweep from one copy of the fields to the
other. Devito's optimisations are on, and the fastest of twelve block shapes is found before the timed steps.
"""

import resource
import sys
import time

import numpy as np
from devito import Constant, Eq, Function, Grid, Operator, configuration

configuration["log-level"] = "ERROR"
configuration["language"] = "C"
SHAPE, STEP, DAMPING = (384, 256, 256), 0.4, 0.02
WEIGHTS = [-205 / 72, 8 / 5, -1 / 5, 8 / 315, -1 / 560]
A = [0, -567301805773 / 1357537059087, -2404267990393 / 2016746695238, -3550918686646 / 2091501179385, -1275806237668 / 842570457699]
B = [1432997174477 / 9575080441755, 5161836677717 / 13612068292357, 1720146321549 / 2090206949498,
     3134564353537 / 4481467310338, 2277821191437 / 14882151754819]
SOURCE = (SHAPE[0] // 4, SHAPE[1] // 2, SHAPE[2] // 3)


def waves(lengths, phase):
    def along(n, length):
        return np.sin(2 * np.pi * max(1, round(n / length)) / n * (np.arange(n) + 0.5) + phase)

    return np.ix_(*map(along, SHAPE, lengths))


grid = Grid(shape=SHAPE, dtype=np.float32)


def field(name, radius):
    return Function(name=name, grid=grid, space_order=radius)


old, new = field("old", 4), field("new", 4)
q, dp, dq, stiffness = (field(name, 0) for name in ["q", "dp", "dq", "stiffness"])
a, b = Constant(name="a", dtype=np.float32), Constant(name="b", dtype=np.float32)


def ring(r):
    return sum(old.subs(axis, axis + side * r * axis.spacing) for axis in grid.dimensions for side in (-1, 1))


laplacian = 3 * WEIGHTS[0] * old + sum(WEIGHTS[r] * ring(r) for r in range(1, 5))
stage = Operator(
    [Eq(dp, a * dp + STEP * q), Eq(dq, a * dq + STEP * (stiffness * laplacian - DAMPING * q)), Eq(new, old + b * dp), Eq(q, q + b * dq)],
    opt=("advanced", {"blockrelax": True}),
)


def fastest_blocks():
    names = [p.name for p in stage.parameters if p.name.endswith("blk0_size")]
    def seconds(blocks):
        start = time.perf_counter()
        stage.apply(**blocks)
        return time.perf_counter() - start
    choices = [dict(zip(names, (x, y, SHAPE[2]))) for x in (8, 32, 384) for y in (8, 16, 32, 64)]
    return min(choices, key=lambda blocks: min(seconds(blocks) for _ in range(2)))


x, y, z = waves([97] * 3, 0.3)
stiffness.data[:] = (1 + 0.2 * x + 0.1 * y * z) ** 2
blocks = fastest_blocks()
x, y, z = waves([29, 17, 11], 0)
old.data[:], q.data[:] = x * y * z, 0.1 * x * y + 0 * z

times, pressure = [], [old, new]
for step in range(int(sys.argv[1])):
    seconds, slope, clock = 0, 0, 0
    for ak, bk in zip(A, B):
        # Only the time in the generated code counts, and not that in Python.
        summary = stage.apply(old=pressure[0], new=pressure[1], a=ak, b=bk, **blocks)
        seconds += sum(section.time for section in summary.values())
        phase = np.pi * 0.1 * ((step + clock) * STEP - 2)
        kick = STEP * (1 - 2 * phase**2) * np.exp(-(phase**2))
        dq.data[SOURCE] += kick
        q.data[SOURCE] += bk * kick
        slope = ak * slope + 1
        clock += bk * slope
        pressure.reverse()
    times.append(seconds)

peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024
places = np.unravel_index((np.prod(SHAPE) - 1) * np.arange(1001) // 1000, SHAPE)
samples = [float(value) for f in (pressure[0], q) for value in np.asarray(f.data)[places]]
print(peak, len(times), *times, *samples)
