//! Forms that say how fast their state can change: by its fastest wave, or by its spectral radius.

use super::{
    Agree, Execute, Frame, HasWaves, Kind, RealOf, Speeds, Status, System, Traits, Traverse,
    refuse_split, sweep,
};
use crate::error::ErrorKind;
use crate::form::{Fallible, Form, Single, Sink};
use crate::program::{Flag, Interval, Off, Program, Update};
use crate::scalar::{Real, Time, convert, to_f64};
use crate::state::State;

/// The right-hand side that [`with_wave_speed`] makes.
pub struct WithWaveSpeed<F, G> {
    f: F,
    speed: G,
    /// The bits of the sizes that `Speeds` has. A NaN's are above all.
    speeds: [u64; 3],
    ahead: Option<f64>,
}

/// Lets [`pace::cfl`](crate::pace::cfl) take its steps from `speed(t, x)`: the most cells that a wave crosses in a unit of time.
///
/// This serves any form, such as one on an unstructured mesh. It is called on each stage value, and twice on each result. On a grid,
/// a simulation's own [`wave_speed`](crate::rhs::Tiled::wave_speed) is faster, as this leaves the tiled path. Put any stage hook outside it.
///
/// ```
/// use dsplit::{Integrator, pace, rhs, schemes::ShuOsher3};
///
/// // Upwind advection round a ring of uneven cells.
/// let widths = [0.1, 0.4, 0.2, 0.3];
/// let f = rhs::pointwise(|_t: f64, x: &[f64], i: usize| (x[(i + 3) % 4] - x[i]) / widths[i]);
/// let f = rhs::with_wave_speed(f, |_t, _x| 1.0 / widths[0]);
/// let mut run = Integrator::new(ShuOsher3, f, 0.0, vec![1.0, 0.0, 0.0, 0.0]);
/// run.drive(8.0, pace::cfl(0.8), ())?;
/// assert!(run.stats().steps == 100 && (run.state()[2] - 0.1).abs() < 1e-9);
/// # Ok::<(), dsplit::Error>(())
/// ```
pub const fn with_wave_speed<F: System, T: Real, G: FnMut(F::Time, &F::Vector) -> T>(
    f: F,
    speed: G,
) -> WithWaveSpeed<F, G> {
    const {
        refuse_split::<F>("give the wave speed to one part of a split right-hand side");
        assert!(!F::TRAITS.kicks, "give kicks and drifts their own `wave_speed`");
        assert!(
            !F::Limited::ON,
            "put a stage hook outside, as in `rhs::hooked(rhs::with_wave_speed(f, speed), hook)`, and give a simulation its own `wave_speed`"
        );
    }
    WithWaveSpeed { f, speed, speeds: [0; 3], ahead: None }
}

wrapper!([G] WithWaveSpeed<F, G>);

impl<F: Traverse, T: Real, G: FnMut(F::Clock, &F::Argument) -> T> WithWaveSpeed<F, G> {
    /// The bits of the speed of a value that need not be a physical state, and so is not blamed for a NaN.
    fn speed_ignoring_nan(&mut self, t: F::Clock, x: &F::Argument) -> u64 {
        to_f64((self.speed)(t, x)).abs().max(0.0).to_bits()
    }

    fn measure(&mut self, t: RealOf<F>, x: &F::Argument) {
        self.speeds[0] = to_f64((self.speed)(Time::from_real(t), x)).abs().to_bits();
        self.speeds[2] = self
            .ahead
            .map_or(0, |ahead| self.speed_ignoring_nan(Time::from_real(convert(ahead)), x));
        self.f.most(&mut self.speeds);
    }
}

impl<F: Traverse, T: Real, G: FnMut(F::Clock, &F::Argument) -> T> Form for WithWaveSpeed<F, G> {
    type Clock = F::Clock;
    type Weight = F::Weight;
    type Argument = F::Argument;
    type Failure = F::Failure;
    const BUFFERED: bool = F::BUFFERED;

    fn evaluate<Z: Sink<F::Weight, F::Argument>>(
        &mut self,
        t: F::Clock,
        mut sink: Z,
        buffer: Option<&mut F::Argument>,
    ) -> Fallible<F> {
        if let Some(stage) = sink.argument().filter(|_| self.ahead.is_some()) {
            self.speeds[1] = self.speeds[1].max(self.speed_ignoring_nan(t, stage));
        }
        self.f.evaluate(t, sink, buffer)
    }
}

impl<F: Traverse, T: Real, G: FnMut(F::Clock, &F::Argument) -> T> Traverse for WithWaveSpeed<F, G> {
    type Limited = Off;
    own_executor!();
    const TRAITS: Traits = Traits { kind: Kind::Swept, watchful: true, waves: true, ..F::TRAITS };

    passed_on!(check, radius);

