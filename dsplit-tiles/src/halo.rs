//! The cells that processes send each other.
//!
//! Each process works out from the map alone which pieces of its block lie in another's halo, corners
//! included, and in the same order as the other does. So a message needs no header, and is read
//! where it arrives.

use crate::boxes::{Block, Copied, meet, offset, row, volume};
use crate::decomposition::Decomposition;
use crate::host::Way;
use crate::memory::Array;
use alloc::vec::Vec;
use core::array::from_fn;
use core::ops::Range;

/// What passes between this process and one other.
struct Messages {
    rank: usize,
    /// A neighbour's cells in the buffers that come and go.
    coming: Range<usize>,
    going: Range<usize>,
}

#[derive(Default)]
pub struct Halo {
    width: isize,
    /// The ranks that lie within the widest halo so far.
    near: (Vec<usize>, isize),
    messages: Vec<Messages>,
    pub coming: Vec<Copied>,
    pub going: Vec<Copied>,
    /// The cells that come, and those that go.
    pub cells: [usize; 2],
}

/// Calls `each` with every piece of the block of rank `from` that is in the halo of rank `to`: first
/// where the receiver sees it, and then where the sender has it.
fn pieces(
    map: &Decomposition,
    [from, to]: [usize; 2],
    width: isize,
    mut each: impl FnMut(Block, Block),
) {
    let (held, wanted) = (&map.blocks[from], map.surroundings(&map.blocks[to], width));
    if volume(held) == 0 || volume(&map.blocks[to]) == 0 {
        return;
    }
    let turns = |axis: usize| {
        let turn = |at: isize| at.div_euclid(map.shape[axis]);
        turn(wanted[axis].start)..=turn(wanted[axis].end - 1)
    };
    for turn in turns(0).flat_map(|z| turns(1).flat_map(move |j| turns(2).map(move |k| [z, j, k])))
    {
        let moved = |block: &Block, sign: isize| {
            from_fn(|axis| {
                let shift = sign * turn[axis] * map.shape[axis];
                block[axis].start + shift..block[axis].end + shift
            })
        };
        if let Some(piece) = meet(&moved(held, 1), &wanted).filter(|_| from != to || turn != [0; 3])
        {
            let home = moved(&piece, -1);
            each(piece, home);
        }
    }
}

impl Halo {
    pub fn width(&self) -> isize {
        self.width
    }

    pub fn neighbours(&self) -> usize {
        self.messages.len()
    }

    pub fn lay_out(&mut self, map: &Decomposition, width: isize) {
        if width == self.width {
            return;
        }
        let Self { near: (near, reach), messages, coming, going, cells, .. } = self;
        if width > *reach {
            *reach = width;
            near.clear();
            for rank in 0..map.blocks.len() {
                pieces(map, [rank, map.rank], *reach, |_, _| near.push(rank));
            }
            near.dedup();
        }
        (self.width, *cells) = (width, [0; 2]);
        messages.clear();
        coming.clear();
        going.clear();
        let add = |patches: &mut Vec<Copied>, end: &mut usize, cells: Block| {
            let start = core::mem::replace(end, *end + volume(&cells));
            patches.push(Copied { cells, start });
        };
        for &rank in &*near {
            let before = *cells;
            pieces(map, [rank, map.rank], width, |piece, _| add(coming, &mut cells[0], piece));
            pieces(map, [map.rank, rank], width, |_, home| add(going, &mut cells[1], home));
            if before != *cells {
                let [coming, going] = from_fn(|way| before[way]..cells[way]);
                messages.push(Messages { rank, coming, going });
            }
        }
        // A search then meets faces before edges and corners.
        coming.sort_unstable_by_key(|patch| core::cmp::Reverse(volume(&patch.cells)));
    }

    /// Copies one of the pieces that go from this process's array to the `outbox`. Each comes with the cell that it starts at.
    ///
    /// An array of `extras` has only the cells of the region, and the others are passed over.
    pub fn pack(
        &self,
        map: &Decomposition,
        (piece, extras): (usize, bool),
        (array, own): (&Array<'_>, isize),
        (outbox, first): (&Array<'_>, usize),
    ) {
        let Copied { cells, start } = &self.going[piece];
        let copy = |block: &Block| {
            let width = block[2].len();
            for at in (0..volume(block) / width).map(|number| row(block, number)) {
                let [cell, step, _] =
                    if extras { map.region.find(at) } else { [map.offset(at), map.strides[2], 0] };
                let to = outbox.line((first + start) as isize + offset(cells, at), width);
                to.copy_from(&array.every(step, own + cell, width));
            }
        };
        if extras { map.region.pieces(cells, [0; 3], copy) } else { copy(cells) }
    }

    /// Each message, with its rank and its cells in the inbox or the outbox. Those with any cell of `urgent` are the first to be waited for.
    pub fn messages(&self, urgent: &Block) -> impl Iterator<Item = (Way, usize, Range<usize>)> {
        self.messages.iter().flat_map(move |Messages { rank, coming, going }| {
            let mut pieces = self.coming.iter().filter(|patch| coming.contains(&patch.start));
            let urgent = pieces.any(|patch| meet(&patch.cells, urgent).is_some());
            [(Way::In { urgent }, *rank, coming.clone()), (Way::Out, *rank, going.clone())]
        })
    }
}
