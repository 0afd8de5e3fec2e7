//! Transposes that the user gives, as row kernels.

#![allow(unsafe_code)]

use super::Float;
use crate::form::local::Extent;
use crate::form::local::equations::Equations;
use crate::form::local::transposes::{PASSED, Request, Target, Transpose};
use crate::inlining::late;
use crate::program::Update;
use crate::rhs::{Results, Row, Tiled};
use crate::scalar::Element;
use crate::traversal::tiled::rowwise::kernels::of_set;
use crate::traversal::tiled::rowwise::row::{Reads, Shape};
use crate::traversal::tiled::transpose::absorb;
use alloc::boxed::Box;
use core::marker::PhantomData;

/// One of a simulation's kernels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kernel {
    /// A pass before the derivative, counted from 0.
    Pass(usize),
    /// The derivative.
    Derivative,
    /// The kernel of the region.
    Region,
    /// The drift.
    Drift,
    /// The kick.
    Kick,
    /// What the layer adds to the drift.
    LayerDrift,
    /// What the layer adds to the kick.
    LayerKick,
}

/// What a transposed kernel gives, for each cell of its row. All start as zeros.
///
/// Each is the derivative of `Σ weights · results`, where the sum runs over all cells.
#[non_exhaustive]
pub struct Products<'a, W> {
    /// With respect to each field of this cell that the kernel reads as `cells`.
    pub cells: Results<'a, W>,
    /// With respect to each coefficient of this cell.
    pub coefficients: Results<'a, W>,
    /// With respect to each field of this cell that the kernel reads as `passed` or `own`.
    pub passed: Results<'a, W>,
    /// With respect to each scalar parameter. Give only this cell's term of the sum.
    pub parameters: Results<'a, W>,
    /// Whether each of those four will be used. Leaving out the others only saves time.
    pub wanted: [bool; 4],
}

