//! A splitting's flows, recorded as kicks and drifts.
//!
//! The sources and the region's kernel go half before a flow and half after it, which keeps second order. Where a step begins and ends
//! with the same flow, they go wholly on the inner side. The two kernels then meet between steps, and share one loop.

use super::recording::{AT_END, Recording};
use crate::error::Unsuited;
use crate::form::local::{Flow, Moment};
use crate::program::{Erased, Function, Interval, Recorder, Slope, Stage, Sum, Update};
use crate::scalar::{Time, convert, from_f32};
use dsplit_tiles::{Kernel, Plan, Program};

impl<T: Time, W: Time> Recording<T, W> {
    /// Takes the flows of a scheme, of which the set `first` takes those called `a`.
    pub fn choose(&mut self, scheme: &Erased, first: usize) -> Result<(), Unsuited> {
        let flows = scheme.flows.filter(|_| !scheme.complex).ok_or(Unsuited::KicksAndDrifts)?;
        self.splitting.clear();
        scheme.call(
            Function::Forward,
            &mut Recorder(|_, stage| {
                if let Some(&Stage(Sum(written, ..), slope)) = stage {
                    self.splitting
                        .push((first ^ usize::from((written == 1) != flows.starts_with_a), slope));
                }
            }),
        );
        Ok(())
    }

    /// Notes the numbers of a flow, and returns its moment. `shares` are those of the sources and the region.
    pub(crate) fn note(
        &mut self,
        slope: &Slope,
        shares: [Option<f32>; 2],
        step: Interval<T::Real>,
    ) -> usize {
        let gain = slope.gain(W::from_real(convert(step.h)));
        self.updates.push(Update::Add(gain));
        self.beside.push(shares.map(|share| Some(gain * W::from_real(from_f32(share?)))));
        self.times.push(step.time(slope.clock()));
        self.times.len() - 1
    }

    /// Whether a step ends with the flow that it begins with.
    fn meets(&self) -> bool {
        matches!(self.splitting[..], [(set, Slope::F(weight, ..)), .., (last, Slope::F(other, ..))] if (set, weight) == (last, other))
    }

    /// The shares of the sources and the region that go before one of a step's flows, and after it.
    pub(crate) fn shares(&self, flow: usize) -> [Option<f32>; 2] {
        match self.meets() {
            true if flow == 0 => [None, Some(1.0)],
            true if flow + 1 == self.splitting.len() => [Some(1.0), None],
            _ => [Some(0.5); 2],
        }
    }

    /// Records steps in a row.
    pub(super) fn flows(&mut self, plan: &mut Plan, steps: &[Interval<T::Real>], measure: bool) {
        self.clear();
        let result = usize::from(self.apart);
        plan.program.start(&plan.problem, 1, result..result + 1);
        let (program, count) = (&mut plan.program, self.splitting.len());
        // A closure's ghosts depend on the time and on both sets, so two flows cannot share them.
        let merges = self.meets() && !plan.problem.closures;
        for (number, &step) in steps.iter().enumerate() {
            (number > 0 && !merges).then(|| program.check());
            for k in 0..count {
                let ((set, slope), [is_first, is_last]) =
                    (self.splitting[k], [k == 0, k + 1 == count]);
                let shares = self.shares(k);
                let (moment, merged) = (
                    self.note(&slope, shares, step),
                    merges && is_last && number + 1 < steps.len(),
                );
                if !(merges && is_first && number > 0) {
                    let layer = [shares[0].is_some(), shares[1].is_some() || merged];
                    program.flow(0, dsplit_tiles::Flow { set, moment, merged, layer });
                }
            }
        }
        self.finish(
            plan,
            T::from_real(steps.last().map_or_else(num_traits::zero, |step| step.end())),
            false,
            measure,
        );
        plan.program.store(result, 0);
    }

    /// Records a whole flow of each set, at the end of a step.
    pub(super) fn each_set(&mut self, program: &mut Program, step: Interval<T::Real>) {
        for set in 0..2 {
            let moment = self.note(&AT_END, [None, Some(1.0)], step);
            program
                .flow(0, dsplit_tiles::Flow { set, moment, merged: false, layer: [false, true] });
        }
    }

    /// What a kernel has to do at a moment, if it is a flow.
    #[inline(always)]
    pub fn flow(&self, kernel: Kernel, number: usize) -> Option<Flow<T, W>> {
        let moment = |number: usize| Moment { t: self.times[number], number };
        let whole = |number: usize| (moment(number), self.updates[number].gain());
        let middle = W::from_real(from_f32(0.5));
        Some(match kernel {
            Kernel::Flow { set, merged } => Flow {
                set,
                layer: false,
                middle,
                first: whole(number),
                second: merged.then(|| whole(number + 1)),
            },
            Kernel::Layer { set, after } => Flow {
                set,
                layer: true,
                middle,
                first: (moment(number), self.beside[number][usize::from(after)]?),
                second: None,
            },
            _ => return None,
        })
    }
}
