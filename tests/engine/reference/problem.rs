//! A random simulation, and its right-hand side as the plainest loops. Nothing here calls the library.

use dsplit::{Rule, Stagger};
use fastrand::Rng;
use std::array::from_fn;

pub type Cell = [f64; 2];

/// What only a type can say of a simulation.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub passes: &'static [[isize; 2]],
    pub limiter: Option<[isize; 2]>,
    pub staggered: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum End {
    /// The rules of the fields, and the rule of the coefficients.
    Rules([Rule; 2], Option<Rule>),
    /// A closure that reads this many cells.
    Closure(usize),
    Given,
    Fixed,
    Mirrored,
}

/// Where a kernel reads the cells, the coefficients and the pass before.
#[derive(Clone, Copy, Debug)]
pub struct Taps<const D: usize>(pub [[isize; D]; 2], pub [isize; D], [[isize; D]; 2]);

#[derive(Debug)]
pub struct Problem<const D: usize> {
    pub layout: Layout,
    pub shape: [usize; D],
    /// `None` for a periodic axis.
    pub ends: [Option<[End; 2]>; D],
    /// The side on which the second field lives, and along which axes.
    pub faces: (Stagger, Vec<usize>),
    pub taps: Vec<Taps<D>>,
    pub limiter_tap: [isize; D],
    pub sources: Vec<[usize; D]>,
    pub receiver: [usize; D],
    pub weights: Vec<f64>,
}

pub const FIXED: Cell = [0.6, 0.3];

pub fn mark<const D: usize>(index: [isize; D]) -> f64 {
    (1..).zip(index).map(|(k, i)| k * i).sum::<isize>() as f64 / 256.0
}

pub fn given<const D: usize>(t: f64, position: [isize; D]) -> Cell {
    [0.5 + t, mark(position)]
}

pub fn closure<const D: usize>(t: f64, position: [isize; D], inside: &[Cell]) -> Cell {
    [
        inside.last().map_or(0.4, |cell| cell[1]) + t,
        0.5 * inside.first().map_or(0.0, |cell| cell[0]) + mark(position),
    ]
}

pub fn stage(t: f64) -> f64 {
    1.0 + 2.0 * t
}

pub fn source(t: f64, stage: f64) -> Cell {
    [t, -stage]
}

pub fn speed(cell: Cell, weight: f64, stage: f64) -> f64 {
    10.0 * stage + cell[1] * weight
}

pub fn limit(t: f64, own: Cell, other: Cell, weight: f64) -> Cell {
    [own[0].max(0.3 * weight + 0.1 * t), own[1].min(0.4 + other[0].abs())]
}

impl<const D: usize> Taps<D> {
    pub fn kernel(
        &self,
        (index, stage): ([isize; D], f64),
        cell: impl Fn([isize; D]) -> Cell,
        weight: impl Fn([isize; D]) -> f64,
        passed: impl Fn([isize; D]) -> Cell,
    ) -> Cell {
        let ([a, b], [c, d]) = (self.0.map(cell), self.2.map(passed));
        [
            a[1] * weight(self.1) - b[0] * stage + c[0] - 0.5 * d[1],
            0.3 * a[0] * b[1] - mark(index) + c[1] - d[0],
        ]
    }
}

pub fn shift<const D: usize>(at: [isize; D], by: [isize; D]) -> [isize; D] {
    from_fn(|axis| at[axis] + by[axis])
}

fn with<const D: usize>(mut at: [isize; D], axis: usize, index: isize) -> [isize; D] {
    at[axis] = index;
    at
}

impl<const D: usize> Problem<D> {
    pub fn random(layout: Layout, rng: &mut Rng) -> Self {
        let long = rng.usize(..=D);
        let longest = [1, 131, 37, 19][D];
        let shape: [usize; D] = from_fn(|axis| match axis == long {
            true => [longest, rng.usize(1..longest)][rng.usize(..2)],
            false => [1, 2, 3, 5][rng.usize(..4)],
        });
        let ends = shape.map(|length| {
            let rule = |rng: &mut Rng| {
                let degree = rng.usize(..length.min(4)) as u8;
                let fixed = [
                    Rule::Even,
                    Rule::Odd,
                    Rule::Dirichlet(0.3),
                    Rule::Neumann(0.1),
                    Rule::Robin(1.0, 2.0, 0.4),
                ];
                fixed.get(rng.usize(..7)).copied().unwrap_or(Rule::Extrapolate(degree))
            };
            let end = |rng: &mut Rng| match rng.u8(..9) {
                0 => End::Given,
                1 => End::Fixed,
                2 => End::Mirrored,
                3 | 4 => End::Closure(rng.usize(..=length.min(3))),
                _ => End::Rules([rule(rng), rule(rng)], (rng.u8(..4) == 0).then(|| rule(rng))),
            };
            (rng.u8(..4) > 0).then(|| [end(rng), end(rng)])
        });
        let axes =
            (0..D).filter(|&axis| layout.staggered && shape[axis] > 1 && rng.u8(..4) > 0).collect();
        let offset = |rng: &mut Rng, [low, high]: [isize; 2]| {
            from_fn(|_| [-low, high, rng.isize(-low..=high)][rng.usize(..3)])
        };
        let mut total = [0; 2];
        let taps = layout.passes.iter().map(|&own| {
            total = [total[0] + own[0], total[1] + own[1]];
            Taps(from_fn(|_| offset(rng, total)), offset(rng, total), from_fn(|_| offset(rng, own)))
        });
        let (taps, place) =
            (taps.collect(), |rng: &mut Rng| shape.map(|length| rng.usize(..length)));
        Self {
            layout,
            shape,
            ends,
            faces: ([Stagger::Lower, Stagger::Upper][rng.usize(..2)], axes),
            taps,
            limiter_tap: offset(rng, layout.limiter.unwrap_or_default()),
            sources: (0..rng.u8(..4)).map(|_| place(rng)).collect(),
            receiver: place(rng),
            weights: (0..shape.iter().product()).map(|_| rng.f64()).collect(),
        }
    }

