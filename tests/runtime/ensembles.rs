//! Each member of an ensemble gets what an integrator would give it alone.

use crate::support::{cases, magnitude, pool, tolerance};
use dsplit::ensemble::{Ensemble, Member};
use dsplit::schemes::*;
use dsplit::watch::{self, Watch};
use dsplit::{
    Accuracy, Adaptive, AnyScheme, Control, Error, ErrorKind, Finish, Integrator, Real, Simd,
    Stats, Tolerance, math, pace, rhs,
};
use fastrand::Rng;
use std::fmt::Debug;
use std::ops::ControlFlow::{Break, Continue};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

const KICK: f64 = 0.9;

/// A forced oscillator, with a small jump, that blows up if its first parameter is large, and is NaN after its second.
fn forced<T: Real>(t: T, &[growth, limit]: &[T; 2], x: &[T; 2]) -> [T; 2] {
    let kick = T::from_f64(if t > T::from_f64(KICK).unwrap() { 0.05 } else { 0.0 }).unwrap();
    let poison = if t > limit { T::from_f64(f64::NAN).unwrap() } else { T::zero() };
    [x[1] + growth * x[0] * x[0], t / (T::one() + t * t) - x[0] + poison + kick]
}

fn member<T: Real>(rng: &mut Rng) -> ([T; 2], [T; 2], [T; 2]) {
    let odd = |rng: &mut Rng, usual: f64, odd: &[f64]| {
        if rng.u8(..12) == 0 { odd[rng.usize(..odd.len())] } else { usual }
    };
    let (start, length) =
        (rng.f64(), magnitude(rng, -2.0, 0.8) * if rng.u8(..4) == 0 { -1.0 } else { 1.0 });
    let parameters = [odd(rng, 0.01 * start, &[3.0, f64::NAN]), odd(rng, 99.0, &[0.5, 1.5])];
    let (x, end) = (
        [odd(rng, start, &[f64::NAN, 0.0]), rng.f64()],
        odd(rng, start + length, &[start, f64::NAN]),
    );
    let [parameters, x, times] =
        [parameters, x, [start, end]].map(|pair| pair.map(|x| T::from_f64(x).unwrap()));
    (parameters, x, times)
}

/// `Debug` shows every bit of a float.
fn shown<T: Debug>(
    finish: Result<Finish, Error>,
    time: T,
    x: [T; 2],
    stats: Stats,
    seen: String,
) -> String {
    format!("{finish:?} {time:?} {x:?} {stats:?} {seen}")
}

fn check<
    T: Real + Debug + Send + Sync,
    A: Accuracy<T, How, Norm: Sync> + Copy,
    How,
    W: Watch<T, [T; 2]>,
    S: Adaptive + Copy,
>(
    scheme: S,
    accuracy: A,
    watch: impl Fn([T; 2]) -> W + Sync,
    seen: impl Fn(&W) -> String + Sync,
) -> Vec<String> {
    let mut all = Vec::new();
    for (seed, mut rng) in cases(2) {
        let members: Vec<_> = (0..rng.usize(135..160)).map(|_| member::<T>(&mut rng)).collect();
        // Some declare the kick that `forced` has, and one more time.
        let strays = S::STAGE_TIMES[0] < 0.0 || S::STAGE_TIMES[1] > 1.0;
        let jumps = |k: usize| {
            Vec::from_iter(
                [KICK, 1.7]
                    .into_iter()
                    .take(if strays { 0 } else { k % 3 })
                    .filter_map(T::from_f64),
            )
        };
        let alone = members.iter().enumerate().map(|(k, &(parameters, x, [start, end]))| {
            let mut run = Integrator::new(
                AnyScheme::of(scheme),
                rhs::returning(|t, x: &[T; 2]| forced(t, &parameters, x)),
                start,
                x,
            );
            let mut watch = watch([start, end]);
            let finish = match &jumps(k)[..] {
                [] => run.drive(end, pace::adaptive(accuracy), &mut watch),
                jumps => {
                    run.drive(end, pace::with_jumps(pace::adaptive(accuracy), jumps), &mut watch)
                }
            };
            shown(finish, run.time(), *run.state(), run.stats(), seen(&watch))
        });
        let mut together = vec![String::new(); members.len()];
        let each = |o: dsplit::ensemble::Outcome<T, [T; 2], 2, W>| {
            together[o.index as usize] += &shown(o.finish, o.time, o.state, o.stats, seen(&o.watch))
        };
        let simd = [Simd::Baseline, Simd::Avx2, Simd::Widest][rng.usize(..3)];
        let ensemble = Ensemble::new(scheme, forced::<T>).simd(simd);
        let list = members.iter().enumerate().map(|(k, &(p, x, times))| {
            Member::new(p, x, times[0], times[1]).jumps(jumps(k)).watch(watch(times))
        });
        match seed % 2 {
            0 => ensemble.adapt(list, accuracy, each),
            _ => ensemble.adapt_parallel(list, accuracy, each),
        }
        alone
            .zip(&together)
            .for_each(|(alone, together)| assert_eq!(&alone, together, "seed {seed}"));
        all.extend(together);
    }
    all
}

