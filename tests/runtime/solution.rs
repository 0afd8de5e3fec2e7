//! A solution that is kept, against exact ones.

use crate::support::{cases, distance, drive, exact, spiral, tolerance};
use dsplit::ensemble::{Ensemble, Member};
use dsplit::rhs::{self, Reach, Simulation};
use dsplit::schemes::{BlanesMoan4, DormandPrince8, Tsitouras5};
use dsplit::watch::{self, Solution};
use dsplit::{ErrorKind, Integrator, pace};
use std::ops::ControlFlow::Continue;

#[test]
fn it_is_as_good_as_the_steps_and_leaves_them_alone() {
    for (seed, mut rng) in cases(16) {
        let [start, end] = if seed % 8 < 4 { [0.0, 3.0] } else { [1.0, -0.5] };
        let new = || Integrator::new(BlanesMoan4, rhs::returning(spiral), start, exact(start));
        let (mut run, mut plain, mut solution) = (new(), new(), Solution::new());
        for end in [0.5 * (start + end), end] {
            drive!(run, end, seed, 0.02, tolerance(1e-9), &mut solution).unwrap();
            drive!(plain, end, seed, 0.02, tolerance(1e-9), ()).unwrap();
        }
        assert_eq!(
            (solution.span(), solution.at(end)),
            (Some([start, end]), Ok(plain.state().to_vec()))
        );
        for t in (0..200).map(|_| start + (end - start) * rng.f64()) {
            assert!(distance(&solution.at(t).unwrap(), &exact(t)) < 1e-8, "seed {seed} at {t}");
        }
        for t in [2.0 * end - start, 2.0 * start - end, f64::NAN] {
            assert_eq!(solution.at(t).unwrap_err().into_kind(), ErrorKind::OutputTime);
        }
        assert_eq!(
            solution.write(end, &mut [0.0; 3]).unwrap_err().into_kind(),
            ErrorKind::Mismatch { state: 2, other: 3 }
        );
    }
}

#[test]
fn it_keeps_each_member_s_jumps() {
    let dose = |_, x: &mut [f64; 1]| {
        x[0] += 1.0;
        Continue(())
    };
    let members = [0.5, 1.25, 4.0].map(|time| {
        Member::new(time, [1.0], 0.0, 4.0).watch((Solution::new(), watch::at([time], dose)))
    });
    Ensemble::new(DormandPrince8, |_: f64, _: &f64, x: &[f64; 1]| [-x[0]]).adapt(
        members,
        tolerance(1e-11),
        |outcome| {
            for t in (0..=64).map(|k| f64::from(k) / 16.0).chain([outcome.parameters - 1e-9]) {
                let exact = (-t).exp()
                    + if t >= outcome.parameters { (outcome.parameters - t).exp() } else { 0.0 };
                assert!((outcome.watch.0.at(t).unwrap()[0] - exact).abs() < 1e-10, "at {t}");
            }
        },
    );
}

#[test]
fn it_keeps_a_tiled_run_in_single_precision() {
    let f = Simulation::<[f32; 2]>::on([3])
        .derivative(Reach::<0, 0>, |s| [s.cell([0])[1], -s.cell([0])[0]]);
    let mut solution = Solution::new();
    Integrator::new(Tsitouras5, f, 0.0, vec![[0.0, 1.0]; 3])
        .drive(2.0, pace::fixed(0.25), &mut solution)
        .unwrap();
    assert!((solution.at(1.1).unwrap()[2][0] - 1.1_f32.sin()).abs() < 1e-6);
}
