//! Reductions, global operations, plain coefficients and regions, all at once, against plain loops.

#[path = "../support/solver.rs"]
mod solver;

use crate::support::{bits, cases, distance, pool, tolerance};
use crate::threading::{Sharing, shared};
use dsplit::rhs::{self, Reach, Simulation};
use dsplit::schemes::{CarpenterKennedy4, Rk4, ShuOsher3, Tsitouras5};
use dsplit::{
    AnyScheme, Boundary, Edge, ErrorKind, Extended, Integrator, Reduction, Region, Rule, Vector,
    pace,
};
use solver::{Cell, Solver};
use std::array::from_fn;

impl<const D: usize> Solver<D> {
    fn index(&self, cell: usize) -> [isize; D] {
        from_fn(|axis| {
            (cell / self.shape[axis + 1..].iter().product::<usize>() % self.shape[axis]) as isize
        })
    }

    /// The cell that stands for a place one cell along every axis, and the sign of the solution there.
    fn near(&self, index: [isize; D], shift: isize) -> (usize, f64) {
        (0..D).fold((0, 1.0), |(cell, sign), axis| {
            let (at, length) = (index[axis] + shift, self.shape[axis] as isize);
            let inside =
                if self.periodic[axis] { at.rem_euclid(length) } else { at.clamp(0, length - 1) };
            let odd = !self.periodic[axis] && self.odd[axis] && at == length;
            (cell * self.shape[axis] + inside as usize, if odd { -sign } else { sign })
        })
    }

    /// The derivative of a state that is the cells' numbers, and then the extra ones.
    fn slope(&self, t: f64, x: &[f64], out: &mut [f64]) {
        let count = self.x.len();
        let cell = |index, shift| -> Cell { from_fn(|k| x[2 * self.near(index, shift).0 + k]) };
        let terms = |k: usize| {
            (0..count).map(move |i| solver::terms([x[2 * i], x[2 * i + 1]], self.materials[i])[k])
        };
        let reduced = [
            terms(0).fold(f64::MIN, f64::max),
            terms(1).sum::<f64>() / count as f64,
            terms(2).fold(f64::MAX, f64::min),
        ];
        for (i, index) in (0..count).map(|i| (i, self.index(i))) {
            let flux = |low| {
                solver::flux(
                    [cell(index, low), cell(index, low + 1)],
                    self.materials[self.near(index, low + 1).0],
                    reduced,
                )
            };
            out[2 * i..][..2].copy_from_slice(&solver::derivative(
                t,
                [flux(-1), flux(0)],
                cell(index, 0),
                reduced,
            ));
        }
        for (k, index) in
            (2 * count..).zip(self.region.cells().map(|index| index.map(|at| at as isize)))
        {
            let added;
            (added, out[k]) = solver::in_region(t, [cell(index, 0), cell(index, 1)], x[k]);
            (0..2).for_each(|field| out[2 * self.near(index, 0).0 + field] += added[field]);
        }
    }

    fn amend(&self, t: f64, x: &mut [f64]) {
        let cells = &mut x.as_chunks_mut().0[..self.x.len()];
        cells.iter_mut().for_each(|cell| *cell = solver::limit(*cell));
        let beside = |i| [-1, 1].map(|shift| self.near(self.index(i), shift));
        let sources = Vec::from_iter(
            (0..cells.len()).map(|i| solver::source(beside(i).map(|(j, _)| cells[j]))),
        );
        let total = sources.iter().map(|source| source[0]).sum();
        for (i, cell) in cells.iter_mut().enumerate() {
            *cell = solver::correction(
                *cell,
                beside(i).map(|(j, sign)| sign * solver::solution(t, sources[j], total)),
            );
        }
    }
}

