"""`dsplit.method`, against known solutions."""

import dsplit
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp


def spring(t, y, k=1):
    return [y[1], -k * y[0]]


@pytest.mark.parametrize("scheme", ["Verner7", "Tsitouras5", "BlanesMoan4", "DormandPrince8", "BogackiShampine3"])
@pytest.mark.parametrize("end", [10, -10])
def test_steps_dense_output_and_events_keep_the_tolerance(scheme, end):
    calls = []
    f = lambda t, y: calls.append(t) or spring(t, y)
    options = {"rtol": 1e-9, "atol": 1e-9, "dense_output": True, "events": lambda t, y: y[0]}
    found = solve_ivp(f, (0, end), [1, 0], method=dsplit.method(scheme), **options)
    times = np.linspace(0, end, 301)
    assert found.success and found.t[-1] == end and found.nfev == len(calls)
    assert_allclose(found.y[0], np.cos(found.t), atol=2e-7)
    assert_allclose(found.sol(times), [np.cos(times), -np.sin(times)], atol=2e-7)
    assert_allclose(found.sol(end / 3), [np.cos(end / 3), -np.sin(end / 3)], atol=2e-7)
    assert_allclose(found.t_events[0], np.sign(end) * np.pi * np.array([0.5, 1.5, 2.5]), atol=2e-7)
    assert found.nfev == len(calls)


def test_a_terminal_event_ends_an_endless_run():
    ground = lambda t, y, k: y[0]
    ground.terminal = True
    found = solve_ivp(
        spring, (0, np.inf), [1, 0], dsplit.method("Verner7"), events=ground, args=(4,), rtol=1e-10, atol=1e-10
    )
    assert found.status == 1
    assert_allclose(found.t[-1], np.pi / 4, atol=1e-9)


def test_a_scheme_without_an_estimate_takes_fixed_steps():
    found = solve_ivp(lambda t, y: -y, (0, 1), [1], dsplit.method("Rk4"), max_step=0.1)
    assert_allclose(found.t, np.linspace(0, 1, 11))
    assert_allclose(found.y[0], (1 - 0.1 + 0.1**2 / 2 - 0.1**3 / 6 + 0.1**4 / 24) ** np.arange(11), rtol=1e-14)
    with pytest.raises(ValueError, match="max_step"):
        solve_ivp(spring, (0, 1), [1, 0], dsplit.method("Rk4"))


def test_complex_numbers_and_a_tolerance_for_each_component():
    rates, start, times = np.array([0.01j, 5j]), np.array([1, 1e-12 + 0j]), np.linspace(0, 3, 7)
    options = {"rtol": 0, "atol": [1e-8, 1e-20], "t_eval": times}
    found = solve_ivp(lambda t, y: rates * y, (0, 3), start, dsplit.method("Verner6"), **options)
    assert_allclose(found.y, start[:, None] * np.exp(np.outer(rates, times)), rtol=1e-6)


def test_f_may_reuse_its_result_and_be_vectorized(tmp_path):
    (tmp_path / "own.json").write_text('{"kind": "composition", "order": 2, "w": [1]}')
    out = np.empty((2, 1))

    def f(t, y):
        out[0], out[1] = y[1], -y[0]
        return out

    for scheme in "Verner7", tmp_path / "own.json":
        found = solve_ivp(f, (0, 1), [1, 0], dsplit.method(scheme), [0.3], vectorized=True, rtol=1e-8, max_step=0.01)
        assert_allclose(found.y[:, 0], [np.cos(0.3), -np.sin(0.3)], atol=1e-5)


def test_failures_are_reported_as_scipy_does():
    found = solve_ivp(lambda t, y: y * y, (0, 2), [1], dsplit.method("Tsitouras5"))
    assert found.status == -1 and "too small" in found.message and abs(found.t[-1] - 1) < 1e-2
    with pytest.raises(ZeroDivisionError):
        solve_ivp(lambda t, y: 1 / 0, (0, 1), [1], dsplit.method("Tsitouras5"))
    with pytest.raises(ValueError, match="Verner7"):
        dsplit.method("Vernor7")
    assert solve_ivp(spring, (1, 1), [1, 0], dsplit.method("Verner7")).success
