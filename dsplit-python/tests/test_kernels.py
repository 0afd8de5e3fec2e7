"""Kernels against NumPy."""

import dsplit
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from reference import Problem, evaluate


def test_a_random_kernel_agrees_with_numpy(seed):
    problem = Problem(seed)
    run, states = problem.integrator(), problem.states(4, 0.05)
    run.advance(0.2, step=0.05)
    assert_allclose(run.state, states[-1], rtol=0, atol=1e-11)
    assert_allclose(run.trace.times, 0.05 * np.arange(5))
    assert_allclose(run.trace.cells, problem.trace(states), rtol=0, atol=1e-11)


@pytest.mark.parametrize("number", range(8))
def test_single_precision_and_short_vectors_agree_too(number, request):
    if number % 2:
        request.getfixturevalue("plain_machine")
    problem, dtype = Problem(100 + number), np.float64 if number % 4 == 3 else np.float32
    run = problem.integrator(dtype)
    run.advance(0.02, step=0.01)
    # A branch can tip either way within the rounding of its test.
    error = np.abs(run.state - problem.states(2, 0.01)[-1])
    assert run.state.dtype == dtype and np.quantile(error, 0.99) < 100 * np.finfo(dtype).eps


@pytest.mark.parametrize("number", range(4))
def test_threads_change_no_bit_of_a_large_grid(number):
    problem = Problem(200 + number, largest=(200_000, 500, 60))
    runs = [problem.integrator(threads=count) for count in (1, 3)]
    for run in runs:
        run.advance(0.1, step=0.05)
    assert_array_equal(runs[0].state, runs[1].state)
    assert_allclose(runs[0].state, problem.states(2, 0.05)[-1], rtol=0, atol=1e-11)


UNARY = """sin cos tan sinh cosh tanh arcsin arccos arctan arcsinh arctanh exp exp2 expm1 log1p cbrt abs fabs
    floor ceil trunc rint round sign square reciprocal negative positive deg2rad rad2deg zeros_like ones_like
    isnan isinf isfinite logical_not"""
BINARY = """add subtract multiply divide arctan2 hypot copysign maximum minimum fmax fmin heaviside floor_divide
    mod fmod less less_equal greater greater_equal equal not_equal logical_and logical_or logical_xor"""
FUNCTIONS = {
    **{name: lambda a, b, name=name: getattr(np, name)(a) for name in UNARY.split()},
    **{name: getattr(np, name) for name in BINARY.split()},
    **{name: lambda a, b, name=name: getattr(np, name)(2 + a) for name in ("log", "log2", "log10", "sqrt", "arccosh")},
    "powers": lambda a, b: a**3 + a**0 + (2 + a) ** -1.5 + (2 + a) ** 0.3 + 2**b + (2 + a) ** b + (1 + b) ** -2,
    "operators": lambda a, b: (1 - a) / b + 3 // b - 2 % b + a % 0.3 + (+a) + np.float64(2) * a,
    "masks": lambda a, b: ((a > 0) & (b <= 0) | ~(a < b) ^ (a >= 0.5)) * a + ((a > 0) + (b > 0)) * (True & (a != b)),
    "clip": lambda a, b: np.clip(a, -0.3, 0.4) + np.clip(a, None, b) + np.clip(a, min=0) + np.full_like(a, 3),
    "select": lambda a, b: np.select([a > 0.5, a > b], [a, 2], b) + np.where(np.where(a > 0, b > 0, False), 1, b),
}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_function_and_its_derivative(name):
    """With `u' = g(a, b)`, one step from 0 gives g itself, of arrays and of numbers alike."""
    g, (a, b) = FUNCTIONS[name], np.random.default_rng(1).uniform(-0.9, 0.9, (2, 37))
    kernel = dsplit.kernel(lambda t, u, *, a, b: g(a, b))
    for given in (a, b), (a[0], b[0]):
        run = dsplit.Integrator(kernel(a=given[0], b=given[1]), np.zeros(37), scheme="Rk4")
        found = run.gradient(1, step=1, loss=lambda x: (x.sum(), np.ones(37))).parameters
        run.advance(1, step=1)
        assert_allclose(run.state, g(*given) + np.zeros(37), rtol=1e-13, atol=1e-14)
        for key, by in ("a", np.array([1e-7, 0])), ("b", np.array([0, 1e-7])):
            up, down = (1.0 * g(given[0] + sign * by[0], given[1] + sign * by[1]) for sign in (1, -1))
            assert_allclose(found[key], (up - down) / 2e-7 * (37 / np.size(given[0])), rtol=1e-6, atol=1e-6)