fn agree<const D: usize>() {
    let pools = [1, 3].map(|threads| std::sync::Arc::new(pool(threads)));
    for (seed, mut rng) in cases(24) {
        let case = &Solver::<D>::random(&mut rng);
        let names = [
            "ShuOsher3",
            "CarpenterKennedy4",
            "Rk4",
            "Strang2",
            "BogackiShampine3",
            "KennedyCarpenterLewis3",
        ];
        let scheme: AnyScheme = names[rng.usize(..6)].parse().unwrap();
        let [first, second] = [(); 2].map(|()| {
            let f = solver::build!(case, |terms: &mut dyn Iterator<Item = f64>| terms.sum());
            let f = shared!(f, Sharing::random(&mut rng))
                .tile(rng.usize(..6))
                .caches(256 << rng.u8(..8), 2048 << rng.u8(..10));
            let x = Extended::new(case.x.clone(), case.extra.clone());
            let mut run =
                Integrator::new(scheme, f.parallel_in(pools[rng.usize(..2)].clone()), 0.0, x);
            run.advance(0.5, 0.2).unwrap();
            let fixed = Vec::from_iter(run.state().components().copied());
            run.drive(0.8, pace::cfl(0.5), ()).unwrap();
            (fixed, Vec::from_iter(run.state().components().copied()), run.take_trace())
        });
        assert!(
            bits(&first.1) == bits(&second.1) && first.2 == second.2,
            "seed {seed}, {scheme}: {case:?}"
        );

        let plain = rhs::hooked(
            rhs::filling(|t, x: &[f64], out: &mut [f64]| case.slope(t, x, out)),
            |t, x| case.amend(t, x),
        );
        let mut plain =
            Integrator::new(scheme, plain, 0.0, [case.x.as_flattened(), &case.extra].concat());
        plain.advance(0.5, 0.2).unwrap();
        let error = distance(&first.0, plain.state());
        assert!(error < 1e-13, "seed {seed}, {scheme}, {error:e}: {case:?}");
    }
}

#[test]
fn lines_agree_with_plain_loops() {
    agree::<1>();
}

#[test]
fn planes_agree_with_plain_loops() {
    agree::<2>();
}

#[test]
fn volumes_agree_with_plain_loops() {
    agree::<3>();
}

#[test]
fn sums_are_exact_and_extremes_keep_a_nan() {
    for (_, mut rng) in cases(30) {
        // The terms cancel in pairs but for the first, whatever their sizes.
        let spread = [1.0, 40.0, 600.0][rng.usize(..3)];
        let half = Vec::from_iter(
            (0..rng.usize(..700))
                .map(|_| (rng.f64() - 0.5) * 10_f64.powf(spread * (rng.f64() - 0.5))),
        );
        let mut terms = Vec::from_iter(half.iter().flat_map(|&x| [x, -x]).chain([0.1]));
        rng.shuffle(&mut terms);
        let faulty = rng.u8(..4) == 0;
        terms[0] = if faulty { f64::NAN } else { terms[0] };
        let expected = [
            0.1,
            terms.iter().copied().fold(f64::MAX, f64::min),
            terms.iter().copied().fold(f64::MIN, f64::max),
        ];
        let x = vec![[0.0; 3]; terms.len()];
        let f = Simulation::<[f64; 3]>::on([terms.len()])
            .coefficients(terms)
            .reductions([Reduction::Sum, Reduction::Min, Reduction::Max], |s| {
                [s.coefficients([0]); 3]
            })
            .derivative(Reach::<0, 0>, |s| s.reduced());
        let mut run = Integrator::new(dsplit::stabilised::Rkl1::stages(1), f, 0.0, x);
        run.step(1.0);
        assert!(if faulty {
            run.state()[0].iter().all(|x| x.is_nan())
        } else {
            run.state()[0] == expected
        });
    }
}

#[test]
fn error_control_sees_extra_fields_and_projected_stages() {
    // Only the extra field moves fast, and the operation keeps each cell on the unit circle.
    let region = Region::new([from_fn(|_| 1..3)]);
    let f = Simulation::<Cell>::on([5])
        .derivative(Reach::<0, 0>, |s| [-0.01 * s.cell([0])[1], 0.01 * s.cell([0])[0]])
        .operation(
            (Reach::<0, 0>, |s| s.cell([0])[0].hypot(s.cell([0])[1])),
            |_, sizes: &mut [f64], copy: &mut [f64]| copy.copy_from_slice(sizes),
            (Reach::<0, 0>, |s| s.cell([0]).map(|x| x / s.passed([0]))),
        )
        .region_with_fields(&region, Reach::<0, 0>, |s, _: f64| {
            ([0.0; 2], 9.0 * (9.0 * s.time()).cos())
        });
    let mut run =
        Integrator::new(Tsitouras5, f, 0.0, Extended::new(vec![[2.0, 0.0]; 5], vec![0.0; 2]));
    run.adapt(2.0, tolerance(1e-9)).unwrap();
    assert!(distance(&run.state().extra, &[18_f64.sin(); 2]) < 1e-7);
    assert!(distance(&run.state().cells[4], &[0.02_f64.cos(), 0.02_f64.sin()]) < 1e-9);
}

