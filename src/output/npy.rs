//! A state as a NumPy array.

use super::content::Content;
use super::replace::Draft;
use super::stream::{places, write, write_at};
use super::{Error, ErrorKind, Writer};
use crate::state::Vector;
use alloc::{format, vec, vec::Vec};
use npyz::{DType, WriteOptions, WriterBuilder};
use std::fs::File;
use std::io;
use std::path::Path;

/// An item that is never written. It stands for one of any type, so that a header can name any.
struct Unwritten;

impl npyz::Serialize for Unwritten {
    type TypeWriter = Self;

    fn writer(_: &DType) -> Result<Self, npyz::DTypeError> {
        Ok(Self)
    }
}

impl npyz::TypeWrite for Unwritten {
    type Value = Self;

    fn write_one<W: io::Write>(&self, _: W, _: &Self) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

/// The header of an array of this shape, whose items NumPy calls `kind`.
fn header(kind: &str, shape: &[u64]) -> io::Result<Vec<u8>> {
    let kind = kind.parse().map_err(io::Error::other)?;
    let mut header = Vec::new();
    // The writer starts with the header. The numbers go past it, as each process has its own places for them.
    drop(
        WriteOptions::<Unwritten>::new()
            .dtype(DType::Plain(kind))
            .shape(shape)
            .writer(&mut header)
            .begin_nd()?,
    );
    Ok(header)
}

impl<V: Vector + ?Sized, C: Content<V>> Writer<V, C> {
    /// Writes a state as a `.npy` file. With MPI it is collective.
    ///
    /// The array has the grid's axes, and then one for the numbers of a cell if it has several. For [`Fields`](crate::Fields),
    /// that axis comes first. A state that lies on no grid is a line, and the extra fields of a region are left out.
    ///
    /// # Errors
    ///
    /// If the file cannot be written, or `x` is not a state of the run. An older file then stays.
    pub fn npy(&self, path: impl AsRef<Path>, x: &V) -> Result<(), Error> {
        self.write_npy(path.as_ref(), x, false)
    }

    /// Writes a file as [`npy`](Self::npy) does, with each pair of numbers as one `complex128`, or `complex64` for `f32`.
    ///
    /// # Errors
    ///
    /// As for [`npy`](Self::npy), and if a cell's numbers do not make pairs.
    pub fn npy_complex(&self, path: impl AsRef<Path>, x: &V) -> Result<(), Error> {
        self.write_npy(path.as_ref(), x, true)
    }

    fn write_npy(&self, path: &Path, x: &V, complex: bool) -> Result<(), Error> {
        let draft = Draft::new(path);
        let outcome = self.writers.draft(
            &draft,
            || self.write_array(&draft, x, complex),
            || Ok(draft.publish()?),
        );
        outcome.map_err(|kind| kind.at(path))
    }

    fn write_array(&self, draft: &Draft, x: &V, complex: bool) -> Result<File, ErrorKind> {
        let (size, parts) = (self.check(x)?, self.grid.parts);
        let (letter, each) = if complex { ('c', 2) } else { ('f', 1) };
        if !parts.is_multiple_of(each) {
            return Err(ErrorKind::Shape(format!(
                "a complex number takes two real ones, but a cell has {parts} side by side"
            )));
        }
        let several = |count: usize| Some(count).filter(|&count| count != 1);
        let shape =
            several(self.arrays).into_iter().chain(self.shape()).chain(several(parts / each));
        let shape = Vec::from_iter(shape.map(|length| length as u64));
        let header = header(&format!("<{letter}{}", each * size), &shape)?;
        let file = draft
            .open(header.len() as u64 + shape.iter().product::<u64>() * (each * size) as u64)?;
        write_at(&file, 0, &header)?;
        let arrays = vec![self.grid.clone(); self.arrays];
        write(&file, (header.len() as u64, size), places(&arrays).zip(self.numbers(x)))?;
        Ok(file)
    }
}
