//! Trials that leave the old state in a register of its own.

use super::limited::{is_apart, may_be_apart};
use super::norm::{error_norm, fits_a_tile, norms, with_allowances};
use super::trial::combined;
use super::{Slope, Stepper, required};
use crate::control::Norm;
use crate::error::ErrorKind;
use crate::form::{Fallible, Single};
use crate::program::{Chosen, Code, DynProgram, Flag, Interval, Off, Program, Update};
use crate::progress::controller::is_accepted;
use crate::scalar::{Time, max};
use crate::scheme::{Apart, Opened, Opener, Scheme, Step, Trial};
use crate::state::{State, cells};
use crate::traversal::largest::Allowances;
use crate::traversal::scratch::Requirements;
use crate::traversal::{Estimates, Execute, Kind, RealOf, System, memory};

/// The register of a trial's first slope, if one from elsewhere can stand in for it. A limiter would
/// change the stage that it came from, and a tile has no room to keep one.
#[cfg_attr(not(unoptimised), inline(always))]
const fn reusable<F: System>(code: &Code) -> Option<usize> {
    match code.opening {
        Some([register, _]) if matches!(F::TRAITS.kind, Kind::Swept) && !F::Limited::ON => {
            Some(register)
        }
        _ => None,
    }
}

/// Puts f of the state where the rest of a trial expects it, and in the spare register if there is one.
#[cfg_attr(not(unoptimised), inline(always))]
fn open<S: Scheme, F: System, G: Flag, R: State<F::Vector>>(
    stepper: &mut Stepper<'_, S, F, R>,
) -> Fallible<F> {
    if stepper.slope == Slope::Unknown {
        stepper.sweep::<Opener<Trial<S, F::Limited, G>>>(stepper.instant())?;
    }
    let first = match stepper.code::<Trial<S, F::Limited, G>>().opening {
        Some([register @ (1..), _]) => {
            stepper.vectors.work.get_mut(register - 1).map(R::vector_mut)
        }
        _ => Some(&mut *stepper.x),
    };
    match (first, &mut stepper.vectors.slope) {
        (Some(first), Some(spare)) if stepper.slope == Slope::Saved => {
            cells::copy(first, spare.vector())
        }
        (Some(first), Some(spare)) => cells::copy(spare.vector_mut(), first),
        _ => {}
    }
    Ok(())
}

/// The registers that a hooked trial would like, for the check of a release and for stages and looks apart.
#[cfg_attr(not(unoptimised), inline(always))]
fn wanted<S: Scheme, F: System, G: Flag>(chosen: Chosen) -> usize {
    let plain = Trial::<S, Off, G>::code(chosen).work.max(Step::<S, Off>::code(chosen).work);
    if is_apart::<S, F>(chosen) { (plain + 1).max(2) } else { 2 }
}

#[cfg_attr(not(unoptimised), inline(always))]
pub(super) fn program<S: Scheme, F: System, G: Flag>(chosen: Chosen) -> DynProgram {
    if const { may_be_apart::<S, F>() } && is_apart::<S, F>(chosen) {
        return Apart::<Trial<S, Off, G>>::erased(chosen);
    }
    Trial::<S, F::Limited, G>::erased(chosen)
}

#[cfg_attr(not(unoptimised), inline(always))]
pub(super) fn needs<S: Scheme, F: System, G: Flag, N: Norm<RealOf<F>>>(
    chosen: Chosen,
) -> Requirements {
    let code = &Trial::<S, F::Limited, G>::code(chosen);
    let needs = Requirements {
        past: true,
        slope: reusable::<F>(code).is_some(),
        ..Requirements::run::<F>(code)
    };
    if F::TRAITS.hooked {
        let work = wanted::<S, F, G>(chosen).max(needs.work);
        Requirements { work, optional: work - needs.work, ..needs }
    } else if needs.swept || fits_a_tile::<F, N>() {
        needs
    } else {
        Requirements { work: code.errors.len(), ..needs }
    }
}

