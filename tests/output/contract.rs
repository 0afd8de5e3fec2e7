//! What no feature may break: sampling, the plan, a stop, a checkpoint and a refused call change no bit of a run.
//! After a failure, a new state goes on as a fresh run would.

use dsplit::rhs::{self, Reach, Simulation, flow, part};
use dsplit::schemes::{BogackiShampine3, ShuOsher3, Strang2};
use dsplit::{
    AnyScheme, Clock, Control, ErrorKind, Finish, Integrator, Tolerance, pace,
    stabilised::{Rkc2, Rkl2},
    watch,
};
use fastrand::Rng;
use std::cell::Cell;
use std::ops::ControlFlow::{Break, Continue};
use std::path::Path;

const N: usize = 12;
const END: f64 = 2.0;

thread_local! {
    /// Every right-hand side is multiplied by this, so that a test can make it fail.
    static FACTOR: Cell<f64> = const { Cell::new(1.0) };
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[expect(non_camel_case_types, reason = "each is named for its function")]
enum Pace {
    fixed,
    compensated,
    adaptive,
    in_place,
    cfl,
}

/// The watchers and the jumps that are part of the problem.
#[derive(Clone, Debug, Default)]
struct Problem {
    h: f64,
    jumps: Vec<f64>,
    actions: Vec<f64>,
    snapshots: Vec<f64>,
    /// When an event fires.
    event: Option<f64>,
}

/// The watchers that must change nothing.
struct Looks {
    samples: Vec<f64>,
    stop_after: u32,
}

/// The calls of an integrator of any type.
#[expect(clippy::type_complexity, reason = "each field is a closure")]
struct Run {
    paces: &'static [Pace],
    drive: Box<dyn FnMut(f64, Pace, &Problem, Option<Looks>) -> Result<Finish, ErrorKind>>,
    plan: Box<dyn FnMut()>,
    /// Writes a checkpoint, or else reads it.
    transfer: Box<dyn FnMut(&Path, bool)>,
    start_again: Box<dyn FnMut()>,
    result: Box<dyn FnMut() -> (f64, Vec<f64>, u64)>,
}

fn start() -> Vec<f64> {
    (0..N).map(|i| 1.0 + 0.5 * (0.7 * i as f64).sin()).collect()
}

/// The setting of each pace, or a bad one if `h` is.
macro_rules! setting {
    (fixed $h:expr) => {
        $h
    };
    (compensated $h:expr) => {
        $h
    };
    (cfl $h:expr) => {
        3.0 * $h
    };
    ($other:ident $h:expr) => {
        Control::new(Tolerance { relative: 1e-3 * $h, absolute: 1e-4 }).first_step(20.0 * $h)
    };
}

/// An integrator that can take these paces, with its type erased.
macro_rules! run {
    ($scheme:expr, $f:expr, $($pace:ident)*) => {{
        let run = std::rc::Rc::new(std::cell::RefCell::new(Integrator::new($scheme, $f, 0.0, start())));
        let [a, b, c, d] = [(); 4].map(|()| run.clone());
        let drive = move |end: f64, pace: Pace, problem: &Problem, looks: Option<Looks>| {
            let mut run = run.borrow_mut();
            let (now, is_plain) = (run.time(), problem.actions.is_empty() && problem.snapshots.is_empty() && problem.event.is_none());
            let nudge = |_: f64, x: &mut [f64]| Continue(x[3] += 0.25);
            let event = watch::event(|t: f64, _: &[f64]| problem.event.map_or(1.0, |time| t - time)).then(nudge);
            let own = (watch::at(&problem.actions, nudge), watch::snapshots(&problem.snapshots, |_, _: &[f64]| Continue(())));
            let is_watched = looks.is_some() || problem.event.is_some();
            let Looks { samples, stop_after: mut left } = looks.unwrap_or(Looks { samples: Vec::new(), stop_after: u32::MAX });
            let stop = watch::steps(|t: f64, _: &[f64]| {
                left = left.saturating_sub(1);
                // Fixed steps start anew from a stop at an event.
                if left == 0 && problem.event.is_none_or(|time| (t - time).abs() > 1e-9) { Break(()) } else { Continue(()) }
            });
            let samples = watch::samples(samples.into_iter().filter(|&t| t > now), |_, _: &[f64]| ());
            let outcome = match pace {
                $(Pace::$pace => {
                    let pace = pace::with_jumps(pace::$pace(setting!($pace problem.h)), &problem.jumps);
                    match (is_watched, is_plain) {
                        (true, _) => run.drive(end, pace, (own, event, stop, samples)),
                        (false, false) => run.drive(end, pace, own),
                        (false, true) => run.drive(end, pace, ()),
                    }
                })*
                #[allow(unreachable_patterns)]
                _ => unreachable!(),
            };
            outcome.map_err(dsplit::Error::into_kind)
        };
        Run {
            paces: &[$(Pace::$pace),*],
            drive: Box::new(drive),
            plan: Box::new(move || _ = a.borrow_mut().plan().unwrap()),
            transfer: Box::new(move |path, write| if write { b.borrow_mut().write_checkpoint(path) } else { b.borrow_mut().read_checkpoint(path) }.unwrap()),
            start_again: Box::new(move || {
                *c.borrow_mut().state_mut() = start();
                c.borrow_mut().set_clock(Clock::at(0.0));
            }),
            result: Box::new(move || (d.borrow().time(), d.borrow().state().clone(), d.borrow().stats().steps)),
        }
    }};
}

fn carry(_: f64, x: &[f64], i: usize) -> f64 {
    FACTOR.get() * x[i] * (x[(i + N - 1) % N] - x[i])
}

fn spread(t: f64, x: &[f64], i: usize) -> f64 {
    FACTOR.get() * (30.0 + t) * (x[(i + N - 1) % N] - 2.0 * x[i] + x[(i + 1) % N])
}

macro_rules! grid {
    () => {
        Simulation::<f64>::on([N])
            .derivative(Reach::<1, 0>, |s| {
                FACTOR.get() * s.cell([0]) * (s.cell([-1]) - s.cell([0]))
            })
            .wave_speed(|s| s.cell([0]))
    };
    // Its solver never converges, so every earlier call shows in the result.
    (operation) => {
        grid!().limiter(Reach::<0, 0>, |s| s.cell([0]).min(1.6)).operation(
            (Reach::<0, 0>, |s| s.cell([0])),
            |_, source: &mut [f64], old: &mut [f64]| {
                old.iter_mut().zip(source).for_each(|(old, new)| *old = 0.9 * *old + 1e-8 * *new)
            },
            (Reach::<0, 0>, |s| s.cell([0]) + s.passed([0])),
        )
    };
}

const FORMS: usize = 10;

fn make(form: usize, choice: usize) -> Run {
    let named = |names: &[&str]| names[choice % names.len()].parse::<AnyScheme>().unwrap();
    let (any, splitting) = (
        named(&["BlanesMoan4", "Tsitouras5", "Strang2", "BogackiShampine3"]),
        named(&["Strang2", "BlanesMoan4", "LieTrotter2"]),
    );
    let (reversible, forward) =
        (named(&["BlanesMoan4", "Strang2"]), named(&["Strang2", "Strang2", "LieTrotter2"]));
    let waves = || {
        rhs::with_wave_speed(rhs::pointwise(carry), |_, x| x.iter().copied().fold(0.0, f64::max))
    };
    let stiff = || part(Rkl2::estimated(), rhs::pointwise(spread));
    let react = || {
        flow(|t: f64, dt: f64, x: &mut [f64]| {
            x.iter_mut().for_each(|x| *x += FACTOR.get() * dt * (t - *x).sin())
        })
    };
    let kick = flow(|_: f64, dt: f64, x: &mut [f64]| {
        (0..N / 2).for_each(|i| x[i] -= FACTOR.get() * dt * x[N / 2 + i].sin())
    });
    let drift =
        flow(|_: f64, dt: f64, x: &mut [f64]| (0..N / 2).for_each(|i| x[N / 2 + i] += dt * x[i]));
    let tolerance = Tolerance { relative: 1e-5, absolute: 1e-5 };
    match form {
        0 => run!(reversible, waves(), fixed compensated adaptive in_place cfl),
        1 => run!(any, rhs::pointwise(carry), compensated adaptive),
        2 => run!(any, grid!(operation).receivers([[2]]), fixed adaptive cfl),
        3 => {
            run!(any, rhs::hooked(waves(), |_, x| x.iter_mut().for_each(|x| *x = x.min(1.6))), fixed adaptive cfl)
        }
        4 => run!(Rkc2::estimated(), rhs::pointwise(spread), fixed compensated adaptive),
        5 => {
            run!(forward, rhs::split((react(), stiff(), part(ShuOsher3, grid!()))), fixed adaptive cfl)
        }
        6 => {
            run!(splitting, rhs::split((part(BogackiShampine3, grid!(operation)).adaptive(tolerance), react())), fixed adaptive cfl)
        }
        7 => {
            run!(splitting, rhs::split((if choice.is_multiple_of(2) { kick.proportional() } else { kick }, drift)), fixed adaptive)
        }
        8 => run!(
            splitting,
            rhs::split((react(), part(any, grid!().totals(|s| [s.cell([0])])).substeps(2))),
            fixed
        ),
        _ => {
            run!(forward, rhs::split((part(Strang2, rhs::split((react(), stiff()))).adaptive(tolerance), part(ShuOsher3, waves()))), fixed adaptive)
        }
    }
}

fn check(seed: u64, path: &Path) {
    let (mut rng, form) = (Rng::with_seed(seed), seed as usize % FORMS);
    let choice = rng.usize(..12);
    let [mut plain, mut run] = [(); 2].map(|()| make(form, choice));
    let (pace, h, event) = (
        plain.paces[rng.usize(..plain.paces.len())],
        0.03 + 0.1 * rng.f64(),
        (rng.u8(..4) == 0).then(|| END * rng.f64()),
    );
    let mut times = |most: usize| {
        let mut times = Vec::from_iter((0..rng.usize(..=most)).map(|_| END * rng.f64()));
        times.sort_by(f64::total_cmp);
        times
    };
    let (problem, samples) =
        (Problem { h, jumps: times(1), actions: times(1), snapshots: times(1), event }, times(9));
    let case = format!("seed {seed}: form {form}, choice {choice}, {pace:?}, {problem:?}");
    assert_eq!((plain.drive)(END, pace, &problem, None), Ok(Finish::End), "{case}");
    let expected = (plain.result)();

    loop {
        if rng.bool() {
            (run.plan)();
        }
        if rng.bool() {
            let (end, h) = if rng.bool() { (f64::NAN, h) } else { (END, f64::NAN) };
            assert!(
                (run.drive)(end, pace, &Problem { h, ..problem.clone() }, None).is_err(),
                "{case}"
            );
        }
        if rng.u8(..4) == 0 {
            (run.transfer)(path, true);
            run = make(form, choice);
            (run.transfer)(path, false);
        }
        let looks = (rng.u8(..8) > 0)
            .then(|| Looks { samples: samples.clone(), stop_after: rng.u32(1..8) });
        if (run.drive)(END, pace, &problem, looks).expect(&case) == Finish::End {
            break;
        }
    }
    assert_eq!((run.result)(), expected, "{case}");

    FACTOR.set(f64::NAN);
    let looks = rng.bool().then(|| Looks { samples: Vec::new(), stop_after: u32::MAX });
    assert!((run.drive)(2.0 * END, pace, &problem, looks).is_err(), "{case}");
    FACTOR.set(1.0);
    (run.start_again)();
    assert_eq!((run.drive)(END, pace, &problem, None), Ok(Finish::End), "after a failure, {case}");
    assert_eq!((run.result)().1, expected.1, "after a failure, {case}");
}

#[test]
fn nothing_but_the_problem_changes_a_bit_of_the_result() {
    let path = crate::folder("contract").join("run");
    let times = std::env::var("DSPLIT_CASES").map_or(1, |times| times.parse().unwrap());
    (0..200 * times).for_each(|seed| check(seed, &path));
}
