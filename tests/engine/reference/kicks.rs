//! Kicks and drifts, from typed kernels and from row kernels, against flows on whole arrays.

use super::problem::{self, Cell, Layout, Problem, mark, shift};
use super::{boundary, bounded, close, cut_up, pools, rows, trials};
use crate::support::distance;
use dsplit::rhs::{Reach, Results, Row, Simulation};
use dsplit::{AnyScheme, Extended, Integrator, Pair, Region};
use fastrand::Rng;

const H: f64 = 1.0 / 256.0;
const LAYOUT: Layout = Layout { passes: &[[2, 1]], limiter: None, staggered: true };

/// A wave, with a layer that has one extra field for each set.
struct Wave<const D: usize> {
    grid: Problem<D>,
    layer: Region<D>,
    scheme: &'static str,
    kick_first: bool,
    steps: usize,
    x: Vec<Cell>,
    extra: Vec<Cell>,
}

/// The slope of a set from the `other` set at two places, a coefficient, and the set's own value.
fn slope<const D: usize>(
    set: usize,
    (index, stage): ([isize; D], f64),
    other: [f64; 2],
    weight: f64,
    own: f64,
) -> f64 {
    [1.0, -2.0][set] * (other[0] * weight - other[1] * stage) + mark(index)
        - 3.0 * own / (1.0 + own * own)
}

/// What a layer adds to that, and the slope of its extra field.
fn in_layer(set: usize, t: f64, other: f64, [own, extra]: Cell) -> Cell {
    [extra - [4.0, 9.0][set] * own, other - 2.0 * extra + t]
}

/// The explicit midpoint rule.
fn midpoint<const N: usize>(x: [f64; N], h: f64, f: impl Fn([f64; N]) -> [f64; N]) -> [f64; N] {
    let along = |h: f64, k: [f64; N]| std::array::from_fn(|i| x[i] + h * k[i]);
    along(h, f(along(0.5 * h, f(x))))
}

impl<const D: usize> Wave<D> {
    fn random(grid: Problem<D>, rng: &mut Rng) -> Self {
        let mut range = |length: usize| {
            let ends = [(); 2].map(|()| [0, length, rng.usize(..=length)][rng.usize(..3)]);
            ends[0].min(ends[1])..ends[0].max(ends[1])
        };
        let layer = Region::new([(); 3].map(|()| grid.shape.map(&mut range)));
        let [x, extra] = [grid.weights.len(), layer.len()]
            .map(|count| Vec::from_iter((0..count).map(|_| [rng.f64(), rng.f64()])));
        let scheme = ["Strang2", "Strang2", "LieTrotter2", "Yoshida4"][rng.usize(..4)];
        Self { grid, layer, scheme, kick_first: rng.bool(), steps: rng.usize(1..24), x, extra }
    }

    /// The weights of the flows `a` and `b` in turn.
    fn weights(&self) -> Vec<f64> {
        // Yoshida (1990), Phys. Lett. A 150, 262-268.
        let outer = 1.0 / (2.0 - 2_f64.cbrt());
        match self.scheme {
            "LieTrotter2" => vec![1.0, 1.0],
            "Strang2" => vec![0.5, 1.0, 0.5],
            _ => vec![
                0.5 * outer,
                outer,
                0.5 - 0.5 * outer,
                1.0 - 2.0 * outer,
                0.5 - 0.5 * outer,
                outer,
                0.5 * outer,
            ],
        }
    }

