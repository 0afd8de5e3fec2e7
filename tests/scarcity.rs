//! Memory that cannot be had is an error, and the run goes on without it.

use dsplit::rhs::{self, Reach, Simulation, Window2};
use dsplit::schemes::{BlanesMoan4, Strang2, Tsitouras5};
use dsplit::{Edge, Error, ErrorKind, Integrator, Reduction, Tolerance, pace, watch};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

const SIDE: usize = 256;
const STATE: isize = (8 * SIDE * SIDE) as isize;
const TOLERANCE: Tolerance = Tolerance { relative: 1e-6, absolute: 1e-6 };

thread_local! {
    /// The bytes that this thread may still take.
    static BUDGET: Cell<isize> = const { Cell::new(isize::MAX / 2) };
}

struct Scarce;

#[global_allocator]
static ALLOCATOR: Scarce = Scarce;

// SAFETY: a request is refused, or goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Scarce {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.size() as isize > BUDGET.get() {
            return std::ptr::null_mut();
        }
        BUDGET.set(BUDGET.get() - layout.size() as isize);
        // SAFETY: `GlobalAlloc` asks for a layout of nonzero size, and so does `System`.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        BUDGET.set(BUDGET.get() + layout.size() as isize);
        // SAFETY: every block comes from `System`, and `GlobalAlloc` asks for the layout that it was made with.
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// The result of `work` with room for so many more states, and the states that it has kept.
fn within<R>(states: f64, work: impl FnOnce() -> R) -> (R, f64) {
    let room = (states * STATE as f64) as isize;
    let before = BUDGET.replace(room);
    (work(), (room - BUDGET.replace(before)) as f64 / STATE as f64)
}

fn assert_refused<T>((outcome, kept): (Result<T, Error>, f64)) {
    assert!(
        matches!(outcome.err().map(Error::into_kind), Some(ErrorKind::OutOfMemory { bytes }) if bytes >= STATE as usize)
    );
    assert!(kept < 0.3, "{kept} states are still held");
}

#[expect(clippy::type_complexity, reason = "it holds the type of a closure")]
fn decay() -> rhs::Grid<'static, impl Fn(f64, [usize; 2], Window2<f64, 1>) -> f64, f64, f64, 2, 1> {
    rhs::grid([SIDE; 2], Edge::Periodic, |_: f64, _, w: Window2<f64, 1>| -w[[1, 0]])
        .caches(32 << 10, 512 << 10)
}

fn assert_decayed(x: &[f64], t: f64) {
    assert!(x.iter().all(|x| (x - (-t).exp()).abs() < 1e-6));
}

#[test]
fn a_run_goes_on_with_fixed_steps() {
    let mut run = Integrator::new(BlanesMoan4, decay(), 0.0, vec![1.0; SIDE * SIDE]);
    run.advance(0.1, 0.1).unwrap();
    assert_refused(within(0.9, || run.adapt(0.2, TOLERANCE)));
    assert_refused(within(1.5, || {
        run.drive(0.2, pace::fixed(0.1), watch::samples([0.15], |_, _: &[f64]| ()))
    }));
    assert_eq!(within(0.3, || run.advance(0.2, 0.1)).0, Ok(()));
    run.adapt(0.3, TOLERANCE).unwrap();
    assert_decayed(run.state(), 0.3);
}

#[test]
fn registers_that_were_refused_at_the_start_are_asked_for_again() {
    let (x, f) = (vec![1.0; SIDE * SIDE], rhs::pointwise(|_: f64, x: &[f64], i| -x[i]));
    let (mut run, _) = within(2.5, || Integrator::new(Tsitouras5, f, 0.0, x));
    assert_refused(within(2.5, || run.advance(0.1, 0.1)));
    run.advance(0.1, 0.1).unwrap();
    assert_decayed(run.state(), 0.1);
}

#[test]
fn a_step_of_several_passes_has_its_memory_before_it_changes_a_cell() {
    let x = vec![1.0; SIDE * SIDE];
    let (mut run, _) = within(0.5, || Integrator::new(Tsitouras5, decay().depth(2), 0.0, x));
    for states in [0.5, 2.5] {
        let (outcome, _) = within(states, || run.advance(0.1, 0.1));
        assert!(matches!(outcome.unwrap_err().kind(), ErrorKind::OutOfMemory { .. }));
        assert!(run.time() == 0.0 && run.state().iter().all(|&x| x == 1.0));
    }
    run.advance(0.1, 0.1).unwrap();
    assert_decayed(run.state(), 0.1);
}

#[test]
fn a_record_that_outgrows_memory_ends_the_run_on_a_whole_step() {
    let mut run = Integrator::new(BlanesMoan4, decay(), 0.0, vec![1.0; SIDE * SIDE]);
    let (mut path, mut solution) = (watch::Trajectory::new(), watch::Solution::new());
    let first = within(6.0, || run.drive(9.0, pace::fixed(0.1), &mut path)).0;
    let second = within(12.0, || run.drive(9.0, pace::fixed(0.1), &mut solution)).0;
    assert!(
        [first, second]
            .iter()
            .all(|outcome| matches!(outcome.unwrap_err().kind(), ErrorKind::OutOfMemory { .. }))
    );
    assert_decayed(run.state(), run.time());
    assert_decayed(path.state(1).unwrap(), 0.1);
}

#[test]
fn a_later_part_has_its_memory_before_an_earlier_one_changes_a_cell() {
    let mean = Simulation::<f64>::on([SIDE; 2])
        .reductions([Reduction::Mean], |s| [s.cell([0, 0])])
        .derivative(Reach::<0, 0>, |s| -0.5 * s.reduced()[0]);
    let half = rhs::flow(|_: f64, dt: f64, x: &mut [f64]| {
        x.iter_mut().for_each(|x| *x *= (-0.5 * dt).exp())
    });
    let parts = rhs::split((half, rhs::part(Tsitouras5, mean)));
    let mut run = Integrator::new(Strang2, parts, 0.0, vec![1.0; SIDE * SIDE]);
    let (outcome, _) = within(0.5, || run.advance(0.1, 0.1));
    assert!(matches!(outcome.unwrap_err().kind(), ErrorKind::OutOfMemory { .. }));
    assert!(run.time() == 0.0 && run.state().iter().all(|&x| x == 1.0));
    run.advance(0.1, 0.1).unwrap();
    assert_decayed(run.state(), 0.1);
}