fn control() -> Control<f64> {
    Control::new(tolerance(1e-5)).step_limit(100)
}

#[test]
fn members_get_the_bits_and_the_fates_that_they_would_alone() {
    let all = check(Tsitouras5, control(), |_| (), |()| String::new());
    for fate in ["Ok(End)", "NotFinite", "InvalidTime", "StepLimit"] {
        assert!(all.iter().any(|outcome| outcome.contains(fate)), "no member ends in {fate}");
    }
    check(Yoshida4, control().guarded(), |_| (), |()| String::new());
    check(
        BlanesMoan4,
        control().first_step(2.0).min_step(1e-3).max_step(1.5),
        |_| (),
        |()| String::new(),
    );
    check(
        DormandPrince8,
        Control::new(tolerance(1e-7).rms()).step_limit(150),
        |_| (),
        |()| String::new(),
    );
    check(
        KennedyCarpenterLewis4,
        Control::new([tolerance(1e-3), tolerance(1e-5)]).step_limit(150),
        |_| (),
        |()| String::new(),
    );
    check(
        RanochaDalcinParsaniKetcheson3,
        Control::new(Tolerance { relative: 1e-3_f32, absolute: 1e-3 }).step_limit(150),
        |_| (),
        |()| String::new(),
    );
}

#[test]
fn events_and_samples_work_for_each_member() {
    let watch = |[start, end]: [f64; 2]| {
        let bounce = watch::event(|_: f64, x: &[f64; 2]| x[1]).then(|t, x: &mut [f64; 2]| {
            x[0] *= 0.9;
            if t > 3.0 { Break(()) } else { Continue(()) }
        });
        let doses = watch::at([start.min(0.5), KICK + 0.1, 2.0], |t, x: &mut [f64; 2]| {
            x[1] += 0.3;
            if t == 2.0 && x[0] > 0.5 { Break(()) } else { Continue(()) }
        });
        let edge = watch::event(|t: f64, _: &[f64; 2]| t - KICK - 1e-9)
            .then(|_, _: &mut [f64; 2]| Continue(()));
        (
            (bounce, doses, edge),
            watch::recorded((0..=12).map(move |k| start + (end - start) * f64::from(k) / 12.0)),
        )
    };
    let all =
        check(Tsitouras5, control(), watch, |(_, samples)| format!("{:?}", samples.trajectory()));
    assert!(all.iter().any(|outcome| outcome.contains("Ok(Stopped)")));
    check(Strang2, Control::new(tolerance(1e-2)).step_limit(150), watch, |(_, samples)| {
        format!("{:?}", samples.trajectory())
    });
}

#[test]
fn a_fall_from_each_height_ends_at_its_own_time() {
    let members = (1..200).map(f64::from).map(|height| {
        let watch = (watch::event(|_: f64, x: &[f64; 2]| x[0]), watch::recorded([0.5]));
        Member::new(height, [height, 0.0], 0.0, f64::INFINITY).watch(watch)
    });
    let mut count = 0;
    Ensemble::new(Tsitouras5, |_: f64, _: &f64, x: &[f64; 2]| [x[1], -2.0]).adapt(
        members,
        tolerance(1e-9),
        |outcome| {
            let (height, sample) =
                (outcome.parameters, outcome.watch.1.trajectory().state(0).unwrap());
            assert!(
                outcome.finish == Ok(Finish::Stopped)
                    && (outcome.time - height.sqrt()).abs() < 1e-12
            );
            assert!((sample[0] - (height - 0.25)).abs() < 1e-12);
            count += 1;
        },
    );
    assert_eq!(count, 199);
}

