import os
import signal

import pytest

# A shell starts a job in the background with Ctrl-C ignored.
signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_generate_tests(metafunc):
    if "seed" in metafunc.fixturenames:
        metafunc.parametrize("seed", range(40 * int(os.environ.get("DSPLIT_CASES", 1))))


@pytest.fixture
def plain_machine(monkeypatch):
    """Short vectors, and no library of functions for them, whatever this machine has."""
    from dsplit import _machine

    class Plain(_machine.Machine):
        def vector_function(self, name, arguments, bytes):
            return None

    _machine.host()
    monkeypatch.setattr(_machine, "host", lambda: Plain("generic", "", 16))
