//! The place in a state that an error names.

/// A cell and one of its fields, or nowhere.
#[derive(Clone, Copy, Default)]
pub struct Spot {
    index: [usize; 3],
    axes: u8,
    field: u32,
}

impl Spot {
    pub(crate) fn new(cell: &[usize], field: usize) -> Self {
        let index = core::array::from_fn(|axis| cell.get(axis).copied().unwrap_or(0));
        Self { index, axes: cell.len() as u8, field: field as u32 }
    }

    pub(crate) fn get(&self) -> Option<(&[usize], usize)> {
        self.index
            .get(..self.axes.into())
            .filter(|cell| !cell.is_empty())
            .map(|cell| (cell, self.field as usize))
    }
}

/// One failure has other spots on tiles than in a sweep, and is the same failure.
impl PartialEq for Spot {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}
