//! Waves by kicks and drifts.

use super::Sampling;
use super::ours::{initial, report};
use crate::measure::simd;
use baselines::Solver;
use baselines::acoustics::{Acoustics, WEIGHTS, stiffness as speeds};
use baselines::leapfrog::{Leapfrog, laplacian, receivers, signal, source, stiffness};
use baselines::maxwell::Yee;
use baselines::report::{peak_bytes, print, samples, timed_steps};
use dsplit::rhs::{Reach, Simulation};
use dsplit::schemes::{LieTrotter2, Strang2};
use dsplit::{Edge, Integrator};

#[dsplit::kernel]
pub(super) fn leapfrog(Sampling { count, steps, smaller }: Sampling) {
    let (shape, (h, x)) = (Leapfrog::smaller(smaller), initial::<Leapfrog, f32, 2>(smaller));
    let f = Simulation::<[f32; 2]>::on(shape)
        .coefficients(stiffness(shape))
        .drift(Reach::<0, 0>, |s, _| s.cell([0, 0]))
        .kick(Reach::<1, 1>, |s, _| {
            let near = [s.cell([-1, 0]), s.cell([1, 0]), s.cell([0, -1]), s.cell([0, 1])];
            s.coefficients([0, 0]) * laplacian(s.cell([0, 0]), near)
        })
        .kick_first()
        .source(source(shape), |t, _| [0.0, signal(t)])
        .receivers(receivers(shape));
    let zero = || Edge::Fixed([0.0; 2]).into();
    let mut run = Integrator::new(
        Strang2,
        (0..2).fold(f.simd(simd()), |f, axis| f.boundary(axis, zero(), zero())),
        0.0,
        x,
    );
    let times =
        timed_steps(count, steps, || run.advance_by(h * steps as f64, h).expect("a stable step"));
    let (x, trace) = (run.state(), run.trace());
    let recorded =
        |k: usize| trace.receiver(k % 200).nth(1 + k / 200).map_or(f64::NAN, |[u, _]| u.into());
    print(
        peak_bytes(),
        &times,
        &[samples(x.len(), |i| x[i][0].into()), samples(200 * count * steps, recorded)].concat(),
    );
}

#[dsplit::kernel]
pub(super) fn yee(Sampling { count, steps, smaller }: Sampling) {
    let f = Simulation::<[[f64; 3]; 2]>::on(Yee::smaller(smaller))
        .drift(Reach::<1, 0>, |s, _| {
            let [h, x, y, z] =
                [s.cell([0, 0, 0]), s.cell([-1, 0, 0]), s.cell([0, -1, 0]), s.cell([0, 0, -1])];
            [
                (h[2] - y[2]) - (h[1] - z[1]),
                (h[0] - z[0]) - (h[2] - x[2]),
                (h[1] - x[1]) - (h[0] - y[0]),
            ]
        })
        .kick(Reach::<0, 1>, |s, _| {
            let [e, x, y, z] =
                [s.cell([0, 0, 0]), s.cell([1, 0, 0]), s.cell([0, 1, 0]), s.cell([0, 0, 1])];
            [
                (z[1] - e[1]) - (y[2] - e[2]),
                (x[2] - e[2]) - (z[0] - e[0]),
                (y[0] - e[0]) - (x[1] - e[1]),
            ]
        });
    let (h, mut x) = initial::<Yee, f64, 6>(smaller);
    let cells = x.as_flattened_mut().as_chunks_mut::<3>().0.as_chunks_mut::<2>().0;
    let mut run = Integrator::new(LieTrotter2, f.simd(simd()), 0.0, cells);
    let times =
        timed_steps(count, steps, || run.advance_by(h * steps as f64, h).expect("a stable step"));
    report(&times, &x);
}

/// The wave of `acoustics`, from rest, with no damping and no source. Its edges are zero.
#[dsplit::kernel]
pub(super) fn seismic(Sampling { count, steps, smaller }: Sampling) {
    let (shape, h, (_, x)) =
        (Acoustics::smaller(smaller), 0.3, initial::<Acoustics, f32, 2>(smaller));
    let x = Vec::from_iter(x.into_iter().map(|[p, _]| [p, 0.0]));
    let f = Simulation::<[f32; 2]>::on(shape)
        .coefficients(speeds(shape))
        .drift(Reach::<0, 0>, |s, _| s.cell([0, 0, 0]))
        .kick(Reach::<4, 4>, |s, _| {
            let mut sum = 3.0 * WEIGHTS[0] * s.cell([0, 0, 0]);
            for r in 1..=4 {
                let ring = (s.cell([-r, 0, 0]) + s.cell([r, 0, 0]))
                    + (s.cell([0, -r, 0]) + s.cell([0, r, 0]))
                    + (s.cell([0, 0, -r]) + s.cell([0, 0, r]));
                sum += WEIGHTS[r as usize] * ring;
            }
            s.coefficients([0, 0, 0]) * sum
        })
        .kick_first();
    let zero = || Edge::Fixed([0.0; 2]).into();
    let mut run = Integrator::new(
        Strang2,
        (0..3).fold(f.simd(simd()), |f, axis| f.boundary(axis, zero(), zero())),
        0.0,
        x,
    );
    let times =
        timed_steps(count, steps, || run.advance_by(h * steps as f64, h).expect("a stable step"));
    print(peak_bytes(), &times, &samples(run.state().len(), |i| run.state()[i][0].into()));
}
