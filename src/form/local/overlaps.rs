//! Which of many boxes meet a given one, found without a look at each.

use alloc::vec::Vec;
use core::array::from_fn;
use core::ops::Range;

type Block<const D: usize> = [Range<usize>; D];

/// The cells that two boxes share.
pub fn meet<const D: usize>(a: &Block<D>, b: &Block<D>) -> Option<Block<D>> {
    let both = from_fn(|axis| a[axis].start.max(b[axis].start)..a[axis].end.min(b[axis].end));
    Some(both).filter(|both: &Block<D>| both.iter().all(|range| !range.is_empty()))
}

/// A box with its number, and one around all the boxes of its subtree.
struct Node<const D: usize> {
    number: usize,
    own: Block<D>,
    bounds: Block<D>,
}

/// A tree of bounding boxes. The root of any stretch of it is in the middle, and its two halves are the subtrees.
pub struct Overlaps<const D: usize>(Vec<Node<D>>);

impl<const D: usize> Overlaps<D> {
    pub fn new(boxes: &[Block<D>]) -> Self {
        let node = |(number, own): (usize, &Block<D>)| Node {
            number,
            own: own.clone(),
            bounds: own.clone(),
        };
        let mut nodes: Vec<_> = boxes.iter().enumerate().map(node).collect();
        arrange(&mut nodes);
        Self(nodes)
    }

    /// The numbers of the boxes that meet `block`, in order.
    pub fn meeting(&self, block: &Block<D>) -> Vec<usize> {
        let mut found = Vec::new();
        search(&self.0, block, &mut found);
        found.sort_unstable();
        found
    }
}

fn arrange<const D: usize>(nodes: &mut [Node<D>]) {
    let span = |axis: usize, end: fn(&Range<usize>) -> usize| {
        let ends = nodes.iter().map(|node| end(&node.own[axis]));
        ends.clone().min().unwrap_or(0)..ends.max().unwrap_or(0)
    };
    let starts: Block<D> = from_fn(|axis| span(axis, |range| range.start));
    let bounds = from_fn(|axis| starts[axis].start..span(axis, |range| range.end).end);
    let Some(axis) = (0..D).max_by_key(|&axis| starts[axis].len()).filter(|_| nodes.len() > 1)
    else {
        return;
    };
    let (low, root, high) =
        nodes.select_nth_unstable_by_key(nodes.len() / 2, |node| node.own[axis].start);
    root.bounds = bounds;
    arrange(low);
    arrange(high);
}

fn search<const D: usize>(nodes: &[Node<D>], block: &Block<D>, found: &mut Vec<usize>) {
    if let (low, [root, high @ ..]) = nodes.split_at(nodes.len() / 2)
        && meet(&root.bounds, block).is_some()
    {
        found.extend(meet(&root.own, block).map(|_| root.number));
        search(low, block, found);
        search(high, block, found);
    }
}
