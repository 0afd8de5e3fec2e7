"""Gradients against the complex step."""

import dsplit
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from reference import Problem, evaluate
from scipy.optimize import minimize

NUDGE = 1e-30j


def half_square(x):
    return 0.5 * np.sum(x * x), x


def test_a_random_kernel_agrees_with_the_complex_step(seed):
    problem = Problem(1000 + seed, largest=(120, 22, 10))
    run, rng = problem.integrator(threads=1 + seed % 3), problem.rng
    found = run.gradient(
        0.25,
        step=0.05,
        snapshots=1 + seed % 4,
        loss=half_square,
        loss_at=([0.1], lambda t, x: (t * np.sum(np.sin(x)), t * np.cos(x))),
        trace_loss=lambda times, cells: half_square(cells),
    )

    def loss(x=0, louder=0, **by):
        parameters = {name: own + NUDGE * by.get(name, 0) for name, own in problem.parameters.items()}
        states = problem.states(5, 0.05, problem.x + NUDGE * x, parameters, 1 + NUDGE * louder)
        return half_square(states[5])[0] + 0.1 * np.sum(np.sin(states[2])) + half_square(problem.trace(states))[0]

    assert_allclose(found.loss, loss().real, rtol=1e-12)
    for name, slope in {"x": found.state, **found.parameters}.items():
        direction = rng.normal(size=np.shape(slope))
        assert np.shape(slope) == np.shape(problem.parameters.get(name, problem.x))
        size = np.sum(np.abs(slope)) + 1e-2
        assert abs(np.sum(slope * direction) - loss(**{name: direction}).imag / NUDGE.imag) < 1e-11 * size, name
    signals = [np.outer(np.cos(found.source_times), size) for size in problem.sources.values()]
    by_signals = np.sum(found.sources * np.reshape(signals, found.sources.shape))
    assert_allclose(by_signals, loss(louder=1).imag / NUDGE.imag, rtol=1e-10, atol=1e-12)
    assert_array_equal(run.state, problem.x)
    assert (run.time, run.stats.steps) == (0, 0)


def wave(t, u, v, *, speed, drag):
    curve = u[-1, 0] + u[1, 0] + u[0, -1] + u[0, 1] - 4 * u[0, 0]
    return v[0, 0], speed[0, 0] * curve - drag * v[0, 0]


@pytest.mark.parametrize(("damped", "snapshots"), [(False, 0), (False, 3), (True, 3)])
def test_kicks_and_drifts(damped, snapshots):
    rng = np.random.default_rng(3)
    x, speed = rng.normal(size=(2, 10, 17)), rng.uniform(0.5, 1, (10, 17))
    edges = ["periodic", ({"u": "odd", "v": "odd"}, {"u": "even", "v": "even"})]

    def pendulums(t, u, v, *, speed, drag):
        return v, speed * (u[-1, 0] + u[0, 1] - 2 * u) - drag * np.sin(u)

    function = wave if damped else pendulums
    run = dsplit.Integrator(dsplit.kernel(function)(speed=speed, drag=0.1), x, scheme="Strang2", edges=edges, drift=1)
    found = run.gradient(2, step=0.2, snapshots=snapshots, loss=half_square)

    def loss(x, **parameters):
        for field, h in [(0, 0.1), (1, 0.2), (0, 0.1)] * 10:
            # A flow that reads its own fields takes its slope in its middle.
            middle = x.copy()
            middle[field] += h / 2 * evaluate(function, 0, x, parameters, edges, "uv")[field]
            x[field] += h * evaluate(function, 0, middle, parameters, edges, "uv")[field]
        return half_square(x)[0].imag / NUDGE.imag

    by_x, by_speed = rng.normal(size=x.shape), rng.normal(size=speed.shape)
    assert_allclose(
        np.sum(found.state * by_x) + np.sum(found.parameters["speed"] * by_speed) + 30 * found.parameters["drag"],
        loss(x + NUDGE * by_x, speed=speed + NUDGE * by_speed, drag=0.1 + NUDGE * 30),
        rtol=1e-11,
    )


@pytest.mark.parametrize("pace", [{"rtol": 1e-10}, {"cfl": 0.02}])
@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_steps_that_are_not_fixed(pace, dtype):
    decay = dsplit.kernel(lambda t, u, *, rate: -rate * u)(rate=0.7)
    x, speed = np.linspace(1, 2, 50, dtype=dtype), dsplit.kernel(lambda t, u: abs(u))
    if dtype == np.float32 and "rtol" in pace:
        pace = {"rtol": 1e-6}
    found = dsplit.Integrator(decay, x, scheme="Tsitouras5", wave_speed=speed).gradient(1, loss=half_square, **pace)
    tolerance = 1e-8 if dtype == np.float64 else 1e-4
    assert found.state.dtype == dtype
    assert_allclose(found.state, x * np.exp(-1.4), rtol=tolerance)
    assert_allclose(found.parameters["rate"], -np.sum(x * x) * np.exp(-1.4), rtol=tolerance)


def test_a_gradient_keeps_the_trace_and_plugs_into_minimize():
    start = np.random.default_rng(4).normal(size=(2, 12, 12))

    def integrator(speed, drag):
        f = dsplit.kernel(wave)(speed=speed, drag=drag)
        return dsplit.Integrator(f, start.copy(), edges="even", receivers=[(2, 3), (-1, 5)])

    truth = integrator(0.8, 0.05)
    truth.advance(4, step=0.25)
    seen = truth.trace.cells
    truth.gradient(5, step=0.25, loss=half_square)
    assert_array_equal(truth.trace.cells, seen)

    def misfit(guess):
        found = integrator(*guess).gradient(4, step=0.25, trace_loss=lambda times, cells: half_square(cells - seen))
        return found.loss, list(found.parameters.values())

    assert_allclose(minimize(misfit, [0.7, 0.0], jac=True, tol=1e-10).x, [0.8, 0.05], atol=1e-6)
