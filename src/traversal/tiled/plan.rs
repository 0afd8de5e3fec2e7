//! A step's operations as data, with the margin and the delay that tiling gives each.
//!
//! A tile is long enough to pay for a jump per operation, so one copy of the kernel serves all
//! stages and all schemes.

use crate::coefficient::Coefficient;
use crate::program::{Mix, Program, Register, Registers, Update};
use crate::scalar::Time;
use alloc::vec::Vec;

#[derive(Clone, Copy)]
pub enum Action<T> {
    Evaluate(Update<T>, T),
    Mix(Mix<T>),
}

#[derive(Clone, Copy)]
pub struct Op<T> {
    pub dst: usize,
    pub src: usize,
    pub action: Action<T>,
    /// How far beyond the tile later operations read its result.
    pub margin: usize,
    /// How many layers it runs behind the front of a wavefront.
    pub lag: usize,
}

pub struct Plan<T> {
    pub ops: Vec<Op<T>>,
    pub registers: usize,
    /// How far beyond the tile the state is read.
    pub halo: usize,
    /// The greatest lag.
    pub delay: usize,
    /// The register that holds a second result.
    pub second: usize,
    /// Working space: two numbers for each register.
    marks: Vec<[usize; 2]>,
}

struct Recorder<'a, T> {
    ops: &'a mut Vec<Op<T>>,
    t: T,
    h: T,
}

impl<T> Op<T> {
    fn new(dst: usize, action: Action<T>, src: usize) -> Self {
        Self { dst, src, action, margin: 0, lag: 0 }
    }
}

impl<C: Coefficient, T: Time> Registers<C> for Recorder<'_, T> {
    fn evaluate(&mut self, dst: Register, update: Update<C>, src: Register, clock: C) {
        self.ops.push(Op::new(
            dst.0,
            Action::Evaluate(update.sized(self.h), self.t + self.h * clock.value()),
            src.0,
        ));
    }

    fn mix(&mut self, dst: Register, mix: Mix<C>, src: Register) {
        self.ops.push(Op::new(dst.0, Action::Mix(mix.rounded()), src.0));
    }
}

impl<T: Time> Plan<T> {
    pub(super) const fn new() -> Self {
        Self { ops: Vec::new(), registers: 0, halo: 0, delay: 0, second: 1, marks: Vec::new() }
    }

    /// Plans a program, for a kernel of `radius`.
    pub(super) fn record<P: Program>(&mut self, t: T, h: T, radius: usize) {
        self.ops.clear();
        P::run(&mut Recorder { ops: &mut self.ops, t, h });
        self.second = P::SECOND.unwrap_or(1);
        self.analyse(radius);
    }

    /// Plans one evaluation of register 0 into register 1.
    pub(super) fn single(&mut self, update: Update<T>, t: T, radius: usize) {
        self.ops.clear();
        self.ops.push(Op::new(1, Action::Evaluate(update, t), 0));
        self.second = 1;
        self.analyse(radius);
    }

    fn analyse(&mut self, radius: usize) {
        self.registers = self.ops.iter().map(|op| op.dst.max(op.src) + 1).max().unwrap_or(1);
        let reach = |op: &Op<T>| if matches!(op.action, Action::Evaluate(..)) { radius } else { 0 };

        // Backwards: the margin at which each register is still wanted.
        self.marks.clear();
        self.marks.resize(self.registers, [0; 2]);
        for op in self.ops.iter_mut().rev() {
            op.margin = self.marks[op.dst][0];
            if matches!(
                op.action,
                Action::Evaluate(Update::Set(_) | Update::Start(_), _) | Action::Mix(Mix::Set(_))
            ) {
                self.marks[op.dst][0] = 0;
            }
            self.marks[op.src][0] = self.marks[op.src][0].max(op.margin + reach(op));
        }
        self.halo = self.marks[0][0];

        // Forwards: the lag at which each register is written, and at which its readers are done.
        self.marks.fill([0; 2]);
        for op in &mut self.ops {
            let ([written, _], [earlier, free]) = (self.marks[op.src], self.marks[op.dst]);
            op.lag = (written + reach(op)).max(earlier).max(free);
            self.marks[op.dst][0] = op.lag;
            self.marks[op.src][1] = self.marks[op.src][1].max(op.lag + reach(op));
        }
        self.delay = self.ops.iter().map(|op| op.lag).max().unwrap_or(0);
    }
}
