"""Bad input names its cause, and changes nothing."""

import math
import os
import pickle
import sys

import dsplit
import numpy as np
import pytest
from numpy.lib.stride_tricks import as_strided
from numpy.testing import assert_allclose, assert_array_equal


@dsplit.kernel
def wave(t, u, v, *, speed):
    return v, speed * (u[-1, 0] + u[1, 0] + u[0, -1] + u[0, 1] - 4 * u)


def start():
    return np.sin(np.arange(240.0)).reshape(2, 10, 12)


def make(x, speed=1.0, **options):
    return dsplit.Integrator(wave(speed=speed), x, **{"edges": "periodic", **options})


def with_nan(array):
    array.flat[-3] = np.nan
    return array


def read_only(array):
    array.flags.writeable = False
    return array


KERNELS = {
    "np.where": lambda t, u: u if u[0] > 0 else -u,
    "np.maximum": lambda t, u: max(u, 0),
    "`&`": lambda t, u: np.where(0 < u < 1, u, 0),
    "brackets": lambda t, u: np.where(u > 0 & u, u, 0),
    "np.sin": lambda t, u: math.sin(u),
    "np.sum": lambda t, u: np.sum(u),
    "np.roll": lambda t, u: np.roll(u, 1),
    "make that a parameter": lambda t, u: np.ones(8) * u,
    "whole number": lambda t, u: u[1:],
    "fixed": lambda t, u: u[u],
    "earlier one": lambda t, u: u[1] + u[0, 1],
    "1 to 3 axes": lambda t, u: u[0, 0, 0, 0],
    "complex": lambda t, u: 1j * u,
    "returns 2 values": lambda t, u: (u, u),
    "returns nothing": lambda t, u: None,
    "an argument for each field": lambda t, u: sum(u),
    "each field by name": lambda t, *u: u,
}


@pytest.mark.parametrize("cause", KERNELS)
def test_a_kernel_that_cannot_be_traced_says_what_to_write(cause):
    with pytest.raises(dsplit.KernelError, match=cause):
        dsplit.Integrator(dsplit.kernel(KERNELS[cause]), np.zeros(8), edges="even")


half_square = lambda x: (0.5 * np.sum(x * x), x)
MISTAKES = [
    (TypeError, "NumPy array", lambda x: make(x.tolist())),
    (TypeError, "int64", lambda x: make(x.astype(np.int64))),
    (TypeError, "dtype", lambda x: make(x.view(x.dtype.newbyteorder()))),
    (ValueError, "shape", lambda x: make(x[0])),
    (ValueError, "shape", lambda x: make(x.reshape(3, 8, 10))),
    (ValueError, "empty", lambda x: make(x[:, :0])),
    (ValueError, "not contiguous", lambda x: make(x[:, ::2])),
    (ValueError, "not contiguous", lambda x: make(x.transpose(0, 2, 1))),
    (ValueError, "overlap", lambda x: make(as_strided(x, strides=(0, 96, 8)))),
    (ValueError, "read-only", lambda x: make(read_only(x.view()))),
    (ValueError, r"NaN at \[1, 9, 9\]", lambda x: make(with_nan(x.copy()))),
    (ValueError, "`speed` overlaps", lambda x: make(x, x[1])),
    (ValueError, "`speed` has the shape", lambda x: make(x, np.ones((12, 10)))),
    (TypeError, "`speed` has the dtype", lambda x: make(x, np.ones((10, 12), np.float32))),
    (ValueError, "`speed` is not contiguous", lambda x: make(x, np.ones((12, 10)).T)),
    (ValueError, "`speed` is not finite", lambda x: make(x, with_nan(np.ones((10, 12))))),
    (ValueError, "`speed` is nan", lambda x: make(x, math.nan)),
    (TypeError, "`speed` must be", lambda x: make(x, "fast")),
    (TypeError, "needs its parameter `speed`", lambda x: dsplit.Integrator(wave, x)),
    (TypeError, "no parameter `sped`", lambda x: wave(sped=1)),
    (TypeError, "needs `edges`", lambda x: make(x, edges=None)),
    (ValueError, "not a rule", lambda x: make(x, edges="mirror")),
    (ValueError, "2 axes", lambda x: make(x, edges=["even"] * 3)),
    (ValueError, "both ends", lambda x: make(x, edges=["even", ("periodic", "odd")])),
    (ValueError, "the fields are", lambda x: make(x, edges={"u": "even"})),
    (ValueError, "finite", lambda x: make(x, edges=dsplit.Dirichlet(math.inf))),
    (ValueError, "does not fit", lambda x: make(x, edges=dsplit.Extrapolate(20)).advance(1, step=1)),
    (ValueError, "reach", lambda x: dsplit.Integrator(dsplit.kernel(lambda t, u: u[40]), x.ravel(), edges="even")),
    (ValueError, "outside the grid", lambda x: make(x, receivers=[(10, 0)])),
    (ValueError, "outside the grid", lambda x: make(x, sources={3: np.sin})),
    (ValueError, "1 numbers", lambda x: make(x, sources={(3, 3): np.sin}).advance(1, step=0.5)),
    (ValueError, "not finite", lambda x: make(x, sources={(3, 3): lambda t: {"v": np.nan}}).advance(1, step=0.5)),
    (ValueError, "CarpenterKennedy4", lambda x: make(x, scheme="CarpenterKenedy4")),
    (ValueError, "cannot read", lambda x: make(x, scheme="no/such.json")),
    (ValueError, "threads", lambda x: make(x, threads=0)),
    (ValueError, "`drift`", lambda x: make(x, drift=2)),
    (ValueError, "splitting", lambda x: make(x, drift=1, scheme="Rk4").advance(1, step=1)),
    (ValueError, "no error control", lambda x: make(x, drift=1, scheme="Strang2").advance(1, rtol=1)),
    (TypeError, "just one way", lambda x: make(x).advance(1)),
    (TypeError, "just one way", lambda x: make(x).advance(1, step=1, rtol=1e-3)),
    (TypeError, "`dt`", lambda x: make(x).advance(1, dt=1)),
    (ValueError, "`step`", lambda x: make(x).advance(1, step=0)),
    (ValueError, "`end` is NaN", lambda x: make(x).advance(math.nan, step=1)),
    (ValueError, "infinite", lambda x: make(x).advance(math.inf, step=1)),
    (ValueError, "wave_speed", lambda x: make(x).advance(1, cfl=1)),
    (ValueError, "estimate", lambda x: make(x, scheme="Rk4").advance(1, rtol=1e-3)),
    (OSError, "nowhere", lambda x: make(x).read_checkpoint("nowhere")),
    (ValueError, "receivers", lambda x: make(x).trace),
    (TypeError, "needs `loss`", lambda x: make(x).gradient(1, step=0.5)),
    (TypeError, "a pair", lambda x: make(x).gradient(1, step=0.5, loss=np.sum)),
    (ValueError, "shape", lambda x: make(x).gradient(1, step=0.5, loss=lambda x: (0, x[0]))),
    (ValueError, "loss", lambda x: make(x).gradient(1, step=0.5, loss=lambda x: (math.nan, x))),
    (ValueError, "limiter", lambda x: make(x, limiter=wave(speed=1)).gradient(1, step=0.5, loss=half_square)),
    (TypeError, "only a kernel", lambda x: dsplit.Integrator(np.add, x).gradient(1, step=1, loss=half_square)),
    (TypeError, "is it a kernel", lambda x: dsplit.Integrator(np.add, x, edges="even")),
    (ValueError, "shape", lambda x: dsplit.Integrator(lambda t, x: x[0], x).advance(1, step=1)),
    (TypeError, "NoneType", lambda x: dsplit.Integrator(lambda t, x: None, x).advance(1, step=1)),
    (TypeError, "complex", lambda x: dsplit.Integrator(lambda t, x: 1j * x, x).advance(1, step=1)),
    (ValueError, "read-only", lambda x: dsplit.Integrator(lambda t, x: x.fill(0), x).advance(1, step=1)),
    (dsplit.StepError, "finite", lambda x: dsplit.Integrator(lambda t, x: x * np.nan, x).advance(1, step=1)),
]