#[test]
fn a_region_without_fields_damps_only_there_and_coefficients_can_change() {
    #[derive(Clone, Copy, dsplit::Plain)]
    enum Ground {
        Still,
        Rising(f64),
    }
    let f = Simulation::<f32>::on([6, 40])
        .plain_coefficients(vec![Ground::Still; 240])
        .derivative(Reach::<0, 1>, |s| {
            if let Ground::Rising(rate) = s.coefficients([0, 1]) { rate as f32 } else { 0.0 }
        })
        .region(&Region::frame([6, 40], 2), Reach::<0, 0>, |s| -s.cell([0, 0]));
    let mut run = Integrator::new(CarpenterKennedy4, f, 0.0, vec![1.0; 240]);
    run.advance(0.5, 0.05).unwrap();
    run.coefficients_mut()[2 * 40 + 10] = Ground::Rising(4.0);
    run.advance(1.0, 0.05).unwrap();
    for (i, &x) in run.state().iter().enumerate() {
        let inside = (2..4).contains(&(i / 40)) && (2..38).contains(&(i % 40));
        let expected = if i == 2 * 40 + 9 {
            3.0
        } else if inside {
            1.0
        } else {
            (-1.0_f32).exp()
        };
        assert!((x - expected).abs() < 1e-5, "cell {i}: {x}");
    }
}

#[test]
fn what_does_not_fit_is_an_error() {
    let still = || {
        Simulation::<f64>::on([8])
            .plain_coefficients(vec![true; 8])
            .derivative(Reach::<1, 1>, |_| 0.0)
    };
    let extended = |end: usize, extra| {
        let f = still().region_with_fields(
            &Region::new([from_fn(|_| 6..end)]),
            Reach::<0, 0>,
            |_, x: f64| (0.0, x),
        );
        Integrator::new(Rk4, f, 0.0, Extended::new(vec![0.0; 8], vec![0.0; extra]))
            .advance(1.0, 1.0)
            .map_err(dsplit::Error::into_kind)
    };
    assert_eq!(
        [extended(8, 2), extended(9, 3), extended(8, 3)],
        [Ok(()), Err(ErrorKind::OutsideGrid), Err(ErrorKind::Mismatch { state: 3, other: 2 })]
    );
    let odd = still().boundary(
        0,
        Boundary::from(Edge::Mirrored).coefficients(Rule::Odd),
        Edge::Mirrored.into(),
    );
    assert_eq!(
        Integrator::new(Rk4, odd, 0.0, vec![0.0; 8]).advance(1.0, 1.0).unwrap_err().kind(),
        &ErrorKind::InvalidBoundary { axis: 0 }
    );
}

#[test]
fn any_form_takes_the_steps_of_a_simulation_with_its_wave_speed() {
    let slope = |below: f64, here: f64| 0.5 * (below * below - here * here) + 0.1;
    let x = Vec::from_iter((0..30).map(|i| 1.0 + 0.5 * (0.21 * f64::from(i)).sin()));
    let tiled = Simulation::<f64>::on([30])
        .derivative(Reach::<1, 0>, |s| slope(s.cell([-1]), s.cell([0])))
        .wave_speed(|s| s.cell([0]));
    let mesh = rhs::pointwise(|_: f64, x: &[f64], i| slope(x[(i + 29) % 30], x[i]));
    let mesh = rhs::with_wave_speed(mesh, |_, x| x.iter().copied().fold(0.0, f64::max));
    let (mut tiled, mut mesh) = (
        Integrator::new(ShuOsher3, tiled, 0.0, x.clone()),
        Integrator::new(ShuOsher3, mesh, 0.0, x),
    );
    assert_eq!(tiled.drive(9.0, pace::cfl(0.7), ()), mesh.drive(9.0, pace::cfl(0.7), ()));
    assert_eq!((tiled.state(), tiled.stats()), (mesh.state(), mesh.stats()));
}
