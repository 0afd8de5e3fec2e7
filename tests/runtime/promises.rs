//! What released programs rely on, beyond the programs of their manuals.

use crate::support::{bits, pool};
use dsplit::rhs::{self, Input, Reach, Rhs, Simulation, Traced, Waves, Window, Window2, Window3};
use dsplit::schemes::{BlanesMoan4, Rk4, ShuOsher2, Tsitouras5};
use dsplit::{Edge, Element, ErrorKind, Integrator, Real, Scheme, Time, Vector, pace, watch};
use std::collections::HashSet;
use std::convert::Infallible;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Barrier, Mutex};

#[test]
fn a_window_can_be_shared_with_other_threads() {
    fn auto<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    auto::<Window2<f64, 1>>();
    auto::<Window3<[f32; 3], 4>>();

    // These cells are off the axes, so each thread has them gathered as it reads.
    let corners = |w: Window<[f64; 2], 2, 3>| [w[[3, 2]][1] - w[[-2, 3]][0], w[[1, -3]][0]];
    let shared = |_: f64, _, w: Window<[f64; 2], 2, 3>| {
        std::thread::scope(|scope| {
            let others = [scope.spawn(move || corners(w)), scope.spawn(|| corners(w))];
            let own = corners(w);
            others.into_iter().for_each(|other| assert_eq!(other.join().unwrap(), own));
            own
        })
    };
    let x: Vec<_> = (0..12).map(|k| [f64::from(k), 1.0 / f64::from(k + 1)]).collect();
    let mut threads =
        Integrator::new(ShuOsher2, rhs::grid([3, 4], Edge::Periodic, shared), 0.0, x.clone());
    let mut alone = Integrator::new(
        ShuOsher2,
        rhs::grid([3, 4], Edge::Periodic, |_: f64, _, w| corners(w)),
        0.0,
        x,
    );
    assert_eq!((threads.try_step(0.1), threads.state()), (alone.try_step(0.1), alone.state()));
}

/// The type of time that a component is found to run on.
fn clock_of<T: Time, E: Element<T>>(_: Option<&E>) -> &'static str {
    std::any::type_name::<T>()
}

#[test]
fn the_components_of_a_right_hand_side_are_elements_of_its_time() {
    fn clock<F: Rhs>(_: &F) -> &'static str {
        clock_of(None::<&<F::Vector as Vector>::Element>)
    }
    fn all<F: Input + Waves + Traced>(f: &F) -> (&'static str, f64) {
        (clock(f), f.fastest())
    }
    #[derive(Clone, Copy, Element)]
    #[repr(C)]
    struct Gas(f32, [f32; 2]);

    // Nothing here names the time.
    assert_eq!(clock(&rhs::returning(|_, x: &[f32; 2]| *x)), "f32");
    assert_eq!(clock(&rhs::pointwise(|_, x: &[[f32; 2]], i| x[i])), "f32");
    assert_eq!(clock(&rhs::returning(|_, x: &[f64; 2]| *x)), "f64");
    assert_eq!(
        clock(&Simulation::<f32>::on([4]).derivative(Reach::<0, 0>, |s| s.cell([0]))),
        "f64"
    );
    assert_eq!(
        clock(&Simulation::<[[f32; 2]; 3]>::on([4]).derivative(Reach::<0, 0>, |s| s.cell([0]))),
        "f64"
    );
    let gas = Simulation::<Gas>::on([4])
        .derivative(Reach::<0, 0>, |s| s.cell([0]))
        .wave_speed(|s| s.cell([0]).0);
    assert_eq!(all(&gas), ("f64", 0.0));

    // Nor does anything here name the numbers.
    let f = rhs::stencil(Edge::Fixed(0.0), |_: f64, _, w: &[_; 3]| w[0]);
    let mut run = Integrator::new(Rk4, f, 0.0, vec![-1.0]);
    run.step(1.0);
    assert_eq!(run.state()[0].abs(), 1.0);
}

#[test]
fn a_simulation_may_be_generic_in_its_numbers() {
    fn decay<W: Real + Send + Sync>() -> W {
        let f = Simulation::<[W; 1]>::on([2])
            .each_stage(W::zero(), |_, rate| *rate)
            .derivative(Reach::<0, 0>, |s| [-*s.stage() * s.cell([0])[0]])
            .wave_speed(|_| W::one())
            .receivers([[1]]);
        let mut run =
            Integrator::new(BlanesMoan4, rhs::hooked(f, |_, _| ()), 0.0, vec![[W::one()]; 2]);
        *run.input_mut() = W::one();
        run.drive(1.0, pace::cfl(0.125), ()).unwrap();
        run.trace().receiver(0).last().unwrap()[0]
    }
    assert!((decay::<f32>() - (-1.0_f32).exp()).abs() < 1e-6);
    assert!((decay::<num_dual::Dual64>().re - (-1.0_f64).exp()).abs() < 1e-8);
}

