//! The large problems, as dsplit runs them.

use dsplit::rhs::{self, Window2, Window3};
use dsplit::{Edge, Integrator, Scheme};

pub trait Problem: rhs::Rhs<Time = f64, Vector = [f64], Error = std::convert::Infallible> {}
impl<F: rhs::Rhs<Time = f64, Vector = [f64], Error = std::convert::Infallible>> Problem for F {}

/// Something to do with a problem, on the threads that `RAYON_NUM_THREADS` allows.
pub trait Job {
    fn run(self, f: impl Problem, x: Vec<f64>);
}

/// A problem and its size.
#[derive(Clone, Copy)]
pub struct Field<'a> {
    pub name: &'a str,
    /// Cells along the first axis.
    pub layers: usize,
    /// Cells along the other two.
    across: [usize; 2],
    /// Additions and multiplications in the kernel.
    pub flops: usize,
}

impl<'a> Field<'a> {
    pub fn named(name: &'a str) -> Option<Self> {
        let (layers, across, flops) = match name {
            "advection" => (1 << 25, [1, 1], 2),
            "burgers" => (1 << 25, [1, 1], 11),
            "reaction" => (1 << 25, [1, 1], 3),
            "grid-2d" => (4096, [8192, 1], 6),
            "grid-3d" => (384, [384, 384], 8),
            _ => return None,
        };
        Some(Self { name, layers, across, flops })
    }

    pub fn with_layers(self, layers: usize) -> Self {
        Self { layers, ..self }
    }

    pub fn cells(self) -> usize {
        self.layers * self.across[0] * self.across[1]
    }

    /// Waves 32 cells long, with a jump in phase now and then so that no two tiles are alike.
    pub fn initial(self) -> Vec<f64> {
        let wave: [f64; 32] =
            std::array::from_fn(|i| 0.5 + 0.1 * (std::f64::consts::TAU * i as f64 / 32.0).sin());
        (0..self.cells()).map(|i| wave[(i + i / 4096) % 32]).collect()
    }

    /// Times so many steps to the end, and prints the figures for one.
    pub fn run(self, scheme: impl Scheme, steps: usize, end: f64) {
        struct Steps<S>(S, usize, f64);
        impl<S: Scheme> Job for Steps<S> {
            fn run(self, f: impl Problem, x: Vec<f64>) {
                let Self(scheme, steps, end) = self;
                let mut run = Integrator::new(scheme, f, 0.0, x);
                let whole = || run.advance(end, end / steps as f64).expect("a stable step");
                let times = baselines::report::timed_steps(1, steps, whole);
                crate::measure::print(&times, run.state());
            }
        }
        self.give(Steps(scheme, steps, end));
    }

    /// Hands the right-hand side and the initial state to a job.
    pub fn give(self, job: impl Job) {
        macro_rules! run {
            ($f:expr) => {
                job.run($f.simd(crate::measure::simd()), self.initial())
            };
        }
        let plane = || {
            rhs::grid(
                [self.layers, self.across[0]],
                Edge::Periodic,
                |_: f64, _, w: Window2<f64, 1>| {
                    0.1 * (w[[-1, 0]] + w[[1, 0]] + w[[0, -1]] + w[[0, 1]] - 4.0 * w[[0, 0]])
                },
            )
        };
        match self.name {
            "grid-2d" => run!(plane().parallel()),
            "grid-3d" => run!(
                rhs::grid(
                    [self.layers, self.across[0], self.across[1]],
                    Edge::Periodic,
                    |_: f64, _, w: Window3<f64, 1>| {
                        let faces = (w[[0, -1, 0]] + w[[0, 1, 0]])
                            + (w[[0, 0, -1]] + w[[0, 0, 1]])
                            + (w[[-1, 0, 0]] + w[[1, 0, 0]]);
                        0.1 * (faces - 6.0 * w[[0, 0, 0]])
                    }
                )
                .parallel()
            ),
            "advection" => {
                run!(
                    rhs::stencil(Edge::Periodic, |_: f64, _, w: &[f64; 3]| 0.5 * (w[0] - w[2]))
                        .parallel()
                )
            }
            "burgers" => run!(rhs::stencil(Edge::Periodic, |_: f64, _, w: &[f64; 5]| {
                w[2] * ((2.0 / 3.0) * (w[1] - w[3]) - (1.0 / 12.0) * (w[0] - w[4]))
                    + 0.05 * (w[1] + w[3] - 2.0 * w[2])
            })),
            _ => job.run(
                rhs::pointwise(|_: f64, x: &[f64], i| x[i] * (1.0 - x[i] * x[i])),
                self.initial(),
            ),
        }
    }
}
