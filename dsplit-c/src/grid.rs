//! What the caller has said of a grid, checked and turned into the engine's description.

use crate::problem::{Block, Callback, Number, arrays};
use crate::status::{Outcome, Reports, refusal, require};
use dsplit::__private::foreign::{self, Description, FARTHEST, FIELDS, Geometry, Row};
use dsplit::{Boundary, Rule};
use std::ffi::{c_int, c_void};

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
    /// That of each field.
    Rules(Vec<Option<Rule>>),
    /// It reads so many cells.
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
    /// Whether the first of those is the fastest.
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

    pub fn geometry(&self) -> Geometry {
        let mut geometry = Geometry {
            shape: [1; 3],
            padding: [[0; 2]; 3],
            fields: self.fields,
            apart: self.apart,
        };
        let places: &[usize] = [&[2][..], &[0, 2], &[0, 1, 2]][self.axes.len() - 1];
        for (&place, (_, axis)) in places.iter().zip(self.slowest_first()) {
            (geometry.shape[place], geometry.padding[place]) = (axis.cells, axis.ghosts);
        }
        geometry
    }

    /// Puts a place along the engine's axes into the caller's order.
    fn order(&self) -> impl Fn([isize; 3]) -> [isize; 3] + use<> {
        let reversed = if self.reversed { self.axes.len() } else { 0 };
        move |mut index| {
            index[..reversed].reverse();
            index
        }
    }

    fn kernel<N: Number>(
        &self,
        who: &'static str,
        Kernel { fields, reach, run }: Kernel,
        reports: &Reports,
    ) -> foreign::Kernel<N> {
        let (order, reports) = (self.order(), reports.clone());
        let run = move |row: &Row<N>| {
            let ((kernel, user), row) = (run.parts(), Row { index: order(row.index), ..*row });
            // SAFETY: the row is laid out as the header's, which says what a kernel may do with it.
            reports.check(who, unsafe { kernel((&raw const row).cast(), user) })
        };
        foreign::Kernel { fields, reach, run: Box::new(run) }
    }

    fn ghost<N: Number>(&self, function: Callback<Ghost>, reports: &Reports) -> foreign::Ghost<N> {
        let (order, reports) = (self.order(), reports.clone());
        Box::new(move |t, index, inside, ghost| {
            let ((function, user), index) = (function.parts(), order(index));
            let mut wide = Vec::from_iter(ghost.iter().chain(inside).map(|&x| x.into()));
            let (result, inside) = wide.split_at_mut(ghost.len());
            // SAFETY: these have the lengths that the header gives.
            let status =
                unsafe { function(t, index.as_ptr(), inside.as_ptr(), result.as_mut_ptr(), user) };
            ghost.iter_mut().zip(result).for_each(|(ghost, x)| *ghost = N::nearest(*x));
            reports.check("a boundary's function", status)
        })
    }

    fn end<N: Number>(
        &self,
        (place, axis): (usize, &Axis),
        side: usize,
        reports: &Reports,
    ) -> Outcome<foreign::End<N>> {
        let name = format!(
            "the {} end of the {} axis",
            ["low", "high"][side],
            ["first", "second", "third"][place]
        );
        let rules = match &axis.edges[side] {
            Edge::Unset => return Err(refusal(format!("{name} has no boundary"))),
            Edge::Function(depth, function) => {
                return Ok(foreign::End::Function(*depth, self.ghost(*function, reports)));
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
        Ok(foreign::End::Rules(
            axis.coefficient_rules[side].into_iter().fold(rules, Boundary::coefficients),
        ))
    }

    /// One that keeps what `foreign::grid` asks of its sizes.
    pub fn description<N: Number>(
        &self,
        state: &[Block],
        reports: &Reports,
    ) -> Outcome<Description<N>> {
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
        let ends = |axis| Ok([self.end(axis, 0, reports)?, self.end(axis, 1, reports)?]);
        Ok(Description {
            geometry,
            ends: self.slowest_first().into_iter().map(ends).collect::<Outcome<_>>()?,
            passes: passes().map(|&pass| self.kernel("a kernel", pass, reports)).collect(),
            limiter: self.limiter.map(|kernel| self.kernel("the limiter", kernel, reports)),
            wave_speed: self
                .wave_speed
                .map(|kernel| self.kernel("the wave speed", kernel, reports)),
            coefficients: self.coefficients.map(coefficients).transpose()?,
        })
    }
}
