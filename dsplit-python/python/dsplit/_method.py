"""The way in to `_scipy`, which takes long to import and needs SciPy."""

from __future__ import annotations

from typing import TYPE_CHECKING

from . import _native
from ._integrator import Path, scheme_name

if TYPE_CHECKING:
    from scipy.integrate import OdeSolver


def method(scheme: Path) -> type[OdeSolver]:
    """A method for `scipy.integrate.solve_ivp`, from a name in the catalogue or the path of a coefficient file.

    It takes `rtol`, `atol`, `first_step`, `min_step` and `max_step`. A scheme that has no estimate of its error takes
    fixed steps of `max_step`.
    """
    from ._scipy import Solver

    name = scheme_name(scheme)
    order, is_adaptive = _native.scheme_facts(name)
    return type(name, (Solver,), {"scheme": name, "order": order, "is_adaptive": is_adaptive})