    /// Changes the ends that only cells of a known type can have.
    pub fn for_rows(mut self) -> Self {
        for end in self.ends.iter_mut().flatten().flatten() {
            *end = if matches!(end, End::Given | End::Fixed) { End::Mirrored } else { *end };
        }
        self
    }

    pub fn number(&self, at: [usize; D]) -> usize {
        (0..D).fold(0, |cell, axis| cell * self.shape[axis] + at[axis])
    }

    pub fn places(&self) -> impl Iterator<Item = [isize; D]> {
        let place = |cell: usize, axis: usize| {
            cell / self.shape[axis + 1..].iter().product::<usize>() % self.shape[axis]
        };
        (0..self.weights.len()).map(move |cell| from_fn(|axis| place(cell, axis) as isize))
    }

    fn wrapped(&self, at: [isize; D]) -> [isize; D] {
        from_fn(|axis| {
            if self.ends[axis].is_none() {
                at[axis].rem_euclid(self.shape[axis] as isize)
            } else {
                at[axis]
            }
        })
    }

    /// The cell's number, or else the first axis that it lies beyond, and the end there.
    fn locate(&self, at: [isize; D]) -> Result<usize, (usize, End)> {
        match (0..D).find(|&axis| !(0..self.shape[axis] as isize).contains(&at[axis])) {
            None => Ok(self.number(at.map(|i| i as usize))),
            Some(axis) => Err((axis, self.ends[axis].unwrap()[usize::from(at[axis] > 0)])),
        }
    }

    /// Twice the distance from a cell's centre to where a field lives.
    fn half(&self, field: usize, axis: usize) -> isize {
        let side = if self.faces.0 == Stagger::Upper { 1 } else { -1 };
        if field == 1 && self.faces.1.contains(&axis) { side } else { 0 }
    }

    /// The value that a rule gives at the index `at`, from those of the `line` that it is on.
    fn beyond(
        &self,
        rule: Rule,
        (axis, half): (usize, isize),
        at: isize,
        line: &dyn Fn(isize) -> f64,
    ) -> f64 {
        let (last, inwards) = if at < 0 { (0, 1) } else { (self.shape[axis] as isize - 1, -1) };
        // In half cells: the edge, and how far the value lies beyond it.
        let edge = 2 * last - inwards;
        let gap = (2 * at + half - edge).abs();
        let [a, b, c] = match rule {
            Rule::Extrapolate(degree) => {
                let nodes = || (0..=isize::from(degree)).map(|k| last + k * inwards);
                let basis = |i: isize| {
                    nodes()
                        .filter(|&j| j != i)
                        .map(|j| (at - j) as f64 / (i - j) as f64)
                        .product::<f64>()
                };
                return nodes().map(|i| basis(i) * line(i)).sum();
            }
            Rule::Odd => [1.0, 0.0, 0.0],
            Rule::Dirichlet(value) => [1.0, 0.0, value],
            Rule::Neumann(slope) => [0.0, 1.0, slope],
            Rule::Robin(a, b, c) => [a, b, c],
            _ => [0.0, 1.0, 0.0],
        };
        if gap == 0 {
            return (c + b * line(last)) / (a + b);
        }
        let (image, gap) = (line(at + gap * inwards), gap as f64);
        (c - image * (a / 2.0 - b / gap)) / (a / 2.0 + b / gap)
    }

