"""A plain NumPy solver that shares nothing with the package but a kernel's function, and random problems for both.

It runs on complex numbers too, and so gives derivatives by the complex step.
"""

from types import SimpleNamespace

import dsplit
import numpy as np

HALO = 7


class Shifting(np.ndarray):
    """A padded array whose index is an offset."""

    def __getitem__(self, offset):
        offset = np.atleast_1d(offset)
        return np.roll(np.asarray(self), -offset, tuple(range(len(offset)))).view(Shifting)


def plain_where(condition, a, b):
    return np.where(condition, a, b).view(Shifting)


# What a kernel needs that NumPy does otherwise for complex numbers.
PLAIN = SimpleNamespace(
    stored=lambda a: a,
    where=plain_where,
    less=lambda a, b: np.real(a) < np.real(b),
    abs=lambda a: plain_where(np.real(a) < 0, -a, a),
    maximum=lambda a, b: plain_where(np.real(a) > np.real(b), a, b),
)
TRACED = SimpleNamespace(stored=dsplit.stored, where=np.where, less=np.less, abs=np.abs, maximum=np.maximum)


def ghosts(inside, rule):
    """The cells beyond an end, from those within it. Both go from the face."""
    mirror, gap = inside[:HALO], (2 * np.arange(HALO) + 1).reshape(-1, *[1] * (inside.ndim - 1))
    match rule:
        case "even":
            return mirror
        case "odd":
            return -mirror
        case dsplit.Dirichlet(value):
            return 2 * value - mirror
        case dsplit.Neumann(slope):
            return mirror + gap * slope
        case dsplit.Robin(a, b, c):
            return (c - mirror * (a / 2 - b / gap)) / (a / 2 + b / gap)
        case dsplit.Extrapolate(1):
            return inside[0] + (gap + 1) / 2 * (inside[0] - inside[1])


def padded(array, ends):
    for axis, pair in reversed(list(enumerate(ends))):
        line = np.moveaxis(array, axis, 0)
        if pair == "periodic":
            line = line[np.arange(-HALO, len(line) + HALO) % len(line)]
        else:
            line = np.concatenate([ghosts(line, pair[0])[::-1], line, ghosts(line[::-1], pair[1])])
        array = np.moveaxis(line, 0, axis)
    return array.view(Shifting)


def evaluate(function, t, x, parameters, edges, names):
    """`edges` has a pair of dictionaries for each axis that is not periodic."""
    ends = lambda pick: [axis if axis == "periodic" else tuple(map(pick, axis)) for axis in edges]
    fields = [padded(own, ends(lambda end, name=name: end[name])) for name, own in zip(names, x, strict=True)]
    given = {k: padded(own + np.zeros(x.shape[1:]), ends(lambda end: "even")) for k, own in parameters.items()}
    with np.errstate(all="ignore"):
        results = function(t, *fields, **given)
    inner = (slice(HALO, -HALO),) * len(edges)
    return np.array([np.asarray(own + np.zeros(fields[0].shape))[inner] for own in results])


def rk4(f, t, h, x):
    a = f(t, x)
    b = f(t + h / 2, x + h / 2 * a)
    c = f(t + h / 2, x + h / 2 * b)
    return x + h / 6 * (a + 2 * b + 2 * c + f(t + h, x + h * c))


def carpenter_kennedy(f, t, h, x):
    """Carpenter and Kennedy (1994), solution 3."""
    keep = [0, -567301805773 / 1357537059087, -2404267990393 / 2016746695238, -3550918686646 / 2091501179385]
    gain = [1432997174477 / 9575080441755, 5161836677717 / 13612068292357, 1720146321549 / 2090206949498]
    keep += [-1275806237668 / 842570457699]
    gain += [3134564353537 / 4481467310338, 2277821191437 / 14882151754819]
    change, lapse = 0, 0
    for a, b in zip(keep, gain, strict=True):
        change, lapse = a * change + h * f(t, x), a * lapse + h
        x, t = x + b * change, t + b * lapse
    return x


STEPS = {"Rk4": rk4, "CarpenterKennedy4": carpenter_kennedy}

UNARY = [
    lambda xp, a: np.sin(a),
    lambda xp, a: np.tanh(a),
    lambda xp, a: np.exp(-a * a),
    lambda xp, a: np.log(2 + a**2),
    lambda xp, a: np.sqrt(1 + a * a) - 1,
    lambda xp, a: xp.abs(a - 0.1),
    lambda xp, a: xp.where(xp.less(0.05, a), np.sqrt(a), a / 2),
    lambda xp, a: -a,
]
BINARY = [
    lambda xp, a, b: a + b,
    lambda xp, a, b: a - 0.5 * b,
    lambda xp, a, b: a * b,
    lambda xp, a, b: a / (1.5 + np.cos(b)),
    lambda xp, a, b: xp.maximum(a, b + 0.0123),
    lambda xp, a, b: (2 + np.sin(a)) ** np.tanh(b),
]


