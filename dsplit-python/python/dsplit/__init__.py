"""Stencils and ODEs at compiled speed, in about one copy of the state, with exact gradients.

`kernel` compiles a stencil, `Integrator` steps an array with that or with any function, and `method` gives a scheme to
`scipy.integrate.solve_ivp`.
"""

from ._callbacks import Event
from ._edges import Dirichlet, Extrapolate, Neumann, Robin
from ._integrator import Gradient, Integrator, Stats, Trace
from ._kernel import BoundKernel, Kernel, kernel
from ._method import method
from ._native import StepError
from ._pace import Pace
from ._value import KernelError, Value, stored

__all__ = [
    "BoundKernel",
    "Dirichlet",
    "Event",
    "Extrapolate",
    "Gradient",
    "Integrator",
    "Kernel",
    "KernelError",
    "Neumann",
    "Pace",
    "Robin",
    "Stats",
    "StepError",
    "Trace",
    "Value",
    "kernel",
    "method",
    "stored",
]