def test_a_kernel_is_traced_once_and_reads_its_arrays_where_they_lie():
    calls = []

    @dsplit.kernel
    def growth(t, u, *, rate, scale=2):
        calls.append(t)
        return scale * rate

    rate, x = np.ones((3, 4)), np.zeros((3, 4))
    run = dsplit.Integrator(growth(rate=rate), x)
    run.advance(1, step=1)
    rate[1] = 5
    run.advance(2, step=1)
    dsplit.Integrator(growth(rate=1.0, scale=-2), x).advance(1, step=1)
    assert_allclose(x, 2 * rate)
    assert len(calls) == 1 and run.state is x


def test_a_stored_value_is_a_pass_and_the_same_bits():
    def burgers(store):
        def function(t, u):
            flux = store(0.25 * (u * u + u[1] * u[1]) - 0.5 * (u[1] - u))
            return flux[-1] - flux

        run = dsplit.Integrator(dsplit.kernel(function), np.sin(np.arange(100.0)), edges="periodic")
        run.advance(1, step=0.1)
        return run

    passes, inlined = burgers(dsplit.stored), burgers(lambda value: value)
    assert_array_equal(passes.state, inlined.state)
    assert [[own.reach for own in run._grid.kernels] for run in (passes, inlined)] == [[(0, 1), (1, 0)], [(1, 1)]]


def test_a_kernel_of_thousands_of_operations_compiles():
    @dsplit.kernel
    def long(t, u):
        return sum((u * 0 + k for k in range(2000)), u * 0)

    x = np.zeros(5)
    dsplit.Integrator(long, x).advance(1, step=1)
    assert_allclose(x, 1999000)


def test_a_limiter_changes_each_stage_and_the_result():
    def advection(t, u):
        return [0.5 * (u[-1] - u[1])]

    x = np.repeat([0.0, 1.0, 0.0], 10)[None]
    limiter = dsplit.kernel(lambda t, u, *, top: np.clip(u, 0, top))(top=np.full(30, 1.0))
    expected, euler = x.copy(), lambda x: x + 0.4 * evaluate(advection, 0, x, {}, ["periodic"], ["u"])
    for _ in range(5):
        expected = np.clip((expected + euler(np.clip(euler(expected), 0, 1))) / 2, 0, 1)
    dsplit.Integrator(dsplit.kernel(advection), x, scheme="ShuOsher2", edges="periodic", limiter=limiter).advance(
        2, step=0.4
    )
    assert_allclose(x, expected, atol=1e-14)


@pytest.mark.parametrize("kick_first", [False, True])
def test_kicks_and_drifts_are_the_leapfrog(kick_first):
    def wave(t, u, v, *, speed):
        return v, speed * (dsplit.stored(u[1, 0] - u) if isinstance(u, dsplit.Value) else u[1, 0] - u)[-1, 1] - u

    rng = np.random.default_rng(2)
    x, speed = rng.normal(size=(2, 9, 20)), rng.uniform(0.5, 1, (9, 20))
    expected, (outer, inner) = x.copy(), (1, 0) if kick_first else (0, 1)
    for field, h in [(outer, 0.1), (inner, 0.2), (outer, 0.1)] * 10:
        expected[field] += h * evaluate(wave, 0, expected, {"speed": speed}, ["periodic"] * 2, "uv")[field]
    f = dsplit.kernel(wave)(speed=speed)
    dsplit.Integrator(f, x, scheme="Strang2", edges="periodic", drift=1, kick_first=kick_first).advance(2, step=0.2)
    assert_allclose(x, expected, atol=1e-13)


def test_the_plan_names_a_function_that_is_not_vectorised(plain_machine):
    run = dsplit.Integrator(dsplit.kernel(lambda t, u: np.sin(u) + np.cos(t)), np.zeros(100))
    assert "no vector version of sin," in run.plan(step=1)
