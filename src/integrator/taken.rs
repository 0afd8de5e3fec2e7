//! The step that has just been taken, as watchers see it.
//!
//! A look inside the step needs every process, and their watchers may want different ones. So each says
//! what it wants, and does the others' looks with them until it is its own turn.

use super::interpolant;
use crate::error::ErrorKind;
use crate::form::{Fallible, Single};
use crate::pace::clock::Clock;
use crate::pace::run::{Run, Slope, lent};
use crate::program::{Interval, Off, Update};
use crate::scalar::{Element, Time, abs, convert, from_f32, from_f64, max, min, roundings, to_f64};
use crate::scheme::{Scheme, Step};
use crate::state::{State, cells};
use crate::traversal::scratch::Wishes;
use crate::traversal::threads::copy;
use crate::traversal::{Frame, RealOf, System, anywhere};
use crate::watch::Span;
use core::marker::PhantomData;
use num_traits::zero;

/// What a process wants next: nothing, the interpolant, or else one more than the bits of a step's length.
const REST: u64 = 0;
const FIT: u64 = u64::MAX;

/// The step from `start` to the present. `D` says whether it can have an interpolant.
pub(super) struct Taken<'a, 'r, S, F: System, R, D> {
    pub run: &'a mut Run<'r, S, F, R>,
    start: RealOf<F>,
    /// The start and the end of the call.
    call: [RealOf<F>; 2],
    /// Whether the interpolant could be built, once that has been tried.
    fitted: Option<bool>,
    /// How many states within it have been asked for.
    pub looks: u32,
    wishes: PhantomData<D>,
}

impl<'a, 'r, S: Scheme, F: System, R: State<F::Vector>, D: Wishes> Taken<'a, 'r, S, F, R, D> {
    pub fn new(run: &'a mut Run<'r, S, F, R>, start: RealOf<F>, call: [RealOf<F>; 2]) -> Self {
        Self { run, start, call, fitted: None, looks: 0, wishes: PhantomData }
    }

    fn nodes(&self) -> &'static [f32] {
        interpolant::nodes(self.run.code::<Step<S, Off>>().evaluations)
    }

    pub fn shorten(&mut self, end: RealOf<F>) -> Fallible<F> {
        self.at(end)?;
        copy(self.run.f.threads(), self.run.x, lent(&mut self.run.spares.probe)?);
        (self.run.progress.clock, self.fitted) = (Clock::at(end), None);
        self.run.progress.forget_measures();
        self.run.drop_carry();
        Ok(())
    }

    /// Serves other processes until it is the turn of this `wish`. A failure is theirs to report.
    #[inline(always)]
    fn await_turn(&mut self, wish: impl FnOnce() -> u64) {
        if const { !F::SPREAD } {
            return;
        }
        let wish = wish();
        loop {
            let mut next = [wish];
            self.run.f.most(&mut next);
            match next {
                [next] if next == wish => return,
                [FIT] => self.fitted = Some(self.fit().unwrap_or(false)),
                [length] => _ = self.step(from_f64(self.direction() * f64::from_bits(length - 1))),
            }
        }
    }

    fn direction(&self) -> f64 {
        if self.end() < self.start { -1.0 } else { 1.0 }
    }

    /// Puts in the probe register the state that a step of `h` from the start leads to.
    fn step(&mut self, h: RealOf<F>) -> Fallible<F> {
        let (step, run) = (self.run.leg.step(self.start, h), &mut *self.run);
        let past = if F::TILED { lent(&mut run.twin)? } else { lent(&mut run.spares.past)? };
        copy(run.f.threads(), lent(&mut run.spares.probe)?, past);
        if h == zero() {
            return Ok(());
        }
        run.announce::<Step<S, F::Limited>>(step);
        run.slope = Slope::Unknown;
        let (count, spares) = (run.code::<Step<S, F::Limited>>().work, &mut run.spares);
        let (x, buffer) = (lent(&mut spares.probe)?, spares.buffer.as_deref_mut());
        let count = count.min(spares.work.len());
        let work = spares.work.get_mut(..count).unwrap_or_default();
        let frame =
            Frame { x: &mut *x, work, last: None, buffer, counts: false, chosen: spares.chosen };
        let finite = run.f.run::<Step<S, F::Limited>, R>(step, frame)?;
        let broken = !finite.unwrap_or_else(|| cells::all_finite::<F::Weight, _>(x));
        if anywhere(run.f, broken) { Err(ErrorKind::NotFinite) } else { Ok(()) }
    }

    /// Returns whether f is finite at every node.
    fn fit(&mut self) -> Fallible<F, bool> {
        let (h, nodes, mut finite) = (self.end() - self.start, self.nodes(), true);
        for (j, &node) in nodes.iter().enumerate() {
            let part = h * from_f32(node);
            match j {
                1 => copy(self.run.f.threads(), lent(&mut self.run.spares.probe)?, self.run.x),
                _ => self.step(part)?,
            }
            let run = &mut *self.run;
            run.count(1);
            let t = Interval::end(run.leg.step(self.start, part));
            let (spares, update) = (&mut run.spares, Update::Set(Time::from_real(convert(h))));
            let Some((before, [slope, ..])) = spares.nodes.split_at_mut_checked(2 * j) else {
                return Ok(false);
            };
            let (state, buffer) =
                (lent(&mut spares.probe)?, spares.buffer.as_deref_mut().map(R::vector_mut));
            run.f.evaluate(
                Time::from_real(t),
                Single { update, dst: slope.vector_mut(), src: &mut *state },
                buffer,
            )?;
            finite &= cells::all_finite::<F::Weight, _>(slope.vector());
            if let Some(change) = before.last_mut().map(R::vector_mut) {
                copy(run.f.threads(), change, state);
                let past = if F::TILED { lent(&mut run.twin)? } else { lent(&mut spares.past)? };
                cells::zip(change, past, Element::minus);
            }
        }
        interpolant::fit::<F::Weight, _>(self.run.spares.nodes, nodes);
        Ok(!anywhere(self.run.f, !finite))
    }
}