impl<S: Scheme, F: System, R: State<F::Vector>> Stepper<'_, S, F, R> {
    /// The norms of the state and of f there. If a trial will follow that can `reuse` the slope, it is kept for that.
    #[cfg_attr(not(unoptimised), inline(always))]
    pub(crate) fn first_slope<G: Flag>(
        &mut self,
        norm: &impl Norm<RealOf<F>>,
        reuse: bool,
    ) -> Fallible<F, [f32; 2]> {
        let code = &self.code::<Trial<S, F::Limited, G>>();
        if let (true, Some(register @ 1..)) = (reuse, reusable::<F>(code)) {
            self.remember();
            self.sweep::<Opener<Trial<S, F::Limited, G>>>(self.instant())?;
            // Without either, a run takes the same evaluations whether it is swept or tiled.
            if code.kept.is_some() || self.vectors.slope.is_some() {
                self.slope = Slope::Ready;
            }
            let slope = self.vectors.work.get(register - 1).ok_or(ErrorKind::Damaged)?;
            return Ok(norms(self.f, norm, [self.x, slope.vector()]));
        }
        self.count(1);
        let (t, update, vectors) = (
            self.instant().start,
            Update::Set(Time::from_real(num_traits::one())),
            &mut self.vectors,
        );
        let dst = match vectors.work.first_mut() {
            Some(register) => register.vector_mut(),
            None => required(&mut vectors.past)?,
        };
        let sink = Single { update, dst: &mut *dst, src: &mut *self.x };
        self.f.evaluate(
            Time::from_real(t),
            sink,
            vectors.buffer.as_deref_mut().map(R::vector_mut),
        )?;
        Ok(norms(self.f, norm, [self.x, dst]))
    }

    /// Hands the state over to the `past` register before a trial, or takes it `back` to undo one. The run's memory goes with it.
    #[cfg_attr(not(unoptimised), inline(always))]
    fn hand_over(&mut self, back: bool) {
        let Some(past) = &mut self.vectors.past else { return };
        self.swapped ^= F::Executor::SWAPS;
        if back {
            self.f.executor().hand_over(&mut self.x, past);
            self.put_back();
        } else {
            self.f.executor().hand_over(past, &mut self.x);
            memory::keep(self.f);
        }
    }

    /// The norm of one of the estimates that the program `P` has left.
    #[cfg_attr(not(unoptimised), inline(always))]
    fn measure<P: Program>(
        &mut self,
        norm: &impl Norm<RealOf<F>>,
        estimates: Estimates,
        k: usize,
    ) -> Option<f32> {
        let register = match estimates {
            Estimates::Measured(sizes) => return sizes.get(k).map(|&size| self.f.agree(size)),
            Estimates::Written(registers) => *registers.get(k)?,
        };
        let count = self.code::<P>().work;
        let error = match &self.vectors.error {
            Some(error) if register > count => error,
            _ => self.vectors.work.get(register.checked_sub(1)?)?,
        };
        Some(error_norm(self.f, norm, [self.x, error.vector()], |pair| pair))
    }

    /// Runs `P` as a trial, and returns the norm of its error.
    #[cfg_attr(not(unoptimised), inline(always))]
    fn try_program<P: Program, N: Norm<RealOf<F>>>(
        &mut self,
        norm: &N,
        step: Interval<RealOf<F>>,
    ) -> Fallible<F, f32> {
        self.count_program::<P>(step);
        let estimates = with_allowances::<F, N, _>(
            norm,
            inlined!(|allowances: Allowances<'_, _>| {
                self.f.executor().trial::<P, R>(step, (self.x, &mut self.vectors), allowances)
            }),
        )?;
        let error = combined(&self.code::<P>(), |k| self.measure::<P>(norm, estimates, k));
        if const { F::TRAITS.bounds }
            && is_accepted(error)
            && let Some(release) = with_allowances::<F, N, _>(norm, |allowances| {
                self.f.executor().release(step, (self.x, &mut self.vectors), allowances)
            })?
        {
            self.count(1);
            return Ok(max(error, self.measure::<P>(norm, release, 0).unwrap_or(f32::INFINITY)));
        }
        Ok(error)
    }

    /// [`Trials::attempt`](super::trial::Trials::attempt), from a checkpoint.
    #[cfg_attr(not(unoptimised), inline(always))]
    pub(super) fn try_from_checkpoint<G: Flag, N: Norm<RealOf<F>>>(
        &mut self,
        norm: &N,
        step: Interval<RealOf<F>>,
        on_time: bool,
        verdict: impl FnOnce(f32) -> f32,
    ) -> Fallible<F, f32> {
        let (chosen, code) = (self.vectors.chosen, &self.code::<Trial<S, F::Limited, G>>());
        if const { may_be_apart::<S, F>() } {
            self.apart = is_apart::<S, F>(chosen)
                && (!F::TRAITS.hooked || self.vectors.work.len() >= wanted::<S, F, G>(chosen));
        }
        self.hand_over(false);
        // The constants keep a program that cannot run from being compiled.
        let outcome = if const { !S::KNOWN || reusable::<F>(&Trial::<S, F::Limited, G>::CODE).is_some() }
            && (const { S::KNOWN } || reusable::<F>(code).is_some())
        {
            open::<S, F, G, R>(self)
                .and_then(|()| self.try_program::<Opened<Trial<S, F::Limited, G>>, N>(norm, step))
        } else if const { may_be_apart::<S, F>() } && self.apart {
            self.try_program::<Apart<Trial<S, Off, G>>, N>(norm, step)
        } else {
            self.try_program::<Trial<S, F::Limited, G>, N>(norm, step)
        };
        self.slope = Slope::Unknown;
        let error = verdict(outcome.inspect_err(|_| self.hand_over(true))?);
        if !is_accepted(error) {
            self.note_fault(error == f32::INFINITY);
            self.hand_over(true);
            if self.vectors.slope.is_some() {
                self.slope = Slope::Saved;
            }
        } else if let Some([first, kept]) =
            code.carried().filter(|_| on_time && reusable::<F>(code).is_some())
        {
            if let Some((first, kept)) =
                self.vectors.frame::<Trial<S, F::Limited, G>>(self.x).pair(first, kept)
            {
                cells::copy(first, kept);
            }
            self.slope = Slope::Ready;
        }
        Ok(error)
    }
}
