//! What the caller has said of a grid, checked and turned into a simulation of row kernels.

use crate::engine::Engine;
use crate::problem::{Block, Callback, Number, arrays};
use crate::row::{FARTHEST, FIELDS, lend};
use crate::status::{Outcome, Reports, refusal, require};
use dsplit::__private::foreign::{self, Arrays, Geometry, Halt, Lent, Off, On};
use dsplit::rhs::{Results, Row, Simulation};
use dsplit::{AnyScheme, Boundary, Integrator, Rule};
use std::cell::Cell;
use std::ffi::{c_int, c_void};
use std::sync::{Arc, atomic::Ordering::Relaxed};

pub type OnRow = unsafe extern "C" fn(*const c_void, *mut c_void) -> c_int;
pub type Ghost =
    unsafe extern "C" fn(f64, *const isize, *const f64, *mut f64, *mut c_void) -> c_int;

#[derive(Clone, Copy)]
pub struct Kernel {
    pub fields: usize,
    pub reach: [usize; 2],
    pub run: Callback<OnRow>,
}

impl Kernel {
    pub fn new(
        fields: c_int,
        reach: [c_int; 2],
        run: Option<OnRow>,
        user: *mut c_void,
    ) -> Outcome<Self> {
        require!(
            reach.iter().all(|cells| (0..=FARTHEST as c_int).contains(cells)),
            "a reach is 0 to {FARTHEST} cells, and not {reach:?}"
        );
        Ok(Self {
            fields: field_count(fields)?,
            reach: reach.map(|cells| cells as usize),
            run: Callback::new(run, user)?,
        })
    }
}

pub fn field_count(fields: c_int) -> Outcome<usize> {
    require!(
        (1..=FIELDS as c_int).contains(&fields),
        "there can be 1 to {FIELDS} fields, and not {fields}"
    );
    Ok(fields as usize)
}

#[derive(Clone, Default)]
pub enum Edge {
    #[default]
    Unset,
    Periodic,
    /// A rule for each field.
    Rules(Vec<Option<Rule>>),
    /// The caller's function, and the number of cells that it reads.
    Function(usize, Callback<Ghost>),
}

#[derive(Clone, Default)]
pub struct Axis {
    pub cells: usize,
    pub ghosts: [usize; 2],
    pub edges: [Edge; 2],
    pub coefficient_rules: [Option<Rule>; 2],
}

#[derive(Default)]
pub struct Grid {
    /// In the caller's order.
    pub axes: Vec<Axis>,
    /// Whether the caller's first axis is the fastest.
    pub reversed: bool,
    pub fields: usize,
    pub apart: bool,
    pub coefficients: Option<(Block, usize)>,
    pub passes: Vec<Kernel>,
    pub derivative: Option<Kernel>,
    pub limiter: Option<Kernel>,
    pub wave_speed: Option<Kernel>,
}

impl Grid {
    pub fn axis(&mut self, axis: c_int) -> Outcome<&mut Axis> {
        let count = self.axes.len();
        usize::try_from(axis)
            .ok()
            .and_then(|axis| self.axes.get_mut(axis))
            .ok_or_else(|| refusal(format!("that is not one of the grid's {count} axes")))
    }

    /// Each axis with its place in the caller's order, from the slowest to the fastest.
    fn slowest_first(&self) -> Vec<(usize, &Axis)> {
        let mut axes = Vec::from_iter(self.axes.iter().enumerate());
        if self.reversed {
            axes.reverse();
        }
        axes
    }