    pub fn cell(&self, t: f64, x: &[Cell], at: [isize; D]) -> Cell {
        let at = self.wrapped(at);
        let (axis, end) = match self.locate(at) {
            Ok(number) => return x[number],
            Err(beyond) => beyond,
        };
        let line = |i| self.cell(t, x, with(at, axis, i));
        let by = |rules: [Rule; 2]| {
            from_fn(|k| {
                self.beyond(rules[k], (axis, self.half(k, axis)), at[axis], &|i| line(i)[k])
            })
        };
        match end {
            End::Rules(rules, _) => by(rules),
            End::Mirrored => by([Rule::Even; 2]),
            End::Fixed => FIXED,
            End::Given => given(t, at),
            End::Closure(depth) => {
                let mut position = at;
                for (i, length) in
                    position.iter_mut().zip(self.shape.map(|length| length as isize)).skip(axis + 1)
                {
                    while !(0..length).contains(i) {
                        *i = if *i < 0 { -1 - *i } else { 2 * length - 1 - *i };
                    }
                }
                let inside = (0..depth as isize).map(|k| {
                    line(if at[axis] < 0 { k } else { self.shape[axis] as isize - 1 - k })
                });
                closure(t, position, &Vec::from_iter(inside))
            }
        }
    }

    pub fn weight(&self, at: [isize; D]) -> f64 {
        let at = self.wrapped(at);
        self.locate(at).map(|number| self.weights[number]).unwrap_or_else(|(axis, end)| {
            let rule = match end {
                End::Rules(_, Some(rule))
                | End::Rules([rule @ (Rule::Even | Rule::Extrapolate(_)), _], _) => rule,
                End::Rules([_, rule @ Rule::Extrapolate(_)], _) => rule,
                _ => Rule::Even,
            };
            self.beyond(rule, (axis, 0), at[axis], &|i| self.weight(with(at, axis, i)))
        })
    }

    /// The value at which a wall holds the second field here, if one does.
    pub fn wall(&self, at: [isize; D]) -> Option<f64> {
        let high = self.faces.0 == Stagger::Upper;
        let on_edge =
            |axis: &&usize| at[**axis] == if high { self.shape[**axis] as isize - 1 } else { 0 };
        self.faces.1.iter().rev().filter(on_edge).find_map(|&axis| {
            match self.ends[axis]?[usize::from(high)] {
                End::Rules([_, Rule::Odd], _) => Some(0.0),
                End::Rules([_, Rule::Dirichlet(value)], _) => Some(value),
                _ => None,
            }
        })
    }

    fn pass(&self, pass: usize, t: f64, x: &[Cell], at: [isize; D]) -> Cell {
        let passed = |by| {
            pass.checked_sub(1).map_or([0.0; 2], |before| self.pass(before, t, x, shift(at, by)))
        };
        let (cell, weight) = (|by| self.cell(t, x, shift(at, by)), |by| self.weight(shift(at, by)));
        self.taps[pass].kernel((self.wrapped(at), stage(t)), cell, weight, passed)
    }

    pub fn derivative(&self, t: f64, x: &[Cell]) -> Vec<Cell> {
        let slope = |at| {
            let [u, v] = self.pass(self.taps.len() - 1, t, x, at);
            [u, if self.wall(at).is_some() { 0.0 } else { v }]
        };
        let mut slopes: Vec<Cell> = self.places().map(slope).collect();
        for &place in &self.sources {
            (0..2).for_each(|k| slopes[self.number(place)][k] += source(t, stage(t))[k]);
        }
        slopes
    }

    pub fn limited(&self, t: f64, x: &[Cell]) -> Vec<Cell> {
        let cell = |(i, at): (usize, _)| {
            let [u, v] =
                limit(t, x[i], self.cell(t, x, shift(at, self.limiter_tap)), self.weights[i]);
            [u, if self.wall(at).is_some() { x[i][1] } else { v }]
        };
        if self.layout.limiter.is_some() {
            self.places().enumerate().map(cell).collect()
        } else {
            x.to_vec()
        }
    }

    /// What a run makes of a state that it is given.
    pub fn settled(&self, t: f64, x: &[Cell]) -> Vec<Cell> {
        self.limited(
            t,
            &Vec::from_iter(
                self.places().zip(x).map(|(at, &[u, v])| [u, self.wall(at).unwrap_or(v)]),
            ),
        )
    }

    /// The fastest wave in the cells and the first ghosts.
    pub fn fastest(&self, t: f64, x: &[Cell]) -> f64 {
        let reaches = self.layout.passes.as_flattened().iter().any(|&reach| reach > 0);
        let speeds = self.places().zip(&self.weights).flat_map(|(at, &weight)| {
            let sides =
                (0..D).flat_map(move |axis| [-1, 1].map(|by| with(at, axis, at[axis] + by)));
            let ghosts = sides.filter(move |&side| {
                reaches
                    && self.locate(self.wrapped(side)).is_err_and(|(axis, end)| {
                        // The library leaves out an image, which is a cell that it has seen.
                        !matches!(end, End::Mirrored) || self.half(1, axis) != 0
                    })
            });
            ghosts.chain([at]).map(move |at| speed(self.cell(t, x, at), weight, stage(t)).abs())
        });
        speeds.fold(0.0, f64::max)
    }
}
