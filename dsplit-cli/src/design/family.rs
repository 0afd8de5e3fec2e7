//! How the unknowns of a search make up a scheme.
//!
//! Every stage comes from the last two and one evaluation:
//! `next = last + leap (before - last) + weight h f(last)`. In a splitting every leap is 1.

use super::options::{Family, Goal};
use dsplit_core::number::Number;
use std::ops::Range;

#[derive(Clone, Copy)]
pub enum Leap {
    /// 1: the stage adds to the one before the last.
    Over,
    /// 0: the first stage of a piece has no other before it.
    Start,
    /// This unknown.
    Free(usize),
}

/// One stage.
#[derive(Clone, Copy)]
pub struct Flow {
    /// Which unknown is its weight.
    pub weight: usize,
    pub leap: Leap,
}

impl Flow {
    /// What the slope is added to.
    #[inline]
    pub fn base<T: nalgebra::ComplexField + Copy>(self, unknowns: &[T], before: T, last: T) -> T {
        match self.leap {
            Leap::Over => before,
            Leap::Start => last,
            Leap::Free(leap) => last + unknowns[leap] * (before - last),
        }
    }

    /// The base of a stage, in the compiler's precision.
    pub fn exact_base(self, unknowns: &[Number], before: &Number, last: &Number) -> Number {
        match self.leap {
            Leap::Over => before.clone(),
            Leap::Start => last.clone(),
            Leap::Free(leap) => last + &(&unknowns[leap] * &(before - last)),
        }
    }
}

impl Goal {
    /// The stages of the first processor, of the kernel and of the second, as places among all of them.
    pub fn pieces(&self) -> [Range<usize>; 3] {
        let (once, own) = (self.processors.unwrap_or(0) as usize, self.evaluations as usize);
        [0..once, once..once + own, once + own..2 * once + own]
    }

    /// Weights that are free to differ. They come first among the unknowns.
    pub fn weights(&self) -> usize {
        let stages = self.pieces()[2].end;
        if self.symmetric { stages.div_ceil(2) } else { stages }
    }

    pub fn unknowns(&self) -> usize {
        let leaps = self.flows().into_iter().filter(|flow| matches!(flow.leap, Leap::Free(_)));
        self.weights() + leaps.count()
    }

    /// The weight of a stage, if all were equal.
    pub fn mean_weight(&self) -> f64 {
        2.0 / f64::from(self.evaluations)
    }

    /// Every stage of one step, with its processors.
    pub fn flows(&self) -> Vec<Flow> {
        let (pieces, mut leaps) = (self.pieces(), self.weights()..);
        let count = pieces[2].end;
        let flow = |k: usize| Flow {
            weight: if self.symmetric { k.min(count - 1 - k) } else { k },
            leap: match self.family() {
                Family::Splitting => Leap::Over,
                Family::Williamson if pieces.iter().any(|piece| piece.start == k) => Leap::Start,
                Family::Williamson => Leap::Free(leaps.next().unwrap_or_default()),
            },
        };
        (0..count).map(flow).collect()
    }

    /// The stages that a long run repeats.
    pub fn kernel(&self) -> Vec<Flow> {
        self.flows()[self.pieces()[1].clone()].to_vec()
    }

    /// Twice the result, as weights on the last stage but one and on the last.
    pub fn result(&self) -> [f64; 2] {
        if self.family() == Family::Splitting { [1.0, 1.0] } else { [0.0, 2.0] }
    }
}
