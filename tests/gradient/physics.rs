//! Nonlinear kernels that read all that a kernel can, written once over any number.

use dsplit::Real;

/// What a kernel reads, whether from a site or from a row.
pub trait Read<T, const D: usize> {
    fn cell(&self, field: usize, offset: [isize; D]) -> T;
    fn coefficient(&self, k: usize, offset: [isize; D]) -> T;
    fn passed(&self, field: usize, offset: [isize; D]) -> T;
    fn parameter(&self, k: usize) -> T;
    /// A number that depends on the place and the time.
    fn mark(&self) -> f64;
}

#[inline(always)]
pub fn mark<const D: usize>(index: [isize; D], time: f64) -> f64 {
    1.0 + 0.03 * index[0] as f64 - 0.02 * index[D - 1] as f64 + 0.1 * time
}

#[inline(always)]
fn of<T: Real>(x: f64) -> T {
    T::from_f64(x).unwrap()
}

/// An offset along the first axis, or else the last, or the middle one.
#[inline(always)]
fn along<const D: usize>(axis: usize, far: isize) -> [isize; D] {
    let mut offset = [0; D];
    offset[[0, D - 1, D / 2][axis]] = far;
    offset
}

/// Reaches 2 down and 1 up.
#[inline(always)]
pub fn single<T: Real, const D: usize>(s: &impl Read<T, D>) -> [T; 2] {
    let (u, v) = (s.cell(0, [0; D]), s.cell(1, [0; D]));
    let cross = s.cell(0, along(0, -2)) * s.coefficient(1, along(1, 1))
        - s.cell(1, [1; D]) * s.cell(0, along(2, -1));
    let flux = s.coefficient(0, [0; D]) * (s.cell(1, along(1, -2)) - v)
        + s.coefficient(0, along(0, -1)) * s.cell(0, along(0, 1));
    [cross * s.parameter(0) + v * of(s.mark()), flux - s.parameter(1) * u / (of::<T>(2.0) + v * v)]
}

/// Reaches 1 up.
#[inline(always)]
pub fn first<T: Real, const D: usize>(s: &impl Read<T, D>) -> [T; 3] {
    let slope = s.cell(0, along(0, 1)) - s.cell(0, [0; D]) * s.parameter(1);
    [
        slope * s.coefficient(0, along(1, 1)),
        s.cell(1, along(1, 1)) * s.cell(0, along(2, 1)),
        s.cell(1, [0; D]) * of(s.mark()),
    ]
}

/// Reaches 1 down.
#[inline(always)]
pub fn second<T: Real, const D: usize>(s: &impl Read<T, D>) -> [T; 1] {
    let mixed = s.passed(0, along(0, -1)) * s.passed(1, along(1, -1)) + s.passed(2, [-1; D]);
    [mixed * s.parameter(0) + s.cell(0, along(1, 1)) * s.coefficient(1, along(0, -1))]
}

/// Reaches 1 down.
#[inline(always)]
pub fn third<T: Real, const D: usize>(s: &impl Read<T, D>) -> [T; 2] {
    let here = s.passed(0, [0; D]);
    [
        s.passed(0, along(1, -1)) - here,
        s.passed(0, along(0, -1)) * s.cell(1, along(0, -2)) - s.cell(0, along(1, 1)),
    ]
}

/// Reaches 1 up. The last is the slope of an `extra` field.
#[inline(always)]
pub fn region<T: Real, const D: usize>(s: &impl Read<T, D>, extra: T) -> [T; 3] {
    let (u, next) = (s.cell(0, [0; D]), s.cell(1, along(0, 1)));
    [
        -u * s.parameter(1) * of(s.mark()) + extra * next,
        s.cell(0, along(1, 1)) * s.coefficient(1, along(1, 1)),
        u * next - extra * extra,
    ]
}

/// A drift or a kick, of reach 1.
#[inline(always)]
pub fn flow<T: Real, const D: usize>(s: &impl Read<T, D>, sign: f64, is_damped: bool) -> T {
    let curve = s.cell(0, along(0, -1)) * s.coefficient(0, along(0, 1))
        - s.cell(0, along(1, 1)) * s.cell(0, along(2, -1));
    let free = (curve * s.parameter(0) + s.cell(0, [0; D]) * s.coefficient(1, [0; D]))
        * of(sign * s.mark());
    if !is_damped {
        return free;
    }
    let own = s.passed(0, [0; D]);
    free - own * own * s.parameter(1) * s.cell(0, along(1, -1))
}

/// What a layer adds to a set, and the slope of its extra field. It reaches 1 down.
#[inline(always)]
pub fn layer<T: Real, const D: usize>(s: &impl Read<T, D>) -> [T; 2] {
    let (own, extra) = (s.passed(0, [0; D]), s.passed(1, [0; D]));
    [
        extra * s.cell(0, along(0, -1)) - own * s.parameter(1) * of(s.mark()),
        own * s.cell(0, along(1, -1)) * s.coefficient(0, along(1, -1)) - extra,
    ]
}