    /// One flow at time `t`. The layer and the sources take these shares of it, before the kernel and after.
    fn flow(
        &self,
        set: usize,
        [t, h]: [f64; 2],
        [before, after]: [f64; 2],
        (x, extra): (&mut [Cell], &mut [Cell]),
    ) {
        let (p, old) = (&self.grid, x.to_vec());
        let (other, taps) = (|at, by| p.cell(t, &old, shift(at, by))[1 - set], p.taps[0]);
        let moves = |at| f64::from(set == 0 || p.wall(at).is_none());
        let mut layer = |x: &mut [Cell], share: f64| {
            for (place, extra) in self.layer.cells().zip(&mut *extra) {
                let (at, own) = (place.map(|i| i as isize), &mut x[p.number(place)][set]);
                [*own, extra[set]] = midpoint([*own, extra[set]], share * h, |both| {
                    let [own, extra] = in_layer(set, t, other(at, taps.0[0]), both);
                    [moves(at) * own, extra]
                });
            }
        };
        let sources = |x: &mut [Cell], share: f64| {
            p.sources.iter().for_each(|&place| {
                x[p.number(place)][set] += share * h * problem::source(t, problem::stage(t))[set]
            })
        };
        layer(x, before);
        sources(x, before);
        for (cell, at) in x.iter_mut().zip(p.places()) {
            let (near, weight) = (taps.0.map(|by| other(at, by)), p.weight(shift(at, taps.1)));
            [cell[set]] = midpoint([cell[set]], h, |[own]| {
                [moves(at) * slope(set, (at, problem::stage(t)), near, weight, own)]
            });
        }
        sources(x, after);
        layer(x, after);
    }

    /// Checks the cells, the extra fields and the receiver after all steps.
    fn check(&self, [cells, extras, received]: [&[Cell]; 3], story: &str) {
        let (p, weights) = (&self.grid, self.weights());
        let (mut x, mut extra) = (p.settled(0.0, &self.x), self.extra.clone());
        let (mut trace, meets) = (vec![x[p.number(p.receiver)]], weights.len() % 2 == 1);
        for step in 0..self.steps {
            let mut clocks = [step as f64 * H; 2];
            for (k, weight) in weights.iter().enumerate() {
                let set = (k + usize::from(self.kick_first)) % 2;
                let shares = match meets {
                    true if k == 0 => [0.0, 1.0],
                    true if k + 1 == weights.len() => [1.0, 0.0],
                    _ => [0.5; 2],
                };
                self.flow(set, [clocks[1 - set], weight * H], shares, (&mut x, &mut extra));
                clocks[set] += weight * H;
            }
            trace.push(x[p.number(p.receiver)]);
        }
        let story = format!(
            "{story}, {} steps of {}: {:?}",
            self.steps,
            self.scheme,
            (p.shape, p.ends, &p.faces, &self.layer)
        );
        assert!(
            close(cells, &x),
            "{:e}: {story}",
            distance(cells.as_flattened(), x.as_flattened())
        );
        assert!(close(extras, &extra), "the extra fields: {story}");
        assert!(close(received, &trace), "the receiver: {story}");
    }
}

/// Runs the form `$f` of a wave from the state `$x`, cut up at random. Gives the run, its story, and whether steps shared a pass.
macro_rules! solve {
    ($f:expr, $x:expr, $wave:expr, $($how:tt)*) => {{
        let f = $f.receivers([$wave.grid.receiver]).staggered($wave.grid.faces.0, $wave.grid.faces.1.iter().map(|&axis| (1, axis)));
        let (f, story) = cut_up!(if $wave.kick_first { f.kick_first() } else { f }, $($how)*);
        let mut run = Integrator::new($wave.scheme.parse::<AnyScheme>().unwrap(), f, 0.0, $x);
        run.advance($wave.steps as f64 * H, H).unwrap();
        let shared = run.plan().unwrap().steps > 1;
        (run, story, shared)
    }};
}

