//! Stabilised methods that estimate their spectral radius: a fixed step is right, or it is an error.

use crate::support::{cases, distance, magnitude, tolerance};
use dsplit::rhs::{self, Reach, Simulation, Window2};
use dsplit::schemes::{Rk4, Strang2};
use dsplit::stabilised::{Rkc2, Rkl1, Rkl2};
use dsplit::{Boundary, Edge, ErrorKind, Integrator, Real, Rule, SchemeChoice, pace, watch};
use std::f64::consts::PI;

trait Number: Real + Into<f64> {
    fn of(x: f64) -> Self;
}

impl Number for f64 {
    fn of(x: f64) -> Self {
        x
    }
}

impl Number for f32 {
    fn of(x: f64) -> Self {
        x as f32
    }
}

fn cosine(cells: usize) -> Vec<f64> {
    (0..cells).map(|i| (PI * (i as f64 + 0.5) / cells as f64).cos()).collect()
}

/// The rate at which that mode decays between insulated ends.
fn rate(cells: usize) -> f64 {
    4.0 * (0.5 * PI / cells as f64).sin().powi(2)
}

fn curvature(x: &[f64], i: usize) -> f64 {
    x[i.saturating_sub(1)] - 2.0 * x[i] + x[(i + 1).min(x.len() - 1)]
}

/// The end of a run from 0, and its evaluations.
fn run(
    scheme: impl SchemeChoice,
    f: &dyn Fn(f64, &[f64], usize) -> f64,
    x: &[f64],
    [end, h]: [f64; 2],
) -> Result<(Vec<f64>, u64), ErrorKind> {
    let mut run = Integrator::new(scheme, rhs::pointwise(f), 0.0, x.to_vec());
    run.advance(end, h).map_err(dsplit::Error::into_kind)?;
    Ok((run.state().clone(), run.stats().evaluations))
}

#[test]
fn every_small_insulated_plate_comes_to_rest() {
    for (rows, columns) in (2..10).flat_map(|rows| (rows..12).map(move |columns| (rows, columns))) {
        let plate = rhs::grid([rows, columns], Edge::Mirrored, |_: f64, _, w: Window2<f64, 1>| {
            w[[-1, 0]] + w[[1, 0]] + w[[0, -1]] + w[[0, 1]] - 4.0 * w[[0, 0]]
        });
        let mut run = Integrator::new(Rkl2::estimated(), plate, 0.0, cosine(columns).repeat(rows));
        run.advance(4000.0, 200.0).unwrap();
        assert!(run.state().iter().all(|x| x.abs() < 1e-3), "{rows} by {columns}");
    }
}

/// 1 until the time 330, and then a tenth more in each 10.
fn ramp(t: f64) -> f64 {
    1.1_f64.powf((t - 330.0).max(0.0) / 10.0)
}

#[test]
fn a_radius_that_grows_between_estimates_is_followed_at_every_fixed_pace() {
    let integral = 330.0 + (ramp(600.0) - 1.0) * 10.0 / 1.1_f64.ln();
    let exact = Vec::from_iter(cosine(100).iter().map(|x| x * (-rate(100) * integral).exp()));
    let rod = || {
        Simulation::<f64>::on([100])
            .each_stage((), |t: f64, _| ramp(t))
            .derivative(Reach::<1, 1>, |s| {
                s.stage() * (s.cell([-1]) - 2.0 * s.cell([0]) + s.cell([1]))
            })
            .boundary(0, Boundary::all(Rule::Even), Boundary::all(Rule::Even))
    };
    let swept = || rhs::pointwise(|t: f64, x: &[f64], i| ramp(t) * curvature(x, i));
    let check = |x: &[f64]| assert!(distance(x, &exact) < 1e-4, "{}", distance(x, &exact));

    let mut tiled = Integrator::new(Rkl2::estimated(), rod(), 0.0, cosine(100));
    tiled.advance(600.0, 10.0).unwrap();
    check(tiled.state());
    let mut watched = Integrator::new(Rkl2::estimated(), rod(), 0.0, cosine(100));
    let samples = watch::samples([335.0, 412.0], |_, x: &[f64]| assert!(x[0] < 1.0));
    watched.drive(600.0, pace::fixed(10.0), samples).unwrap();
    assert_eq!(watched.state(), tiled.state());

    // These are all the registers that the method has without an estimate.
    let lent = [(); 3].map(|()| vec![0.0; 100]);
    let mut lent = Integrator::with_scratch(Rkl2::estimated(), swept(), 0.0, cosine(100), lent);
    (0..60).for_each(|_| lent.step(10.0));
    check(lent.state());
    let mut compensated = Integrator::new(Rkc2::estimated(), swept(), 0.0, cosine(100));
    compensated.drive(600.0, pace::compensated(10.0), ()).unwrap();
    check(compensated.state());
    let rest = rhs::part(Rk4, rhs::pointwise(|_: f64, _: &[f64], _| 0.0));
    let parts = rhs::split((rest, rhs::part(Rkl2::estimated(), swept())));
    let mut split = Integrator::new(Strang2, parts, 0.0, cosine(100));
    split.advance(600.0, 10.0).unwrap();
    check(split.state());
}

