//! States and scalars from other crates, and from the user.

use dsplit::schemes::{BlanesEscorihuelaComplex4, BlanesMoan4, Butcher6, CarpenterKennedy4};
use dsplit::{ComplexTime, FlowIntegrator, Integrator, Scheme, Splitting, Tolerance, rhs};
use nalgebra::{DMatrix, DMatrixViewMut, DVector, Matrix2, Vector2};
use ndarray::{Array1, Array2, ArrayRef2, array, s};
use num_complex::Complex64;
use num_dual::Dual64;
use twofloat::TwoFloat;

const TOLERANCE: Tolerance = Tolerance { relative: 1e-11, absolute: 1e-11 };

#[test]
fn a_complex_state_runs_on_real_time() {
    let f = rhs::pointwise(|_: f64, x: &[Complex64], i| Complex64::I * x[i] * x[i].norm_sqr());
    let mut run = Integrator::new(BlanesMoan4, f, 0.0, vec![Complex64::new(2.0, 0.0); 40]);
    run.adapt_in_place(1.0, TOLERANCE).unwrap();
    assert!((run.state()[39] - Complex64::from_polar(2.0, 4.0)).norm() < 1e-8);
}

#[test]
fn the_complex_scheme_has_order_2_in_u_and_v_and_4_in_their_average() {
    // x' = -2 t x^2, whose solution is 1/(1 + t^2).
    let f = |t: ComplexTime, x: Complex64| -2.0 * t.0 * x * x;
    let errors = |h: f64| {
        let mut averaged = Integrator::new(
            BlanesEscorihuelaComplex4,
            rhs::returning(|t, x: &[Complex64; 1]| [f(t, x[0])]),
            0.0,
            [Complex64::ONE],
        );
        averaged.advance(1.0, h).unwrap();
        let a = |t, dt: ComplexTime, [u, v]: &mut [Complex64; 2]| *v += dt.0 * f(t, *u);
        let b = |t, dt: ComplexTime, [u, v]: &mut [Complex64; 2]| *u += dt.0 * f(t, *v);
        let mut halves =
            FlowIntegrator::new(BlanesEscorihuelaComplex4, a, b, 0.0, [Complex64::ONE; 2]);
        halves.advance(1.0, h).unwrap();
        [halves.state()[0], halves.state()[1], averaged.state()[0]].map(|x| (x - 0.5).norm())
    };
    for ((coarse, fine), order) in errors(0.02).into_iter().zip(errors(0.01)).zip([2.0, 2.0, 4.0]) {
        assert!(((coarse / fine).log2() - order).abs() < 0.1);
    }
    assert_eq!(
        (
            BlanesEscorihuelaComplex4::FLOW_ORDER,
            BlanesEscorihuelaComplex4::ORDER,
            BlanesEscorihuelaComplex4::EVALUATIONS
        ),
        (2, 4, 5)
    );
}

#[test]
fn ndarray_arrays_and_strided_views_work() {
    let (sin, cos) = 1.0_f64.sin_cos();
    let mut run = Integrator::new(
        BlanesMoan4,
        rhs::returning(|_: f64, x: &Array1<f64>| array![x[1], -x[0]]),
        0.0,
        array![1.0, 0.0],
    );
    run.adapt(1.0, TOLERANCE).unwrap();
    assert!((run.state()[0] - cos).abs() < 1e-9);

    let mut whole = Array2::from_elem((4, 3), 7.0);
    let mut view = whole.slice_mut(s![..;2, 1..]).reversed_axes();
    view.assign(&Array2::eye(2));
    let f = rhs::returning(|_: f64, x: &ArrayRef2<f64>| {
        array![[x[[1, 0]], x[[1, 1]]], [-x[[0, 0]], -x[[0, 1]]]]
    });
    Integrator::new(CarpenterKennedy4, f, 0.0, view).advance(1.0, 0.01).unwrap();
    let expected = array![[7.0, cos, -sin], [7.0, 7.0, 7.0], [7.0, sin, cos], [7.0, 7.0, 7.0]];
    assert!((whole - expected).iter().all(|d| d.abs() < 1e-9));
}

