//! The step that has just been taken, as watchers see it.
//!
//! A look inside the step needs every process, and their watchers may want different ones. So each says
//! what it wants, and does the others' looks with them until it is its own turn.

use crate::form::Fallible;
use crate::scalar::{abs, from_f32, from_f64, max, min, roundings, to_f64};
use crate::scheme::Scheme;
use crate::state::State;
use crate::stepper::Stepper;
use crate::traversal::scratch::DenseChoice;
use crate::traversal::{RealOf, System};
use crate::watch::Span;
use core::marker::PhantomData;
use num_traits::zero;

/// What a process wants next: nothing, the interpolant, or else one more than the bits of a step's length.
const REST: u64 = 0;
const FIT: u64 = u64::MAX;

/// The step from `start` to the present. `D` says whether it can have an interpolant.
pub(super) struct LastStep<'a, 'r, S, F: System, R, D> {
    pub stepper: &'a mut Stepper<'r, S, F, R>,
    start: RealOf<F>,
    /// The start and the end of the call.
    call: [RealOf<F>; 2],
    /// Whether the interpolant could be built, once that has been tried.
    fitted: Option<bool>,
    /// How many states within it have been asked for.
    pub looks: u32,
    /// Whether a hook has seen a state inside the step, in any process, since it saw the run's own.
    hook_is_stale: bool,
    dense: PhantomData<D>,
}

impl<'a, 'r, S: Scheme, F: System, R: State<F::Vector>, D: DenseChoice>
    LastStep<'a, 'r, S, F, R, D>
{
    pub fn new(
        stepper: &'a mut Stepper<'r, S, F, R>,
        start: RealOf<F>,
        call: [RealOf<F>; 2],
    ) -> Self {
        Self {
            stepper,
            start,
            call,
            fitted: None,
            looks: 0,
            hook_is_stale: false,
            dense: PhantomData,
        }
    }

    pub fn shorten(&mut self, end: RealOf<F>) -> Fallible<F> {
        self.at(end)?;
        self.fitted = None;
        self.stepper.adopt_probe(end)
    }

    /// Leaves a hook, and what has been measured, as they would be had nobody looked.
    #[cfg_attr(not(unoptimised), inline(always))]
    pub fn undo_looks(&mut self) {
        if core::mem::take(&mut self.hook_is_stale) {
            let stepper = &mut *self.stepper;
            stepper.rerun_hook();
            // A part measures each state that it amends.
            if const { F::TRAITS.depth > 0 && F::TRAITS.amends }
                && stepper.f.settle(stepper.arrived, stepper.x, false).is_err()
            {
                stepper.progress.forget_measures();
            }
        }
    }

    /// Serves other processes until it is the turn of this `request`. A failure is theirs to report.
    #[cfg_attr(not(unoptimised), inline(always))]
    fn await_turn(&mut self, request: impl FnOnce() -> u64) {
        if const { !F::SPREAD } {
            return;
        }
        let request = request();
        loop {
            let mut next = [request];
            self.stepper.f.most(&mut next);
            match next {
                [next] if next == request => return,
                [FIT] => self.fitted = Some(self.stepper.fit(self.start).unwrap_or(false)),
                [length] => {
                    self.hook_is_stale = true;
                    _ = self
                        .stepper
                        .probe(self.start, from_f64(self.direction() * f64::from_bits(length - 1)))
                }
            }
        }
    }

    fn direction(&self) -> f64 {
        if self.end() < self.start { -1.0 } else { 1.0 }
    }
}

impl<S: Scheme, F: System, R: State<F::Vector>, D: DenseChoice> Span<RealOf<F>, F::Vector>
    for LastStep<'_, '_, S, F, R, D>
{
    type Error = F::Error;

    fn start(&self) -> RealOf<F> {
        self.start
    }

    fn end(&self) -> RealOf<F> {
        self.stepper.now()
    }

    fn state(&self) -> &F::Vector {
        self.stepper.x
    }

    fn at(&mut self, t: RealOf<F>) -> Fallible<F, &F::Vector> {
        if t == self.end() {
            return Ok(self.stepper.x);
        }
        self.looks = self.looks.saturating_add(1);
        self.hook_is_stale = true;
        let h = t - self.start;
        self.await_turn(|| to_f64(h).abs().to_bits() + 1);
        self.stepper.probe(self.start, h)
    }

    fn near(&mut self, t: RealOf<F>) -> Fallible<F, &F::Vector> {
        if const { !D::DENSE.grants(true) } || !self.is_interpolated() || t == self.end() {
            return self.at(t);
        }
        self.looks = self.looks.saturating_add(1);
        self.stepper.interpolate((t - self.start) / (self.end() - self.start))
    }

    fn order(&self) -> u32 {
        self.stepper.vectors.chosen.map_or(S::ORDER, |facts| facts.order)
    }

    fn can_interpolate(&self) -> bool {
        !self.stepper.vectors.nodes.is_empty()
    }

    fn interpolate(&mut self) {
        if const { D::DENSE.grants(true) } && self.can_interpolate() && self.fitted.is_none() {
            self.await_turn(|| FIT);
            // Where f fails at a node, shorter steps may still do without it.
            self.fitted = Some(self.stepper.fit(self.start).unwrap_or(false));
        }
    }

    fn is_interpolated(&self) -> bool {
        self.fitted == Some(true)
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    fn agree(&mut self, value: u8) -> u8 {
        self.await_turn(|| REST);
        let mut value = [value.into()];
        self.stepper.f.most(&mut value);
        value[0] as u8
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    fn earliest(&mut self, found: Fallible<F, RealOf<F>>) -> Fallible<F, RealOf<F>> {
        if const { !F::SPREAD } {
            return found;
        }
        self.await_turn(|| REST);
        let t = found.as_ref().map_or(self.end(), |&t| t);
        // These integers are in the order of the numbers, and the largest is met first.
        let bits = (-self.direction() * to_f64(t)).to_bits();
        let own = if bits >> 63 == 1 { !bits } else { bits | 1 << 63 };
        let mut words = [own, found.is_err().into()];
        self.stepper.f.most(&mut words);
        let [first, failed] = words;
        if failed > 0 {
            self.stepper.f.share(found.map(|_| ()))?;
        }
        let bits = if first >> 63 == 1 { first ^ 1 << 63 } else { !first };
        Ok(if first == own { t } else { from_f64(-self.direction() * f64::from_bits(bits)) })
    }

    fn slack(&self) -> [RealOf<F>; 2] {
        let ([first, last], end) = (self.call, self.end());
        let slack =
            min(roundings(8.0, max(abs(first), abs(end))), abs(last - first) / from_f32(1024.0));
        [self.start == first, end == last].map(|there| if there { slack } else { zero() })
    }
}