#[test]
fn a_hook_runs_on_the_registers_of_the_plain_step() {
    let (f, floor) = (|x: f64| 0.5 - 4.0 * x, |x: f64| x.max(0.25));
    // The classical scheme, with the stages in its middle limited.
    let (k1, h) = (f(1.0), 0.5);
    let k2 = f(floor(1.0 + h / 2.0 * k1));
    let k3 = f(floor(1.0 + h / 2.0 * k2));
    let k4 = f(1.0 + h * k3);
    let wanted = 1.0 + h / 6.0 * (k1 + 2.0 * (k2 + k3) + k4);
    assert!(1.0 + h / 2.0 * k1 < 0.25);
    let hook = |t: f64, x: &mut [f64]| x.iter_mut().filter(|_| t < h).for_each(|x| *x = floor(*x));

    let mut array = rhs::hooked(rhs::returning(|_: f64, x: &[f64; 1]| x.map(f)), |t, x| hook(t, x));
    let (mut x, mut scratch) = ([1.0], [[0.0]; Rk4::REGISTERS - 1]);
    dsplit::step(Rk4, &mut array, 0.0, h, &mut x, scratch.each_mut()).unwrap();
    assert!((x[0] - wanted).abs() < 1e-15);

    for cells in [3, 300] {
        let slice = || rhs::hooked(rhs::pointwise(|_: f64, x: &[f64], i| f(x[i])), hook);
        let (mut x, mut scratch) =
            (vec![1.0; cells], [(); Rk4::REGISTERS - 1].map(|()| vec![0.0; cells]));
        dsplit::step(Rk4, &mut slice(), 0.0, h, &mut x, scratch.each_mut().map(|r| &mut r[..]))
            .unwrap();
        assert!(x.iter().all(|x| (x - wanted).abs() < 1e-15));

        // A look inside a step takes two more.
        let scratch = [(); Tsitouras5::REGISTERS + 1].map(|()| vec![0.0; cells]);
        let mut lent =
            Integrator::with_scratch(Tsitouras5, slice(), 0.0, vec![1.0; cells], scratch);
        let mut owned = Integrator::new(Tsitouras5, slice(), 0.0, vec![1.0; cells]);
        let event = || watch::event(|_, x: &[f64]| x[0] - 0.3);
        assert_eq!(
            lent.drive(2.0, pace::fixed(h), event()),
            owned.drive(2.0, pace::fixed(h), event())
        );
        assert_eq!((lent.time(), bits(lent.state())), (owned.time(), bits(owned.state())));
    }
    let short = dsplit::step(Rk4, &mut array, 0.0, h, &mut x, [&mut [0.0]]);
    assert_eq!(short.unwrap_err().into_kind(), ErrorKind::TooFewRegisters { needed: 3, given: 1 });
}

#[test]
fn a_parallel_form_keeps_its_threads_inside_any_other() {
    const CELLS: usize = 1 << 16;
    /// Each thread waits for the other at its first cell, so a run on one thread would never end.
    struct Meeting(Mutex<HashSet<std::thread::ThreadId>>, Barrier);
    fn decay(meeting: &Meeting) -> impl Rhs<Time = f64, Vector = [f64], Error = Infallible> {
        rhs::parallel_pointwise(|_: f64, x: &[f64], i| {
            if i % 4096 == 0 && meeting.0.lock().unwrap().insert(std::thread::current().id()) {
                meeting.1.wait();
            }
            -x[i]
        })
    }
    fn check(run: fn(&Meeting) -> f64) {
        crate::support::promptly(move || {
            let end = pool(2).install(|| run(&Meeting(Mutex::default(), Barrier::new(2))));
            assert!((end - 0.625).abs() < 1e-15);
        });
    }
    macro_rules! check {
        ($wrap:expr, $pace:expr) => {
            check(|meeting| {
                let mut run =
                    Integrator::new(ShuOsher2, $wrap(decay(meeting)), 0.0, vec![1.0; CELLS]);
                run.drive(0.5, $pace, ()).map(|_| run.state()[CELLS - 1]).unwrap()
            })
        };
    }
    check!(rhs::compact, pace::fixed(0.5));
    check!(|f| rhs::hooked(rhs::compact(f), |_, _| ()), pace::fixed(0.5));
    check!(std::convert::identity, pace::compensated(0.5));
    check!(rhs::compact, pace::compensated(0.5));
}
