//! Which buffers of a segment stay in their arrays.
//!
//! A ring pays for its copies only where several evaluations share them. So a segment of one evaluation runs its tasks on the
//! arrays themselves, wherever each field has rows of its own. Cells outside the brick are in rings as ever, since they are another's.

use crate::decomposition::Decomposition;
use crate::memory::HOMES;
use crate::problem::Problem;
use crate::program::Program;
use crate::segment::Segment;
use crate::task::{COEFFICIENTS, SOLUTION, Task, Work};

/// The cells of a row, for each that a kernel reaches, from which a rim costs less than a copy of the whole row.
const LONG: isize = 192;

/// How a buffer uses an array that has rows for each field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Use {
    /// The array is copied to the ring, a plane at a time.
    Copied,
    /// The array is only read, but around each cell. It has no ghost cells, so its rim is copied.
    Interior,
    /// Each task uses one cell at a time, so all the brick's cells stay there.
    Whole,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Placement {
    /// One of the program's arrays or a spill, or else the one that the buffer is named for.
    pub array: Option<usize>,
    pub kind: Use,
}

/// The array of each buffer that uses one.
pub type Placements = [Option<Placement>; HOMES];

fn array_of(task: &Task) -> Option<Option<usize>> {
    match task.work {
        Work::Load(array) | Work::Store(array) | Work::Keep(array) => Some(Some(array)),
        Work::LoadGiven | Work::StoreSource => Some(None),
        _ => None,
    }
}

/// Chooses how each buffer of a segment uses its array, where the rows of a part have `cells` cells.
pub fn choose(
    (problem, map): (&Problem, &Decomposition),
    program: &Program,
    segment: &Segment,
    cells: isize,
) -> Placements {
    let ([_, rows, length], [plane, row, step]) =
        (crate::boxes::lengths(&map.own).map(|length| length as isize), map.strides);
    let is_turned = step != 1 || row < length || plane < rows * row;
    if segment.evaluations > 1
        || is_turned
        || problem.in_rings
        || problem.region.is_some()
        || problem.sets.is_some()
    {
        return [None; HOMES];
    }
    let is_load = |task: &Task| matches!(task.work, Work::Load(_) | Work::LoadGiven);
    let is_store = |task: &Task| array_of(task).is_some() && !is_load(task);
    let changes =
        |task: &Task| task.writes() && !is_load(task) && !matches!(task.work, Work::Ghosts { .. });
    // Passes keep their results from block to block, so their blocks cannot be cut into pieces.
    let is_cut = |task: &Task| task.is_evaluation() && task.margin > 0;
    let (passes, margins) = (!problem.earlier().is_empty(), segment.tasks.iter().any(is_cut));
    core::array::from_fn(|buffer| {
        let own = || segment.tasks.iter().filter(move |task| task.buffer == buffer);
        let array = own().find_map(array_of)?;
        let has_rows = match (array, buffer) {
            (Some(array), _) => problem.fields == 1 || array >= program.outputs.end,
            (None, COEFFICIENTS) => problem.coefficients == Some(problem.number),
            (None, _) => problem.operands()[usize::from(buffer == SOLUTION)] == 1,
        };
        let mut reach = 0;
        for task in &segment.tasks {
            task.reads(&program.operands, |read, far| {
                reach = reach.max(if read == buffer { far } else { 0 })
            });
        }
        // No other buffer has the array. This one has no other, unless it makes a result in a spill that no other brick reads.
        let is_spill = array
            .is_some_and(|array| array >= program.outputs.end && !segment.haloed.contains(&array));
        let is_sole = segment.tasks.iter().all(|task| match array_of(task) {
            Some(other) if task.buffer == buffer => {
                other == array || (is_spill && matches!(task.work, Work::Store(_)))
            }
            Some(other) => other.is_none() || other != array,
            None => true,
        });
        let last = own().rfind(|task| changes(task) || is_store(task));
        let kind = match last {
            _ if !is_sole || (passes && (margins || reach > 0)) => Use::Copied,
            None if reach == 0 => Use::Whole,
            None if cells >= LONG * program.widest => Use::Interior,
            // The rows of a strip are lent as one slice, so no other thread may have cells between them.
            Some(last)
                if is_store(last)
                    && reach == 0
                    && (problem.dimensions == 1 || cells == map.own[2].len() as isize) =>
            {
                Use::Whole
            }
            _ => Use::Copied,
        };
        (has_rows && (kind != Use::Copied || own().any(is_load)))
            .then_some(Placement { array, kind })
    })
}
