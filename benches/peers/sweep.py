"""diffrax or heyoka on van der Pol oscillators, on one core: sweep.py LIBRARY COUNT ACCURACY.

Each finds its loosest tolerance and its best batch size on 1,001 members. Compiling is not timed.
"""

import os
import resource
import sys
import time

os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
os.environ.update(JAX_ENABLE_X64="1", JAX_PLATFORMS="cpu")
import numpy as np  # noqa: E402

END = 20.0


def diffrax_solvers():
    import diffrax
    import jax

    def solver(method):
        def one(mu, tolerance):
            term = diffrax.ODETerm(lambda t, x, mu: (x[1], mu * (1 - x[0] * x[0]) * x[1] - x[0]))
            control = diffrax.PIDController(rtol=tolerance, atol=tolerance)
            solution = diffrax.diffeqsolve(term, method(), 0.0, END, None, (2.0, 0.0), mu, stepsize_controller=control,
                                           max_steps=100_000, adjoint=diffrax.ForwardMode(), throw=False)
            return solution.ys[0][0]

        many = jax.jit(jax.vmap(one, (0, None)))
        return lambda tolerance: lambda mu: np.asarray(many(mu, tolerance))

    return [[(batch, solver(method)) for batch in (64, 256, 1024)] for method in (diffrax.Tsit5, diffrax.Dopri8)]


def heyoka_solvers():
    import heyoka

    x, v = heyoka.make_vars("x", "v")
    system = [(x, v), (v, heyoka.par[0] * (1 - x * x) * v - x)]

    def solver(batch):
        def at(tolerance):
            taylor = heyoka.taylor_adaptive_batch(system, np.zeros((2, batch)), tol=tolerance, fast_math=True)
            state, parameters, start = taylor.state, taylor.pars, np.array([[2.0] * batch, [0.0] * batch])

            def solve(mu):
                state[:], parameters[0] = start, mu
                taylor.set_time(0.0)
                taylor.propagate_until(END)
                return state[0].copy()

            return solve

        return at

    return [[(batch, solver(batch)) for batch in (4, 8, 16, 32)]]


def sweep(solve, batch, count):
    """The seconds that it takes, and the final positions. Neighbours share a batch, as they need similar steps."""
    mu = 0.1 + 19.9 * np.minimum(np.arange(-(-count // batch) * batch) / (count - 1), 1.0)
    solve(mu[:batch])
    start = time.perf_counter()
    ends = [solve(part) for part in mu.reshape(-1, batch)]
    return time.perf_counter() - start, np.concatenate(ends)[:count]


def main(library, count, accuracy):
    entrants = []
    for batches in diffrax_solvers() if library == "diffrax" else heyoka_solvers():
        batch, solver = batches[0]
        exact = sweep(solver(1e-13), batch, 1001)[1]

        def passes(effort):
            return np.sqrt(np.mean((sweep(solver(1e-3 * 0.8**effort), batch, 1001)[1] - exact) ** 2)) <= accuracy

        effort = next(effort for effort in range(120) if passes(effort) and passes(effort + 1))
        for batch, solver in batches:
            solve = solver(1e-3 * 0.8**effort)
            entrants.append((sweep(solve, batch, 4096)[0], batch, solve))
    _, batch, solve = min(entrants, key=lambda entrant: entrant[0])
    runs = [sweep(solve, batch, count) for _ in range(3)]
    samples = runs[0][1][(count - 1) * np.arange(1001) // 1000]
    print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024, len(runs), *(seconds for seconds, _ in runs), *samples.tolist())


main(sys.argv[1], int(sys.argv[2]), float(sys.argv[3]))
