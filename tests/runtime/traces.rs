//! What receivers record, whoever takes the steps.

use dsplit::rhs::{Reach, Simulation};
use dsplit::{Integrator, schemes::ShuOsher3};

macro_rules! growth {
    () => {
        Simulation::<f64>::on([3])
            .each_stage(1.0, |_, rate| *rate)
            .derivative(Reach::<0, 0>, |s| *s.stage())
            .receivers([[1]])
            .totals(|s| [s.cell([0])])
    };
}

#[test]
fn bare_steps_are_recorded() {
    let (mut f, mut x) = (growth!(), [0.0; 3]);
    for k in 0..9 {
        dsplit::step(ShuOsher3, &mut f, 0.1 * f64::from(k), 0.1, &mut x[..], []).unwrap();
    }
    let trace = f.take_trace();
    assert_eq!(trace.times().len(), 10);
    for ((t, cell), total) in trace.times().iter().zip(trace.receiver(0)).zip(trace.total(0)) {
        assert!((cell - t).abs() < 1e-14 && (total - 3.0 * t).abs() < 1e-14);
    }
}

#[test]
fn the_pieces_of_a_trace_have_each_time_once() {
    let mut run = Integrator::new(ShuOsher3, growth!(), 0.0, vec![0.0; 3]);
    run.advance(1.0, 0.5).unwrap();
    assert_eq!(run.take_trace().times(), [0.0, 0.5, 1.0]);
    *run.input_mut() = 2.0;
    run.advance(2.0, 0.5).unwrap();
    assert_eq!(run.take_trace().times(), [1.5, 2.0]);
    assert!(run.take_trace().times().is_empty());
    run.state_mut()[1] = 0.0;
    run.step(0.5);
    assert_eq!((run.trace().times(), run.trace().receiver(0).next()), (&[2.5][..], Some(1.0)));
}
