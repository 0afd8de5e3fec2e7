//! A spacecraft's attitude, and a controller that stops its tumbling. Nothing here knows the chip.

#![no_std]

use dsplit::{Control, Error, Integrator, Real, Scheme, Tolerance, rhs};

/// The scheme in this project's own coefficient file.
#[derive(Scheme)]
#[scheme(file = "scheme.json")]
pub struct Suzuki;

/// A unit quaternion, scalar first, and the body's rates in rad/s.
pub type State<T = f32> = [T; 7];
/// A torque in the body's frame, in N m.
pub type Torque<T = f32> = [T; 3];
/// The integrator, with a name that a `static` can use.
pub type Propagator = Integrator<Suzuki, rhs::Driven<f32, State, Torque>, State>;

/// A tumbling start.
pub const START: State = [1.0, 0.0, 0.0, 0.0, 0.9, -0.4, 0.7];
/// Seconds from one command to the next.
pub const PERIOD: f32 = 0.1;
/// Commands in the manoeuvre.
pub const COMMANDS: u64 = 200;

/// The quaternion's kinematics and Euler's equations, with a leak whose torque dies away.
#[inline(always)]
pub fn motion<T: Real + From<f32>>(t: T, state: &State<T>, torque: &Torque<T>) -> State<T> {
    let constant = <T as From<f32>>::from;
    let (half, [a, b, c]) = (constant(0.5), [constant(2.0), constant(3.0), constant(4.0)]);
    let [s, x, y, z, p, q, r] = *state;
    let leak = constant(0.05) / (constant(10.0) + t);
    [
        -half * (x * p + y * q + z * r),
        half * (s * p + y * r - z * q),
        half * (s * q + z * p - x * r),
        half * (s * r + x * q - y * p),
        ((b - c) * q * r + torque[0] + leak) / a,
        ((c - a) * r * p + torque[1]) / b,
        ((a - b) * p * q + torque[2]) / c,
    ]
}

/// The integrator at the start.
pub const fn propagator() -> Propagator {
    Propagator::const_new(Suzuki, rhs::driven([0.0; 3], motion), 0.0, START)
}

/// One period of the manoeuvre: a new command, and a fixed step under it. Returns whether there are more.
pub fn command(run: &mut Propagator) -> Result<bool, Error> {
    let [_, x, y, z, p, q, r] = *run.state();
    *run.input_mut() = [-0.1 * x - 0.4 * p, -0.1 * y - 0.4 * q, -0.1 * z - 0.4 * r];
    run.try_step(PERIOD)?;
    Ok(run.stats().steps < COMMANDS)
}

/// Predicts ten minutes of coasting, with error control in two registers.
pub fn coast(run: &mut Propagator) -> Result<(), Error> {
    *run.input_mut() = [0.0; 3];
    let tolerance = Tolerance { relative: 1e-5, absolute: 1e-5 };
    // A first step that is too long is no harm: it is run backwards, and tried again.
    run.adapt_in_place(run.time() + 600.0, Control::new(tolerance).first_step(5.0))
}

/// A line that shows the time, the work and every bit of the state.
pub fn report(run: &Propagator) -> impl core::fmt::Display {
    let (time, stats, bits) = (run.time(), run.stats(), run.state().map(f32::to_bits));
    core::fmt::from_fn(move |f| {
        write!(f, "t = {time}, {} steps, {} rejected: {bits:08x?}", stats.steps, stats.rejected)
    })
}