/// Holds a run against one with a true `radius`, in its result and its cost.
fn as_with(radius: f64, f: &dyn Fn(f64, &[f64], usize) -> f64, x: &[f64], times: [f64; 2]) {
    let (known, cost) = run(Rkl2::radius(radius), f, x, times).unwrap();
    let (found, evaluations) = run(Rkl2::estimated(), f, x, times).unwrap();
    let size = known.iter().filter(|x| x.abs() < 1e20).fold(0.0, |size, x| x.abs().max(size));
    assert!(distance(&found, &known) < 3e-3 * size, "{} in {size}", distance(&found, &known));
    assert!(evaluations < 2 * cost, "{evaluations} evaluations against {cost}");
}

#[test]
fn each_component_is_changed_by_its_own_size_and_stays_in_the_domain() {
    let sources = |_, x: &[f64], i| curvature(x, i) + 1.0 + (i / 20) as f64;
    as_with(4.0, &sources, &[1e-10; 40], [2000.0, 50.0]);
    as_with(4.0, &sources, &[0.0; 40], [2000.0, 50.0]);

    let masked = |_, x: &[f64], i: usize| match i {
        ..40 => curvature(&Vec::from_iter(x[..40].iter().map(|x| x * x)), i),
        _ => 0.0,
    };
    let x = Vec::from_iter(cosine(40).iter().map(|x| 1.0 + 0.5 * x).chain([1e30; 5]));
    as_with(12.0, &masked, &x, [400.0, 10.0]);

    let porous = |_, x: &[f64], i: usize| {
        let [low, own, high] = [i.saturating_sub(1), i, (i + 1).min(59)].map(|i| x[i].powf(3.5));
        low - 2.0 * own + high
    };
    for floor in [1e-10, 0.0] {
        let barenblatt = |i| (1.0 - (f64::from(i - 30) / 12.0).powi(2)).max(0.0).powf(0.4);
        as_with(
            14.0,
            &porous,
            &Vec::from_iter((0..60).map(|i| barenblatt(i).max(floor))),
            [200.0, 4.0],
        );
    }

    // A share that starts on both of its bounds.
    let share =
        |_, x: &[f64], i: usize| curvature(x, i) + 0.0 * (x[i] * (1.0 + 1e-12 - x[i])).sqrt();
    as_with(4.0, &share, &Vec::from_iter((0..40).map(|i| f64::from(i < 20))), [800.0, 20.0]);
}

#[test]
fn stiffness_that_grows_within_a_step_is_an_error_that_loses_nothing() {
    let robertson = rhs::returning(|_: f64, &[a, b, c]: &[f64; 3]| {
        let (made, lost) = (0.04 * a - 1e4 * b * c, 3e7 * b * b);
        [-made, made - lost, lost]
    });
    let mut run = Integrator::new(Rkc2::estimated(), robertson, 0.0, [1.0, 0.0, 0.0]);
    let error = run.advance(0.5, 0.5).unwrap_err();
    assert!(*error.kind() == ErrorKind::Unstable && error.to_string().contains("`adapt`"));
    assert_eq!((run.time(), *run.state()), (0.0, [1.0, 0.0, 0.0]));
    // The well-known solution at this time, to the digits shown.
    run.adapt(0.4, tolerance(1e-8)).unwrap();
    assert!(distance(run.state(), &[0.98517, 3.4e-5, 0.01479]) < 1e-5);
}

