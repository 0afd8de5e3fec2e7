//! Tiled grids against a sweep whose faces are written out here.

use crate::support::{bits, each_kind};
use dsplit::rhs::{self, Window, Window2};
use dsplit::schemes::{BlanesMoan4, CarpenterKennedy4};
use dsplit::{Control, Edge, ErrorKind, Integrator, Scheme, Simd, Tolerance};

/// Reads the centre, the farthest cell of each face, and two opposite corners.
pub fn kernel<const D: usize>(
    t: f64,
    index: [usize; D],
    radius: usize,
    at: impl Fn([isize; D]) -> f64,
) -> f64 {
    let r = radius as isize;
    let along =
        |axis: usize, step: isize| at(std::array::from_fn(|a| if a == axis { step } else { 0 }));
    let faces: f64 = (0..D)
        .map(|axis| {
            (along(axis, r) - 0.5 * along(axis, -r)) / (axis + 1) as f64
                + 0.01 * t * (index[axis] * (axis + 2)) as f64
        })
        .sum();
    faces + at([r; D]) * at([0; D]) - 0.3 * at(std::array::from_fn(|a| if a == 1 { r } else { -r }))
}

fn given<const D: usize>(t: f64, position: [isize; D]) -> f64 {
    position.iter().zip(1..).fold(t, |sum, (&i, k)| sum + 0.01 * (i * k) as f64)
}

/// A random grid, with rules numbered periodic, fixed, mirrored and given.
#[derive(Debug)]
pub struct Case<const D: usize> {
    pub shape: [usize; D],
    rules: [[usize; 2]; D],
    pub tile: usize,
}

impl<const D: usize> Case<D> {
    pub fn random(random: &mut fastrand::Rng) -> Self {
        let long = random.usize(..=D);
        let shape =
            std::array::from_fn(|axis| random.usize(if axis == long { 1..45 } else { 1..7 }));
        let rules = [(); D].map(|()| {
            if random.bool() { [0; 2] } else { [random.usize(1..4), random.usize(1..4)] }
        });
        Self { shape, rules, tile: random.usize(0..shape[1] + 1) }
    }

    pub fn state(&self, random: &mut fastrand::Rng) -> Vec<f64> {
        (0..self.shape.iter().product()).map(|_: usize| random.f64()).collect()
    }

