//! A solver that uses only what the manual teaches: walls, a limiter, a stiff part and output, returned from a function.

use dsplit::rhs::{self, Pde, Reach, Simulation, Waves};
use dsplit::schemes::{ShuOsher3, Strang2};
use dsplit::{Boundary, Integrator, pace, stabilised::Rkl2, watch};
use std::ops::ControlFlow::Continue;

const CELLS: usize = 40;
/// The depth and the momentum.
type Cell = [f64; 2];

fn speed([h, m]: Cell) -> f64 {
    (m / h).abs() + h.sqrt()
}

fn basin(viscosity: f64) -> impl Pde<Cell> + Waves {
    let wall = || Boundary::wall(1);
    let water = Simulation::<Cell>::on([CELLS])
        .pass(Reach::<0, 1>, |s| {
            let (l, r, push) = (s.cell([0]), s.cell([1]), |[h, m]: Cell| m * m / h + 0.5 * h * h);
            let a = speed(l).max(speed(r));
            [0.5 * (l[1] + r[1] - a * (r[0] - l[0])), 0.5 * (push(l) + push(r) - a * (r[1] - l[1]))]
        })
        .derivative(Reach::<1, 0>, |s| [0, 1].map(|k| s.passed([-1])[k] - s.passed([0])[k]))
        .boundary(0, wall(), wall())
        .limiter(Reach::<0, 0>, |s| [s.cell([0])[0].max(1e-9), s.cell([0])[1]])
        .wave_speed(|s| speed(s.cell([0])))
        .totals(|s| [s.cell([0])[0]]);
    let friction = Simulation::<Cell>::on([CELLS])
        .derivative(Reach::<1, 1>, move |s| {
            [0.0, viscosity * (s.cell([-1])[1] - 2.0 * s.cell([0])[1] + s.cell([1])[1])]
        })
        .boundary(0, wall(), wall());
    rhs::split((rhs::part(ShuOsher3, water), rhs::part(Rkl2::radius(4.0 * viscosity), friction)))
}

#[test]
fn viscous_water_levels_out_and_keeps_its_mass() {
    let folder = super::folder("basin");
    let dam = Vec::from_iter((0..CELLS).map(|i| [if i < 10 { 3.0 } else { 1.0 }, 0.0]));
    let mut run = Integrator::new(Strang2, basin(20.0), 0.0, dam);
    let mut film =
        run.writer().unwrap().vtk(folder.join("basin.pvd"), ["depth", "momentum"]).unwrap();
    let frames = watch::snapshots([0.0, 100.0], |t, x: &[Cell]| {
        film.write(t, x).unwrap();
        Continue(())
    });
    run.drive(300.0, pace::cfl(0.8), frames).unwrap();
    assert!(run.trace().total(0).all(|mass| (mass - 60.0).abs() < 1e-11));
    assert!(run.state().iter().all(|[h, m]| (h - 1.5).abs() < 1e-5 && m.abs() < 1e-5));
    assert_eq!(
        std::fs::read_to_string(folder.join("basin.pvd")).unwrap().matches("<DataSet").count(),
        2
    );
}
