//! Long states: all the operations of a pass on one block of cells, before the next block.

#![allow(unsafe_code)]

use crate::form::{Fallible, Form, Sink};
use crate::program::{DynProgram, Interval, Recorder, Stage, Sum, Update};
use crate::scalar::{Element, Time, convert};
use crate::simd::{Simd, writing};
use crate::state::{State, Vector};
use crate::traversal::linear::{Linear, all_finite};
use crate::traversal::threads::Threads;
use crate::traversal::{Frame, RealOf};
use core::cell::RefCell;
use core::mem::MaybeUninit;
use core::ops::Range;
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Below this many bytes, straight-line code is faster.
pub(super) const SHORT: usize = 768;
/// Bytes of each register that stay in the level 1 cache through a pass.
const BLOCK: usize = 4096;
/// Blocks that are worth handing to another thread.
const SHARE: usize = 32;
/// More than the compiler gives any program.
const REGISTERS: usize = 528;
/// The most operations in a pass.
const OPERATIONS: usize = 8;

type Evaluate<'a, W, E> = dyn Fn(Update<W>, &mut [E], &[E], usize) + 'a;

/// Whether the registers are long slices in one order.
#[inline(always)]
pub(super) fn suits<V: Vector + ?Sized, R: State<V>>(
    frame: &Frame<'_, V, R>,
    threads: Threads,
) -> bool {
    let Some(x) = frame.x.dense().filter(|x| size_of_val(*x) >= SHORT || threads.are_several())
    else {
        return false;
    };
    let mut registers = frame.work.iter().map(R::vector).chain(frame.last.as_deref());
    registers.all(|register| {
        register.same_order(frame.x) && register.dense().is_some_and(|r| r.len() == x.len())
    })
}

/// A call that waits for its pass.
#[derive(Clone, Copy)]
struct Operation<W> {
    dst: usize,
    /// What is written first, unless the update does it all.
    sum: Option<Linear<W, usize>>,
    /// For a stage: its argument, and how its slope is added.
    update: Option<(usize, Update<W>)>,
}

impl<W: Time> Operation<W> {
    fn new(sum: &Sum<'_>, stage: Option<&Stage<'_>>, h: W) -> Self {
        let common = stage.and_then(|stage| stage.update(stage.1.gain(h)));
        let update = stage
            .map(|Stage(_, slope)| (slope.source(), common.unwrap_or(Update::Add(slope.gain(h)))));
        Self { dst: sum.0, sum: common.is_none().then(|| Linear::new(sum, h)), update }
    }

    /// Whether it can share a pass with those before it: one evaluation, and no write to its argument.
    fn can_follow(&self, earlier: &[Self]) -> bool {
        earlier.iter().all(|op| match (op.update, self.update) {
            (Some(_), Some(_)) => false,
            (Some((src, _)), None) => src != self.dst,
            (None, Some((src, _))) => src != op.dst,
            (None, None) => true,
        })
    }
}

pub(super) fn run<F: Form, R: State<F::Argument>>(
    f: &mut F,
    threads: Threads,
    program: &DynProgram,
    step: Interval<RealOf<F>>,
    mut frame: Frame<'_, F::Argument, R>,
) -> Fallible<F, bool> {
    let (mut buffer, finite, h) =
        (frame.buffer.take(), AtomicBool::new(true), F::Weight::from_real(convert(step.h)));
    let mut cross = |ops: &[Operation<F::Weight>], time: Option<F::Clock>, finite| {
        let evaluation = ops.iter().position(|op| op.update.is_some()).unwrap_or(0);
        let mut pass = Pass { frame: frame.reborrow(), ops, evaluation, threads, finite };
        let Some(time) = time else {
            pass.blocks(0..ops.len(), &|_, _, _, _| ());
            return Ok(());
        };
        f.evaluate(time, pass, buffer.as_deref_mut().map(R::vector_mut))
    };
    let mut waiting = [Operation { dst: 0, sum: None, update: None }; OPERATIONS];
    let (mut count, mut time, mut status) = (0, None, Ok(()));
    program.run(&mut Recorder(|sum, stage| {
        let op = Operation::new(sum, stage, h);
        if status.is_ok() && (count == OPERATIONS || !op.can_follow(&waiting[..count])) {
            status = cross(&waiting[..core::mem::take(&mut count)], time.take(), None);
        }
        if status.is_ok() {
            (waiting[count], count) = (op, count + 1);
            time = time.or(stage.map(|stage| step.time(stage.1.clock())));
        }
    }));
    status?;
    cross(&waiting[..count], time, Some(&finite))?;
    Ok(finite.load(Relaxed))
}

struct Pass<'a, W, V: ?Sized, R> {
    frame: Frame<'a, V, R>,
    ops: &'a [Operation<W>],
    /// The place of the one that evaluates f.
    evaluation: usize,
    threads: Threads,
    /// In the last pass, where to note a state that is not finite.
    finite: Option<&'a AtomicBool>,
}