class Problem:
    """A random kernel on a random grid."""

    def __init__(self, seed, largest=(300, 30, 11)):
        self.rng = rng = np.random.default_rng(seed)
        self.axes, fields = rng.integers(1, 4, 2)
        self.names = ["u", "v", "w"][:fields]
        self.shape = tuple(int(n) for n in rng.integers(HALO, largest[self.axes - 1], self.axes))
        self.x = rng.uniform(-1, 1, (fields, *self.shape))
        draw = lambda: rng.uniform(0.5, 1, self.shape) if rng.random() < 0.5 else rng.uniform(0.5, 1)
        self.parameters = {"p": draw(), "q": draw()}
        self.edges = [self.end_pair() for _ in self.shape]
        self.scheme = rng.choice(list(STEPS))
        self.shared = [self.expression(2, 1, []) for _ in range(2)]
        self.results = [self.expression(3, 3, self.shared) for _ in self.names]
        self.sources = {self.cell(): rng.normal(size=fields) for _ in range(rng.integers(3))}
        self.receivers = [self.cell() for _ in range(2)]

    def cell(self):
        return tuple(int(self.rng.integers(n)) for n in self.shape)

    def end_pair(self):
        rules = ["even", "odd", dsplit.Dirichlet(0.3), dsplit.Neumann(-0.2), dsplit.Robin(1, 2, 0.5)]
        rules += [dsplit.Extrapolate(1)]
        end = lambda: {name: rules[self.rng.integers(len(rules))] for name in self.names}
        return "periodic" if self.rng.random() < 0.35 else (end(), end())

    def expression(self, depth, shifts, shared):
        """A function of a namespace, the time and the inputs. It reaches a cell for each shift, and one more."""
        rng, kind = self.rng, self.rng.random()
        offset = tuple(int(k) for k in rng.integers(-1, 2, self.axes))
        if depth == 0 or kind < 0.1:
            k = rng.integers(len(self.names) + 2) if rng.random() < 0.5 else rng.integers(len(self.names))
            if shared and rng.random() < 0.3:
                own = shared[rng.integers(len(shared))]
                return lambda xp, t, inputs: xp.stored(own(xp, t, inputs))[offset]
            if rng.random() < 0.15:
                return lambda xp, t, inputs: np.cos(3 * t) * inputs[k]
            return lambda xp, t, inputs: inputs[k][offset]
        if shifts > 0 and kind < 0.3:
            a, stores = self.expression(depth, shifts - 1, shared), rng.random() < 0.7
            return lambda xp, *given: (xp.stored(a(xp, *given)) if stores else a(xp, *given))[offset]
        ops = UNARY if kind < 0.5 else BINARY
        op = ops[rng.integers(len(ops))]
        arguments = [self.expression(depth - 1, shifts, shared) for _ in range(1 if ops is UNARY else 2)]
        return lambda xp, *given: op(xp, *(own(xp, *given) for own in arguments))

    def function(self, xp):
        body = lambda t, *inputs: [own(xp, t, inputs) for own in self.results]
        return [
            lambda t, u, *, p, q: body(t, u, p, q),
            lambda t, u, v, *, p, q: body(t, u, v, p, q),
            lambda t, u, v, w, *, p, q: body(t, u, v, w, p, q),
        ][len(self.names) - 1]

    def integrator(self, dtype=np.float64, **options):
        given = {k: own.astype(dtype) if np.ndim(own) else own for k, own in self.parameters.items()}
        return dsplit.Integrator(
            dsplit.kernel(self.function(TRACED))(**given),
            self.x.astype(dtype),
            scheme=self.scheme,
            edges=self.edges,
            sources={cell: lambda t, size=size: size * np.cos(t) for cell, size in self.sources.items()},
            receivers=self.receivers,
            **options,
        )

    def states(self, steps, h, x=None, parameters=None, louder=1):
        """The state at the start, and after each step."""

        def f(t, x):
            given = parameters or self.parameters
            slope = evaluate(self.function(PLAIN), t, x, given, self.edges, self.names) + 0 * x
            for cell, size in self.sources.items():
                slope[:, *cell] += louder * size * np.cos(t)
            return slope

        found = [self.x if x is None else x]
        for k in range(steps):
            found.append(STEPS[self.scheme](f, k * h, h, found[-1]))
        return np.array(found)

    def trace(self, states):
        return np.stack([states[:, :, *cell] for cell in self.receivers], axis=1)
