//! Snapshots at the start of a call, and fixed steps that keep to a grid of times.

use crate::support::{cases, distance};
use dsplit::rhs::{self, Reach, Simulation};
use dsplit::schemes::Rk4;
use dsplit::{ErrorKind, Finish, Integrator, pace, watch};
use std::ops::ControlFlow::{Break, Continue};

#[test]
fn a_time_at_which_a_call_starts_is_shown_once() {
    let start = || Integrator::new(Rk4, rhs::returning(|_: f64, _: &f64| 1.0), 0.0, 0.0);
    macro_rules! shown {
        ($run:ident, $end:expr) => {{
            let mut seen = Vec::new();
            let frames = watch::snapshots([10.0, 11.0, 12.0], |t, _: &f64| {
                seen.push(t);
                Continue(())
            });
            $run.drive($end, pace::fixed(0.5), frames).unwrap();
            seen
        }};
    }
    let (mut run, mut resumed) = (start(), start());
    run.advance(10.0, 0.5).unwrap();
    resumed.restore(run.save());
    assert_eq!([shown!(run, 11.0), shown!(resumed, 11.0)], [[10.0, 11.0]; 2]);
    resumed.restore(run.save());
    assert_eq!([shown!(run, 13.0), shown!(resumed, 13.0)], [[12.0]; 2]);

    // A stop at the very start does not come again.
    let mut run = start();
    (0..20).for_each(|_| run.step(0.5));
    let mut go =
        || run.drive(10.2, pace::fixed(0.5), watch::snapshots([10.0], |_, _: &f64| Break(())));
    assert_eq!([go(), go()], [Ok(Finish::Stopped), Ok(Finish::End)]);
}

#[test]
fn aligned_steps_keep_a_trace_evenly_sampled_through_snapshots_events_and_stops() {
    for (seed, mut random) in cases(200) {
        let (h, origin) = (0.05 + 0.2 * random.f64(), 3.0 * random.f64() - 1.0);
        let sign = if random.bool() { 1.0 } else { -1.0 };
        let at = |steps: f64| origin + sign * steps * h;
        let mut draw = |count| {
            // Some lie on the grid.
            let steps = (0..count)
                .map(|_| 20.0 * random.f64())
                .map(|k| if k % 1.0 < 0.2 { k.floor() } else { k });
            let mut times = Vec::from_iter(steps.map(at));
            times.sort_by(f64::total_cmp);
            times.dedup();
            times
        };
        let (frames, event, pause) = (draw(5), draw(1)[0] + 1e-3, draw(1)[0]);
        let f = Simulation::<f64>::on([3])
            .derivative(Reach::<0, 0>, |s| 2.0 * s.time())
            .receivers([[1]]);
        let (mut run, mut seen) = (Integrator::new(Rk4, f, origin, vec![origin * origin; 3]), 0);
        for end in [pause, at(20.0)] {
            loop {
                let stop = watch::snapshots(&frames, |_, _: &[f64]| {
                    seen += 1;
                    Break(())
                });
                let watchers = (stop, watch::event(|t: f64, _: &[f64]| t - event));
                if run.drive(end, pace::fixed(h).aligned(origin), watchers).unwrap() == Finish::End
                {
                    break;
                }
            }
        }
        let times = Vec::from_iter((0..=20).map(|k| at(k.into())));
        let squares = Vec::from_iter(times.iter().map(|t| t * t));
        assert!(
            seen == frames.len() && run.trace().times().len() == 21,
            "seed {seed}: {:?}",
            run.trace().times()
        );
        assert!(distance(run.trace().times(), &times) < 1e-14, "seed {seed}");
        assert!(
            distance(&Vec::from_iter(run.trace().receiver(0)), &squares) < 1e-12,
            "seed {seed}"
        );
        assert!(run.stats().steps <= 27, "seed {seed}");
    }
}

#[test]
fn aligned_steps_reach_their_grid_first_and_refuse_a_bad_one() {
    let f = rhs::stencil(dsplit::Edge::Periodic, |t: f64, _, _: &[f64; 3]| 2.0 * t);
    let mut run = Integrator::new(Rk4, f, 0.0, vec![0.0; 50]);
    run.advance(0.1, 0.1).unwrap();
    run.drive(8.0, pace::fixed(0.25).aligned(0.0), ()).unwrap();
    assert!(run.stats().steps == 33 && (run.state()[0] - 64.0).abs() < 1e-12);
    for (h, origin, kind) in [
        (0.0, 0.0, ErrorKind::InvalidStep),
        (0.1, f64::NAN, ErrorKind::InvalidTime),
        (0.1, 1e12, ErrorKind::StepTooSmall),
    ] {
        assert_eq!(
            run.drive(9.0, pace::compensated(h).aligned(origin), ()).unwrap_err().into_kind(),
            kind
        );
    }
}