#[test]
fn nalgebra_matrices_and_views_work() {
    let (turn, (sin, cos)) = (Matrix2::new(0.0, 1.0, -1.0, 0.0), 1.0_f64.sin_cos());
    let mut fixed = Integrator::new(
        BlanesMoan4,
        rhs::returning(|_: f64, x: &Vector2<f64>| turn * x),
        0.0,
        Vector2::x(),
    );
    fixed.adapt_in_place(1.0, TOLERANCE).unwrap();
    assert!((fixed.state() - Vector2::new(cos, -sin)).norm() < 1e-9);

    let product =
        rhs::accumulating(|_: f64, alpha, x: &DVector<f64>, beta, y: &mut DVector<f64>| {
            y.gemv(alpha, &turn, x, beta)
        });
    let mut dynamic =
        Integrator::new(CarpenterKennedy4, product, 0.0, DVector::from_vec(vec![1.0, 0.0]));
    dynamic.advance(1.0, 0.01).unwrap();
    assert!((dynamic.state() - fixed.state()).norm() < 1e-9);

    let (mut whole, mut spare) = (DMatrix::identity(3, 3), DMatrix::zeros(2, 2));
    let product = rhs::accumulating(
        |_: f64, alpha, x: &DMatrixViewMut<f64>, beta, y: &mut DMatrixViewMut<f64>| {
            y.gemm(alpha, &turn, x, beta)
        },
    );
    Integrator::with_scratch(
        BlanesMoan4,
        product,
        0.0,
        whole.view_mut((0, 0), (2, 2)),
        [spare.view_mut((0, 0), (2, 2))],
    )
    .advance(1.0, 0.01)
    .unwrap();
    assert!(
        (whole - DMatrix::from_row_slice(3, 3, &[cos, sin, 0.0, -sin, cos, 0.0, 0.0, 0.0, 1.0]))
            .norm()
            < 1e-9
    );
}

#[test]
fn a_users_struct_works() {
    #[derive(Clone)]
    struct Spring {
        length: f64,
        speed: f64,
    }
    impl dsplit::Vector for Spring {
        type Element = f64;
        fn components(&self) -> impl Iterator<Item = &f64> {
            [&self.length, &self.speed].into_iter()
        }
        fn components_mut(&mut self) -> impl Iterator<Item = &mut f64> {
            [&mut self.length, &mut self.speed].into_iter()
        }
    }
    let f = rhs::returning(|_: f64, x: &Spring| Spring { length: x.speed, speed: -x.length });
    let mut run = Integrator::new(BlanesMoan4, f, 0.0, Spring { length: 1.0, speed: 0.0 });
    run.adapt(1.0, TOLERANCE).unwrap();
    assert!((run.state().length - 1.0_f64.cos()).abs() < 1e-9);
}

#[test]
fn a_dual_number_gives_the_sensitivity() {
    // x' = -k x^2 gives x = 1/(1 + k t), and so dx/dk = -t/(1 + k t)^2.
    let (k, real) = (Dual64::new(3.0, 1.0), Dual64::from_re);
    let mut run = Integrator::new(
        BlanesMoan4,
        rhs::returning(|_: Dual64, x: &[Dual64; 1]| [-k * x[0] * x[0]]),
        real(0.0),
        [real(1.0)],
    );
    run.advance(real(1.0), real(0.003)).unwrap();
    run.adapt(real(2.0), Tolerance { relative: real(1e-12), absolute: real(1e-12) }).unwrap();
    assert!(
        (run.state()[0].re - 1.0 / 7.0).abs() < 1e-10
            && (run.state()[0].eps + 2.0 / 49.0).abs() < 1e-10
    );
}

#[test]
fn error_control_follows_a_derivative_whose_value_is_at_rest() {
    let real = Dual64::from_re;
    let plain = Tolerance { relative: real(1e-8), absolute: real(1e-8) };
    let told = Tolerance { relative: 1e-8, absolute: 1e-8 }.on(|x: Dual64| [x.re, x.eps]);
    for (rest, end) in [(1.0, 1.0), (1.0, 0.05), (0.0, 0.05)] {
        let f = || rhs::returning(move |_: Dual64, x: &[Dual64; 1]| [(x[0] - rest) * -50.0]);
        let mut runs = [(); 4]
            .map(|()| Integrator::new(BlanesMoan4, f(), real(0.0), [Dual64::new(rest, 1.0)]));
        runs[0].adapt(real(end), told).unwrap();
        runs[1].adapt_in_place(real(end), told).unwrap();
        runs[2].adapt(real(end), plain).unwrap();
        runs[3].adapt_in_place(real(end), plain).unwrap();
        for run in runs {
            let x = run.state()[0];
            assert!(
                (x.re - rest).abs() < 1e-14 && (x.eps - (-50.0 * end).exp()).abs() < 1e-7,
                "{x}"
            );
        }
    }
}

#[test]
fn double_double_gets_below_1e_25() {
    fn error(scheme: impl Scheme, h: f64) -> f64 {
        // The solution is 1/(1 + t^2).
        let f = rhs::returning(|t: TwoFloat, x: &[TwoFloat; 1]| [-2.0 * t * x[0] * x[0]]);
        let mut run = Integrator::new(scheme, f, 0.0.into(), [TwoFloat::from(1.0)]);
        run.advance(1.0.into(), h.into()).unwrap();
        (run.state()[0] - 0.5).hi().abs()
    }
    assert!(error(Butcher6, 1.0 / 16384.0) < 1e-25);
    assert!(error(dsplit::schemes::McLachlan8M15, 1.0 / 1024.0) < 1e-25);
}