@pytest.mark.parametrize(("kind", "cause", "call"), MISTAKES)
def test_a_mistake_is_named_and_leaves_the_array(kind, cause, call):
    x = start()
    with pytest.raises(kind, match=cause):
        call(x)
    assert_array_equal(x, start())


def test_arrays_are_checked_again_in_each_call():
    x, speed = start(), np.ones((10, 12))
    run = make(x, speed)
    speed[2, 3] = np.inf
    with pytest.raises(ValueError, match=r"`speed` is not finite: it has inf at \[2, 3\]"):
        run.advance(1, step=0.5)
    speed[2, 3] = 1
    read_only(x)
    with pytest.raises(ValueError, match="read-only"):
        run.advance(1, step=0.5)
    assert_array_equal(x, start())


@pytest.mark.parametrize("where", ["f", "source", "event", "action", "loss", "trace_loss"])
def test_an_exception_comes_back_as_it_was_raised_and_the_run_goes_on(where):
    """Every state is `u = t`."""
    error, x, is_armed = LookupError("mine"), np.zeros(1), True

    def check(who, t, result):
        if is_armed and who == where and t > 1.2:
            raise error
        return result

    if where == "f":
        run = dsplit.Integrator(lambda t, x: check("f", t, [1]), x)
    else:
        sources = {0: lambda t: check("source", t, 1)}
        run = dsplit.Integrator(dsplit.kernel(lambda t, u: 0), x, sources=sources, receivers=[0])
    event = dsplit.Event(lambda t, x: check("event", t, t - 1.3), action=lambda t, x: check("action", t, False))
    with pytest.raises(LookupError) as raised:
        if "loss" in where:
            run.gradient(2, step=0.5, **{where: lambda *given: check(where, 2, None)})
        run.advance(2, step=0.5, events=[event] if where in ("event", "action") else [])
    assert raised.value is error and run.time < 2
    assert_allclose(x, run.time)
    is_armed = False
    run.advance(2, step=0.5)
    assert_allclose(x, 2)


def test_a_state_that_blows_up_is_an_error_and_a_backup_keeps_it():
    kept, lost = (
        dsplit.Integrator(dsplit.kernel(lambda t, u: u * u), np.ones(50), backup=own) for own in (True, False)
    )
    for run in kept, lost:
        with pytest.raises(dsplit.StepError, match="no longer finite") as raised:
            run.advance(10, step=0.1)
        assert hasattr(raised.value, "__notes__") == (run is lost)
    assert np.isfinite(kept.state).all()
    lost.state[:] = -1
    lost.restart(0)
    lost.advance(1, step=0.01)
    assert_allclose(lost.state, -0.5)


def test_a_callback_cannot_enter_its_own_run():
    run = dsplit.Integrator(lambda t, x: run.advance(5, step=1), np.ones(3))
    with pytest.raises(RuntimeError, match="another call"):
        run.advance(1, step=1)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_run_is_refused_and_its_kernel_can_be_sent():
    run = make(start(), threads=2)
    assert pickle.loads(pickle.dumps(wave(speed=2))).kernel is wave
    if (child := os.fork()) == 0:
        try:
            run.advance(1, step=1)
        finally:
            os._exit("fork" not in str(sys.exception()))
    assert os.waitpid(child, 0)[1] == 0
