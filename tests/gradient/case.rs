//! A random simulation, and its derivative along one direction by dual numbers.

use crate::physics::{self, Read};
use dsplit::rhs::{Results, Row, Simulation};
use dsplit::{AnyScheme, Boundary, Edge, Extended, Integrator, Region, Rule, Stagger};
use fastrand::Rng;
use num_dual::Dual64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// One kernel, and a region.
    Single,
    /// Three kernels, and a region with a field.
    Passes,
    Kicks,
    /// Kicks and drifts, and a layer with a field for each set.
    Layer,
}

#[derive(Clone, Debug)]
pub enum End {
    Periodic,
    Mirrored,
    Fixed,
    Rules([Rule; 2], Option<Rule>),
}

/// Some inputs, each with its share in the direction.
pub type Inputs = Vec<[f64; 2]>;

#[derive(Clone, Debug)]
pub struct Case<const D: usize> {
    pub kind: Kind,
    pub scheme: AnyScheme,
    pub shape: [usize; D],
    pub ends: [[End; 2]; D],
    pub staggered: Vec<(Stagger, usize, usize)>,
    pub region: Region<D>,
    pub sources: Vec<[usize; D]>,
    pub receivers: Vec<[usize; D]>,
    /// The time after which a kick is damped, and that after which a drift is.
    pub damped: [f64; 2],
    pub kick_first: bool,
    pub end: f64,
    pub times: Vec<f64>,
    pub parameters: Inputs,
    pub amplitudes: Inputs,
    pub seed: u64,
}

fn inputs(rng: &mut Rng, count: usize) -> Inputs {
    (0..count).map(|_| [0.2 + 0.6 * rng.f64(), rng.f64() - 0.5]).collect()
}

/// The weight of one number in a loss, which is half a weighted sum of squares.
pub fn weight(k: usize) -> f64 {
    0.3 + (k * 7 % 11) as f64 / 10.0
}

/// A source's signal, without its amplitude.
pub fn signal(t: f64) -> [f64; 2] {
    [(3.0 * t).cos(), 1.0 + t]
}

impl<const D: usize> Case<D> {
    pub fn random(rng: &mut Rng, kind: Kind) -> Self {
        let kicks = matches!(kind, Kind::Kicks | Kind::Layer);
        let suits = |scheme: &AnyScheme| !scheme.is_complex() && (!kicks || scheme.is_splitting());
        let schemes = Vec::from_iter(AnyScheme::all().filter(|scheme| {
            suits(scheme) && scheme.evaluations() <= [20, 14, 6][D - 1] && !scheme.is_processed()
        }));
        let longest = if rng.bool() && !cfg!(debug_assertions) { [90, 30, 13][D - 1] } else { 6 };
        let shape = [(); D].map(|()| rng.usize(1..=longest));
        let ends = shape.map(|length| {
            let rule = |rng: &mut Rng| match rng.u8(..6) {
                0 => Rule::Even,
                1 => Rule::Odd,
                2 => Rule::Extrapolate(rng.u8(..length.min(3) as u8)),
                3 => Rule::Dirichlet(0.3),
                4 => Rule::Neumann(0.1),
                _ => Rule::Robin(1.0, 0.7, 0.2),
            };
            let end = |rng: &mut Rng| match rng.u8(..6) {
                0 => End::Mirrored,
                1 => End::Fixed,
                _ => End::Rules([rule(rng), rule(rng)], rng.bool().then(|| rule(rng))),
            };
            if rng.u8(..3) == 0 { [End::Periodic, End::Periodic] } else { [end(rng), end(rng)] }
        });
        let side = |rng: &mut Rng| if rng.bool() { Stagger::Lower } else { Stagger::Upper };
        let staggered = Vec::from_iter(
            (0..rng.usize(..3))
                .map(|_| (side(rng), rng.usize(..2), rng.usize(..D)))
                .filter(|&(.., axis)| shape[axis] > 1),
        );
        let range = |rng: &mut Rng, length: usize| {
            let start = if rng.bool() { 0 } else { rng.usize(..length) };
            start..rng.usize(start + 1..=length)
        };
        let region = Region::new(Vec::from_iter(
            (0..rng.usize(..4)).map(|_| shape.map(|length| range(rng, length))),
        ));
        let mut cells = |count: usize| {
            Vec::from_iter((0..count).map(|_| shape.map(|length| rng.usize(..length))))
        };
        let (sources, receivers) = (cells(3), cells(3));
        let end = [0.11, -0.07, 0.2][rng.usize(..3)];
        let mut times = Vec::from_iter(
            [0.0, 0.33, 0.5, 1.0].into_iter().filter(|_| rng.bool()).map(|share| share * end),
        );
        times.sort_by(f64::total_cmp);
        Self {
            kind,
            scheme: schemes[rng.usize(..schemes.len())],
            shape,
            ends,
            staggered,
            region,
            sources,
            receivers,
            damped: [(); 2].map(|()| [-9.0, 0.05, 9.0, 9.0, 9.0][rng.usize(..5)]),
            kick_first: rng.bool(),
            end,
            times,
            parameters: inputs(rng, 2),
            amplitudes: inputs(rng, 3),
            seed: rng.u64(..),
        }
    }

    /// The numbers of the cells, of their extra fields, and of their coefficients.
    pub fn arrays(&self) -> [Inputs; 3] {
        let (rng, cells) =
            (&mut Rng::with_seed(self.seed), 2 * self.shape.iter().product::<usize>());
        let extras = match self.kind {
            Kind::Passes => 1,
            Kind::Layer => 2,
            _ => 0,
        };
        [cells, extras * self.region.len(), cells].map(|count| inputs(rng, count))
    }