    /// The engine's axis for each of the grid's, from the slowest to the fastest.
    fn places(&self) -> &'static [usize] {
        [&[2][..], &[0, 2], &[0, 1, 2]][self.axes.len() - 1]
    }

    pub fn geometry(&self) -> Geometry {
        let mut geometry = Geometry {
            shape: [1; 3],
            padding: [[0; 2]; 3],
            fields: self.fields,
            apart: self.apart,
        };
        for (&place, (_, axis)) in self.places().iter().zip(self.slowest_first()) {
            (geometry.shape[place], geometry.padding[place]) = (axis.cells, axis.ghosts);
        }
        geometry
    }

    /// Puts a place along the engine's axes into the caller's order.
    fn order(&self) -> impl Fn([isize; 3]) -> [isize; 3] + use<> {
        let mut places = [3; 3];
        places[..self.axes.len()].copy_from_slice(self.places());
        places[..if self.reversed { self.axes.len() } else { 0 }].reverse();
        move |[z, j, k]| places.map(|place| [z, j, k, 0][place])
    }

    fn kernel<N: Number>(
        &self,
        who: &'static str,
        Kernel { fields, run, .. }: Kernel,
        (reports, halt): (&Reports, &Arc<Halt>),
    ) -> impl Fn(&Row<'_, N, 3>, &mut Results<'_, N>) + Send + Sync + use<N> {
        let (order, axes, reports, halt) =
            (self.order(), self.axes.len(), reports.clone(), halt.clone());
        move |row, results| {
            let (kernel, user) = run.parts();
            let call = |row: &crate::row::Row<N>| {
                // SAFETY: the row is laid out as the header's, which says what a kernel may do with it.
                reports.check(who, unsafe { kernel(std::ptr::from_ref(row).cast(), user) })
            };
            // After a failure nothing more is stored, so the results only have to be numbers.
            if halt.failed.load(Relaxed) || !lend(row, results, (axes, order(row.index())), call) {
                halt.failed.store(true, Relaxed);
                let view = results.view().0;
                // SAFETY: the results have these fields, each as long as the row.
                (0..fields).for_each(|field| unsafe {
                    view.number::<N>([0; 3], field).write_bytes(0, row.len())
                });
            }
        }
    }

    fn ghost<N: Number>(
        &self,
        depth: usize,
        function: Callback<Ghost>,
        (reports, halt): (&Reports, &Arc<Halt>),
    ) -> Boundary<f64, N, [isize; 3]> {
        thread_local!(static WIDE: Cell<Vec<f64>> = const { Cell::new(Vec::new()) });
        let (order, reports, halt) = (self.order(), reports.clone(), halt.clone());
        Boundary::slices(depth, move |t, index, inside: &[N], ghost| {
            if halt.failed.load(Relaxed) {
                return;
            }
            let ((function, user), index, mut wide) = (function.parts(), order(index), WIDE.take());
            wide.clear();
            wide.extend(ghost.iter().chain(inside).map(|&x| x.into()));
            let (result, inside) = wide.split_at_mut(ghost.len());
            // SAFETY: these have the lengths that the header gives.
            let status =
                unsafe { function(t, index.as_ptr(), inside.as_ptr(), result.as_mut_ptr(), user) };
            ghost.iter_mut().zip(result).for_each(|(ghost, x)| *ghost = N::nearest(*x));
            WIDE.set(wide);
            if !reports.check("a boundary's function", status) {
                halt.failed.store(true, Relaxed);
            }
        })
    }

    fn end<N: Number>(
        &self,
        (place, axis): (usize, &Axis),
        side: usize,
        failures: (&Reports, &Arc<Halt>),
    ) -> Outcome<Boundary<f64, N, [isize; 3]>> {
        let name = format!(
            "the {} end of the {} axis",
            ["low", "high"][side],
            ["first", "second", "third"][place]
        );
        let rules = match &axis.edges[side] {
            Edge::Unset => return Err(refusal(format!("{name} has no boundary"))),
            Edge::Function(depth, function) => {
                return Ok(self.ghost(*depth, *function, failures));
            }
            Edge::Periodic => Boundary::periodic(),
            Edge::Rules(rules) => {
                let rules = Option::<Vec<Rule>>::from_iter(rules.iter().copied());
                let rules = rules.ok_or_else(|| {
                    refusal(format!("{name} has a rule for only some of the fields"))
                })?;
                Boundary::fields(rules[0], rules.into_iter().enumerate())
            }
        };
        Ok(axis.coefficient_rules[side].into_iter().fold(rules, Boundary::coefficients))
    }

    /// An integrator for the state `x`, which lies in the blocks `state`.
    pub fn integrator<N: Number>(
        &self,
        (scheme, pool): (AnyScheme, Option<Arc<rayon::ThreadPool>>),
        (x, state): (Arrays<N>, &[Block]),
        reports: &Reports,
    ) -> Outcome<Box<dyn Engine>> {
        let derivative = self
            .derivative
            .ok_or_else(|| refusal("the grid has no kernel: call dsplit_set_kernel"))?;
        let passes = || self.passes.iter().chain([&derivative]);
        let reach = [0, 1].map(|side| passes().map(|pass| pass.reach[side]).sum::<usize>());
        require!(
            reach.iter().all(|&cells| cells <= FARTHEST),
            "the passes reach {reach:?} cells together, and {FARTHEST} is the most"
        );
        let geometry = self.geometry();
        let coefficients = |(block, fields): (Block, usize)| {
            require!(
                !state.iter().any(|state| state.overlaps(&block)),
                "the coefficients overlap the state"
            );
            arrays("the array of coefficients", Geometry { fields, ..geometry }, &[block])
        };
        let halt = Arc::<Halt>::default();
        let failures = (reports, &halt);
        let ends = |axis| Ok([self.end(axis, 0, failures)?, self.end(axis, 1, failures)?]);
        let ends = self.slowest_first().into_iter().map(ends).collect::<Outcome<Vec<_>>>()?;
        let draft = self.passes.iter().fold(
            Simulation::<N>::on(geometry.shape).fields(self.fields),
            |draft, &pass| {
                draft.pass(pass.fields, pass.reach, self.kernel("a kernel", pass, failures))
            },
        );
        let kernels = [
            ("a kernel", Some(derivative)),
            ("the limiter", self.limiter),
            ("the wave speed", self.wave_speed),
        ]
        .map(|(who, kernel)| {
            kernel.map(|kernel| (kernel.reach, self.kernel(who, kernel, failures)))
        });
        let lent = Lent {
            padding: geometry.padding,
            coefficients: self.coefficients.map(coefficients).transpose()?,
            halt: halt.clone(),
        };
        macro_rules! build {
            ($limited:ty) => {{
                let f = foreign::grid::<N, $limited, _>((draft, ends.len()), (lent, pool), kernels);
                let f = ends
                    .into_iter()
                    .enumerate()
                    .fold(f, |f, (axis, [low, high])| f.boundary(axis, low, high));
                Box::new(Integrator::const_new(scheme, f, 0.0, x))
            }};
        }
        Ok(if self.limiter.is_some() { build!(On) } else { build!(Off) })
    }
}
