"""CarpenterKennedy4 on the periodic 2-D heat equation in Halide: five stages fused, in strips with a sliding window.

heat.py ROWS COLUMNS STEP SAMPLES STEPS prints the figures of its best strip width. NumPy asks for huge pages.
"""
import os
import resource
import sys
import time
import halide as hl
import numpy as np

A = [0, -567301805773 / 1357537059087, -2404267990393 / 2016746695238, -3550918686646 / 2091501179385, -1275806237668 / 842570457699]
B = [1432997174477 / 9575080441755, 5161836677717 / 13612068292357, 1720146321549 / 2090206949498, 3134564353537 / 4481467310338, 2277821191437 / 14882151754819]
HALO = 5
TARGET = hl.Target("x86-64-linux-sse41-avx-avx2-fma-f16c" if os.environ.get("DSPLIT_SIMD") == "avx2" else "host")


def pipeline(h, strip):
    x, y, outer, inner = hl.Var("x"), hl.Var("y"), hl.Var("outer"), hl.Var("inner")
    source = hl.ImageParam(hl.Float(64), 2)
    stages = [source]
    for i in range(5):
        u, new = stages[-1], hl.Func(f"stage{i}")
        value = u[x, y] + hl.f64(B[i] * h) * (u[x - 1, y] + u[x + 1, y] + u[x, y - 1] + u[x, y + 1] - hl.f64(4) * u[x, y])
        new[x, y] = value + hl.f64(B[i] * A[i] / B[i - 1]) * (u[x, y] - stages[-2][x, y]) if i else value
        stages.append(new)
    result = stages[-1].split(x, outer, inner, strip).reorder(inner, y, outer).vectorize(inner, 8)
    for stage in stages[1:-1]:
        stage.store_at(result, outer).compute_at(result, y).fold_storage(y, 4).vectorize(x, 8)
    result.output_buffer().dim(0).set_stride(1)
    return result.compile_to_callable([source], TARGET)


def run(strip, rows, columns, h, count, steps):
    """The seconds for a step in each sample, and some cells of the result."""
    step, times, inside = pipeline(h, strip), [], np.s_[HALO:-HALO, HALO:-HALO]
    old, new = (np.zeros((rows + 2 * HALO, columns + 2 * HALO)) for _ in range(2))
    old[inside] = np.sin(np.arange(rows * columns) * 0.01).reshape(rows, columns)
    for _ in range(count * steps):
        source, target = hl.Buffer(old), hl.Buffer(new[inside])
        source.set_min([-HALO, -HALO])
        begun = time.perf_counter()
        old[:HALO], old[-HALO:] = old[-2 * HALO:-HALO], old[HALO:2 * HALO]
        old[:, :HALO], old[:, -HALO:] = old[:, -2 * HALO:-HALO], old[:, HALO:2 * HALO]
        step(source, target)
        times.append(time.perf_counter() - begun)
        old, new = new, old
    cells = (rows * columns - 1) * np.arange(1001) // 1000
    return np.reshape(times, (count, steps)).mean(axis=1), old[inside][cells // columns, cells % columns]


rows, columns, count, steps = (int(sys.argv[k]) for k in (1, 2, 4, 5))
runs = [run(strip, rows, columns, float(sys.argv[3]), count, steps) for strip in (256, 1024, 4096) if strip <= columns]
times, samples = min(runs, key=lambda figures: figures[0].min())
print(1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, count, *times, *samples)
