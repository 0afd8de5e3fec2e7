//! Every feature of a simulation, in random combinations, against a solver that shares no code with the library.
//!
//! The library chooses the steps. The reference takes the same ones, and checks that the pace allowed each.

mod arrays;
mod kicks;
mod problem;
mod rows;
mod schemes;

use crate::support::{cases, distance, magnitude, pool, tolerance};
use dsplit::rhs::{self, Reach, Simulation, Traced, Waves};
use dsplit::{AnyScheme, Boundary, Control, Edge, Integrator, Simd, pace, watch};
use fastrand::Rng;
use problem::{Cell, End, Layout, Problem};
use std::convert::Infallible;

const END: f64 = 0.06;
const COURANT: f64 = 0.2;

/// `count` seeded cases on each instruction set. Without optimisation the sets are all one.
fn trials(count: u64) -> impl Iterator<Item = (Simd, u64, Rng)> {
    // Where the widest set is AVX2, as it is under valgrind, that would be tried twice.
    #[cfg(target_arch = "x86_64")]
    let twice = !std::is_x86_feature_detected!("avx512f");
    #[cfg(not(target_arch = "x86_64"))]
    let twice = true;
    let sets = [Simd::Widest, Simd::Avx2, Simd::Baseline].into_iter().skip(twice.into());
    let sets = sets.take(if cfg!(debug_assertions) { 1 } else { 3 });
    sets.flat_map(move |simd| cases(count).map(move |(seed, rng)| (simd, seed, rng)))
}

fn pools() -> [std::sync::Arc<rayon::ThreadPool>; 3] {
    [1, 2, 3].map(|threads| pool(threads).into())
}

/// The form `$f` with the ends of a problem, which `$boundary` translates.
macro_rules! bounded {
    ($f:expr, $problem:expr, $boundary:expr) => {{
        let open =
            $problem.ends.iter().enumerate().filter_map(|(axis, ends)| Some((axis, (*ends)?)));
        open.fold($f, |f, (axis, [low, high])| f.boundary(axis, $boundary(low), $boundary(high)))
    }};
}
use bounded;

/// The form `$f` in random tiles and parts, on one of the `$pools`, and a description of those.
macro_rules! cut_up {
    ($f:expr, $rng:expr, $simd:expr, $pools:expr) => {{
        let (sharing, tile, threads) =
            (crate::threading::Sharing::random($rng), $rng.usize(..20), $rng.usize(..3));
        let f = crate::threading::shared!($f, sharing)
            .tile(tile)
            .simd($simd)
            .caches(64 << $rng.u8(..10), 1 << 16);
        (f.parallel_in($pools[threads].clone()), format!("{sharing:?}, tile {tile}, {:?}", $simd))
    }};
}
use cut_up;

