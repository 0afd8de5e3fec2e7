//! Steps as a firmware author writes them, with a clock that is a plain sum.

use crate::{Stepper, outlined, torque};
use attitude::{START, State, Torque};

pub struct Run<M> {
    method: M,
    t: f32,
    x: State,
    torque: Torque,
}

impl<M: Fn(f32, f32, &mut State, &Torque)> Run<M> {
    pub fn new(method: M) -> Self {
        Self { method, t: 0.0, x: START, torque: torque() }
    }
}

impl<M: Fn(f32, f32, &mut State, &Torque)> Stepper for Run<M> {
    #[inline(always)]
    fn step(&mut self, h: f32) {
        (self.method)(self.t, h, &mut self.x, &self.torque);
        self.t += h;
    }
    fn reached(&self) -> &State {
        &self.x
    }
}

/// `out[i] = value(i, out[i])`.
#[inline(always)]
fn each(out: &mut State, value: impl Fn(usize, f32) -> f32) {
    for (i, out) in out.iter_mut().enumerate() {
        *out = value(i, *out);
    }
}

#[inline(always)]
pub fn rk4(t: f32, h: f32, x: &mut State, torque: &Torque) {
    let (half, mut y) = (0.5 * h, *x);
    let k1 = outlined(t, x, torque);
    each(&mut y, |i, _| x[i] + half * k1[i]);
    let k2 = outlined(t + half, &y, torque);
    each(&mut y, |i, _| x[i] + half * k2[i]);
    let k3 = outlined(t + half, &y, torque);
    each(&mut y, |i, _| x[i] + h * k3[i]);
    let k4 = outlined(t + h, &y, torque);
    each(x, |i, x| x + h * (1.0 / 6.0) * (k1[i] + 2.0 * (k2[i] + k3[i]) + k4[i]));
}

/// Blanes and Moan's S6 on two registers, unrolled, with constant stage times.
#[inline(always)]
pub fn blanes_moan(t: f32, h: f32, u: &mut State, torque: &Torque) {
    const A1: f32 = 0.079_203_7;
    const A2: f32 = 0.353_172_9;
    const A3: f32 = -0.042_065_08;
    const A4: f32 = 1.0 - 2.0 * (A1 + A2 + A3);
    const B1: f32 = 0.209_515_1;
    const B2: f32 = -0.143_851_77;
    const B3: f32 = 0.5 - (B1 + B2);
    let (k, v) = (outlined(t, u, torque), &mut { *u });
    each(v, |i, _| u[i] + h * A1 * k[i]);
    macro_rules! flows {
        ($($to:ident += $weight:expr, $from:ident at $clock:expr;)*) => {$(
            let k = outlined(t + h * $clock, $from, torque);
            each($to, |i, x| x + h * $weight * k[i]);
        )*};
    }
    flows! {
        u += B1, v at A1;
        v += A2, u at B1;
        u += B2, v at A1 + A2;
        v += A3, u at B1 + B2;
        u += B3, v at A1 + A2 + A3;
        v += A4, u at 0.5;
        u += B3, v at 1.0 - (A1 + A2 + A3);
        v += A3, u at 1.0 - (B1 + B2);
        u += B2, v at 1.0 - (A1 + A2);
        v += A2, u at 1.0 - B1;
        u += B1, v at 1.0 - A1;
        v += A1, u at 1.0;
    }
    each(u, |i, u| 0.5 * (u + v[i]));
}