#[test]
fn members_are_taken_only_as_lanes_come_free() {
    for threads in [1, 3] {
        let (taken, mut done) = (AtomicUsize::new(0), 0);
        let members = (0..3000).map(|_| Member::new(taken.fetch_add(1, Relaxed), [1.0], 0.0, 0.1));
        let ensemble = Ensemble::new(BogackiShampine3, |_: f64, _: &usize, x: &[f64; 1]| *x);
        pool(threads).install(|| {
            ensemble.adapt_parallel(members, tolerance(1e-2), |outcome| {
                done += 1;
                assert!(
                    outcome.index as usize == outcome.parameters
                        && taken.load(Relaxed) - done < 400 * threads
                );
            })
        });
        assert_eq!(done, 3000);
    }
}

#[test]
fn a_bad_tolerance_is_each_members_failure_and_a_panic_ends_an_endless_ensemble() {
    let (ensemble, member) = (Ensemble::new(Strang2, |_: f64, _: &(), x: &[f64; 1]| *x), || {
        Member::new((), [1.0], 0.0, 0.1)
    });
    let mut kinds = Vec::new();
    ensemble.adapt([member(), member()], tolerance(-1.0), |outcome| {
        kinds.push(outcome.finish.map_err(Error::into_kind))
    });
    assert_eq!(kinds, [Err(ErrorKind::InvalidTolerance); 2]);

    let members = (0..).map(|k| {
        member().watch(watch::steps(move |_, _: &[f64; 1]| {
            assert_ne!(k, 500);
            Continue(())
        }))
    });
    let endless = || pool(3).install(|| ensemble.adapt_parallel(members, tolerance(1e-2), |_| ()));
    assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(endless)).is_err());
}

/// The system's library is the independent source, and is itself within one rounding.
#[test]
fn elementary_functions_are_as_accurate_as_they_claim() {
    let close = |ours: f64, theirs: f64, roundings: f64| {
        (ours - theirs).abs() <= roundings * f64::EPSILON * theirs.abs() + 5e-324
    };
    for (_, mut rng) in cases(20_000) {
        let sign = if rng.bool() { 1.0 } else { -1.0 };
        let near_a_zero = f64::from(rng.u32(..600_000)) * std::f64::consts::FRAC_PI_2;
        for x in [sign * magnitude(&mut rng, -3.0, 6.0), near_a_zero] {
            assert!(close(math::sin(x), x.sin(), 2.0) && close(math::cos(x), x.cos(), 2.0), "{x}");
        }
        let x = magnitude(&mut rng, 6.0, 15.0);
        assert!((math::sin(x) - x.sin()).abs() <= x * f64::EPSILON, "{x}");
        let x = sign * magnitude(&mut rng, -3.0, 2.85);
        assert!(close(math::exp(x), x.exp(), 2.0), "{x}");
        for x in [magnitude(&mut rng, -322.0, 308.0), 1.0 + sign * magnitude(&mut rng, -15.0, -0.1)]
        {
            assert!(close(math::ln(x), x.ln(), 2.0), "{x}");
        }
        let (x, y) = (magnitude(&mut rng, -5.0, 5.0), sign * magnitude(&mut rng, -2.0, 1.5));
        assert!(close(math::powf(x, y), x.powf(y), 2.0 + 2.0 * (y * x.ln()).abs()), "{x} {y}");
    }
}

#[test]
fn elementary_functions_have_the_usual_special_values() {
    let (infinity, nan) = (f64::INFINITY, f64::NAN);
    for x in [0.0, -0.0, infinity, -infinity, nan] {
        let ours = [
            math::sin(x),
            math::cos(x),
            math::exp(x),
            math::ln(x),
            math::powf(x, 0.0),
            math::powf(x.abs(), -2.5),
            math::powf(0.5, x),
        ];
        assert_eq!(
            format!("{ours:?}"),
            format!(
                "{:?}",
                [x.sin(), x.cos(), x.exp(), x.ln(), 1.0, x.abs().powf(-2.5), 0.5_f64.powf(x)]
            )
        );
    }
    assert_eq!(
        [math::exp(710.0), math::exp(-746.0), math::exp(-745.0), math::ln(1.0)],
        [infinity, 0.0, 5e-324, 0.0]
    );
    assert!(math::ln(-1.0_f64).is_nan() && math::sin(2e15_f64).is_nan());
    assert_eq!(math::exp(1.0_f32), std::f32::consts::E);
}