    /// One end of an axis, for cells of which `fixed` is one.
    pub fn boundary<E: 'static>(
        &self,
        axis: usize,
        end: usize,
        fixed: E,
    ) -> Boundary<f64, E, [isize; D]> {
        match self.ends[axis][end] {
            End::Periodic => Boundary::periodic(),
            End::Mirrored => Edge::Mirrored.into(),
            End::Fixed => Edge::Fixed(fixed).into(),
            End::Rules([all, second], None) => Boundary::fields(all, [(1, second)]),
            End::Rules([all, second], Some(own)) => {
                Boundary::fields(all, [(1, second)]).coefficients(own)
            }
        }
    }

    /// The loss and its derivative along the direction, for steps between these times.
    pub fn reference(&self, steps: &[f64]) -> Dual64 {
        let dual = |inputs: &Inputs| {
            Vec::from_iter(inputs.iter().map(|&[value, share]| Dual64::new(value, share)))
        };
        let ([cells, extras, coefficients], parameters) =
            (self.arrays().each_ref().map(dual), &dual(&self.parameters));
        macro_rules! kernel {
            (|$s:ident| $results:expr) => {
                move |row: &Row<'_, Dual64, D>, results: &mut Results<'_, Dual64>| {
                    for cell in 0..row.len() {
                        let $s = &InRow { row, cell, parameters };
                        $results
                            .into_iter()
                            .enumerate()
                            .for_each(|(k, x)| results.field(k)[cell] = x);
                    }
                }
            };
        }
        macro_rules! run {
            ($f:expr) => {{
                let mut f = $f.receivers(self.receivers.iter().copied());
                for (&cell, amplitude) in self.sources.iter().zip(dual(&self.amplitudes)) {
                    f = f.source(cell, move |t, _, fields| {
                        fields.copy_from_slice(&signal(t).map(|x| amplitude * x))
                    });
                }
                for axis in 0..D {
                    f = f.boundary(
                        axis,
                        self.boundary(axis, 0, 0.4.into()),
                        self.boundary(axis, 1, 0.4.into()),
                    );
                }
                f = self
                    .staggered
                    .iter()
                    .fold(f, |f, &(side, field, axis)| f.staggered(side, [(field, axis)]));
                let mut run = Integrator::new(self.scheme, f, 0.0, Extended::new(cells, extras));
                let squares = |x: &mut dyn Iterator<Item = &Dual64>| {
                    x.enumerate().map(|(k, &x)| x * x * (0.5 * weight(k))).sum::<Dual64>()
                };
                let mut loss = Dual64::from(0.0);
                for &t in steps {
                    run.advance(t, 1.0).unwrap();
                    let counts =
                        self.times.iter().filter(|&&time| (time - t).abs() < 1e-15).count()
                            + usize::from(t == self.end);
                    loss += squares(&mut run.state().cells.iter().chain(&run.state().extra))
                        * counts as f64;
                }
                let columns =
                    Vec::from_iter((0..6).map(|k| Vec::from_iter(run.trace().receiver(k))));
                loss + squares(&mut (0..6 * steps.len()).map(|k| &columns[k % 6][k / 6]))
            }};
        }
        let (draft, damped) = (
            Simulation::<Dual64>::on(self.shape).fields(2).coefficients(2, coefficients),
            self.damped,
        );
        let none = Region::new([]);
        if let Kind::Single | Kind::Passes = self.kind {
            let (f, extras) = match self.kind {
                Kind::Single => (draft.derivative([2, 1], kernel!(|s| physics::single(s))), 0),
                _ => {
                    let draft = draft.pass(3, [0, 1], kernel!(|s| physics::first(s))).pass(
                        1,
                        [1, 0],
                        kernel!(|s| physics::second(s)),
                    );
                    (draft.derivative([1, 0], kernel!(|s| physics::third(s))), 1)
                }
            };
            let own = move |s: &InRow<D>| if extras > 0 { s.passed(0, [0; D]) } else { 0.5.into() };
            return run!(f.region_with_fields(
                &self.region,
                extras,
                [0, 1],
                kernel!(|s| physics::region(s, own(s))[..2 + extras].to_vec())
            ));
        }
        let f = draft
            .drift(1, [1, 1], kernel!(|s| [physics::flow(s, 1.0, s.row.time() > damped[1])]))
            .kick([1, 1], kernel!(|s| [physics::flow(s, -1.0, s.row.time() > damped[0])]));
        let (f, region) = (
            if self.kick_first { f.kick_first() } else { f },
            if self.kind == Kind::Layer { &self.region } else { &none },
        );
        run!(f.layer_with_fields(
            region,
            [1, 1],
            [1, 0],
            kernel!(|s| physics::layer(s)),
            kernel!(|s| physics::layer(s))
        ))
    }
}

struct InRow<'a, const D: usize> {
    row: &'a Row<'a, Dual64, D>,
    cell: usize,
    parameters: &'a [Dual64],
}

impl<const D: usize> Read<Dual64, D> for InRow<'_, D> {
    fn cell(&self, field: usize, offset: [isize; D]) -> Dual64 {
        self.row.cells(field, offset)[self.cell]
    }
    fn coefficient(&self, k: usize, offset: [isize; D]) -> Dual64 {
        self.row.coefficients(k, offset)[self.cell]
    }
    fn passed(&self, field: usize, offset: [isize; D]) -> Dual64 {
        self.row.passed(field, offset)[self.cell]
    }
    fn parameter(&self, k: usize) -> Dual64 {
        self.parameters[k]
    }
    fn mark(&self) -> f64 {
        let mut index = self.row.index();
        index[D - 1] += self.cell as isize;
        physics::mark(index, self.row.time())
    }
}
