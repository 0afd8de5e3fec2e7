//! One gradient under way: its registers and snapshots, and single steps in either direction.

use super::reverse::{Bank, Counts, Outcome, Registers, Reverse, Settings};
use super::storage::{Budget, Slot, Storage};
use super::{Progress, steps};
use crate::error::{ErrorKind, Obstacle};
use crate::form::Fallible;
use crate::pace::{MethodOf, Pace};
use crate::program::{Erased, Interval, Program};
use crate::progress::{InCall, Restart};
use crate::scalar::{Time, to_f64};
use crate::scheme::{Scheme, Step};
use crate::state::{State, Vector, cells, check_shape, count};
use crate::stepper::{Method, Stepper};
use crate::traversal::memory;
use crate::traversal::threads::copy;
use crate::traversal::{Execute, FUSED, Kind, RealOf, System, any_rank};
use core::ops::{ControlFlow, Range};

/// The user's closures, for a state `V` at a time `T`, and a trace of cells `C`.
#[expect(clippy::type_complexity, reason = "each is a closure")]
#[allow(missing_docs, reason = "only `dsplit-dynamic` sees it")]
pub struct Hooks<'a, V: ?Sized, T, C> {
    pub last: Option<&'a mut dyn FnMut(&V, &mut V) -> f64>,
    pub times: &'a [T],
    pub at: Option<&'a mut dyn FnMut(T, &V, &mut V) -> f64>,
    pub trace: Option<&'a mut dyn FnMut(&[f64], &[C], &mut [C]) -> f64>,
    pub progress: Option<&'a mut dyn FnMut(Progress) -> ControlFlow<()>>,
}

/// The storage's slots are the adjoint, so many for `work`, the snapshots, and then any that a loss needs.
#[derive(Clone, Copy, Default)]
pub struct Layout {
    pub work: usize,
    /// The most snapshots, with that of the start.
    pub snapshots: usize,
    pub spare: usize,
    /// The bytes in a state.
    pub bytes: usize,
}

impl Layout {
    /// The slot of a snapshot.
    pub fn slot(&self, snapshot: usize) -> usize {
        1 + self.work + snapshot
    }
}

pub struct Sweep<'a, 's, S, F: System, R, T: Reverse<F>, B> {
    pub stepper: &'a mut Stepper<'s, S, F, R>,
    pub reverse: &'a mut T,
    pub storage: &'a mut B,
    pub hooks: Hooks<'a, F::Vector, RealOf<F>, T::Cell>,
    pub settings: Settings,
    pub counts: Counts,
    pub layout: Layout,
    /// What the run remembered at the start, and whether its state is in the first snapshot.
    pub start: Restart<RealOf<F>>,
    pub is_saved: bool,
    /// The steps that have been taken in each direction, and how many there will be in both.
    pub taken: [u64; 2],
    pub total: Option<u64>,
}

/// The run's own registers, and then some slots.
struct Lent<'a, 'v, R, Q>(&'a mut [R], Option<&'a mut &'v mut R>, &'a mut [Slot<Q>]);

impl<V: ?Sized, R: State<V>, Q: State<V>> Bank<V> for Lent<'_, '_, R, Q> {
    fn each<'a>(&'a mut self, each: &mut dyn FnMut(&'a mut V)) {
        let own = self.0.iter_mut().chain(self.1.iter_mut().map(|buffer| &mut ***buffer));
        own.map(R::vector_mut)
            .chain(self.2.iter_mut().map(|slot| slot.state.vector_mut()))
            .for_each(each);
    }
}

pub fn refusal<O, E>(obstacle: Obstacle) -> Result<O, ErrorKind<E>> {
    Err(ErrorKind::NoGradient(obstacle))
}

impl<
    'a,
    's,
    S: Scheme,
    F: System,
    R: State<F::Vector>,
    T: Reverse<F>,
    B: Storage<F::Vector, RealOf<F>>,
