//! Schemes that are chosen at run time, and boxed integrators.

use crate::support::{ORBIT, bits, cases, drive, each_kind, kepler, tolerance};
use dsplit::schemes::*;
use dsplit::{
    Adaptive, AnyScheme, Control, DynIntegrator, Edge, ErrorKind, Integrator, Scheme, Unsuited,
    pace, rhs, watch,
};

#[test]
fn names_are_found_however_they_are_spelt() {
    for name in ["BlanesMoan4", "blanesmoan4", "blanes-moan-4", " Blanes_Moan 4\n"] {
        assert_eq!(name.parse(), Ok(AnyScheme::of(BlanesMoan4)));
    }
    assert!(AnyScheme::all().all(|scheme| scheme.to_string().parse() == Ok(scheme)));
    for (typed, meant) in [
        ("BlanesMaon6", "BlanesMoan6"),
        ("dormand-prince", "DormandPrince5"),
        ("Tsit5", "Tsitouras5"),
        ("rk44", "Rk4"),
        ("CarpenterKenedy", "CarpenterKennedy4"),
    ] {
        let error = typed.parse::<AnyScheme>().unwrap_err();
        assert_eq!(error.nearest(), meant);
        assert!(error.to_string().contains(typed) && error.to_string().contains(meant));
    }
    assert!(["", "é", &"x".repeat(1 << 20)].iter().all(|name| name.parse::<AnyScheme>().is_err()));

    let read = serde_json::from_str::<AnyScheme>;
    assert_eq!(serde_json::to_string(&read("\"rk4\"").unwrap()).unwrap(), "\"Rk4\"");
    assert!(read("\"Verner77\"").unwrap_err().to_string().contains("`Verner7`"));
}

#[test]
fn every_pace_gives_the_bits_of_the_type() {
    macro_rules! results {
        ($scheme:expr, $pace:expr) => {{
            let mut samples = Vec::new();
            let mut run = Integrator::new($scheme, rhs::returning(kepler), 0.0, ORBIT);
            let times = (0..40).map(|k| f64::from(k) / 20.0);
            let watch = watch::samples(times, |_: f64, x: &[f64; 4]| {
                samples.extend(bits(x));
            });
            drive!(run, 2.0, $pace, 0.3, tolerance(1e-6), watch).unwrap();
            (samples, run.save())
        }};
    }
    for pace in 0..4 {
        assert_eq!(results!(BlanesMoan4, pace), results!(AnyScheme::of(BlanesMoan4), pace));
    }
}

#[test]
fn pairs_take_the_same_steps_swept_and_tiled() {
    fn check<S: Adaptive + Copy>(scheme: S) {
        macro_rules! results {
            ($scheme:expr) => {{
                let mut small = Integrator::new($scheme, rhs::returning(kepler), 0.0, ORBIT);
                small.adapt(7.0, Control::new(tolerance(1e-6)).first_step(1.0)).unwrap();
                let f = rhs::stencil(Edge::Periodic, |_: f64, _, w: &[f64; 3]| w[0] - w[2]);
                let x: Vec<f64> = (0..50).map(|i| f64::from(i).sin()).collect();
                let mut tiled = Integrator::new($scheme, f, 0.0, x);
                tiled.adapt(2.0, tolerance(1e-6)).unwrap();
                (bits(small.state()), small.save(), bits(tiled.state()), tiled.save())
            }};
        }
        assert_eq!(results!(scheme), results!(AnyScheme::of(scheme)), "{}", S::NAME);
    }
    check(DormandPrince8);
    check(RanochaDalcinParsaniKetcheson4);
}

#[test]
fn a_hook_sees_the_same_stages() {
    fn check<S: Scheme + Copy>(scheme: S) {
        for (_, mut random) in cases(3) {
            let (x, h) = (vec![random.f64(); random.usize(1..200)], random.f64());
            macro_rules! result {
                ($scheme:expr) => {{
                    let f = rhs::pointwise(|t: f64, x: &[f64], i| t - x[i] * x[0]);
                    let f = rhs::hooked(f, |_, x: &mut [f64]| x[0] = x[0].max(0.5));
                    let mut run = Integrator::new($scheme, f, 0.0, x.clone());
                    run.step(h);
                    bits(run.state())
                }};
            }
            assert_eq!(result!(scheme), result!(AnyScheme::of(scheme)), "{}", S::NAME);
        }
    }
    each_kind!(check);
}

#[test]
fn what_a_type_would_not_compile_is_an_error_that_changes_nothing() {
    let start = |name: &str| {
        Integrator::new(name.parse::<AnyScheme>().unwrap(), rhs::returning(kepler), 0.0, ORBIT)
    };
    let mut runs = ["Rk4", "Tsitouras5", "Yoshida4", "BlanesEscorihuelaComplex4"].map(start);
    let [plain, pair, straying, complex] = &mut runs;
    for (outcome, reason) in [
        (plain.adapt(1.0, tolerance(1e-6)), Unsuited::NoEstimate),
        (plain.adapt_in_place(1.0, tolerance(1e-6)), Unsuited::NotReversible),
        (pair.adapt_in_place(1.0, tolerance(1e-6)), Unsuited::NotReversible),
        (
            straying.drive(1.0, pace::with_jumps(pace::fixed(0.1), &[0.5]), ()).map(drop),
            Unsuited::StagesOutside,
        ),
        (complex.advance(1.0, 0.1), Unsuited::Complex),
        (complex.adapt(1.0, tolerance(1e-6)), Unsuited::Complex),
    ] {
        assert_eq!(outcome.unwrap_err().kind(), &ErrorKind::Unsuited(reason));
    }
    assert!(runs.iter().all(|run| *run.state() == ORBIT && run.stats().evaluations == 0));
}

#[test]
fn one_list_holds_integrators_of_any_scheme_and_form() {
    let decay = || rhs::returning(|_: f64, x: &[f64; 1]| [-x[0]]);
    let pointwise = rhs::pointwise(|_: f64, x: &[f64], i| -x[i]);
    type Boxed = Box<dyn DynIntegrator<[f64; 1]>>;
    let runs: [(Boxed, bool); 3] = [
        (Box::new(Integrator::new(Rk4, decay(), 0.0, [1.0])), false),
        (Box::new(Integrator::new(Tsitouras5, pointwise, 0.0, [1.0])), true),
        (Box::new(Integrator::new(AnyScheme::of(BlanesMoan6), decay(), 0.0, [1.0])), true),
    ];
    for (mut run, adapts) in runs {
        run.advance(1.0, 0.01).unwrap();
        let outcome = run.adapt(2.0, Control::new(tolerance(1e-10))).map_err(|e| e.into_kind());
        let refusal = Err(ErrorKind::Unsuited(Unsuited::NoEstimate));
        assert_eq!((outcome, run.time()), if adapts { (Ok(()), 2.0) } else { (refusal, 1.0) });
        assert!((run.state()[0] - (-run.time()).exp()).abs() < 1e-9);
    }
}