fn boundary<const D: usize>(end: End) -> Boundary<f64, Cell, [isize; D]> {
    match end {
        End::Rules([first, second], own) => {
            own.into_iter().fold(Boundary::fields(first, [(1, second)]), Boundary::coefficients)
        }
        End::Closure(depth) => Boundary::closure(depth, problem::closure),
        End::Given => Edge::Given(&problem::given).into(),
        End::Fixed => Edge::Fixed(problem::FIXED).into(),
        End::Mirrored => Edge::Mirrored.into(),
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Pace {
    Unwatched,
    Fixed,
    Cfl,
    Largest,
    Mean,
    EachField,
    EachItsOwn,
}

fn close(x: &[Cell], y: &[Cell]) -> bool {
    let size = y.as_flattened().iter().fold(1.0_f64, |size, y| size.max(y.abs()));
    distance(x.as_flattened(), y.as_flattened()) < 1e-10 * size
}

fn check<const D: usize>(
    problem: &Problem<D>,
    f: impl Waves<Time = f64, Vector = [Cell], Error = Infallible> + Traced<Cell = Cell>,
    rng: &mut Rng,
    story: &str,
) {
    let pace = [
        Pace::Unwatched,
        Pace::Fixed,
        Pace::Cfl,
        Pace::Largest,
        Pace::Mean,
        Pace::EachField,
        Pace::EachItsOwn,
    ][rng.usize(..7)];
    let controlled =
        matches!(pace, Pace::Largest | Pace::Mean | Pace::EachField | Pace::EachItsOwn);
    let name = schemes::FIXED[rng.usize(..if controlled { schemes::CONTROLLED } else { 6 })];
    let mut x: Vec<Cell> = problem.weights.iter().map(|_| [rng.f64(), rng.f64()]).collect();
    let (size, h) = (magnitude(rng, -4.0, -2.5), 0.02 + 0.03 * rng.f64());
    let each: Vec<_> = (0..2 * x.len())
        .map(|k| match pace {
            Pace::EachField => tolerance(size * [1.0, 30.0][k % 2]),
            Pace::EachItsOwn => tolerance(size * (1.0 + 9.0 * rng.f64())),
            _ => tolerance(size),
        })
        .collect();
    let [jumps, times] = [(); 2]
        .map(|()| Vec::from_iter((pace != Pace::Unwatched && rng.bool()).then(|| END * rng.f64())));
    let story = format!(
        "{story}, {name}, {pace:?}, jumps {jumps:?}: {:?}",
        (problem.shape, problem.ends, &problem.faces)
    );

    let (mut run, mut sampled) =
        (Integrator::new(name.parse::<AnyScheme>().unwrap(), f, 0.0, x.clone()), Vec::new());
    let samples = watch::samples(times.clone(), |_, x: &[Cell]| sampled = x.to_vec());
    macro_rules! drive {
        ($pace:expr) => {
            run.drive(END, pace::with_jumps($pace, &jumps), samples).map(drop)
        };
    }
    let outcome = match pace {
        Pace::Unwatched => run.advance(END, h),
        Pace::Fixed => drive!(pace::fixed(h)),
        Pace::Cfl => drive!(pace::cfl(COURANT)),
        Pace::Largest => drive!(pace::adaptive(Control::new(each[0]).first_step(h))),
        Pace::Mean => drive!(pace::adaptive(Control::new(each[0].rms()).first_step(h))),
        Pace::EachField => drive!(pace::adaptive(Control::new([each[0], each[1]]).first_step(h))),
        Pace::EachItsOwn => drive!(pace::adaptive(Control::new(&each[..]).first_step(h))),
    };
    assert_eq!(outcome, Ok(()), "{story}");

    let step = |t: f64, h: f64, x: &[Cell]| schemes::step((name, controlled), problem, [t, h], x);
    let norm = |(x, error): &(Vec<Cell>, Vec<Cell>)| {
        let shares = x.as_flattened().iter().zip(error.as_flattened()).zip(&each);
        let shares = shares
            .map(|((x, error), each)| error.abs() / (each.absolute + each.relative * x.abs()));
        match pace {
            Pace::Mean => {
                (shares.map(|share| share * share).sum::<f64>() / each.len() as f64).sqrt()
            }
            _ => shares.fold(0.0, f64::max),
        }
    };
    let (trace, mut rows) = (run.trace(), Vec::new());
    x = problem.settled(0.0, &x);
    // A first step that would do is taken.
    if controlled
        && jumps.is_empty()
        && problem.layout.limiter.is_none()
        && norm(&step(0.0, h.min(END / 2.0), &x)) < 0.99
    {
        assert_eq!(trace.times()[1], h.min(END / 2.0), "{story}");
    }
    for (k, pair) in trace.times().windows(2).enumerate() {
        let (t, h) = (pair[0], pair[1] - pair[0]);
        if jumps.contains(&t) {
            x = problem.settled(t, &x);
        }
        if let Some(sample) = times.iter().find(|&&sample| t < sample && sample <= pair[1]) {
            assert!(close(&sampled, &step(t, sample - t, &x).0), "the sample: {story}");
        }
        let next = step(t, h, &x);
        assert!(
            !controlled || norm(&next) < 1.001,
            "step {k} has an error of {}: {story}",
            norm(&next)
        );
        if pace == Pace::Cfl {
            let courant = h * problem.fastest(t, &x);
            let leg_ends =
                jumps.iter().chain([&END]).any(|&end| (end - t) > 0.0 && (end - t) < 2.01 * h);
            assert!(
                courant < COURANT + 1e-12 && (leg_ends || courant > 0.7 * COURANT),
                "step {k} at {courant}: {story}"
            );
        }
        rows.push(std::mem::replace(&mut x, next.0));
    }
    assert!(close(run.state(), &x) && run.time() == END, "{story}");
    rows.push(x);
    let totals = |x: &Vec<Cell>| {
        [
            x.iter().map(|cell| cell[0]).sum(),
            x.iter().zip(&problem.weights).map(|(cell, weight)| cell[1] * weight).sum(),
        ]
    };
    let recorded: Vec<Cell> = trace.total(0).zip(trace.total(1)).map(<Cell>::from).collect();
    assert!(close(&recorded, &Vec::from_iter(rows.iter().map(totals))), "the totals: {story}");
    let received: Vec<Cell> = rows.iter().map(|x| x[problem.number(problem.receiver)]).collect();
    assert!(close(&Vec::from_iter(trace.receiver(0)), &received), "the receiver: {story}");
}

/// Declares a test for a number of axes, the reaches of the passes, and what else there is.
macro_rules! tests {
    ($($name:ident: $D:literal, [$low:literal $high:literal] $([$next_low:literal $next_high:literal])*
        $(, limiter [$down:literal $up:literal])? $(, hook $hook:literal)? $(, staggered $staggered:literal)?;)*) => {$(
        #[test]
        fn $name() {
            const D: usize = $D;
            let layout = Layout {
                passes: &[[$low, $high] $(, [$next_low, $next_high])*],
                limiter: [$(Some([$down, $up]),)? $($hook.then_some([1, 1]),)? None][0],
                staggered: [$($staggered,)? false][0],
            };
            let pools = pools();
            for (simd, seed, mut rng) in trials([0, 60, 50, 30][D]) {
                let (p, rng) = (&Problem::<D>::random(layout, &mut rng), &mut rng);
                let f = Simulation::<Cell>::on(p.shape).coefficients(&p.weights[..]).each_stage((), |t, ()| problem::stage(t));
                let f = tests!(@passes f, p, 0, |_, _| [0.0; 2], [$low $high] $([$next_low $next_high])*)
                    .wave_speed(|s| problem::speed(s.cell([0; D]), s.coefficients([0; D]), *s.stage()))
                    .totals(|s| [s.cell([0; D])[0], s.cell([0; D])[1] * s.coefficients([0; D])])
                    .receivers([p.receiver]);
                $(let f = f.limiter(Reach::<$down, $up>, |s| problem::limit(s.time(), s.cell([0; D]), s.cell(p.limiter_tap), s.coefficients([0; D])));)?
                $(let f = f.staggered(p.faces.0, p.faces.1.iter().filter(|_| $staggered).map(|&axis| (1, axis)));)?
                let f = p.sources.iter().fold(f, |f, &place| f.source(place, |t, stage| problem::source(t, *stage)));
                let (f, story) = cut_up!(bounded!(f, p, boundary), rng, simd, pools);
                $(let f = rhs::hooked(f, |t, x| if $hook { x.copy_from_slice(&p.limited(t, x)) });)?
                check(p, f, rng, &format!("seed {seed}, {story}"));
            }
        }
    )*};
    (@passes $f:expr, $p:ident, $k:expr, |$s:tt, $by:tt| $passed:expr, [$low:literal $high:literal]) => {
        $f.derivative(Reach::<$low, $high>, tests!(@kernel $p, $k, |$s, $by| $passed))
    };
    (@passes $f:expr, $p:ident, $k:expr, |$s:tt, $by:tt| $passed:expr, [$low:literal $high:literal] $($rest:tt)+) => {
        tests!(@passes $f.pass(Reach::<$low, $high>, tests!(@kernel $p, $k, |$s, $by| $passed)), $p, $k + 1, |s, by| s.passed(by), $($rest)+)
    };
    (@kernel $p:ident, $k:expr, |$s:tt, $by:tt| $passed:expr) => {
        |site| $p.taps[$k].kernel((site.index(), *site.stage()), |by| site.cell(by), |by| site.coefficients(by), |$by| {
            let $s = site;
            $passed
        })
    };
}

tests! {
    a_line_of_three_passes: 1, [0 0] [2 1] [0 1], limiter [0 2], staggered true;
    a_line_under_a_hook: 1, [1 3], hook true;
    a_plane_with_no_reach: 2, [0 0], limiter [1 1];
    a_plane_with_a_limiter_of_no_reach: 2, [0 1] [1 0], limiter [0 0];
    a_staggered_plane: 2, [2 2], staggered true;
    a_volume_of_two_passes: 3, [1 0] [1 1], staggered true;
    a_limited_volume: 3, [1 1], limiter [1 0];
}