> Sweep<'a, 's, S, F, R, T, B>
{
    /// Runs `body` on a sweep that has been opened, and then leaves the run as it was.
    pub fn around<C: Pace<S, F>, O>(
        stepper: &'a mut Stepper<'s, S, F, R>,
        (reverse, storage): (&'a mut T, &'a mut B),
        hooks: Hooks<'a, F::Vector, RealOf<F>, T::Cell>,
        body: impl FnOnce(&mut Self) -> Fallible<F, O>,
    ) -> Fallible<F, O> {
        let chosen = stepper.vectors.chosen;
        let scheme = chosen.unwrap_or(const { &Erased::of::<S>() });
        let counts = Counts::of(scheme);
        match () {
            () if matches!(F::TRAITS.kind, Kind::Split) => return refusal(Obstacle::Split),
            () if S::FAMILY.is_some() => return refusal(Obstacle::Stabilised),
            () if counts.transposes == 0 || F::Weight::COMPLEX => return refusal(Obstacle::Scheme),
            () if MethodOf::<C, S, F>::needs(chosen).is_ok_and(|needs| needs.carry) => {
                return refusal(Obstacle::Compensated);
            }
            () => {}
        }
        let in_place = matches!(storage.budget(), Budget::Snapshots(0));
        let settings = Settings { scheme, counts, in_place, observes: hooks.trace.is_some() };
        stepper.progress.in_call = InCall::NO;
        let start = stepper.progress.save();
        stepper.progress.in_call = InCall::new(true);
        let (layout, is_saved, taken, total) = Default::default();
        let mut sweep = Self {
            stepper,
            reverse,
            storage,
            hooks,
            settings,
            counts,
            layout,
            start,
            is_saved,
            taken,
            total,
        };
        let outcome = sweep.open().and_then(|()| body(&mut sweep));
        sweep.rewind();
        sweep.reverse.end(sweep.stepper.f, sweep.stepper.x);
        outcome
    }

    /// Starts from a gradient of zero.
    pub fn open(&mut self) -> Fallible<F> {
        // This gets the memory of the forward steps, so that it can be counted.
        self.stepper
            .f
            .executor()
            .fusion(&Step::<S, F::Limited>::erased(self.stepper.vectors.chosen));
        self.counts = self.reverse.open(self.stepper.f, &self.settings)?;
        let (vectors, x) = (&self.stepper.vectors, &*self.stepper.x);
        let lent = vectors.work.len() + usize::from(vectors.buffer.is_some());
        let (work, both) =
            (self.counts.registers - 1, self.hooks.last.is_some() && self.hooks.at.is_some());
        self.layout = Layout {
            work: if T::KEEPS { 0 } else { work.saturating_sub(lent) },
            snapshots: 1,
            spare: 1 + usize::from(both),
            bytes: count(x) * size_of::<<F::Vector as Vector>::Element>(),
        };
        (self.taken, self.total) = ([0; 2], None);
        Ok(())
    }

    /// Takes the run back to its start.
    pub fn rewind(&mut self) {
        if self.is_saved {
            self.restore(0);
        }
        let Stepper { f, progress, .. } = &mut *self.stepper;
        memory::forget(*f, progress, crate::progress::Change::End);
        progress.restore(self.start);
        progress.in_call = InCall::new(true);
        #[cfg(feature = "alloc")]
        f.memory(&mut |piece| {
            if let memory::Piece::Trace(trace) = piece {
                trace.rewind(to_f64(self.start.time()));
            }
        });
        self.stepper.slope = crate::stepper::Slope::Unknown;
    }

    /// The bytes that the call holds with so many snapshots, in a run of so many steps.
    pub fn bytes(&self, snapshots: usize, steps: usize) -> usize {
        let Layout { spare, bytes, .. } = self.layout;
        let states = self.layout.slot(0).saturating_add(snapshots).saturating_mul(bytes);
        states
            .saturating_add((spare * bytes).max(self.reverse.spilled()))
            .saturating_add(self.reverse.bytes(steps))
            .saturating_add(size_of_val(self.storage.stretches()))
    }

    /// Sets the most snapshots that the budget allows, and that a run of so many `steps` can use.
    pub fn choose_snapshots(&mut self, steps: Option<usize>) -> Fallible<F> {
        let fixed = self.layout.slot(self.layout.spare);
        let allowed = match self.storage.budget() {
            Budget::Snapshots(count) => count.max(1),
            Budget::States(given) if given <= fixed => {
                return Err(ErrorKind::TooFewRegisters { needed: fixed + 1, given });
            }
            Budget::States(count) => count - fixed,
            Budget::Bytes(bytes) => bytes
                .checked_sub(self.bytes(0, steps.unwrap_or(0)))
                .map_or(0, |left| left / self.layout.bytes.max(size_of::<Slot<B::Register>>())),
        };
        let mut fewest = [!(allowed.min(1 << 30) as u64)];
        self.stepper.f.most(&mut fewest);
        self.layout.snapshots = (!fewest[0] as usize)
            .min(steps.map_or(usize::MAX, |steps| steps.saturating_sub(1).max(1)));
        if self.layout.snapshots == 0 { refusal(Obstacle::Memory) } else { Ok(()) }
    }

    /// Has slots for so many snapshots and spare states. It is collective.
    pub fn hold(&mut self, states: usize) -> Fallible<F> {
        // The spare states and a reverse step's spills take turns.
        if states > self.layout.snapshots && self.reverse.spilled() > 0 {
            self.reverse.shed(self.stepper.f);
        }
        let had = self.storage.slots().len().saturating_sub(1);
        let room = self
            .storage
            .resize(self.layout.slot(states), self.layout.bytes)
            .map_err(ErrorKind::erased);
        let x = &*self.stepper.x;
        let mut slots = self.storage.slots().iter().skip(if self.is_saved { had } else { 0 });
        let room =
            room.and_then(|()| slots.try_for_each(|slot| check_shape(x, slot.state.vector())));
        self.stepper.f.share(room)
    }

    /// Copies the state to a snapshot, or a spare slot after them.
    pub fn save(&mut self, snapshot: usize, step: usize) {
        let slot = &mut self.storage.slots()[self.layout.slot(snapshot)];
        copy(self.stepper.f.threads(), slot.state.vector_mut(), self.stepper.x);
        (slot.step, self.is_saved) = (step, true);
    }

    pub fn restore(&mut self, snapshot: usize) {
        let slot = &self.storage.slots()[self.layout.slot(snapshot)];
        copy(self.stepper.f.threads(), self.stepper.x, slot.state.vector());
    }

    /// Counts some steps in one direction, and tells the user.
    pub fn report(&mut self, steps: usize, is_backward: bool, time: RealOf<F>) -> Fallible<F> {
        self.taken[usize::from(is_backward)] += steps as u64;
        let progress =
            Progress { time: to_f64(time), done: self.taken[0] + self.taken[1], total: self.total };
        let stops = self.hooks.progress.as_mut().is_some_and(|report| report(progress).is_break());
        if any_rank(self.stepper.f, stops) { Err(ErrorKind::Cancelled) } else { Ok(()) }
    }

    /// The first of some listed steps that can share a pass, where the `most` can, and how many those are.
    fn listed(&self, numbers: &Range<usize>, most: usize) -> ([Interval<RealOf<F>>; FUSED], usize) {
        let (all, count) =
            (self.storage.stretches(), 1 << numbers.len().min(most).min(FUSED).ilog2());
        let mut list = [steps::get(all, numbers.start).1; FUSED];
        (1..count).for_each(|k| list[k] = steps::get(all, numbers.start + k).1);
        (list, count)
    }

    /// Takes some of the listed steps. They go into the trace if it `records`.
    pub fn advance(&mut self, mut numbers: Range<usize>, records: bool) -> Fallible<F> {
        let chosen = self.stepper.vectors.chosen;
        let most = self.stepper.f.executor().fusion(&Step::<S, F::Limited>::erased(chosen));
        self.stepper.vectors.counts = records;
        while !numbers.is_empty() {
            let (list, count) = self.listed(&numbers, most);
            let (stepper, all, first) =
                (&mut *self.stepper, self.storage.stretches(), numbers.start);
            let broken = match count {
                1 => (!stepper.plain(list[0])?.kept).then_some(0),
                _ => stepper.f.executor().fused::<S>(chosen, &list[..count], stepper.x)?,
            };
            for k in (0..count).filter(|_| records || broken.is_some()) {
                if broken == Some(k) {
                    return Err(ErrorKind::NotFinite);
                }
                stepper.accept(steps::get(all, first + k + 1).0);
                records.then(|| stepper.record());
            }
            numbers.start += count;
            self.report(count, false, list[count - 1].end())?;
        }
        self.stepper.vectors.counts = true;
        Ok(())
    }

    /// Repeats some of the listed steps, from a snapshot into the next one or else into the state. It copies nothing, and needs a `Reverse` that `KEEPS`.
    pub fn repeat(
        &mut self,
        mut numbers: Range<usize>,
        snapshot: usize,
        into_next: bool,
    ) -> Fallible<F> {
        let (program, start) =
            (&Step::<S, F::Limited>::erased(self.stepper.vectors.chosen), numbers.start);
        let most = self.stepper.f.executor().fusion(program);
        while !numbers.is_empty() {
            let (list, count) = self.listed(&numbers, most);
            let (from, later) = self.storage.slots()[self.layout.slot(snapshot)..].split_at_mut(1);
            let to = if into_next {
                later[0].step = numbers.end;
                later[0].state.vector_mut()
            } else {
                &mut *self.stepper.x
            };
            let (from, to) = if numbers.start == start {
                (from[0].state.vector_mut(), Some(to))
            } else {
                (to, None)
            };
            self.reverse.repeat(self.stepper.f, (program, &list[..count]), from, to)?;
            numbers.start += count;
            self.report(count, false, list[count - 1].end())?;
        }
        Ok(())
    }

    /// Takes a reverse step from the state, or else from a snapshot.
    pub fn step_back(
        &mut self,
        step: Interval<RealOf<F>>,
        from: Option<usize>,
    ) -> Fallible<F, Outcome> {
        let Stepper { f, x, vectors, .. } = &mut *self.stepper;
        let (own, snapshots) = self.storage.slots().split_at_mut(self.layout.slot(0));
        let (adjoint, work) = own.split_at_mut(1);
        let x = from.map_or(&mut **x, |snapshot| snapshots[snapshot].state.vector_mut());
        let work = &mut Lent(vectors.work, vectors.buffer.as_mut(), work);
        self.reverse.step(
            f,
            (self.settings.scheme, step),
            Registers { x, adjoint: adjoint[0].state.vector_mut(), work },
        )
    }

    /// Takes the first snapshot. It also finds out which kicks and drifts are damped, by a reverse step of no length.
    pub fn begin(&mut self) -> Fallible<F> {
        self.choose_snapshots(None)?;
        self.hold(1)?;
        self.stepper.settle()?;
        self.save(0, 0);
        let mut outcome = if F::TRAITS.kicks { Outcome::Again } else { Outcome::Done };
        while outcome == Outcome::Again {
            let one = |_, _| num_traits::one();
            cells::change::<F::Weight, _>(self.storage.slots()[0].state.vector_mut(), one);
            outcome = self.step_back(Interval::new(self.start.time(), num_traits::zero()), None)?;
            self.restore(0);
            self.open()?;
            self.choose_snapshots(None)?;
        }
        Ok(())
    }
}