impl<W: Time, V: Vector<Element: Element<W>> + ?Sized, R: State<V>> Pass<'_, W, V, R> {
    /// Runs `ops`. An evaluation ends with `evaluate(update, dst, argument, start)`, for each block `dst`.
    ///
    /// With several threads, `evaluate` must be safe to share.
    fn blocks(&mut self, ops: Range<usize>, evaluate: &Evaluate<'_, W, V::Element>) {
        let Frame { x, work, last, .. } = &mut self.frame;
        let length = x.dense().map_or(0, <[_]>::len);
        let (mut table, mut count) = ([MaybeUninit::uninit(); REGISTERS], 0);
        let others = work.iter_mut().map(R::vector_mut).chain(last.as_deref_mut());
        for (address, register) in table.iter_mut().zip(core::iter::once(&mut **x).chain(others)) {
            let cells = register.dense_mut().filter(|cells| cells.len() == length);
            address.write(cells.expect("a register keeps its shape during a step").as_mut_ptr());
            count += 1;
        }
        // SAFETY: the first `count` addresses have just been written.
        let address = |register: usize| unsafe { table[..count][register].assume_init() };

        let finite = self.finite.filter(|_| ops.end == self.ops.len());
        let ops = &self.ops[ops];
        let block = (BLOCK / size_of::<V::Element>().max(1)).max(1);
        let lone = finite.is_none() && matches!(ops, [Operation { sum: None, .. }]);
        let run = |cells: Range<usize>| {
            for op in ops {
                if let Some(sum) = &op.sum {
                    let sum = sum.map(address);
                    // SAFETY: the registers are distinct slices of `length`, and these cells are this call's.
                    unsafe {
                        sum.write(
                            Simd::Widest,
                            address(op.dst),
                            [cells.start].into_iter(),
                            cells.len(),
                        )
                    };
                }
                if let Some((src, update)) = op.update.filter(|&(src, _)| src != op.dst) {
                    // SAFETY: the registers are distinct slices of `length`, these cells are this call's, and no operation of the pass writes the argument.
                    let (dst, src) = unsafe {
                        let dst = core::slice::from_raw_parts_mut(
                            address(op.dst).add(cells.start),
                            cells.len(),
                        );
                        (dst, core::slice::from_raw_parts(address(src), length))
                    };
                    evaluate(update, dst, src, cells.start);
                }
            }
            if let Some(finite) = finite {
                // SAFETY: the state is a slice of `length`, and only this call writes these cells.
                let x = unsafe {
                    core::slice::from_raw_parts(address(0).add(cells.start), cells.len())
                };
                if !Simd::Widest.run(
                    #[inline(always)]
                    || all_finite::<W, _>(x),
                ) {
                    finite.store(false, Relaxed);
                }
            }
        };
        let share = |k: usize| {
            let (end, size) =
                (length.min((k + 1) * SHARE * block), if lone { SHARE * block } else { block });
            (k * SHARE * block..end)
                .step_by(size)
                .for_each(|start| run(start..end.min(start + size)));
        };
        // SAFETY: shares write different cells. A form has several threads only if its cells and
        // its times can be shared, and the callers of this function see to `evaluate`.
        unsafe { self.threads.each(length.div_ceil(SHARE * block), &share) };
    }

    #[inline(always)]
    fn pointwise(&mut self, k: impl Fn(Update<W>, &mut [V::Element], &[V::Element], usize)) {
        self.blocks(0..self.ops.len(), &k);
    }
}

/// Updates a block from `k(argument, i)`.
#[inline(always)]
fn fused<W: Time, E: Element<W>>(
    update: Update<W>,
    dst: &mut [E],
    src: &[E],
    start: usize,
    mut k: impl FnMut(&[E], usize) -> E,
) {
    writing(
        Simd::Widest,
        dst,
        #[inline(always)]
        move |dst| {
            let k = core::convert::identity(
                #[inline(always)]
                |i: usize| k(src, start + i),
            );
            update.apply(dst, &src[start..], k);
        },
    );
}

impl<W: Time, V: Vector<Element: Element<W>> + ?Sized, R: State<V>> Sink<W, V>
    for Pass<'_, W, V, R>
{
    #[cfg(feature = "rayon")]
    const THREADED: bool = true;

    fn argument(&mut self) -> Option<&mut V> {
        self.frame.get(self.ops[self.evaluation].update?.0)
    }

    fn first_two(&mut self) -> Option<(&mut V, &mut V)> {
        self.frame.pair(0, 1)
    }

    fn delegate<O>(mut self, work: impl FnOnce(Update<W>, &mut V, &mut V) -> O) -> Option<O> {
        let (op, after) = (&self.ops[self.evaluation], self.evaluation + 1..self.ops.len());
        let ((src, update), finite) = (op.update?, self.finite.take());
        let before = 0..self.evaluation + usize::from(op.sum.is_some());
        if !before.is_empty() {
            self.blocks(before, &|_, _, _, _| ());
        }
        let (dst, src) = self.frame.pair(op.dst, src)?;
        let outcome = work(update, dst, src);
        // A closure that has resized its output is about to say so.
        if (!after.is_empty() || finite.is_some()) && dst.same_shape(src) && dst.same_order(src) {
            self.finite = finite;
            self.blocks(after, &|_, _, _, _| ());
        }
        Some(outcome)
    }

    fn whole(mut self, k: &V) {
        self.threads = Threads::ONE;
        match k.dense().filter(|_| k.same_order(self.frame.x)) {
            Some(k) => self.pointwise(|update, dst, src, start| {
                fused(update, dst, src, start, move |_, i| k[i])
            }),
            None => {
                self.delegate(|update, dst, src| crate::form::Single { update, dst, src }.whole(k));
            }
        }
    }

    #[inline(always)]
    fn each(mut self, k: impl FnMut(&[V::Element], usize) -> V::Element) {
        self.threads = Threads::ONE;
        let k = RefCell::new(k);
        self.pointwise(|update, dst, src, start| {
            let k = &mut *k.borrow_mut();
            fused(
                update,
                dst,
                src,
                start,
                #[inline(always)]
                move |x, i| k(x, i),
            );
        });
    }

    #[inline(always)]
    fn shared(mut self, k: impl Fn(&[V::Element], usize) -> V::Element + Sync) {
        let k = &k;
        self.pointwise(|update, dst, src, start| {
            fused(
                update,
                dst,
                src,
                start,
                #[inline(always)]
                move |x, i| k(x, i),
            )
        });
    }
}
