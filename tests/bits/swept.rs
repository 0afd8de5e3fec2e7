//! Every scheme on whole registers, and ensembles.

use crate::{Record, calls, noise, tolerance};
use dsplit::ensemble::{Ensemble, Member};
use dsplit::schemes::*;
use dsplit::{
    Adaptive, AnyScheme, ComplexTime, Control, FlowIntegrator, Integrator, Scheme, Splitting,
    Tolerance, pace, rhs, watch,
};
use num_complex::Complex64;
use std::ops::ControlFlow::Continue;

fn forced(t: f64, x: &[f64; 3]) -> [f64; 3] {
    [x[1] - 0.1 * x[0] * x[2], t / (1.0 + t * t) - x[0], x[0] * x[1] - x[2]]
}

fn ring(t: f64, x: &[f64], i: usize) -> f64 {
    x[(i + 1) % x.len()] - x[i] * x[i] + 0.1 * t
}

const START: [f64; 3] = [0.3, 0.9, -0.4];

#[test]
fn the_catalogue() {
    let (mut record, fine) = (Record::default(), tolerance(1e-5));
    let rash = Control::new(fine).first_step(1.5);
    for scheme in AnyScheme::all().filter(|scheme| !scheme.is_complex()) {
        let mut seen = Vec::new();
        let small = calls!(
            Integrator::new(scheme, rhs::returning(forced), 0.1, START),
            |run| run.step(0.1),
            run.advance(0.95, 0.2),
            run.adapt(2.5, rash),
            run.adapt(3.0, Control::new(fine.rms()).guarded()),
            run.adapt_in_place(4.5, rash),
            run.adapt_in_place(5.0, rash.guarded()),
            run.drive(5.5, pace::compensated(0.2), ()),
            run.drive(
                7.0,
                pace::with_jumps(pace::adaptive(fine), &[6.0]),
                watch::samples([6.1, 6.6], |_, x: &[f64; 3]| seen.push(*x))
            ),
            run.drive(20.0, pace::fixed(0.2), watch::event(|_, x: &[f64; 3]| x[0])),
        );
        let floor = |_, x: &mut [f64]| x.iter_mut().for_each(|x| *x = x.max(0.4));
        let others = [5, 130].map(|cells| {
            let filling = rhs::filling(|t, x: &[f64], k: &mut [f64]| {
                (0..x.len()).for_each(|i| k[i] = ring(t, x, i))
            });
            let adding = rhs::accumulating(|t, alpha, x: &[f64], beta, y: &mut [f64]| {
                (0..x.len()).for_each(|i| y[i] = beta * y[i] + alpha * ring(t, x, i))
            });
            macro_rules! each {
                ($($f:expr),*) => {[$(calls!(Integrator::new(scheme, $f, 0.0, noise(cells)), |run|
                    run.advance(0.25, 0.1),
                    run.adapt(0.4, tolerance(1e-4)),
                )),*]};
            }
            let hooked = Integrator::new(
                scheme,
                rhs::hooked(rhs::pointwise(ring), floor),
                0.0,
                noise(cells),
            );
            (
                each!(rhs::pointwise(ring), filling, adding),
                calls!(hooked, |run| run.advance(0.25, 0.1)),
            )
        });
        record.note(scheme, (small, seen, others));
    }
    record.compare("catalogue.tsv");
}

fn fixed<S: Scheme + Copy>(record: &mut Record, scheme: S) {
    let single = rhs::driven(0.5, |t: f32, x: &[f32; 2], u: &f32| [x[1] + t, u - x[0] * x[1]]);
    let capped = rhs::hooked(rhs::compact(rhs::returning(forced)), |_, x| x[0] = x[0].min(0.5));
    let outcomes = [
        calls!(Integrator::new(scheme, single, 0.0, [0.3, 0.9]), |run| run.advance(1.0, 0.3)),
        calls!(Integrator::new(scheme, capped, 0.0, START), |run| run.advance(1.0, 0.3)),
    ];
    record.note(format_args!("fixed {}", S::NAME), outcomes);
}

fn controlled<S: Adaptive + Copy>(record: &mut Record, scheme: S) {
    let rash = Control::new(tolerance(1e-7)).first_step(1.5);
    let alone = calls!(Integrator::new(scheme, rhs::returning(forced), 0.0, START), |run| run
        .adapt(3.0, rash));
    let bounce = || {
        watch::event(|_, x: &[f64; 3]| x[1]).then(|_, x: &mut [f64; 3]| {
            x[2] = -x[2];
            Continue(())
        })
    };
    let members =
        noise(9).into_iter().map(|p| Member::new(p, START, 0.0, 1.0 + 3.0 * p).watch(bounce()));
    let mut ends = Vec::new();
    Ensemble::new(scheme, |t, p: &f64, x: &[f64; 3]| forced(t * p, x)).adapt(
        members,
        rash,
        |end| ends.push((end.index, end.finish, end.state, end.stats.steps)),
    );
    ends.sort_by_key(|end| end.0);
    record.note(format_args!("controlled {}", S::NAME), (alone, ends));
}

fn split<S: Splitting + Copy>(record: &mut Record, scheme: S) {
    let drift = |t: f64, dt: f64, x: &mut [f64; 2]| x[0] += dt * (x[1] + t);
    let kick = |t: f64, dt: f64, x: &mut [f64; 2]| x[1] -= dt * (x[0] * x[0] - t);
    let flows = calls!(
        FlowIntegrator::new(scheme, drift, kick, 0.0, [0.3, 0.9]),
        |run| run.step(0.1),
        run.advance(1.0, 0.2)
    );
    let single = rhs::returning(|t: f32, x: &[f32; 2]| [x[1] + t, -x[0]]);
    let rash = Control::new(Tolerance { relative: 1e-4, absolute: 1e-4 }).first_step(3.0);
    let undone = calls!(Integrator::new(scheme, single, 0.0, [0.3, 0.9]), |run| run
        .adapt_in_place(5.0, rash));
    record.note(format_args!("split {}", S::NAME), (flows, undone));
}

#[test]
fn schemes_as_types() {
    let mut record = Record::default();
    macro_rules! each {
        ($check:ident: $($scheme:ident)*) => { $($check(&mut record, $scheme);)* };
    }
    each!(fixed: Rk4 ShuOsher3 CarpenterKennedy4 BlanesMoan4 Dsplit5E10Processed Verner7);
    each!(controlled: BlanesMoan4 Tsitouras5 DormandPrince8 KennedyCarpenterLewis4);
    each!(split: BlanesMoan4 Ruth3);
    let f = rhs::returning(|t: ComplexTime, x: &[Complex64; 1]| [Complex64::from(t) * x[0] * x[0]]);
    let run = Integrator::new(BlanesEscorihuelaComplex4, f, 0.0, [Complex64::new(0.3, 0.2)]);
    record
        .note("complex", calls!(run, |run| run.advance(0.5, 0.2), run.adapt(1.0, tolerance(1e-8))));
    record.compare("types.tsv");
}
