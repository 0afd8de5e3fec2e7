//! The cells of a region, whose order is that of its extra fields in a state and in a checkpoint.

use crate::support::cases;
use dsplit::Region;

#[test]
fn each_box_adds_the_cells_that_no_earlier_one_has() {
    for (seed, mut random) in cases(60) {
        let mut side = || {
            let start = random.usize(..30);
            start..start + random.usize(..9)
        };
        let boxes = Vec::from_iter((0..2 * seed).map(|_| [side(), side()]));
        let first = |[i, j]: [usize; 2]| {
            boxes.iter().position(|[rows, columns]| rows.contains(&i) && columns.contains(&j))
        };
        let mut cells = Vec::from_iter(Region::new(boxes.clone()).cells());
        assert!(cells.is_sorted_by_key(|&cell| first(cell)), "seed {seed}");
        cells.sort_unstable();
        let all = (0..40 * 40).map(|k| [k / 40, k % 40]).filter(|&cell| first(cell).is_some());
        assert_eq!(cells, Vec::from_iter(all), "seed {seed}");
    }
}

#[test]
fn very_many_boxes_make_a_region() {
    // Each overlaps the one before it in its row by a cell.
    let boxes = (0..40_000).map(|k| [k / 200..k / 200 + 1, k % 200 * 2..k % 200 * 2 + 3]);
    assert_eq!(Region::new(boxes).len(), 200 * 401);
}
