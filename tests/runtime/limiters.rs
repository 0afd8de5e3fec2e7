//! Stage hooks on strong-stability-preserving schemes.

use crate::support::distance;
use dsplit::schemes::{BogackiShampine3, Ketcheson4S10, ShuOsher3};
use dsplit::{Integrator, Scheme, Tolerance, rhs};

fn drain(x: f64) -> f64 {
    -1.0 - x
}

fn floor(x: f64) -> f64 {
    x.max(0.0) + 0.01 * x * x
}

fn step<S: Scheme>(scheme: S, x: f64, h: f64) -> f64 {
    let f =
        rhs::hooked(rhs::returning(|_: f64, x: &[f64; 1]| x.map(drain)), |_, x| *x = x.map(floor));
    let mut run = Integrator::new(scheme, f, 0.0, [x]);
    run.step(h);
    run.state()[0]
}

#[test]
fn a_hook_gives_the_limited_shu_osher_method() {
    for (x, h) in [(-0.5, 0.3), (0.2, 0.3), (0.5, 0.9), (3.0, 0.1)] {
        let (u, euler) = (floor(x), |u: f64, share: f64| u + share * h * drain(u));
        let second = floor(0.75 * u + 0.25 * euler(floor(euler(u, 1.0)), 1.0));
        let three = floor(u / 3.0 + 2.0 / 3.0 * euler(second, 1.0));

        // Ketcheson (2008), SIAM J. Sci. Comput. 30, 2113-2136.
        let four = |u: f64| (0..4).fold(u, |u, _| floor(euler(u, 1.0 / 6.0)));
        let fifth = euler(four(u), 1.0 / 6.0);
        let ten = floor(
            u / 25.0
                + 9.0 / 25.0 * fifth
                + 0.6 * euler(four(floor(0.6 * u + 0.4 * fifth)), 1.0 / 6.0),
        );
        assert!(
            distance(&[step(ShuOsher3, x, h), step(Ketcheson4S10, x, h)], &[three, ten]) < 1e-14
        );
    }
}

#[test]
fn a_hook_sees_each_state_that_is_set_before_f_does() {
    let root = rhs::returning(|_: f64, x: &[f64; 1]| [1.0 + x[0].sqrt()]);
    let mut run = Integrator::new(
        BogackiShampine3,
        rhs::hooked(root, |_, x| x[0] = x[0].max(0.0)),
        0.0,
        [-1.0],
    );
    run.try_step(0.1).unwrap();
    run.state_mut()[0] = -1.0;
    run.adapt(0.2, Tolerance { relative: 1e-6, absolute: 1e-6 }).unwrap();
    assert!((0.1..0.2).contains(&run.state()[0]));
}

#[test]
fn a_limiter_in_the_tile_matches_a_hook_under_error_control() {
    let x: Vec<f64> = (0..40).map(|i| f64::from(i % 7) - 1.0).collect();
    let f = || {
        rhs::Simulation::<f64>::on([40])
            .derivative(rhs::Reach::<1, 0>, |s| s.cell([-1]) - s.cell([0]) - 1.0)
    };
    let tolerance = Tolerance { relative: 1e-4, absolute: 1e-4 };
    let mut tiled = Integrator::new(
        BogackiShampine3,
        f().limiter(rhs::Reach::<0, 0>, |s| s.cell([0]).max(0.0)).tile(7),
        0.0,
        x.clone(),
    );
    let mut swept = Integrator::new(
        BogackiShampine3,
        rhs::hooked(f(), |_, x| x.iter_mut().for_each(|x| *x = x.max(0.0))),
        0.0,
        x,
    );
    assert_eq!((tiled.adapt(1.0, tolerance), swept.adapt(1.0, tolerance)), (Ok(()), Ok(())));
    assert_eq!((tiled.state(), tiled.stats()), (swept.state(), swept.stats()));
}