    fn settle(&mut self, t: RealOf<F>, x: &mut F::Argument, new: bool) -> Fallible<F> {
        self.f.settle(t, x, new).map(|()| self.measure(t, x))
    }

    fn status(&self) -> Status {
        let [now, stages, ahead] = self.speeds.map(f64::from_bits);
        Status {
            speeds: Speeds { now, stages, ahead },
            records: self.f.status().records,
            ..Status::default()
        }
    }

    fn follow(&mut self, ahead: Option<RealOf<F>>) {
        (self.ahead, self.speeds[1]) = (ahead.map(to_f64), 0);
    }

    fn predict_wave_speed(
        &mut self,
        step: Interval<RealOf<F>>,
        x: &mut F::Argument,
        [spare, buffer]: [Option<&mut F::Argument>; 2],
    ) -> Fallible<F, f64> {
        let (t, dst) = (
            Time::from_real(step.end()),
            spare.ok_or(ErrorKind::TooFewRegisters { needed: 1, given: 0 })?,
        );
        let update = Update::Start(Time::from_real(convert(step.h)));
        self.f.evaluate(t, Single { update, dst: &mut *dst, src: &mut *x }, buffer)?;
        let mut fastest = [self.speed_ignoring_nan(t, x).max(self.speed_ignoring_nan(t, dst))];
        self.f.most(&mut fastest);
        Ok(f64::from_bits(fastest[0]))
    }
}

impl<F: Traverse, T: Real, G: FnMut(F::Clock, &F::Argument) -> T> Execute for WithWaveSpeed<F, G> {
    sweeping!();

    fn run<P: Program, R: State<F::Argument>>(
        &mut self,
        step: Interval<RealOf<F>>,
        mut frame: Frame<'_, F::Argument, R>,
    ) -> Fallible<F, Option<bool>> {
        let finite = sweep::<P, Self, R>(self, self.threads(), step, frame.reborrow())?;
        if frame.counts {
            self.settle(step.end(), frame.x, false)?;
        }
        Ok(finite)
    }
}

impl<F, G> HasWaves for WithWaveSpeed<F, G> where Self: Traverse {}

/// The right-hand side that [`with_radius`] makes.
pub struct WithRadius<F, G> {
    f: F,
    radius: G,
}

/// Gives a [`stabilised`](crate::stabilised) method that is `estimated` its spectral radius, as `radius(t, x)`.
///
/// It is called before each step, and must be a bound for all of that step. A tiled form stays tiled. On MPI ranks, the largest counts.
///
/// ```
/// use dsplit::{Integrator, rhs, stabilised::Rkl2};
///
/// let f = rhs::returning(|_t: f64, x: &f64| -x * x * x);
/// let mut run = Integrator::new(Rkl2::estimated(), rhs::with_radius(f, |_t, x| 3.0 * x * x), 0.0, 1.0);
/// run.advance(4.0, 0.01)?;
/// assert!((run.state() - 1.0 / 3.0).abs() < 1e-4);
/// # Ok::<(), dsplit::Error>(())
/// ```
pub const fn with_radius<F: System, T: Real, G: FnMut(F::Time, &F::Vector) -> T>(
    f: F,
    radius: G,
) -> WithRadius<F, G> {
    const { refuse_split::<F>("give the radius to one part of a split right-hand side") };
    WithRadius { f, radius }
}

wrapper!([G] WithRadius<F, G>);

impl<F: Form, G> Form for WithRadius<F, G> {
    type Clock = F::Clock;
    type Weight = F::Weight;
    type Argument = F::Argument;
    type Failure = F::Failure;
    const BUFFERED: bool = F::BUFFERED;

    #[inline(always)]
    fn evaluate<Z: Sink<F::Weight, F::Argument>>(
        &mut self,
        t: F::Clock,
        sink: Z,
        buffer: Option<&mut F::Argument>,
    ) -> Fallible<F> {
        self.f.evaluate(t, sink, buffer)
    }
}

impl<F: Traverse, T: Real, G: FnMut(F::Clock, &F::Argument) -> T> Traverse for WithRadius<F, G> {
    type Limited = F::Limited;
    type Executor = F::Executor;
    const TRAITS: Traits = Traits { radius: true, ..F::TRAITS };

    passed_on!(check, waves);

    fn executor(&mut self) -> &mut F::Executor {
        self.f.executor()
    }

    fn status(&self) -> Status {
        self.f.status()
    }

    fn hook(&mut self, t: RealOf<F>, x: &mut F::Argument) {
        self.f.hook(t, x);
    }

    fn settle(&mut self, t: RealOf<F>, x: &mut F::Argument, new: bool) -> Fallible<F> {
        self.f.settle(t, x, new)
    }

    fn radius(&mut self, t: RealOf<F>, x: &F::Argument) -> f64 {
        to_f64((self.radius)(Time::from_real(t), x))
    }
}

impl<F: HasWaves, G> HasWaves for WithRadius<F, G> where Self: Traverse {}
