//! What the caller has said of a grid.

mod callbacks;
mod simulation;

use crate::arrays::Block;
use crate::callback::Callback;
use crate::row::{FARTHEST, FIELDS, Reads};
use crate::status::{Outcome, refusal, require};
use dsplit::__private::foreign::Geometry;
use dsplit::{Reduction, Rule, Stagger};
use std::collections::BTreeMap;
use std::ffi::{c_int, c_void};
use std::ops::Range;

pub type OnRow = unsafe extern "C" fn(*const c_void, *mut c_void) -> c_int;
pub type Source = unsafe extern "C" fn(f64, *mut f64, *mut c_void) -> c_int;
pub type Solver = unsafe extern "C" fn(f64, *mut c_void, *mut c_void, usize, *mut c_void) -> c_int;
pub type Ghost =
    unsafe extern "C" fn(f64, *const isize, *const f64, *mut f64, *mut c_void) -> c_int;

#[derive(Clone, Copy)]
pub struct Kernel {
    pub fields: usize,
    pub reach: [usize; 2],
    pub reads: Reads,
    /// Whether it does the stage's update itself, as only a derivative can.
    pub updates: bool,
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
            reads: Reads { own: true, time: true },
            updates: false,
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
    /// If the cells are one rank's block: the first of them, and the cells of all ranks.
    pub block: Option<[usize; 2]>,
    /// The fields that live on its faces.
    pub staggered: Vec<(usize, Stagger)>,
    pub edges: [Edge; 2],
    pub coefficient_rules: [Option<Rule>; 2],
}

/// What a kernel is for. The header has the first ten in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Derivative,
    Terms,
    Totals,
    Operand,
    Correction,
    Region,
    Drift,
    Kick,
    LayerDrift,
    LayerKick,
    Limiter,
    Speed,
    Pass(usize),
}

#[derive(Clone, Default)]
pub struct Grid {
    /// In the caller's order.
    pub axes: Vec<Axis>,
    /// Whether the caller's first axis is the fastest.
    pub reversed: bool,
    pub fields: usize,
    pub apart: bool,
    /// One block of them all or one for each, and how many they are.
    pub coefficients: (Vec<Block>, usize),
    pub kernels: BTreeMap<Role, Kernel>,
    /// Each with the number of its parameters.
    pub transposes: BTreeMap<Role, (usize, Callback<OnRow>)>,
    pub reductions: Vec<Reduction>,
    pub solver: Option<Callback<Solver>>,
    pub kick_first: bool,
    /// These three are on the engine's axes.
    pub boxes: Vec<[Range<usize>; 3]>,
    pub sources: Vec<([usize; 3], Callback<Source>)>,
    pub receivers: Vec<[usize; 3]>,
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

    pub fn has(&self, role: Role) -> bool {
        self.kernels.contains_key(&role)
    }

    pub fn passes(&self) -> impl Iterator<Item = Kernel> {
        self.kernels.range(Role::Pass(0)..).map(|(_, &kernel)| kernel)
    }

    /// Gives a kernel its role. A derivative replaces any kicks and drifts, and they a derivative.
    pub fn put(&mut self, role: Role, kernel: Kernel) {
        match role {
            Role::Derivative => {
                self.kernels.retain(|role, _| !(Role::Drift..=Role::LayerKick).contains(role))
            }
            Role::Drift | Role::Kick => _ = self.kernels.remove(&Role::Derivative),
            _ => {}
        }
        self.kernels.insert(role, kernel);
    }

    /// Puts what `each` gives for the caller's axes along the engine's. One that the grid lacks gets `absent`.
    pub fn spread<T: Clone>(&self, absent: T, each: impl Fn(usize, &Axis) -> T) -> [T; 3] {
        let mut all = [absent.clone(), absent.clone(), absent];
        for (&place, (number, axis)) in self.places().iter().zip(self.slowest_first()) {
            all[place] = each(number, axis);
        }
        all
    }

    pub fn geometry(&self) -> Geometry {
        Geometry {
            shape: self.spread(1, |_, axis| axis.cells),
            padding: self.spread([0; 2], |_, axis| axis.ghosts),
            fields: self.fields,
            apart: self.apart,
            extras: 0,
        }
    }

    /// Puts a place along the engine's axes into the caller's order.
    fn order(&self) -> impl Fn([isize; 3]) -> [isize; 3] + use<> {
        let mut places = [3; 3];
        places[..self.axes.len()].copy_from_slice(self.places());
        places[..if self.reversed { self.axes.len() } else { 0 }].reverse();
        move |[z, j, k]| places.map(|place| [z, j, k, 0][place])
    }
}
