//! Twelve species that diffuse in two dimensions, in `f64`, with reactions from a list that is known only at run time.
//!
//! - Each reaction joins two species into a third, or splits that again, at a rate of its own.
//! - Edges: periodic.
//! - Default size: 1448 x 1448 cells.

use crate::{cut, scaled, update, wave, Array, Solver, STAGES};

pub const SPECIES: usize = 12;
/// Cells that go through all the reactions together, in the level 1 cache.
const RUN: usize = 128;

/// `a + b <-> c`, with the rates forwards and backwards.
#[derive(Clone, Copy)]
pub struct Reaction {
    pub species: [usize; 3],
    pub rates: [f64; 2],
}

pub fn reactions() -> Vec<Reaction> {
    let reaction = |k: usize| Reaction {
        species: [k % SPECIES, (k + 1 + k / SPECIES) % SPECIES, (k + 5) % SPECIES],
        rates: [0.1 + 0.01 * k as f64, 0.05],
    };
    std::hint::black_box((0..20).map(reaction).collect())
}

pub fn diffusivity(species: usize) -> f64 {
    0.05 + 0.01 * species as f64
}

/// Each row has a ghost at either end.
pub struct Species {
    size: [usize; 2],
    y: [Array<f64>; SPECIES],
    d: [Array<f64>; SPECIES],
    reactions: Vec<Reaction>,
}

impl Solver for Species {
    type Size = [usize; 2];
    const SIZE: [usize; 2] = [1448, 1448];

    fn smaller(times: usize) -> [usize; 2] {
        scaled(Self::SIZE, times)
    }

    fn new(size @ [rows, n]: [usize; 2]) -> Self {
        let mut y = Array::zeros(rows * (n + 2), 0);
        for (species, y) in y.iter_mut().enumerate() {
            let (down, across) =
                (wave(rows, 31.0, species as f64), wave(n, 19.0 + species as f64, 1.0));
            for (k, y) in y.iter_mut().enumerate() {
                *y = 1.0 + 0.5 * down[k / (n + 2)] * across[(k % (n + 2) + n - 1) % n];
            }
        }
        Self { size, y, d: Array::zeros(rows * (n + 2), SPECIES), reactions: reactions() }
    }

    fn stable_step(&self) -> f64 {
        0.2
    }

    fn step(&mut self, h: f64) {
        let Self { size: [rows, n], y, d, reactions } = self;
        let (rows, n, pitch) = (*rows, *n, *n + 2);
        for [a, b, _] in STAGES {
            for (i, first) in (0..rows).flat_map(|i| (1..=n).step_by(RUN).map(move |j| (i, j))) {
                let [above, at, below] = [rows - 1, 0, 1].map(|k| (i + k) % rows * pitch + first);
                let run = at..at + RUN.min(n + 1 - first);
                for (species, (d, y)) in d.iter_mut().zip(&*y).enumerate() {
                    let near = [&y[at..], &y[above..], &y[below..], &y[at - 1..], &y[at + 1..]];
                    diffuse(&mut d[run.clone()], [a, h * diffusivity(species)], near);
                }
                for &Reaction { species, rates } in &*reactions {
                    let [p, q, r] = d.get_disjoint_mut(species).expect("three species");
                    let amounts = species.map(|k| &y[k][at..]);
                    react(
                        &mut p[run.clone()],
                        &mut q[at..],
                        &mut r[at..],
                        rates.map(|rate| h * rate),
                        amounts,
                    );
                }
            }
            for (y, d) in
                y.iter_mut().zip(&*d).flat_map(|(y, d)| y.chunks_mut(pitch).zip(d.chunks(pitch)))
            {
                update(y, b, d);
                (y[0], y[n + 1]) = (y[n], y[1]);
            }
        }
    }

    fn field(&self, k: usize) -> Vec<f64> {
        self.y[k].chunks(self.size[1] + 2).flat_map(|row| &row[1..row.len() - 1]).copied().collect()
    }
}

#[inline(never)]
fn diffuse(d: &mut [f64], [a, weight]: [f64; 2], y: [&[f64]; 5]) {
    let y = cut(y, d.len());
    for j in 0..d.len() {
        d[j] = a * d[j] + weight * ((y[1][j] + y[2][j]) + (y[3][j] + y[4][j]) - 4.0 * y[0][j]);
    }
}

#[inline(never)]
fn react(p: &mut [f64], q: &mut [f64], r: &mut [f64], [forth, back]: [f64; 2], y: [&[f64]; 3]) {
    let (n, y) = (p.len(), cut(y, p.len()));
    let (q, r) = (&mut q[..n], &mut r[..n]);
    for j in 0..n {
        let rate = forth * y[0][j] * y[1][j] - back * y[2][j];
        (p[j], q[j], r[j]) = (p[j] - rate, q[j] - rate, r[j] + rate);
    }
}