impl<S: Scheme, F: System, R: State<F::Vector>, D: Wishes> Span<RealOf<F>, F::Vector>
    for Taken<'_, '_, S, F, R, D>
{
    type Error = F::Error;

    fn start(&self) -> RealOf<F> {
        self.start
    }

    fn end(&self) -> RealOf<F> {
        self.run.now()
    }

    fn state(&self) -> &F::Vector {
        self.run.x
    }

    fn at(&mut self, t: RealOf<F>) -> Fallible<F, &F::Vector> {
        if t == self.end() {
            return Ok(self.run.x);
        }
        self.looks = self.looks.saturating_add(1);
        let h = t - self.start;
        self.await_turn(|| to_f64(h).abs().to_bits() + 1);
        self.step(h)?;
        Ok(lent(&mut self.run.spares.probe)?)
    }

    fn near(&mut self, t: RealOf<F>) -> Fallible<F, &F::Vector> {
        if const { !D::WISH.grants(true) } || !self.is_interpolated() || t == self.end() {
            return self.at(t);
        }
        self.looks = self.looks.saturating_add(1);
        let nodes = self.nodes();
        let (share, run) = (convert((t - self.start) / (self.end() - self.start)), &mut *self.run);
        let past = if F::TILED { lent(&mut run.twin)? } else { lent(&mut run.spares.past)? };
        let out = lent(&mut run.spares.probe)?;
        interpolant::evaluate::<F::Weight, _>(out, past, run.spares.nodes, nodes, share);
        Ok(out)
    }

    fn can_interpolate(&self) -> bool {
        !self.run.spares.nodes.is_empty()
    }

    fn interpolate(&mut self) {
        if const { D::WISH.grants(true) } && self.can_interpolate() && self.fitted.is_none() {
            self.await_turn(|| FIT);
            // Where f fails at a node, shorter steps may still do without it.
            self.fitted = Some(self.fit().unwrap_or(false));
        }
    }

    fn is_interpolated(&self) -> bool {
        self.fitted == Some(true)
    }

    #[inline(always)]
    fn agree(&mut self, value: u8) -> u8 {
        self.await_turn(|| REST);
        let mut value = [value.into()];
        self.run.f.most(&mut value);
        value[0] as u8
    }

    #[inline(always)]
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
        self.run.f.most(&mut words);
        let [first, failed] = words;
        if failed > 0 {
            self.run.f.share(found.map(|_| ()))?;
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
