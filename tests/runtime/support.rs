//! What several tests share.

/// Calls a generic function with a scheme of every kind and register layout.
macro_rules! each_kind {
    ($test:ident $(, $argument:expr)*) => {{
        use dsplit::schemes::*;
        $test(BlanesMoan4 $(, $argument)*);
        $test(Yoshida4 $(, $argument)*);
        $test(CarpenterKennedy4 $(, $argument)*);
        $test(KennedyCarpenterLewis4 $(, $argument)*);
        $test(Rk4 $(, $argument)*);
        $test(Butcher6 $(, $argument)*);
    }};
}
pub(crate) use each_kind;

/// The largest difference between two lists, or NaN.
pub fn distance(x: &[f64], y: &[f64]) -> f64 {
    assert_eq!(x.len(), y.len());
    x.iter()
        .zip(y)
        .map(|(x, y)| (x - y).abs())
        .fold(0.0, |worst, d| if d > worst || d.is_nan() { d } else { worst })
}

pub fn bits(x: &[f64]) -> Vec<u64> {
    x.iter().map(|x| x.to_bits()).collect()
}

/// A nonlinear, non-autonomous system whose solution is [`exact`].
pub fn spiral(t: f64, x: &[f64; 2]) -> [f64; 2] {
    let [p, q] = exact(t);
    [x[0] * x[1] - p * q + t.cos(), -x[0] * x[0] * x[1] + p * p * q - 0.5 * q]
}

pub fn exact(t: f64) -> [f64; 2] {
    [1.0 + t.sin(), (-0.5 * t).exp()]
}

/// The Kepler problem, as positions and then momenta.
pub fn kepler(_: f64, x: &[f64; 4]) -> [f64; 4] {
    let pull = -(x[0] * x[0] + x[1] * x[1]).powf(-1.5);
    [x[2], x[3], pull * x[0], pull * x[1]]
}

/// An orbit of eccentricity 0.6, period 2 pi and energy -1/2.
pub const ORBIT: [f64; 4] = [0.4, 0.0, 0.0, 2.0];
