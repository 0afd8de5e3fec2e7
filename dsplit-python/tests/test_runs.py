"""Paces, samples, events, checkpoints, interrupts and memory."""

import gc
import os
import signal
import subprocess
import sys
import threading
import time
import weakref

import dsplit
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from reference import Problem

ANGLE = 2 * np.pi / 40
RATE = 2 * np.cos(ANGLE) - 2


@dsplit.kernel
def heat(t, u):
    return u[-1] - 2 * u[0] + u[1]


def mode(cells=40):
    return np.cos(ANGLE * np.arange(cells))


def heating(form, x, **options):
    if form == "kernel":
        return dsplit.Integrator(heat, x, edges="periodic", **options)
    return dsplit.Integrator(lambda t, x: np.roll(x, 1) - 2 * x + np.roll(x, -1), x, **options)


@pytest.fixture(params=["kernel", "function"])
def form(request):
    return request.param


@pytest.mark.parametrize(
    ("scheme", "pace", "error"),
    [
        ("CarpenterKennedy4", {"step": 0.3}, 1e-9),
        ("BlanesMoan4", {"rtol": 1e-9}, 1e-7),
        ("Tsitouras5", {"rtol": 0, "atol": 1e-9, "max_step": 0.5}, 1e-8),
        ("Rkl2", {"step": 1}, 1e-4),
    ],
)
def test_a_mode_decays_at_its_rate(form, scheme, pace, error):
    run = heating(form, mode(), scheme=scheme, time=1)
    for t, x in run.samples([1, 4, 11], **pace):
        assert_allclose(x, mode() * np.exp(RATE * (t - 1)), rtol=0, atol=error)
    assert run.time == 11 and run.stats.evaluations > run.stats.steps > 0


def test_the_courant_number_sets_the_step():
    x, speed = mode(), dsplit.kernel(lambda t, u, *, c: c)(c=np.linspace(1, 4, 40))
    run = heating("kernel", x, wave_speed=speed)
    run.advance(10, cfl=0.5)
    assert 80 <= run.stats.steps <= 82
    assert_allclose(x, mode() * np.exp(RATE * 10), atol=1e-10)


@pytest.mark.parametrize("dtype", [np.complex128, np.complex64, np.float32])
def test_a_function_takes_any_shape_and_precision_and_runs_backwards(dtype):
    x, rate = np.ones((2, 1, 3), dtype), 1j if np.dtype(dtype).kind == "c" else 0.5
    dsplit.Integrator(lambda t, x: rate * x, x, scheme="Verner7").advance(-2, step=0.1)
    assert_allclose(x, np.exp(-2 * rate), rtol=1e-11 if dtype == np.complex128 else 1e-5)


def test_a_scheme_can_be_a_file(form, tmp_path):
    (tmp_path / "own.json").write_text(
        '{"kind": "composition", "order": 4, "w": ["1/(2 - cbrt(2))", "1 - 2*w1", "w1"]}'
    )
    run = heating(form, mode(), scheme=tmp_path / "own.json")
    run.advance(1, step=0.1)
    assert_allclose(run.state, mode() * np.exp(RATE), atol=1e-10)


@pytest.mark.parametrize("pace", [{"step": 0.3}, {"rtol": 1e-10}])
def test_events_act_and_stop(form, pace):
    acted = []

    def refill(t, x):
        acted.append(t)
        x *= 2
        return len(acted) == 2

    run = heating(form, mode(), scheme="Tsitouras5")
    events = [dsplit.Event(lambda t, x: x[0] - 0.7, direction=1), dsplit.Event(lambda t, x: x[0] - 0.5, -1, refill)]
    assert run.advance(np.inf, events=events, **pace) == 1
    assert_allclose(acted, np.log(0.5) / RATE * np.array([1, 2]), rtol=1e-7)
    assert run.advance(100, events=lambda t, x: x[0] - 0.9, **pace) == 0
    assert_allclose(run.state[0], 0.9)
    assert run.advance(run.time + 1, **pace) is None


@pytest.mark.parametrize("number", range(4))
def test_a_checkpoint_goes_on_bit_for_bit(number, tmp_path):
    problem = Problem(300 + number)
    problem.scheme, pace = ("Tsitouras5", {"rtol": 1e-4}) if number % 2 else ("Rk4", {"step": 0.05})
    first, second = problem.integrator(), problem.integrator(threads=1)
    first.advance(0.2, **pace)
    first.write_checkpoint(tmp_path / "run.checkpoint")
    second.read_checkpoint(tmp_path / "run.checkpoint")
    for run in first, second:
        run.advance(0.4, **pace)
    assert_array_equal(first.state, second.state)
    assert_array_equal(first.trace.cells, second.trace.cells)
    assert first.stats == second.stats


