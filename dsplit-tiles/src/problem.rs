//! All that the engine is told of a problem, as plain values.

use alloc::vec::Vec;
use core::ops::Range;

/// One kernel of an evaluation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Pass {
    /// Fields in its result.
    pub fields: usize,
    /// How far it reads the pass before, downwards and upwards. It may read cells as far as that and the reaches before it add up to.
    pub reach: [usize; 2],
}

/// One of two sets of fields that are stepped in place, each by a kernel that reads the other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Set {
    /// Its fields, and how far its kernel reads the other set.
    pub own: Pass,
    /// Its extra fields in the region, and how far its kernel there reads the other set.
    pub layer: Pass,
}

/// Where the ghost cells beyond one end of an axis come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Edge {
    /// Ghosts are the cells at the other end.
    Periodic,
    /// Ghosts are the mirror images of the cells inside.
    #[default]
    Mirrored,
    /// [`Arithmetic::ghosts`](crate::Arithmetic::ghosts), which reads so many cells besides the mirror images.
    Rule(usize),
}

/// The cells of a grid, and how far its kernels reach.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Problem {
    /// 1, 2 or 3.
    pub dimensions: usize,
    /// Bytes in one field.
    pub number: usize,
    /// Fields in a cell.
    pub fields: usize,
    /// Bytes in a cell's coefficients, if there are any.
    pub coefficients: Option<usize>,
    /// The kernels of an evaluation. The last gives the derivative.
    pub passes: Vec<Pass>,
    /// The first fields of a cell and the rest, if they take turns. The one pass and the region then cover what both sets have and read.
    pub sets: Option<[Set; 2]>,
    /// Whether some cells are sampled after each step.
    pub receivers: bool,
    /// The reach of the limiter, if there is one.
    pub limiter: Option<[usize; 2]>,
    /// Whether a result's fastest wave is found.
    pub waves: bool,
    /// How many sums are taken of a result.
    pub totals: usize,
    /// How many numbers are reduced over all cells before each evaluation.
    pub reductions: usize,
    /// The two sides of a global operation, if there is one: the kernel that gives its source, and the one that reads
    /// its solution. The fields of the second are those of the solution.
    pub operation: Option<[Pass; 2]>,
    /// The kernel of a region, if there is one. Its fields are the extra ones that live there.
    pub region: Option<Pass>,
    /// The boxes of that region, which do not overlap.
    pub boxes: Vec<[Range<usize>; 3]>,
    /// Cells that every array has below and above its own along each axis, and that are left alone.
    pub padding: [[usize; 2]; 3],
    /// Whether a kernel's rows must run along the last axis.
    pub upright: bool,
    /// Whether an array may be changed only by a store, which the caller can then withhold.
    pub in_rings: bool,
    /// Whether its programs have transposed evaluations, which read a stage twice as far as f does.
    pub transposed: bool,
    /// Whether a ghost may depend on all the fields of other cells, and not just on its own field.
    pub closures: bool,
    /// The low and the high end of each of the three axes.
    pub edges: [[Edge; 2]; 3],
}

/// Which of the three axes a grid of so many dimensions has.
pub const fn axes(dimensions: usize) -> &'static [usize] {
    match dimensions {
        1 => &[2],
        2 => &[0, 2],
        _ => &[0, 1, 2],
    }
}

impl Problem {
    /// A reach must be less than this, for one kernel and for all the passes together.
    pub const FARTHEST: usize = 1 << 24;