#[test]
fn stiffness_that_peaks_within_a_step_is_met_or_refused() {
    for (seed, mut random) in cases(1500) {
        let (h, peak) = (magnitude(&mut random, 0.0, 1.5), magnitude(&mut random, 1.0, 1.5));
        let (centre, width) = (h * (2.0 + random.f64()), h * (0.1 + 0.1 * random.f64()));
        let f = |t: f64, x: &[f64], i| {
            (1.0 + peak * (-((t - centre) / width).powi(2)).exp()) * curvature(x, i)
        };
        let x = Vec::from_iter((0..8).map(|_| random.f64()));
        match run(Rkl1::estimated(), &f, &x, [3.0 * h, h]) {
            // Diffusion makes no new extreme.
            Ok((x, _)) => assert!(distance(&x, &[0.5; 8]) < 0.55, "seed {seed}: {x:?}"),
            Err(kind) => assert_eq!(kind, ErrorKind::Unstable, "seed {seed}"),
        }
    }
}

#[test]
fn growth_that_is_the_problems_own_is_no_error() {
    let rest = [0.0; 30];
    type Source = fn(f64, usize) -> f64;
    let sources: [Source; 4] = [
        |t, i| f64::from(i == 7 && t > 42.0),
        |t, i| f64::from(i == 7 && (43.0..47.0).contains(&t)),
        |t, _| (0.03 * t).sin(),
        |t, i| 1e-6 * t * t * (i % 2) as f64,
    ];
    for source in sources {
        let f = |t, x: &[f64], i| curvature(x, i) + source(t, i);
        let (found, _) = run(Rkl2::estimated(), &f, &rest, [400.0, 10.0]).unwrap();
        let (exact, _) = run(Rk4, &f, &rest, [400.0, 0.25]).unwrap();
        assert!(distance(&found, &exact) < 0.3 * distance(&exact, &rest));
    }
    let (found, _) = run(Rkl2::estimated(), &|_, x, _| x[0], &[1.0], [5.0, 0.05]).unwrap();
    assert!((found[0] / 5.0_f64.exp() - 1.0).abs() < 5e-3);
}

/// Heat in several plates that do not touch. Each has a scale, conductors and a ramp of its own.
struct Plates {
    shape: [usize; 2],
    plates: Vec<Plate>,
    h: f64,
    steps: usize,
}

struct Plate {
    /// The conductors from each cell to the next along each axis.
    conductors: Vec<[f64; 2]>,
    start: Vec<f64>,
    scale: f64,
    /// The conductors grow by a factor between two times.
    ramp: [f64; 3],
}

impl Plate {
    fn gain(&self, t: f64) -> f64 {
        let [from, to, factor] = self.ramp;
        factor.powf(((t - from) / (to - from)).clamp(0.0, 1.0))
    }
}

impl Plates {
    fn draw(random: &mut fastrand::Rng, is_single: bool) -> Self {
        let shape @ [rows, columns] = [random.usize(1..5), random.usize(3..12)];
        let (h, steps) = (magnitude(random, -0.7, 1.5), random.usize(1..30));
        let plates = (0..random.usize(1..3)).map(|_| {
            let (spread, roughness) =
                (random.f64() * random.f64() * 3.0, [0.0, 0.0, 1e-4, 1.0][random.usize(..4)]);
            let (level, offset) = (magnitude(random, -1.5, 0.0), f64::from(random.u8(..3)));
            let scale = if random.bool() { 1.0 } else { magnitude(random, -12.0, 8.0) };
            let from = h * steps as f64 * random.f64();
            let factor = if random.bool() { 1.0 } else { magnitude(random, -0.5, 1.0) };
            let roughness = if is_single && roughness < 1.0 { 0.0 } else { roughness };
            Plate {
                conductors: (0..rows * columns)
                    .map(|_| [(); 2].map(|()| level * magnitude(random, -spread, 0.0)))
                    .collect(),
                start: cosine(columns)
                    .repeat(rows)
                    .iter()
                    .map(|x| scale * (offset + x + roughness * random.f64()))
                    .collect(),
                scale,
                ramp: [from, from + h * magnitude(random, 0.0, 1.3), factor],
            }
        });
        Self { shape, plates: plates.collect(), h, steps }
    }