@pytest.mark.parametrize(
    ("scheme", "pace"),
    [("CarpenterKennedy4", {"step": 0.25}), ("Dsplit5E10Processed", {"step": 0.125}), ("Tsitouras5", {"rtol": 1e-9})],
)
def test_ctrl_c_leaves_a_whole_state(form, scheme, pace):
    x = np.zeros((2, 4000))
    x[0] = 1
    spring = lambda t, q, p: (0.01 * p, -0.01 * q)
    f = dsplit.kernel(spring) if form == "kernel" else lambda t, x: np.array(spring(t, *x))
    run, started = dsplit.Integrator(f, x, scheme=scheme, backup=False), threading.Event()
    thread = threading.Thread(target=lambda: started.wait(60) and os.kill(os.getpid(), signal.SIGINT))
    thread.start()
    with pytest.raises(KeyboardInterrupt):
        run.advance(1e9, progress=lambda share: started.set(), **pace)
    thread.join()
    assert 0 < run.time < 1e9 and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    for _ in range(2):
        assert_allclose(x.T, np.tile([np.cos(0.01 * run.time), -np.sin(0.01 * run.time)], (4000, 1)), atol=1e-5)
        run.advance(run.time + 1, **pace)


def test_a_kernel_runs_without_the_gil(request):
    """With so long an interval, another thread runs only if this one lets go."""
    interval, started, seen = sys.getswitchinterval(), threading.Event(), []
    request.addfinalizer(lambda: sys.setswitchinterval(interval))
    thread = threading.Thread(target=lambda: started.wait(60) and seen.append("other"))

    def look(share):
        started.set()
        seen.append("own")
        if "other" in seen or len(seen) > 400:
            raise LookupError(list(seen))

    sys.setswitchinterval(1000)
    thread.start()
    with pytest.raises(LookupError, match="other"):
        heating("kernel", mode(40_000)).advance(1e9, step=0.25, progress=look)
    thread.join()


def test_a_stop_between_passes_changes_no_bit():
    def stop(share):
        raise LookupError

    stopped, straight = (heating("kernel", mode(400_000), scheme="Dsplit5E10Processed") for _ in range(2))
    with pytest.raises(LookupError):
        stopped.advance(1e9, step=0.125, progress=stop)
    straight.advance(stopped.time, step=0.125)
    assert_array_equal(stopped.state, straight.state)


def test_a_gradient_can_be_stopped_and_leaves_the_run():
    run = heating("kernel", mode(40_000))
    with pytest.raises(KeyboardInterrupt):
        run.gradient(1e6, step=0.25, loss=lambda x: (0, x), progress=lambda _: signal.raise_signal(signal.SIGINT))
    assert_array_equal(run.state, mode(40_000))
    assert run.time == 0


def test_progress_rises_to_one_and_can_be_a_bar(capsys):
    shares, run = [], dsplit.Integrator(lambda t, x: time.sleep(0.003) or -x, np.ones(3))
    run.advance(10, step=1, progress=shares.append)
    assert len(shares) > 1 and shares == sorted(shares) and shares[-1] == 1
    run.advance(11, step=1, progress=True)
    assert "100%" in capsys.readouterr().err


def test_a_view_outlives_its_run_and_a_run_is_collected():
    views = []

    class Model:
        def f(self, t, x):
            views.append((x, t))
            return np.ones_like(x)

    model = Model()
    model.run = dsplit.Integrator(model.f, np.zeros(1_000_000))
    model.run.advance(1, step=1)
    gone = weakref.ref(model)
    del model
    gc.collect()
    assert gone() is None
    assert all(not x.flags.writeable and 0 <= x.min() == x.max() < 1.1 for x, _ in views)


MEMORY = """
import sys, numpy as np, dsplit
peak = lambda: next(1024 * int(line.split()[1]) for line in open("/proc/self/status") if line.startswith("VmHWM"))
heat = dsplit.kernel(lambda t, u: u[-1, 0] + u[1, 0] + u[0, -1] + u[0, 1] - 4 * u)
x = np.ones((4096, 4096))
options = {"edges": "even", "threads": 1} if sys.argv[1] == "kernel" else {"backup": False}
f = heat if sys.argv[1] == "kernel" else lambda t, x: x
dsplit.Integrator(f, np.ones((9, 9)), **options).advance(0.1, step=0.1)
before = peak()
dsplit.Integrator(f, x, **options).advance(0.1, step=0.1)
print(1 + (peak() - before) / x.nbytes)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it reads the peak memory from /proc")
def test_a_run_holds_few_states(form):
    states = float(subprocess.run([sys.executable, "-c", MEMORY, form], capture_output=True, check=True).stdout)
    assert states < {"kernel": 1.2, "function": 2.1}[form]
