//! Every built-in scheme, as generated code.

use crate::support::{distance, exact, spiral};
use dsplit::{AnyScheme, Integrator, Scheme, rhs, schemes};
use dsplit_core::expand::Tableau;

fn tableau(file: &str) -> Tableau {
    let text =
        std::fs::read_to_string(format!("{}/../{file}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    dsplit_core::compile(&text).unwrap().full.tableau
}

/// A textbook Runge-Kutta step.
fn butcher_step(tableau: &Tableau, t: f64, h: f64, x: [f64; 2]) -> [f64; 2] {
    let mut k: Vec<[f64; 2]> = Vec::new();
    let combine = |row: &[dsplit_core::number::Number], k: &[[f64; 2]]| {
        [0, 1].map(|n| x[n] + h * row.iter().zip(k).map(|(a, k)| a.re() * k[n]).sum::<f64>())
    };
    for (row, c) in tableau.a.iter().zip(&tableau.c) {
        k.push(spiral(t + c.re() * h, &combine(row, &k)));
    }
    combine(&tableau.b, &k)
}

/// A step on the scheme's own type.
fn typed_step<S: Scheme + Default>(t: f64, h: f64, x: [f64; 2]) -> [f64; 2] {
    let mut run = Integrator::new(S::default(), rhs::returning(spiral), t, x);
    run.step(h);
    run.into_state()
}

fn check(scheme: AnyScheme, typed_step: fn(f64, f64, [f64; 2]) -> [f64; 2], file: &str) {
    let (tableau, mut random) = (tableau(file), fastrand::Rng::with_seed(1));
    // A stage that only an estimate reads is no part of a fixed step.
    let read = |j: usize| {
        tableau.b[j].re() != 0.0
            || tableau
                .a
                .iter()
                .zip(&tableau.b)
                .any(|(row, b)| b.re() != 0.0 && row.get(j).is_some_and(|a| a.re() != 0.0))
    };
    // The tableau of a processed scheme is that of a step on its own, with both processors.
    let evaluations = if scheme.is_processed() { tableau.b.len() } else { scheme.evaluations() };
    assert!(
        ((0..tableau.b.len()).filter(|&j| read(j)).count()..=tableau.b.len())
            .contains(&evaluations)
    );
    for _ in 0..10 {
        let (t, h, x) = (random.f64(), 0.2 * random.f64() - 0.1, [random.f64(), random.f64()]);
        let mut calls = 0;
        let counted = |t, x: &[f64; 2]| {
            calls += 1;
            spiral(t, x)
        };
        let mut run = Integrator::new(scheme, rhs::returning(counted), t, x);
        run.step(h);
        assert_eq!(*run.state(), typed_step(t, h, x));
        assert!(distance(&run.into_state(), &butcher_step(&tableau, t, h, x)) < 1e-13, "{file}");
        assert_eq!(calls, evaluations);
    }

    // The last halving whose error is still clear of rounding, and of the table's own, shows the order.
    let table = (tableau.b.iter().map(|b| b.re()).sum::<f64>() - 1.0).abs();
    let floor =
        if scheme.name() == "StanescuHabashi4" { 1e-5 } else { f64::max(2e-13, 1e3 * table) };
    let error = |steps: u32| {
        let mut run = Integrator::new(scheme, rhs::returning(spiral), 0.0, exact(0.0));
        let mut worst: f64 = 0.0;
        for _ in 0..steps {
            run.step(2.0 / f64::from(steps));
            let error = distance(run.state(), &exact(run.time()));
            worst = worst.max(if error.is_nan() { f64::INFINITY } else { error });
        }
        worst
    };
    let errors: Vec<f64> =
        (1..9).map(|k| error(1 << k)).take_while(|error| *error >= floor).collect();
    let [.., coarse, fine] = errors[..] else { panic!("{file}: {errors:?}") };
    let order = (coarse / fine).log2() - f64::from(scheme.order());
    // Verner made this pair's leading error so small that the next shows until rounding takes over.
    let most = if file.contains("verner-9") { 2.2 } else { 1.2 };
    assert!((-0.5..most).contains(&order), "{file}: off by {order} in {errors:?}");
}

macro_rules! tests {
    ($($name:ident = $file:literal;)*) => {$(
        #[test]
        #[allow(non_snake_case)]
        fn $name() {
            check(AnyScheme::of(schemes::$name), typed_step::<schemes::$name>, $file);
        }
    )*};
}
dsplit::__catalogue!(tests);

#[test]
fn every_file_is_in_the_catalogue() {
    macro_rules! files {
        ($($name:ident = $file:literal;)*) => { [$($file),*] };
    }
    let listed = dsplit::__catalogue!(files);
    for kind in [
        "splitting",
        "composition",
        "williamson",
        "van-der-houwen",
        "butcher",
        "shu-osher",
        "ketcheson",
    ] {
        for entry in
            std::fs::read_dir(format!("{}/../schemes/{kind}", env!("CARGO_MANIFEST_DIR"))).unwrap()
        {
            let file = format!("schemes/{kind}/{}", entry.unwrap().file_name().display());
            assert!(listed.contains(&file.as_str()), "{file}");
        }
    }
}

#[test]
fn registers_are_what_is_really_held() {
    use schemes::*;
    let registers = [
        BlanesMoan4::REGISTERS,
        KahanLi8::REGISTERS,
        CarpenterKennedy4::REGISTERS,
        KennedyCarpenterLewis4::REGISTERS,
        Rk4::REGISTERS,
        Ketcheson4S10::REGISTERS,
        DormandPrince5::REGISTERS,
    ];
    assert_eq!(registers, [2, 2, 2, 3, 3, 3, 4]);
}