    fn slope<T: Number>(&self, t: f64, x: &[T], slope: &mut [T]) {
        let [rows, columns] = self.shape;
        slope.fill(T::of(0.0));
        for (number, plate) in self.plates.iter().enumerate() {
            let (gain, first) = (plate.gain(t), number * rows * columns);
            for (k, &[down, right]) in plate.conductors.iter().enumerate() {
                let faces = [
                    (k + columns < rows * columns, columns, down),
                    ((k + 1) % columns > 0, 1, right),
                ];
                for (is_inside, by, conductor) in faces {
                    if is_inside {
                        let (own, next) = (first + k, first + k + by);
                        let flux = T::of(gain * conductor) * (x[next] - x[own]);
                        (slope[own], slope[next]) = (slope[own] + flux, slope[next] - flux);
                    }
                }
            }
        }
    }

    /// Gershgorin's bound, at any time.
    fn radius(&self) -> f64 {
        let most = |plate: &Plate| {
            plate.conductors.iter().flatten().fold(0.0, |most: f64, &k| most.max(k))
        };
        self.plates
            .iter()
            .map(|plate| 8.0 * most(plate) * plate.ramp[2].max(1.0))
            .fold(0.0, f64::max)
    }

    /// After each step and for each plate, the norm of its slope at the first conductors, and its largest value.
    /// The exact norm never rises, and an unstable step shows in it first.
    fn history<T: Number>(&self, scheme: impl SchemeChoice) -> Vec<Vec<[f64; 2]>> {
        let f = rhs::filling(|t: T, x: &[T], slope: &mut [T]| self.slope(t.into(), x, slope));
        let x = self.plates.iter().flat_map(|plate| &plate.start).map(|&x| T::of(x));
        let mut run = Integrator::new(scheme, f, T::of(0.0), Vec::from_iter(x));
        let after = |step| {
            (step > 0).then(|| run.try_step(T::of(self.h)).unwrap());
            let x = Vec::from_iter(run.state().iter().map(|&x| x.into()));
            let (mut slope, cells) = (x.clone(), x.len() / self.plates.len());
            self.slope(-1.0, &x, &mut slope);
            let measure = |(slope, x): (&[f64], &[f64])| {
                [slope.iter().map(|y| y * y).sum::<f64>().sqrt(), distance(x, &vec![0.0; cells])]
            };
            slope.chunks(cells).zip(x.chunks(cells)).map(measure).collect()
        };
        (0..=self.steps).map(after).collect()
    }
}

#[test]
fn no_random_diffusion_problem_ends_ok_and_wrong() {
    for (seed, mut random) in cases(3000) {
        let (is_single, method) = (random.bool(), random.u8(..3));
        let problem = Plates::draw(&mut random, is_single);
        macro_rules! both {
            ($method:ident, $number:ty) => {
                [$method::estimated(), $method::radius(problem.radius())]
                    .map(|scheme| problem.history::<$number>(scheme))
            };
        }
        let [found, known] = match (method, is_single) {
            (0, false) => both!(Rkl1, f64),
            (1, false) => both!(Rkl2, f64),
            (_, false) => both!(Rkc2, f64),
            (0, true) => both!(Rkl1, f32),
            (1, true) => both!(Rkl2, f32),
            (_, true) => both!(Rkc2, f32),
        };
        for step in 1..found.len() {
            for (k, plate) in problem.plates.iter().enumerate() {
                let ([after, _], [_, size]) = (found[step][k], found[step - 1][k]);
                // A plate is judged together with one of like size. A falling ramp raises the norm under any radius.
                let peers = found[step - 1].iter().filter(|[_, other]| *other < 4096.0 * size);
                let most = peers.map(|[norm, _]| *norm).fold(known[step][k][0], f64::max);
                let noise = plate.scale * if is_single { 3e-5 } else { 1e-12 };
                assert!(
                    after <= 2.0 * most + noise,
                    "seed {seed}, step {step}: {after} after {most}"
                );
            }
        }
    }
}
