//! Finding out whether kernels were vectorised.
//!
//! A program cannot see that, since it changes no result. So each kernel's loop is timed on one row of real cells,
//! beside a loop over the same kernel that cannot be vectorised.

#![allow(unsafe_code)]

extern crate std;

use super::kernels::Bound;
use super::rows::once;
use crate::form::local::view::At;
use crate::form::local::{Kernels, Moment, Visitor};
use crate::scalar::{Element, Time};
use alloc::vec::Vec;
use core::cell::RefCell;
use core::hint::black_box;
use dsplit_tiles::{Kernel, Order, Strip, Strips};
use std::time::Instant;

/// Two lanes, the fewest, gain more than this. A loop that is not vectorised gains about 1.
const GAIN: f64 = 1.4;
/// A row is timed in multiples of the first of these, up to the second.
const CELLS: [usize; 2] = [16, 256];

/// Runs a kernel on one cell after another, and drops the results.
struct OneByOne<'a>(&'a Strip<'a>);

impl<W: Time, N> Visitor<W, N> for OneByOne<'_> {
    #[inline(always)]
    fn visit<K, O: Element<W, Number = N>>(self, kernel: &K, call: impl Fn(&K, At<'_>) -> O) {
        let (row, [z, j, k]) = (&{ *self.0.row() }, self.0.row().index);
        let zero = O::nought();
        let own = black_box(&raw const zero);
        for i in 0..self.0.length() {
            // SAFETY: the strip is one for this kernel, and has this cell.
            let at = unsafe { At::new(row, i, [z, j, k + i as isize], row.order != Order::PLAIN) };
            // A flow is shown fields that the optimiser does not know.
            black_box(once(kernel, &call, at.stepping(own)));
        }
    }
}

/// Whether the first loop is much the faster on these cells, apart from what each takes to start.
fn gains(loops: [&dyn Fn(&Strip<'_>); 2], strip: &Strip<'_>) -> bool {
    let time = |run: &dyn Fn(&Strip<'_>), strip: &Strip<'_>, repeats: u32| {
        let start = Instant::now();
        (0..repeats).for_each(|_| run(strip));
        start.elapsed().as_secs_f64()
    };
    let repeats = (0..12)
        .map(|power| 1 << power)
        .find(|&n| time(loops[1], strip, n) > 3e-5)
        .unwrap_or(1 << 12);
    // Whatever else the machine does can only make a time longer.
    let mut least = [[f64::INFINITY; 2]; 2];
    for _ in 0..12 {
        for (run, least) in loops.iter().zip(&mut least) {
            let times = [strip, &strip.start(0)].map(|strip| time(run, strip, repeats));
            *least = [least[0].min(times[0]), least[1].min(times[1])];
        }
    }
    let [own, plain] = least.map(|[full, empty]| full - empty);
    plain > GAIN * own
}

/// Runs a program whose results are dropped, and times each kernel on its first row that is long enough.
pub struct Probe<'a, D: Kernels> {
    pub bound: &'a Bound<'a, D>,
    pub verdicts: &'a RefCell<Vec<(Kernel, bool)>>,
    /// How many kernels the program has. Once all are timed, the rest of the work is left out.
    pub count: usize,
}

impl<D: Kernels> dsplit_tiles::Kernels for Probe<'_, D> {
    fn run(&self, kernel: Kernel, number: usize, strips: &mut Strips<'_>) {
        let (Bound { domain, recording, .. }, mut verdicts) =
            (self.bound, self.verdicts.borrow_mut());
        let moment = Moment { t: recording.times[number], number };
        let own = self.bound.on_strips(kernel, number, strips.is_turned());
        let flow = recording.flow(kernel, number);
        let plain = |strip: &Strip<'_>| match kernel {
            Kernel::Derivative => domain.derivative(moment, OneByOne(strip)),
            Kernel::Flow { .. } | Kernel::Layer { .. } => {
                flow.iter().for_each(|flow| domain.flow(flow, OneByOne(strip)))
            }
            _ => domain.other(kernel, moment, OneByOne(strip)),
        };
        while let Some(strip) = strips.advance().filter(|_| verdicts.len() < self.count) {
            // Each stage of this program starts from another register, or has no length, so it can be repeated.
            own(strip);
            let length = strip.length().min(CELLS[1]) / CELLS[0] * CELLS[0];
            if length > 0 && verdicts.iter().all(|(timed, _)| *timed != kernel) {
                verdicts.push((kernel, gains([&own, &plain], &strip.start(length))));
            }
        }
    }
}
