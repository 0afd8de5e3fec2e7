//! The tiled stencil against a sweep whose edges are written out here.

use crate::support::{bits, each_kind};
use dsplit::{Edge, ErrorKind, Integrator, Scheme, Simd, rhs, schemes::BlanesMoan4};

fn kernel<const W: usize>(t: f64, i: usize, w: &[f64; W]) -> f64 {
    let skewed: f64 = w.iter().zip(1..).map(|(x, k)| x / f64::from(k)).sum();
    skewed - w[W / 2] * w[0] + 0.01 * t * i as f64
}

fn given(t: f64, i: isize) -> f64 {
    t + 0.01 * i as f64
}

/// Cell `i` under the rules numbered as in `check`.
fn cell(x: &[f64], t: f64, i: isize, rules: [usize; 2]) -> f64 {
    let n = x.len() as isize;
    match rules[usize::from(i >= 0)] {
        _ if (0..n).contains(&i) => x[i as usize],
        0 => x[i.rem_euclid(n) as usize],
        1 => 0.25,
        2 => cell(x, t, if i < 0 { -1 - i } else { 2 * n - 1 - i }, rules),
        _ => given(t, i),
    }
}

fn check<S: Scheme + Copy, const W: usize>(scheme: S, _width: [(); W]) {
    let mut random = fastrand::Rng::with_seed(W as u64);
    let edges = [Edge::Periodic, Edge::Fixed(0.25), Edge::Mirrored, Edge::Given(&given)];
    for case in 0..60 {
        let length = if case < 24 { case / 4 } else { random.usize(6..150) };
        let rules = if case % 4 == 0 { [0, 0] } else { [random.usize(1..4), random.usize(1..4)] };
        let (tile, simd) =
            (random.usize(0..50), [Simd::Baseline, Simd::Avx2, Simd::Widest][case % 3]);
        let x: Vec<f64> = (0..length).map(|_| random.f64()).collect();

        let window = |t, x: &[f64], i: usize| {
            std::array::from_fn(|k| cell(x, t, (i + k) as isize - (W / 2) as isize, rules))
        };
        let mut swept = Integrator::new(
            scheme,
            rhs::pointwise(|t, x: &[f64], i| kernel::<W>(t, i, &window(t, x, i))),
            0.5,
            x.clone(),
        );
        let f = rhs::stencil(Edge::Periodic, kernel::<W>)
            .ends(edges[rules[0]], edges[rules[1]])
            .tile(tile)
            .simd(simd);
        let mut tiled = Integrator::new(scheme, f, 0.5, x);
        swept.advance(0.6, 0.06).unwrap();
        tiled.advance(0.6, 0.06).unwrap();
        assert_eq!(
            bits(tiled.state()),
            bits(swept.state()),
            "{}: {length} cells, {rules:?}, tile {tile}",
            S::NAME
        );
    }
}

#[test]
fn tiles_equal_the_sweep_bit_for_bit() {
    each_kind!(check, [(); 1]);
    each_kind!(check, [(); 3]);
    each_kind!(check, [(); 7]);
}

#[test]
fn default_tiles_carry_a_wave_at_its_discrete_speed() {
    let (n, k) = (20_000_u16, std::f32::consts::TAU / 50.0);
    let wave = |i: u16, t: f32| (k * f32::from(i % 50) - k.sin() * t).sin();
    let f = rhs::stencil(Edge::Periodic, |_: f32, _, w: &[f32; 3]| 0.5 * (w[0] - w[2]));
    let mut run =
        Integrator::new(BlanesMoan4, f, 0.0, (0..n).map(|i| wave(i, 0.0)).collect::<Vec<_>>());
    run.advance(3.0, 1.0).unwrap();
    assert!((0..n).all(|i| (run.state()[usize::from(i)] - wave(i, 3.0)).abs() < 1e-5));
}

#[test]
fn mistakes_and_nans_are_reported() {
    let half = rhs::stencil(Edge::Periodic, kernel::<3>).ends(Edge::Periodic, Edge::Mirrored);
    assert_eq!(
        *Integrator::new(BlanesMoan4, half, 0.0, [0.0; 9]).advance(1.0, 0.1).unwrap_err().kind(),
        ErrorKind::HalfPeriodic
    );
    let f = rhs::stencil(
        Edge::Mirrored,
        |t: f64, i, _: &[f64; 3]| if i == 70 && t > 0.6 { f64::NAN } else { 0.0 },
    )
    .tile(16);
    let error = Integrator::new(BlanesMoan4, f, 0.0, [0.0; 200]).advance(1.0, 0.25).unwrap_err();
    assert_eq!((*error.kind(), error.time()), (ErrorKind::NotFinite, 0.5));
}
