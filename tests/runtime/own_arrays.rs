//! Schemes on registers that the library cannot see.

use crate::support::{bits, cases, magnitude, tolerance};
use dsplit::registers::{ArrayIntegrator, Arrays, Registers, Stage, Step, Sum};
use dsplit::schemes::{BlanesEscorihuelaComplex4, BlanesMoan4, Rk4};
use dsplit::{AnyScheme, Control, ErrorKind, Integrator, Scheme, Tolerance, Unsuited, rhs};

fn ring(t: f64, x: &[f64], i: usize) -> f64 {
    x[(i + 1) % x.len()] - x[i] * x[i] + 0.1 * t
}

/// New registers are full of NaN, so a step that read one too early would show.
struct Plain {
    registers: Vec<Vec<f64>>,
    step: Step<f64>,
    stages: u64,
    /// f fails after this time, and there is room for so many registers.
    limits: (f64, usize),
    failed: bool,
}

impl Plain {
    fn new(x: &[f64]) -> Self {
        Self {
            registers: vec![x.to_vec()],
            step: Step::new(0.0, 0.0),
            stages: 0,
            limits: (f64::INFINITY, 99),
            failed: false,
        }
    }

    fn write(&mut self, sum: &Sum, slope: impl Fn(&Self, usize) -> Option<f64>) {
        assert!(sum.terms(self.step).count() <= Sum::MAX_TERMS);
        for i in 0..self.registers[0].len() {
            let terms = sum.terms(self.step).map(|term| {
                let value = self.registers[term.register][i];
                term.weight * term.less.map_or(value, |less| value - self.registers[less][i])
            });
            self.registers[sum.target()][i] =
                terms.chain(slope(self, i)).reduce(|a, b| a + b).unwrap_or(0.0);
        }
    }
}

impl Registers for Plain {
    fn stage(&mut self, stage: &Stage) {
        assert_ne!(stage.source(), stage.sum().target());
        let (t, gain) = (stage.time(self.step), stage.gain(self.step));
        (self.stages, self.failed) = (self.stages + 1, self.failed || t > self.limits.0);
        self.write(stage.sum(), |this, i| Some(gain * ring(t, &this.registers[stage.source()], i)));
    }

    fn combine(&mut self, sum: &Sum) {
        self.write(sum, |_, _| None);
    }
}

impl Arrays for Plain {
    type Time = f64;
    type Error = &'static str;

    fn reserve(&mut self, count: usize) -> Result<(), &'static str> {
        let unset = vec![f64::NAN; self.registers[0].len()];
        (count <= self.limits.1)
            .then(|| self.registers.resize(count.max(self.registers.len()), unset))
            .ok_or("full")
    }

    fn begin(&mut self, step: Step<f64>) {
        self.step = step;
    }

    fn norm(
        &mut self,
        value: usize,
        error: usize,
        tolerance: Tolerance,
    ) -> Result<f64, &'static str> {
        let share = |(x, e): (&f64, &f64)| {
            (e / (tolerance.absolute + tolerance.relative * x.abs()) + 0.0 * x).abs()
        };
        let shares = self.registers[value].iter().zip(&self.registers[error]).map(share);
        if std::mem::take(&mut self.failed) {
            Err("no data")
        } else {
            Ok(shares.max_by(f64::total_cmp).unwrap())
        }
    }
}

#[test]
fn every_scheme_takes_the_steps_that_an_integrator_does() {
    for ((seed, mut rng), scheme) in
        cases(200).zip(AnyScheme::all().filter(|scheme| !scheme.is_complex()).cycle())
    {
        let x: Vec<f64> = (0..rng.usize(1..5)).map(|_| rng.f64()).collect();
        let mut ours = ArrayIntegrator::new(scheme, Plain::new(&x), 0.1);
        let mut host = Integrator::new(scheme, rhs::pointwise(ring), 0.1, x);
        let (end, h) = (if rng.bool() { 0.8 } else { -0.2 }, magnitude(&mut rng, -2.1, -0.5));
        assert!(ours.advance(end, h).is_ok() && host.advance(end, h).is_ok());
        assert_eq!(ours.arrays().registers.len(), scheme.registers());
        let control = Control::new(tolerance(magnitude(&mut rng, -8.0, -3.0)));
        let control = if rng.bool() { control.first_step(3.0) } else { control };
        let outcomes = match rng.bool() {
            true => [ours.adapt(3.0, control).is_ok(), host.adapt(3.0, control).is_ok()],
            false => [
                ours.adapt(3.0, control.guarded()).is_ok(),
                host.adapt(3.0, control.guarded()).is_ok(),
            ],
        };
        assert_eq!(outcomes, [scheme.is_adaptive(); 2], "{scheme}, seed {seed}");
        assert_eq!(
            (ours.time(), bits(&ours.arrays().registers[0]), ours.stats()),
            (host.time(), bits(host.state()), host.stats()),
            "{scheme}, seed {seed}"
        );
        assert_eq!(ours.arrays().stages, ours.stats().evaluations);
    }
}

