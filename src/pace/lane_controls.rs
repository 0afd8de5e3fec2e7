//! The error control of every lane of an ensemble.
//!
//! Each quantity has a row of its own. A loop gathers a lane's [`Tries`] and [`Memory`] from the rows, calls
//! what an integrator calls, and scatters them again, and the compiler vectorises the whole.

use super::tries::Tries;
use crate::control::Bounds;
use crate::error::ErrorKind;
use crate::progress::Stats;
use crate::progress::controller::{Controller, Memory, is_accepted};
use crate::progress::leg::Leg;
use crate::scalar::{Real, abs, from_f32, is_nan};
use crate::traversal::lanes::{LANES, Steps};
use core::hint::select_unpredictable as choose;

/// Declares one lane's quantities, and the rows that hold them.
macro_rules! rows {
    ($($(#[$doc:meta])* $name:ident: $type:ty,)*) => {
        /// Flags are as wide as the controller's numbers, and a NaN stands for `None`.
        #[derive(Clone, Copy)]
        pub(crate) struct LaneControl<T> { $($(#[$doc])* $name: $type,)* }

        /// All that its loops write is in one struct, so that the compiler sees that no two rows overlap.
        pub(crate) struct LaneControls<T> {
            $($name: [$type; LANES],)*
            pub intervals: Steps<T>,
            /// Which lanes need to be seen to alone.
            pub marks: [u32; LANES],
        }

        impl<T: Real> LaneControls<T> {
            pub fn new() -> Self {
                Self { $($name: [num_traits::zero(); LANES],)* intervals: Steps::new(), marks: [0; LANES] }
            }

            #[inline(always)]
            pub fn get(&self, lane: usize) -> LaneControl<T> {
                LaneControl { $($name: self.$name[lane],)* }
            }

            #[inline(always)]
            pub fn set(&mut self, lane: usize, lane_control: LaneControl<T>) {
                $(self.$name[lane] = lane_control.$name;)*
            }
        }
    };
}

rows! {
    size: T,
    start: T,
    target: T,
    end: T,
    rounding: T,
    floor: T,
    lands: u32,
    /// The time reached.
    now: T,
    /// The size of the first step.
    scale: T,
    /// The times between which its stages must lie.
    low: T,
    high: T,
    last_step: T,
    last_error: f32,
    error_before: f32,
    just_rejected: u32,
    /// Whether the last try stood, and whether an integrator would have kept f of the state.
    was_accepted: u32,
    kept: u32,
    steps: u64,
    rejected: u64,
    evaluations: u64,
}

/// What a program does with the slopes at the ends of a step.
#[derive(Clone, Copy)]
pub(crate) struct Reuse {
    pub evaluations: u64,
    /// Whether the first is kept over a rejection, and whether the last is the next step's first.
    pub first: bool,
    pub last: bool,
}

impl<T: Real> LaneControl<T> {
    /// A lane that is about to make the first of these tries.
    pub fn new(tries: Tries<T>, leg: &Leg<T>, scale: T, stats: Stats, kept: bool) -> Self {
        let (Tries { size, start, target, end, rounding, floor, .. }, [low, high]) =
            (tries, leg.within);
        let [lands, just_rejected, was_accepted, kept] = [false, false, false, kept].map(u32::from);
        let (last_step, last_error, error_before) = (from_f32(f32::NAN), f32::NAN, f32::NAN);
        let Stats { steps, rejected, evaluations } = stats;
        Self {
            size,
            start,
            target,
            end,
            rounding,
            floor,
            lands,
            now: start,
            scale,
            low,
            high,
            last_step,
            last_error,
            error_before,
            just_rejected,
            was_accepted,
            kept,
            steps,
            rejected,
            evaluations,
        }
    }

    #[inline(always)]
    fn tries(&self) -> Tries<T> {
        let Self { size, start, target, end, rounding, floor, lands, .. } = *self;
        Tries { size, start, target, end, rounding, floor, lands: lands != 0 }
    }

    #[inline(always)]
    pub fn memory(&self) -> Memory<T> {
        Memory {
            proposal: Some(self.size),
            last_step: Some(self.last_step).filter(|&step| !is_nan(step)),
            errors: Some([self.last_error, self.error_before])
                .filter(|_| !self.last_error.is_nan()),
            just_rejected: self.just_rejected != 0,
            ..Memory::NONE
        }
    }

    #[inline(always)]
    pub fn leg(&self, stoppable: bool) -> Leg<T> {
        Leg { end: self.end, within: [self.low, self.high], stoppable, origin: -T::zero() }
    }

    #[inline(always)]
    pub fn stats(&self) -> Stats {
        Stats { steps: self.steps, rejected: self.rejected, evaluations: self.evaluations }
    }

    /// Where the last try began, and the time reached.
    #[inline(always)]
    pub fn times(&self) -> [T; 2] {
        [self.start, self.now]
    }

    #[inline(always)]
    pub fn was_accepted(&self) -> bool {
        self.was_accepted != 0
    }

    #[inline(always)]
    pub fn is_kept(&self) -> bool {
        self.kept != 0
    }

    /// Takes in what watchers have made of an accepted step.
    #[inline(always)]
    pub fn amend(&mut self, time: T, proposal: Option<T>, stats: Stats, kept: bool) {
        (self.now, self.size, self.kept) = (time, proposal.unwrap_or(self.size), kept.into());
        Stats { steps: self.steps, rejected: self.rejected, evaluations: self.evaluations } = stats;
    }

    /// Sets the next try. After a failure, a second call gives the same one.
    #[inline(always)]
    pub fn propose_steps(&mut self, bounds: &Bounds<T>) -> Result<T, ErrorKind> {
        // Within a step the start and the bounds are the same, so its tries can be begun anew.
        let mut tries =
            Tries::new([self.now, self.end], abs(self.size), &mut Some(self.scale), bounds);
        let h = tries.next(&mut Bounds {
            attempts: bounds.attempts.saturating_sub(self.steps + self.rejected),
            ..*bounds
        });
        (self.size, self.start, self.target) = (tries.size, tries.start, tries.target);
        (self.floor, self.lands) = (tries.floor, tries.lands.into());
        h
    }
}

/// Writes only these quantities back. The compiler will not vectorise a loop that does too much.
macro_rules! scatter {
    ($rows:ident[$lane:ident] = $lane_control:ident: $($name:ident)*) => { $($rows.$name[$lane] = $lane_control.$name;)* };
}

impl<T: Real> LaneControls<T> {
    /// Concludes each lane's try. Marks those that have failed, landed, or lost their slope.
    #[inline(always)]
    pub fn finish_step(
        &mut self,
        errors: &[f32; LANES],
        count: usize,
        controller: &Controller,
        reuse: Reuse,
    ) {
        let count = count.min(LANES);
        // Both verdicts are worked out for every lane, and each then takes its own.
        let (mut sizes, mut history, mut held) =
            ([[T::zero(); LANES]; 3], [[0.0; LANES]; 2], [0; LANES]);
        macro_rules! accept {
            ($lane:ident, $lane_control:ident, $tries:expr, $memory:expr) => {{
                let mut memory = $memory;
                $tries.accept(errors[$lane], controller, &mut memory);
                sizes[0][$lane] = memory.proposal.unwrap_or($lane_control.size);
                sizes[2][$lane] = memory.last_step.unwrap_or($lane_control.last_step);
                [history[0][$lane], history[1][$lane]] = memory.errors.unwrap_or([f32::NAN; 2]);
                held[$lane] = memory.just_rejected.into();
            }};
        }
        // This takes each step to be neither a member's first nor its last. Those are then done again.
        for lane in 0..count {
            let lane_control = self.get(lane);
            let (last_step, errors) = (
                Some(lane_control.last_step),
                Some([lane_control.last_error, lane_control.error_before]),
            );
            let memory = Memory { last_step, errors, ..lane_control.memory() };
            accept!(lane, lane_control, Tries { lands: false, ..lane_control.tries() }, memory);
        }
        for lane in
            (0..count).filter(|&lane| self.lands[lane] != 0 || self.last_error[lane].is_nan())
        {
            let lane_control = self.get(lane);
            accept!(lane, lane_control, lane_control.tries(), lane_control.memory());
        }
        for (lane, &error) in errors[..count].iter().enumerate() {
            let tries = self.get(lane).tries();
            sizes[1][lane] = tries.reject(error, controller, &mut { Memory::NONE });
            self.marks[lane] = if !is_accepted(error) & tries.is_least() { FAILED } else { 0 };
        }
        for (lane, &error) in errors[..count].iter().enumerate() {
            let (mut lane_control, was_accepted) = (self.get(lane), is_accepted(error));
            lane_control.size = choose(was_accepted, sizes[0][lane], sizes[1][lane]);
            lane_control.last_step = choose(was_accepted, sizes[2][lane], lane_control.last_step);
            lane_control.last_error =
                choose(was_accepted, history[0][lane], lane_control.last_error);
            lane_control.error_before =
                choose(was_accepted, history[1][lane], lane_control.error_before);
            (lane_control.was_accepted, lane_control.just_rejected) =
                (was_accepted.into(), held[lane] | u32::from(!was_accepted));
            scatter!(self[lane] = lane_control: size last_step last_error error_before just_rejected was_accepted);
        }
        for lane in 0..count {
            let (mut lane_control, last_stage) = (self.get(lane), self.intervals.get(lane).end());
            let was_accepted = lane_control.was_accepted();
            let kept = if was_accepted {
                reuse.last & (last_stage == lane_control.target)
            } else {
                reuse.first
            };
            self.marks[lane] |= u32::from(
                was_accepted & ((lane_control.target == lane_control.end) | (reuse.last & !kept)),
            );
            lane_control.evaluations += reuse.evaluations - u64::from(lane_control.kept);
            (lane_control.steps, lane_control.rejected) = (
                lane_control.steps + u64::from(was_accepted),
                lane_control.rejected + u64::from(!was_accepted),
            );
            (lane_control.kept, lane_control.now) =
                (kept.into(), if was_accepted { lane_control.target } else { lane_control.start });
            scatter!(self[lane] = lane_control: evaluations steps rejected kept now);
        }
    }

    /// Sets each lane's step, and marks those that fail.
    #[inline(always)]
    pub fn propose_steps(&mut self, bounds: Bounds<T>, count: usize) {
        let count = count.min(LANES);
        for lane in 0..count {
            let mut lane_control = self.get(lane);
            self.marks[lane] = if lane_control.propose_steps(&bounds).is_ok() { 0 } else { FAILED };
            scatter!(self[lane] = lane_control: size start target floor lands);
        }
        for lane in 0..count {
            let lane_control = self.get(lane);
            self.intervals.set(
                lane,
                lane_control
                    .leg(false)
                    .step(lane_control.start, lane_control.target - lane_control.start),
            );
        }
    }

    /// Whether each lane's last try stood.
    pub fn was_accepted(&self) -> &[u32; LANES] {
        &self.was_accepted
    }
}

pub(crate) const FAILED: u32 = 2;
