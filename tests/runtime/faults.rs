//! An error says where the state stopped being finite.

use crate::support::tolerance;
use dsplit::rhs::{self, Reach, Simulation};
use dsplit::schemes::{BlanesMoan4, Rk4};
use dsplit::stabilised::Rkl2;
use dsplit::{Error, Extended, Fields, Integrator, Region, pace, watch};

#[track_caller]
fn assert_names<T>(outcome: Result<T, Error>, cell: &[usize], field: usize) {
    let error = outcome.err().expect("a failure");
    assert_eq!(error.cell(), Some((cell, field)), "{error}");
    assert!(error.to_string().contains(&format!("field {field} of cell {cell:?}")), "{error}");
}

#[test]
fn one_bad_cell_is_named_though_it_has_spread_or_the_state_is_put_back() {
    // The second field has no derivative at one cell after the time 1.
    let f = || {
        Simulation::<[f64; 2]>::on([30, 40]).derivative(Reach::<1, 1>, |s| {
            let around = [[-1, 0], [1, 0], [0, -1], [0, 1], [0, 0]].map(|by| s.cell(by)[1]);
            [
                0.0,
                if s.index() == [17, 23] && s.time() > 1.0 {
                    f64::NAN
                } else {
                    -0.1 * around.iter().sum::<f64>()
                },
            ]
        })
    };
    let (cell, x) = ([17, 23], || vec![[1.0; 2]; 1200]);
    let start = || Integrator::new(BlanesMoan4, f(), 0.0, x());
    assert_names(Integrator::new(Rk4, f(), 0.0, x()).advance(1.5, 0.5), &cell, 1);
    assert_names(start().drive(2.0, pace::fixed(0.5), watch::backup()), &cell, 1);
    assert_names(start().adapt(2.0, tolerance(1e-3)), &cell, 1);
    assert_names(dsplit::step(Rk4, &mut f(), 1.0, 0.5, &mut x()[..], []), &cell, 1);
    assert_names(Integrator::new(Rkl2::estimated(), f(), 0.8, x()).advance(1.7, 0.9), &cell, 1);
    let apart = Fields([vec![1.0; 1200], vec![1.0; 1200]]);
    assert_names(Integrator::new(Rk4, f().by_field(), 0.0, apart).advance(1.5, 0.5), &cell, 1);
}

#[test]
fn so_is_an_extra_field_and_a_component_of_a_whole_array() {
    let f = Simulation::<f64>::on([6, 7]).derivative(Reach::<0, 0>, |_| 0.0);
    let f = f.region_with_fields(&Region::new([[2..4, 3..7]]), Reach::<0, 0>, |_, _: [f64; 2]| {
        (0.0, [0.0; 2])
    });
    let mut x = Extended::new(vec![0.0; 42], vec![[0.0; 2]; 8]);
    x.extra[5][1] = f64::INFINITY;
    assert_names(Integrator::new(Rk4, f, 0.0, x).advance(1.0, 0.5), &[3, 4], 2);

    let f = rhs::pointwise(|_: f64, x: &[[f64; 3]], i| x[i].map(f64::sqrt));
    let mut x = vec![[1.0; 3]; 9];
    x[6][2] = -1.0;
    let mut run = Integrator::new(Rk4, f, 0.0, x);
    assert_eq!(run.advance(1.0, 0.0).unwrap_err().cell(), None);
    assert_names(run.advance(1.0, 0.5), &[6], 2);
}
