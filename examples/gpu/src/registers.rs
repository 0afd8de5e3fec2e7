//! All that dsplit asks of the device: two operations, and a norm.

use crate::device::{Device, Failure, Kernel, Operation, Term};
use dsplit::Tolerance;
use dsplit::registers::{Arrays, Registers, Stage, Step, Sum};

pub struct Wave {
    pub device: Device,
    pub step: Step<f64>,
}

impl Wave {
    fn operation(&self, sum: &Sum) -> Operation {
        let mut operation = Operation { written: sum.target() as u32, ..Operation::default() };
        for (slot, term) in operation.terms.iter_mut().zip(sum.terms(self.step)) {
            let less = term.less.map_or(u32::MAX, |less| less as u32);
            *slot = Term { weight: term.weight, first: term.register as u32, less };
            operation.count += 1;
        }
        operation
    }
}

impl Registers for Wave {
    fn stage(&mut self, stage: &Stage) {
        let (gain, time, source) =
            (stage.gain(self.step), stage.time(self.step), stage.source() as u32);
        self.device.launch(
            Kernel::Stage,
            &Operation { gain, time, source, ..self.operation(stage.sum()) },
        );
    }

    fn combine(&mut self, sum: &Sum) {
        self.device.launch(Kernel::Combine, &self.operation(sum));
    }
}

impl Arrays for Wave {
    type Time = f64;
    type Error = Failure;

    fn reserve(&mut self, count: usize) -> Result<(), Failure> {
        self.device.reserve(count)
    }

    fn begin(&mut self, step: Step<f64>) {
        self.step = step;
    }

    fn norm(&mut self, value: usize, error: usize, tolerance: Tolerance) -> Result<f64, Failure> {
        let (Tolerance { relative, absolute }, written, source) =
            (tolerance, value as u32, error as u32);
        self.device
            .largest(&Operation { relative, absolute, written, source, ..Operation::default() })
            .map(f64::from)
    }
}