    /// Which of the three axes it has.
    pub fn axes(&self) -> &'static [usize] {
        axes(self.dimensions)
    }

    /// 1 on the axes that it has, and 0 on the others.
    #[inline(always)]
    pub(crate) fn present(&self) -> [isize; 3] {
        [isize::from(self.dimensions > 1), isize::from(self.dimensions > 2), 1]
    }

    /// A guess at what a pass costs, over a kernel that reads the nearest neighbours of each field.
    pub(crate) fn weight(&self, pass: Pass) -> f64 {
        let weight = |Pass { fields, reach: [low, high] }: Pass, least: f64| {
            let points =
                (1 + self.dimensions * (low + high)) as f64 / (1 + 2 * self.dimensions) as f64;
            points.max(least) * fields as f64 / self.fields.max(1) as f64
        };
        match self.sets {
            Some(sets) => sets.iter().map(|set| 0.5 * weight(set.own, 0.5)).sum(),
            None => weight(pass, if self.passes.len() > 1 { 0.5 } else { 1.0 }),
        }
    }

    /// The fields of each set, and its extra fields.
    #[inline(always)]
    pub fn fields_of(&self, set: usize) -> [Range<usize>; 2] {
        let [first, second] = self.sets.unwrap_or_default();
        let range = |first: Pass, second: Pass| {
            if set == 0 { 0..first.fields } else { first.fields..first.fields + second.fields }
        };
        [range(first.own, second.own), range(first.layer, second.layer)]
    }

    /// How far the flow of each set depends on the other.
    pub(crate) fn set_reaches(&self) -> [isize; 2] {
        let reach = |pass: Pass| self.through_ghosts(pass.reach.map(|side| side as isize));
        self.sets.unwrap_or_default().map(|set| reach(set.own).max(reach(set.layer)))
    }

    /// Bytes in a cell.
    pub(crate) fn cell(&self) -> usize {
        self.number * self.fields
    }

    /// Whether a limiter or an operation changes its stages.
    pub fn amends(&self) -> bool {
        self.limiter.is_some() || self.operation.is_some()
    }

    /// The fields that only the cells of the region have.
    #[inline(always)]
    pub fn extras(&self) -> usize {
        self.region.map_or(0, |kernel| kernel.fields)
    }

    /// The numbers that a cell's coefficients take in a tile.
    pub(crate) fn coefficient_fields(&self) -> usize {
        self.coefficients.map_or(0, |bytes| bytes.div_ceil(self.number.max(1)))
    }

    /// The fields of an operation's source, and of its solution.
    pub(crate) fn operands(&self) -> [usize; 2] {
        self.operation.unwrap_or_default().map(|side| side.fields)
    }

    /// The passes before the derivative.
    pub(crate) fn earlier(&self) -> &[Pass] {
        self.passes.split_last().map_or(&[], |(_, earlier)| earlier)
    }

    /// How far some passes read together, downwards and upwards.
    #[inline(always)]
    pub(crate) fn together(passes: &[Pass]) -> [isize; 2] {
        passes.iter().fold([0; 2], |[low, high], pass| {
            [low + pass.reach[0] as isize, high + pass.reach[1] as isize]
        })
    }

    /// A kernel that reads beyond an edge reads, through its ghosts, all that the edge's rule does.
    fn through_ghosts(&self, [low, high]: [isize; 2]) -> isize {
        let depth = |edge: &Edge| if let Edge::Rule(depth) = edge { *depth } else { 0 };
        let depth =
            self.edges.as_flattened().iter().map(depth).max().unwrap_or(0).min(isize::MAX as usize);
        if low.max(high) > 0 { low.max(high).max(depth as isize - 1) } else { 0 }
    }

    /// How far an evaluation depends on its argument.
    pub(crate) fn reach(&self) -> isize {
        let region = Self::together(self.region.as_slice());
        self.through_ghosts(Self::together(&self.passes)).max(self.through_ghosts(region))
    }

    /// How far the limiter reaches, and the two kernels of the operation.
    pub(crate) fn amendments(&self) -> [Option<isize>; 3] {
        let side = |k: usize| self.operation.map(|sides| sides[k].reach);
        [self.limiter, side(0), side(1)]
            .map(|reach| Some(self.through_ghosts(reach?.map(|side| side as isize))))
    }

    /// How far the wave speed reaches. It is taken in the first ghost cells wherever a rule makes them.
    pub(crate) fn speed_reach(&self) -> isize {
        let ruled = self.edges.as_flattened().iter().any(|edge| matches!(edge, Edge::Rule(_)));
        self.through_ghosts([isize::from(self.waves && ruled && self.reach() > 0); 2])
    }

    /// How far an evaluation, the wave speed, the limiter and the operation's kernels each read. Halos follow from these.
    pub fn reaches(&self) -> [usize; 5] {
        let [limiter, source, correction] = self.amendments().map(|reach| reach.unwrap_or(0));
        [self.reach(), self.speed_reach(), limiter, source, correction].map(|reach| reach as usize)
    }

    /// The most ghost cells beyond an edge that anything reads.
    pub fn widest(&self) -> usize {
        self.amendments().into_iter().flatten().fold(self.reach(), isize::max) as usize
    }

    pub(crate) fn periodic(&self) -> [bool; 3] {
        self.edges.map(|[low, _]| low == Edge::Periodic)
    }
}

/// How threads share a process's cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Division {
    /// Parts along each axis.
    pub cuts: [usize; 3],
    /// Groups of threads, each of which does one part at a time.
    pub groups: usize,
    /// Threads in a group.
    pub members: usize,
}

impl Division {
    pub(crate) const WHOLE: Self = Self { cuts: [1; 3], groups: 1, members: 1 };

    pub(crate) fn parts(&self) -> usize {
        self.cuts.iter().product()
    }

    pub(crate) fn threads(&self) -> usize {
        self.groups * self.members
    }
}

impl Default for Division {
    fn default() -> Self {
        Self::WHOLE
    }
}

/// The machine, and any choice that is not left to the cost model. No result depends on these.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// Bytes of data cache at levels 1 and 2.
    pub caches: [usize; 2],
    /// Bytes of state up to which only speed counts, and not the memory that is held.
    pub small: usize,
    /// The length of a brick.
    pub tile: Option<usize>,
    /// The most evaluations in one pass over memory.
    pub depth: Option<usize>,
    /// The cuts and the members of a division. Messages then overlap with work wherever they can.
    pub division: Option<Division>,
}