    pub fn faces(&self) -> [[Edge<'static, f64, f64, [isize; D]>; 2]; D] {
        std::array::from_fn(|axis| {
            self.rules[axis].map(|rule| {
                [Edge::Periodic, Edge::Fixed(axis as f64), Edge::Mirrored, Edge::Given(&given::<D>)]
                    [rule]
            })
        })
    }

    fn cell(&self, x: &[f64], t: f64, mut at: [isize; D]) -> f64 {
        for axis in (0..D).filter(|&axis| self.rules[axis][0] == 0) {
            at[axis] = at[axis].rem_euclid(self.shape[axis] as isize);
        }
        for axis in 0..D {
            let n = self.shape[axis] as isize;
            while !(0..n).contains(&at[axis]) {
                match self.rules[axis][usize::from(at[axis] >= 0)] {
                    1 => return axis as f64,
                    2 => at[axis] = if at[axis] < 0 { -1 } else { 2 * n - 1 } - at[axis],
                    _ => return given(t, at),
                }
            }
        }
        x[at.iter().zip(self.shape).fold(0, |flat, (&i, n)| flat * n + i as usize)]
    }

    /// The case's derivative, one component at a time.
    pub fn derivative(&self, radius: usize, t: f64, x: &[f64], flat: usize) -> f64 {
        let index = std::array::from_fn(|axis| {
            flat / self.shape[axis + 1..].iter().product::<usize>() % self.shape[axis]
        });
        kernel(t, index, radius, |offset: [isize; D]| {
            self.cell(x, t, std::array::from_fn(|axis| index[axis] as isize + offset[axis]))
        })
    }
}

fn check<S: Scheme + Copy, const D: usize, const R: usize>(
    scheme: S,
    _: [[(); R]; D],
    cases: usize,
) {
    let mut random = fastrand::Rng::with_seed((S::EVALUATIONS * 100 + D * 10 + R) as u64);
    for k in 0..cases {
        let case = Case::<D>::random(&mut random);
        let x = case.state(&mut random);
        let f = rhs::grid(case.shape, Edge::Periodic, |t, index, w: Window<f64, D, R>| {
            kernel(t, index, R, |offset| w[offset])
        });
        let mut tiled = Integrator::new(
            scheme,
            f.faces(case.faces())
                .tile(case.tile)
                .simd([Simd::Baseline, Simd::Avx2, Simd::Widest][k % 3]),
            0.5,
            x.clone(),
        );
        let mut swept = Integrator::new(
            scheme,
            rhs::pointwise(|t, x: &[f64], i| case.derivative(R, t, x, i)),
            0.5,
            x,
        );
        // A long step, so that the farthest cell of the halo still shows in the last bit.
        tiled.advance(0.75, 0.2).unwrap();
        swept.advance(0.75, 0.2).unwrap();
        assert_eq!(bits(tiled.state()), bits(swept.state()), "{}: {case:?}", S::NAME);
    }
}

#[test]
fn planes_equal_the_sweep_bit_for_bit() {
    each_kind!(check, [[(); 1]; 2], 40);
    each_kind!(check, [[(); 3]; 2], 15);
    check(BlanesMoan4, [[(); 0]; 2], 10);
}

#[test]
fn volumes_equal_the_sweep_bit_for_bit() {
    each_kind!(check, [[(); 1]; 3], 12);
    check(CarpenterKennedy4, [[(); 2]; 3], 20);
}

#[test]
fn error_control_takes_the_same_steps_on_a_grid() {
    let mut random = fastrand::Rng::with_seed(7);
    for _ in 0..8 {
        let case = Case::<2>::random(&mut random);
        let (x, control) =
            (case.state(&mut random), Control::new(Tolerance { relative: 1e-6, absolute: 1e-6 }));
        let f = rhs::grid(case.shape, Edge::Periodic, |t, index, w: Window2<f64, 1>| {
            kernel(t, index, 1, |offset| w[offset])
        });
        let mut tiled =
            Integrator::new(BlanesMoan4, f.faces(case.faces()).tile(case.tile), 0.0, x.clone());
        let mut swept = Integrator::new(
            BlanesMoan4,
            rhs::pointwise(|t, x: &[f64], i| case.derivative(1, t, x, i)),
            0.0,
            x,
        );
        assert_eq!(
            [
                tiled.adapt(0.1, control),
                tiled.adapt_in_place(0.2, control),
                tiled.adapt(0.25, control.guarded())
            ],
            [Ok(()); 3]
        );
        assert_eq!(
            [
                swept.adapt(0.1, control),
                swept.adapt(0.2, control),
                swept.adapt(0.25, control.guarded())
            ],
            [Ok(()); 3]
        );
        assert_eq!(
            (bits(tiled.state()), tiled.stats()),
            (bits(swept.state()), swept.stats()),
            "{case:?}"
        );
    }
}

#[test]
fn cells_with_several_fields_carry_a_standing_wave() {
    // u' = v, v' = laplacian u: this mode of the mirrored grid has frequency 2 sin(k/2).
    let k = 3.0 * std::f64::consts::PI / 40.0;
    let mode = |i: usize| (k * ((i % 40) as f64 + 0.5)).cos();
    let f = rhs::grid([5, 40], Edge::Mirrored, |_: f64, _, w: Window2<[f64; 2], 1>| {
        [
            w[[0, 0]][1],
            w[[0, 1]][0] + w[[0, -1]][0] + w[[1, 0]][0] + w[[-1, 0]][0] - 4.0 * w[[0, 0]][0],
        ]
    });
    let mut run =
        Integrator::new(BlanesMoan4, f, 0.0, (0..200).map(|i| [mode(i), 0.0]).collect::<Vec<_>>());
    run.advance(5.0, 0.25).unwrap();
    assert!(
        run.state()
            .iter()
            .enumerate()
            .all(|(i, cell)| (cell[0] - mode(i) * (10.0 * (k / 2.0).sin()).cos()).abs() < 1e-8)
    );
}

#[test]
fn a_wrong_shape_is_an_error_and_an_empty_one_is_not() {
    let run = |shape, cells| {
        Integrator::new(
            BlanesMoan4,
            rhs::grid(shape, Edge::Periodic, |_: f64, _, w: Window2<f64, 1>| w[[1, 1]]),
            0.0,
            vec![0.0; cells],
        )
        .advance(1.0, 0.5)
    };
    assert_eq!(*run([3, 4], 13).unwrap_err().kind(), ErrorKind::Mismatch { state: 13, other: 12 });
    assert_eq!(
        *run([usize::MAX; 2], 4).unwrap_err().kind(),
        ErrorKind::Mismatch { state: 4, other: usize::MAX }
    );
    assert_eq!([run([0, 4], 0), run([4, 0], 0)], [Ok(()); 2]);
}

#[test]
#[should_panic(expected = "reads -2 cells away, outside its window's radius of 1")]
fn reading_outside_the_radius_is_noticed() {
    let f = rhs::grid([8, 8], Edge::Periodic, |_: f64, _, w: Window2<f64, 1>| w[[0, -2]]);
    Integrator::new(BlanesMoan4, f, 0.0, vec![0.0; 64]).step(0.1);
}