fn typed<const D: usize>(count: u64) {
    let (pools, mut fused) = (pools(), 0);
    for (simd, seed, mut rng) in trials(count) {
        let rng = &mut rng;
        let wave = &Wave::random(Problem::<D>::random(LAYOUT, rng), rng);
        let (p, taps) = (&wave.grid, wave.grid.taps[0]);
        macro_rules! kernels {
            ($set:literal) => {
                |s, own| {
                    slope(
                        $set,
                        (s.index(), *s.stage()),
                        taps.0.map(|by| s.cell(by)),
                        s.coefficients(taps.1),
                        own,
                    )
                }
            };
            (layer $set:literal) => {
                |s, Pair(own, extra): Pair<f64, f64>| {
                    let [own, extra] = in_layer($set, s.time(), s.cell(taps.0[0]), [own, extra]);
                    Pair(own, extra)
                }
            };
        }
        let f = Simulation::<Cell>::on(p.shape)
            .coefficients(&p.weights[..])
            .each_stage((), |t, ()| problem::stage(t))
            .drift(Reach::<2, 1>, kernels!(0))
            .kick(Reach::<2, 1>, kernels!(1))
            .layer_with_fields(&wave.layer, Reach::<2, 1>, kernels!(layer 0), kernels!(layer 1));
        let f = p
            .sources
            .iter()
            .fold(f, |f, &place| f.source(place, |t, stage| problem::source(t, *stage)));
        let x = Extended::new(
            wave.x.clone(),
            Vec::from_iter(wave.extra.iter().map(|&[a, b]| Pair(a, b))),
        );
        let (run, story, shared) = solve!(bounded!(f, p, boundary), x, wave, rng, simd, pools);
        let extra = Vec::from_iter(run.state().extra.iter().map(|&Pair(a, b)| [a, b]));
        wave.check(
            [&run.state().cells, &extra, &Vec::from_iter(run.trace().receiver(0))],
            &format!("seed {seed}, {story}"),
        );
        fused += usize::from(shared);
    }
    assert!(D == 3 || fused > 0, "no steps have shared a pass");
}

fn by_rows<const D: usize>(count: u64) {
    let pools = pools();
    for (simd, seed, mut rng) in trials(count) {
        let rng = &mut rng;
        let wave = &Wave::random(Problem::<D>::random(LAYOUT, rng).for_rows(), rng);
        let (p, taps) = (&wave.grid, wave.grid.taps[0]);
        let kernel = |set: usize| {
            move |row: &Row<'_, f64, D, f64>, results: &mut Results<'_, f64>| {
                rows::each(row, results, |i, index| {
                    [slope(
                        set,
                        (index, *row.stage()),
                        taps.0.map(|by| row.cells(0, by)[i]),
                        row.coefficients(0, taps.1)[i],
                        row.own(0)[i],
                    )]
                })
            }
        };
        let layer = |set: usize| {
            move |row: &Row<'_, f64, D, f64>, results: &mut Results<'_, f64>| {
                rows::each(row, results, |i, _| {
                    in_layer(
                        set,
                        row.time(),
                        row.cells(0, taps.0[0])[i],
                        [row.own(0)[i], row.own(1)[i]],
                    )
                })
            }
        };
        let f = Simulation::<f64>::on(p.shape)
            .each_stage((), |t, ()| problem::stage(t))
            .fields(2)
            .coefficients(1, &p.weights[..])
            .drift(1, [2, 1], kernel(0))
            .kick([2, 1], kernel(1))
            .layer_with_fields(&wave.layer, [1, 1], [2, 1], layer(0), layer(1));
        let f = p.sources.iter().fold(f, |f, &place| {
            f.source(place, |t, stage, amounts| {
                amounts.copy_from_slice(&problem::source(t, *stage))
            })
        });
        let x = Extended::new(wave.x.concat(), wave.extra.concat());
        let (run, story, _) = solve!(bounded!(f, p, rows::boundary), x, wave, rng, simd, pools);
        let (x, received) = (
            run.state(),
            Vec::from_iter(run.trace().receiver(0).zip(run.trace().receiver(1)).map(Cell::from)),
        );
        wave.check(
            [x.cells.as_chunks().0, x.extra.as_chunks().0, &received],
            &format!("seed {seed}, {story}"),
        );
    }
}

#[test]
fn a_line() {
    typed::<1>(50);
    by_rows::<1>(25);
}

#[test]
fn a_plane() {
    typed::<2>(40);
    by_rows::<2>(20);
}

#[test]
fn a_volume() {
    typed::<3>(16);
    by_rows::<3>(8);
}
