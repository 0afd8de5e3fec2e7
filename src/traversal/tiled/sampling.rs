//! Noting the receivers between steps that share a pass over memory.

#![allow(unsafe_code)]

use super::kernels::Bound;
use super::rows::once;
use crate::form::local::view::At;
use crate::form::local::{Flow, Job, Kernels, Number, Visitor};
use crate::scalar::{Element, Time};
use dsplit_tiles::{Kernel, Order, Strip, View};

/// Steps the one cell of a strip, whose fields lie one after another.
struct Single<'a, const TURNED: bool>(&'a Strip<'a>);

impl<W: Time, N, const TURNED: bool> Visitor<W, N> for Single<'_, TURNED> {
    #[inline(always)]
    fn visit<K, O: Element<W, Number = N>>(self, kernel: &K, call: impl Fn(&K, At<'_>) -> O) {
        let (row, own) = (self.0.row(), self.0.dst().number::<O>([0; 3], 0));
        // SAFETY: the strip is one for this flow, and its result lies as an `O` does.
        unsafe {
            let at = At::new(row, 0, row.index, TURNED);
            own.write(once(kernel, &call, at.stepping(own)));
        }
    }
}

impl<D: Kernels> Bound<'_, D> {
    /// Does the engine's [`Kernel::Sample`]. Within a merged flow, each receiver takes the first half apart from the other cells.
    ///
    /// # Safety
    ///
    /// The strip must be one for that kernel.
    #[inline(never)]
    pub(super) unsafe fn sample(&self, set: Option<usize>, number: usize, strip: &Strip<'_>) {
        let (&Self { domain, recording, samples, .. }, size) = (self, size_of::<Number<D>>());
        let (receivers, width) = (domain.inventory().receivers, domain.width());
        let flow = set.and_then(|set| recording.flow(Kernel::Flow { set, merged: false }, number));
        let (step, [read, own]) = match flow {
            Some(Flow { set, .. }) => (
                number / recording.splitting.len(),
                [1 - set, set].map(|set| recording.sets[set].clone()),
            ),
            None => (number, [0..D::Cell::FIELDS * width, 0..0]),
        };
        let mut found = strip.find(&receivers.sorted).peekable();
        // Most strips with receivers have no source, and need not be searched for each.
        let is_fed =
            |flow: &Flow<_, _>| strip.find(domain.sources(flow.first.0).0).next().is_some();
        let is_fed = found.peek().is_some() && flow.as_ref().is_some_and(is_fed);
        for (receiver, [j, cell]) in found {
            let slot = &samples
                [(step * receivers.places.len() + receivers.numbers[receiver]) * width..][..width];
            let (slot, row) =
                (slot.as_ptr().cast::<Number<D>>().cast_mut(), strip.row_at(j, cell, size));
            let stepped = strip.dst().moved(j as isize, (cell * size) as isize);
            // SAFETY: the strip has these fields of the cell, which no other thread samples. The slot is in a `Cell`, and lies as its numbers do.
            unsafe {
                for (view, fields) in [(&row.cells, &read), (&stepped, &own)] {
                    for (k, field) in fields.clone().enumerate() {
                        slot.add(field).write(view.number::<Number<D>>([0; 3], k).read());
                    }
                }
                if const { D::OUTLINE.kicks }
                    && let Some(flow) = &flow
                {
                    let single = &Strip::new(
                        row,
                        [View::of_row(slot.add(own.start).cast(), size as isize); 2],
                        1,
                    );
                    if is_fed
                        && domain
                            .sources(flow.first.0)
                            .0
                            .binary_search(&receivers.sorted[receiver])
                            .is_ok()
                    {
                        self.add_beside(flow, false, single);
                    }
                    domain.on_rows(&Job::Flow(*flow), single, self.simd);
                    match row.order {
                        Order::PLAIN => domain.flow(flow, Single::<false>(single)),
                        _ => domain.flow(flow, Single::<true>(single)),
                    }
                }
            }
        }
    }
}
