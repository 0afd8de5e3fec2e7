"""The gradient of `wave_gradient.py`, by dsplit's package for Python on one thread. It prints its figures."""

import resource
import time

import dsplit
import numpy as np
from dsplit import Value

SIDE, STEPS, STEP, SNAPSHOTS = 256, 500, 0.5, 20


@dsplit.kernel
def wave(t: Value, u: Value, v: Value, *, speed: Value) -> tuple[Value, Value]:
    return v, speed * speed * (u[-1, 0] + u[1, 0] + u[0, -1] + u[0, 1] - 4 * u)


def loss(x: np.ndarray) -> tuple[float, np.ndarray]:
    return 0.5 * np.sum(x[0] ** 2), np.stack([x[0], 0 * x[1]])


i, j = np.indices((SIDE, SIDE))
speeds = 1 + 0.2 * np.sin(2 * np.pi / SIDE * i) * np.cos(4 * np.pi / SIDE * j)
pulse = np.stack([np.exp(-((i - 100) ** 2 + (j - 140) ** 2) / 50), np.zeros((SIDE, SIDE))])
run = dsplit.Integrator(wave(speed=speeds), pulse, edges="periodic", threads=1)
times = []
for _ in range(3):
    begun = time.perf_counter()
    found = run.gradient(STEPS * STEP, step=STEP, snapshots=SNAPSHOTS, loss=loss).parameters["speed"].ravel()
    times.append(time.perf_counter() - begun)
samples = found[(SIDE * SIDE - 1) * np.arange(1001) // 1000]
print(1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, len(times), *times, *samples)
