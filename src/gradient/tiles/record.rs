//! A reverse step, recorded for the tile engine. Array 0 is the state, and array 1 the adjoint.

use super::block::Turn;
use crate::gradient::Float;
use crate::program::{Erased, Function, Interval, Registers, Stage, Sum, Term, Weight};
use crate::traversal::tiled::recording::Recording;
use alloc::vec::Vec;
use dsplit_tiles::{Flow, Plan, Program};

/// What a transposed evaluation is of.
#[derive(Clone, Copy)]
pub enum Pull<W> {
    /// With the factor that products take if they are with respect to anything but the state.
    Derivative(W),
    Turn(Turn<W>),
}

pub struct Recorder<'a, W: Float> {
    recording: &'a mut Recording<f64, W>,
    program: &'a mut Program,
    step: Interval<f64>,
    /// For each moment: what it transposes, if anything.
    pulls: &'a mut Vec<Option<Pull<W>>>,
}

impl<W: Float> Registers for Recorder<'_, W> {
    fn stage(&mut self, stage: &Stage<'_>) {
        self.recording.slope(self.program, (stage, None), self.step);
        self.pulls.push(None);
    }

    fn combine(&mut self, sum: &Sum<'_>) {
        self.recording.sum(self.program, sum, self.step);
    }

    fn transposed(&mut self, stage: &Stage<'_>, at: usize, scale: &Weight) {
        self.recording.slope(self.program, (stage, Some(at)), self.step);
        self.pulls.push(Some(Pull::Derivative(scale.value())));
    }
}

impl<'a, W: Float> Recorder<'a, W> {
    /// Starts a program of so many registers. It leaves the state alone, unless it goes back `in_place`.
    pub fn new(
        (recording, plan): (&'a mut Recording<f64, W>, &'a mut Plan),
        pulls: &'a mut Vec<Option<Pull<W>>>,
        step: Interval<f64>,
        (registers, in_place): (usize, bool),
    ) -> Self {
        recording.clear();
        pulls.clear();
        plan.program.start(&plan.problem, registers, usize::from(!in_place)..2);
        plan.program.input(1, 1);
        Self { recording, program: &mut plan.program, step, pulls }
    }

    /// Records a scheme's reverse step.
    pub fn scheme(mut self, scheme: &Erased) {
        scheme.call(Function::ReverseStep, &mut self);
        self.program.store(1, 1);
    }

    /// Takes one of a step's flows on a register, or undoes it.
    fn flow(&mut self, k: usize, register: usize, undoes: bool) {
        let ((set, slope), shares) = (self.recording.splitting[k], self.recording.shares(k));
        let step = Interval { h: if undoes { -self.step.h } else { self.step.h }, ..self.step };
        let moment = self.recording.note(&slope, shares, step);
        self.program.flow(
            register,
            Flow { set, moment, merged: false, layer: shares.map(|share| share.is_some()) },
        );
        self.pulls.push(None);
    }

    /// Records the reverse of a step of kicks and drifts. `damped` says of each set whether its kernel reads its own fields.
    ///
    /// Flows that are `reversible` are undone, and others are stored. A step that goes back `in_place` starts from its end.
    pub fn flows(mut self, damped: [bool; 2], [reversible, in_place]: [bool; 2]) {
        let count = self.recording.splitting.len();
        let before = |k: usize| if reversible || k == 0 { 0 } else { 2 + k };
        for k in 0..if in_place { 0 } else { count - 1 } {
            if !reversible {
                // A plain copy would share its buffer with the register that the flow must leave alone.
                self.combine(&Sum(
                    before(k + 1),
                    None,
                    &[Term::Scaled(Weight::Exact(1.0), before(k))],
                ));
            }
            self.flow(k, before(k + 1), false);
        }
        let [mut from, mut to] = [1, 2];
        for k in (0..count).rev() {
            let ((set, mut slope), shares) =
                (self.recording.splitting[k], self.recording.shares(k));
            if let crate::program::Slope::F(.., source) = &mut slope {
                *source = from;
            }
            self.recording.slope(
                self.program,
                (&Stage(Sum(to, Some(from), &[]), slope), Some(before(k))),
                self.step,
            );
            let gain = slope.gain(W::of(self.step.h));
            let beside = shares.map(|share| Some(gain * W::of(share?.into())));
            self.recording.beside.push(beside);
            self.pulls.push(Some(Pull::Turn(Turn { set, is_damped: damped[set], beside })));
            [from, to] = [to, from];
            if in_place || (reversible && (1..count - 1).contains(&k)) {
                self.flow(k, 0, true);
            }
        }
        self.program.store(1, from);
        if in_place {
            self.program.store(0, 0);
        }
    }
}
