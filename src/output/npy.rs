//! A state as a NumPy array.

use super::stream::{places, shared, write, write_at};
use super::{Error, ErrorKind, Writer};
use crate::state::Vector;
use alloc::vec::Vec;
use npyz::{DType, WriteOptions, WriterBuilder};
use std::io;
use std::path::Path;

/// That of an array of this shape.
fn header<N: npyz::Serialize>(shape: &[u64]) -> io::Result<Vec<u8>> {
    let kind = if size_of::<N>() == 4 { "<f4" } else { "<f8" }.parse().map_err(io::Error::other)?;
    let mut header = Vec::new();
    // The writer starts with the header. The numbers go past it, as each process has its own places for them.
    drop(
        WriteOptions::<N>::new()
            .dtype(DType::Plain(kind))
            .shape(shape)
            .writer(&mut header)
            .begin_nd()?,
    );
    Ok(header)
}

impl<V: Vector + ?Sized> Writer<V> {
    /// Writes a state as a `.npy` file.
    ///
    /// The array has the grid's axes, and then one for the numbers of a cell if it has several. For [`Fields`](crate::Fields),
    /// that axis comes first. A state that lies on no grid is a line, and the extra fields of a region are left out.
    ///
    /// # Errors
    ///
    /// If the file cannot be written, or `x` is not a state of the run.
    pub fn npy(&self, path: impl AsRef<Path>, x: &V) -> Result<(), Error> {
        self.write_npy(path.as_ref(), x).map_err(|kind| kind.at(path.as_ref()))
    }

    fn write_npy(&self, path: &Path, x: &V) -> Result<(), ErrorKind> {
        let size = self.check(x)?;
        let several = |count: usize| Some(count).filter(|&count| count != 1);
        let cells = self.grid.iter().take(1).flat_map(|grid| {
            self.axes.iter().map(|&axis| grid.shape[axis]).chain(several(grid.parts))
        });
        let shape = Vec::from_iter(
            several(self.grid.len()).into_iter().chain(cells).map(|length| length as u64),
        );
        let header = if size == 4 { header::<f32>(&shape) } else { header::<f64>(&shape) }?;
        let file = shared(path, header.len() as u64 + shape.iter().product::<u64>() * size as u64)?;
        write_at(&file, 0, &header)?;
        write(&file, (header.len() as u64, size), places(&self.grid).zip((self.numbers)(x)))?;
        Ok(())
    }
}