/// The one caller of a user's kernel, so that it is inlined in the code for each set of instructions.
#[inline(always)]
fn invoke<W, const D: usize, S>(
    kernel: &impl Fn(&Row<'_, W, D, S>, &Row<'_, W, D, S>, &mut Products<'_, W>),
    [row, weights]: [&Row<'_, W, D, S>; 2],
    products: &mut Products<'_, W>,
) {
    kernel(row, weights, products);
}

/// Runs a transposed kernel on a row, and returns whether it has read the cell's own fields, or has a product with respect to them.
///
/// # Safety
///
/// The request's numbers must be `W`.
#[inline(always)]
unsafe fn run<W: Float, const D: usize, S>(
    kernel: &impl Fn(&Row<'_, W, D, S>, &Row<'_, W, D, S>, &mut Products<'_, W>),
    &Request { node, inputs, weights, length, time, counts, targets, probes, room, .. }: &Request<
        '_,
    >,
    stage: &S,
) -> bool {
    let ([low, high], reads) = (node.cells.reach, &Reads::default());
    let both = |given: Extent| Extent { reach: [low + high; 2], ..given };
    let shape = Shape {
        cells: both(node.cells),
        coefficients: counts[1],
        passed: both(node.passed),
        results: 0,
    };
    let readers = Extent { fields: node.results, reach: [high, low] };
    let readers = Shape { cells: readers, coefficients: 0, passed: Extent::default(), results: 0 };
    let row = Row {
        views: inputs,
        length,
        shape: &shape,
        time,
        stage,
        reduced: &[],
        reads,
        batch: (1, [0; 2]),
        fused: None,
    };
    let weights =
        Row { views: dsplit_tiles::Row { cells: weights, ..inputs }, shape: &readers, ..row };
    let first = |part: usize| room.after(counts[..part].iter().sum());
    let results =
        |part| Results { view: first(part), fields: counts[part], length, borrow: PhantomData };
    // SAFETY: the room has these fields of each cell, and so has each target.
    unsafe {
        (0..counts.iter().sum())
            .for_each(inlined!(|field| room.number::<W>([0; 3], field).write_bytes(0, length)));
        let (cells, coefficients, passed, parameters) =
            (results(0), results(1), results(2), results(3));
        let mut wanted = targets.map(|target| target.is_some());
        wanted[PASSED] |= probes;
        let products = &mut Products { cells, coefficients, passed, parameters, wanted };
        late::<fn(&_, [&Row<'_, W, D, S>; 2], &mut Products<'_, W>)>(invoke)(
            kernel,
            [&row, &weights],
            products,
        );
        for (part, target) in targets.into_iter().enumerate() {
            let Some(Target { view, other, scale, gain }) = target else { continue };
            for field in 0..counts[part] {
                let rows = [view, other, first(part)]
                    .map(inlined!(|view: dsplit_tiles::View| view.number::<W>([0; 3], field)));
                absorb(Update::Leap(W::of(scale), W::of(gain)), rows, length);
            }
        }
        let own =
            |field| core::slice::from_raw_parts(first(PASSED).number::<W>([0; 3], field), length);
        let is_used =
            |field| own(field).iter().fold(false, |any, product| any | !product.is_zero());
        probes && (reads.own.get() || (0..counts[PASSED]).any(is_used))
    }
}

impl<
    'a,
    E: Element<W, Number = W>,
    W: Float,
    const D: usize,
    C: Clone,
    I,
    S,
    P,
    A,
    Threads,
    Ranks,
    Layout,
> Tiled<Equations<'a, E, W, D, C, I, S, P, A>, Threads, Ranks, Layout>
{
    /// Gives one of its kernels a transpose, with so many scalar `parameters`. [`Adjoint::check`](super::Adjoint::check) holds it against f.
    ///
    /// `transpose(row, weights, products)` is a [row kernel](crate::rhs::Draft::fields). The `row` has the kernel's inputs, as far as its two reaches add up to.
    /// `weights.cells(field, offset)` is what multiplies that result in a cell that may read this one, and is 0 where the kernel does not run.
    /// It also runs on ghost cells and beside a region. Leave the boundaries to dsplit. A kick or a drift counts as undamped
    /// unless its transpose reads `row.own` or has a product in `passed`.
    ///
    /// ```
    /// use dsplit::gradient::Kernel;
    /// use dsplit::rhs::{Reach, Simulation};
    /// use dsplit::{Boundary, Integrator, Rule, schemes::Rk4};
    ///
    /// let inflow = Boundary::all(Rule::Dirichlet(1.0));
    /// let advection = Simulation::<f64>::on([20])
    ///     .derivative(Reach::<1, 0>, |s| s.cell([-1]) - s.cell([0]))
    ///     .boundary(0, inflow, Boundary::all(Rule::Even))
    ///     .transposed(Kernel::Derivative, 0, |row, weights, products| {
    ///         let (here, next, out) = (weights.cells(0, [0]), weights.cells(0, [1]), products.cells.field(0));
    ///         (0..row.len()).for_each(|i| out[i] = next[i] - here[i]);
    ///     });
    /// Integrator::new(Rk4, advection, 0.0, vec![0.5; 20]).adjoint().check(0.5)?;
    /// # Ok::<(), dsplit::Error>(())
    /// ```
    #[must_use]
    pub fn transposed(
        mut self,
        kernel: Kernel,
        parameters: usize,
        transpose: impl Fn(&Row<'_, W, D, S>, &Row<'_, W, D, S>, &mut Products<'_, W>)
        + Send
        + Sync
        + 'static,
    ) -> Self {
        let role = match kernel {
            Kernel::Pass(number) => dsplit_tiles::Kernel::Pass(number),
            Kernel::Derivative => dsplit_tiles::Kernel::Derivative,
            Kernel::Region => dsplit_tiles::Kernel::Region,
            Kernel::Drift | Kernel::LayerDrift => of_set(0, kernel == Kernel::LayerDrift),
            Kernel::Kick | Kernel::LayerKick => of_set(1, kernel == Kernel::LayerKick),
        };
        let run = move |request: &Request<'_>, stage: &S| {
            // SAFETY: the simulation's numbers are `W`.
            request.simd.run(inlined!(|| unsafe { run(&transpose, request, stage) }))
        };
        let coefficients = self.domain.draft.numeric;
        self.domain.points.transposes.put(Transpose {
            role,
            coefficients,
            parameters,
            run: Box::new(run),
        });
        self
    }
}