#[test]
fn a_derived_scheme_is_a_function_on_any_registers() {
    #[derive(Scheme)]
    #[scheme(kind = "butcher", order = 2, a = [[], [0.5]], b = [0, 1])]
    struct Midpoint;

    let mut plain = Plain { step: Step::new(1.0, 0.5), ..Plain::new(&[2.0]) };
    plain.reserve(Midpoint::REGISTERS).unwrap();
    Midpoint::step(&mut plain);
    let middle = 2.0 + 0.25 * ring(1.0, &[2.0], 0);
    assert_eq!((plain.registers[0][0], plain.stages), (2.0 + 0.5 * ring(1.25, &[middle], 0), 2));
}

#[test]
fn failures_are_reported_and_error_control_keeps_the_state() {
    let mut run =
        ArrayIntegrator::new(BlanesMoan4, Plain { limits: (1.0, 2), ..Plain::new(&[0.5]) }, 0.0);
    let kind = |outcome: Result<(), dsplit::Error<&'static str>>| outcome.unwrap_err().into_kind();
    assert_eq!(kind(run.advance(1.0, 0.0)), ErrorKind::InvalidStep);
    assert_eq!(kind(run.adapt(1.0, tolerance(1e-6))), ErrorKind::Rhs("full"));
    run.arrays_mut().limits.1 = 3;
    assert_eq!(kind(run.adapt(1.0, tolerance(0.0))), ErrorKind::InvalidTolerance);
    assert_eq!(kind(run.adapt(5.0, tolerance(1e-9))), ErrorKind::Rhs("no data"));
    let mut host = Integrator::new(Rk4, rhs::pointwise(ring), 0.0, [0.5]);
    host.advance(run.time(), 1e-3).unwrap();
    assert!(run.time() > 0.5 && (run.arrays().registers[0][0] - host.state()[0]).abs() < 1e-8);

    // From -1 the solution blows up before t = 1.
    let mut run = ArrayIntegrator::new(Rk4, Plain::new(&[-1.0]), 0.0);
    assert_eq!((kind(run.advance(9.0, 0.01)), run.stats().steps), (ErrorKind::NotFinite, 64));
    assert_eq!(kind(run.advance(9.0, 0.01)), ErrorKind::Damaged);

    let mut run =
        ArrayIntegrator::new(AnyScheme::of(BlanesEscorihuelaComplex4), Plain::new(&[0.5]), 0.0);
    assert_eq!(kind(run.advance(1.0, 0.1)), ErrorKind::Unsuited(Unsuited::Complex));
}

#[test]
fn a_restart_goes_on_bit_for_bit() {
    let mut run = ArrayIntegrator::new(BlanesMoan4, Plain::new(&[0.5, 0.1]), 0.0);
    run.adapt(1.0, tolerance(1e-8)).unwrap();
    let mut resumed =
        ArrayIntegrator::new(BlanesMoan4, Plain::new(&run.arrays().registers[0]), 0.0);
    resumed.restore(run.save());
    assert_eq!(run.adapt(3.0, tolerance(1e-8)), resumed.adapt(3.0, tolerance(1e-8)));
    assert_eq!(
        (run.stats(), &run.arrays().registers[0]),
        (resumed.stats(), &resumed.arrays().registers[0])
    );
}

#[test]
#[should_panic(expected = "complex coefficients")]
fn a_complex_coefficient_is_never_cut_to_a_real_one() {
    let mut plain = Plain::new(&[0.5]);
    plain.reserve(2).unwrap();
    BlanesEscorihuelaComplex4::step(&mut plain);
}
