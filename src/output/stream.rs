//! A process's numbers, on their way to and from their places in a file.

use crate::scalar::{Element, Real, Time};
use crate::state::Vector;
use crate::traversal::section::Section;
use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

/// The numbers that a file can hold: `f32` and `f64`.
#[diagnostic::on_unimplemented(message = "a file holds `f32` or `f64`, and not `{Self}`")]
pub trait Number:
    Real + Bits + npyz::AutoSerialize + serde::Serialize + serde::de::DeserializeOwned
{
}

impl Number for f32 {}
impl Number for f64 {}

pub trait Bits {
    fn bits(self) -> u64;
    fn of_bits(bits: u64) -> Self;
}

impl Bits for f32 {
    fn bits(self) -> u64 {
        self.to_bits().into()
    }
    fn of_bits(bits: u64) -> Self {
        Self::from_bits(bits as u32)
    }
}

impl Bits for f64 {
    fn bits(self) -> u64 {
        self.to_bits()
    }
    fn of_bits(bits: u64) -> Self {
        Self::from_bits(bits)
    }
}

const BUFFER: usize = 1 << 16;

/// The real numbers of a vector, in order.
pub fn numbers<W: Time, V: Vector<Element: Element<W>> + ?Sized>(
    x: &V,
) -> impl Iterator<Item = W::Real> {
    x.components().flat_map(|cell| (0..<V::Element as Element<W>>::PARTS).map(|k| cell.part(k)))
}

/// The place among all the numbers of some sections of each that this process has.
pub fn places(sections: &[Section]) -> impl Iterator<Item = u64> {
    let starts = sections
        .iter()
        .scan(0, |all, section| Some(core::mem::replace(all, *all + section.numbers()[1])));
    sections.iter().zip(starts).flat_map(|(section, start)| {
        let row = section.own[2].len() * section.parts;
        let firsts = (0..section.numbers()[0])
            .step_by(row.max(1))
            .map(move |k| (start + section.place(k)) as u64);
        firsts.flat_map(move |first| first..first + row as u64)
    })
}

/// What a word at a place adds to a checksum. A sum can be taken in any order, by any number of processes.
///
/// The mixing is that of SplitMix64, so a change to one word always shows.
pub fn checksum(place: u64, word: u64) -> u64 {
    let mixed = word.wrapping_add(place.wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15));
    let mixed = (mixed ^ mixed >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    mixed ^ mixed >> 31
}

/// Opens a file of this length for writing, and keeps what other processes may have written to it.
pub fn shared(path: &Path, length: u64) -> io::Result<File> {
    let file = File::options().write(true).create(true).truncate(false).open(path)?;
    file.set_len(length).map(|()| file)
}

/// Where a file is written before it replaces the one at `path`.
pub fn partial(path: &Path) -> PathBuf {
    let mut name = path.as_os_str().to_os_string();
    name.push(".partial");
    name.into()
}

pub fn write_at(mut file: &File, start: u64, bytes: &[u8]) -> io::Result<()> {
    file.seek(SeekFrom::Start(start))?;
    file.write_all(bytes)
}

/// Writes numbers to their places in an array that has this `start`, least byte first. Returns their checksum.
pub fn write<N: Number>(
    file: &File,
    start: u64,
    numbers: impl Iterator<Item = (u64, N)>,
) -> io::Result<u64> {
    let (mut file, mut next, mut sum) = (BufWriter::with_capacity(BUFFER, file), u64::MAX, 0_u64);
    for (place, number) in numbers {
        if place != next {
            file.seek(SeekFrom::Start(start + place * size_of::<N>() as u64))?;
        }
        file.write_all(&number.bits().to_le_bytes()[..size_of::<N>()])?;
        (next, sum) = (place + 1, sum.wrapping_add(checksum(place, number.bits())));
    }
    file.flush().map(|()| sum)
}

/// Reads those at some places, each with what it adds to the checksum.
pub fn read<N: Number>(
    file: &File,
    start: u64,
    places: impl Iterator<Item = u64>,
) -> impl Iterator<Item = io::Result<(N, u64)>> {
    let (mut file, mut next) = (BufReader::with_capacity(BUFFER, file), None);
    places.map(move |place| {
        match next.replace(place + 1) {
            None => _ = file.seek(SeekFrom::Start(start + place * size_of::<N>() as u64))?,
            Some(next) if next != place => {
                file.seek_relative((place as i64 - next as i64) * size_of::<N>() as i64)?
            }
            Some(_) => {}
        }
        let mut bytes = [0; 8];
        file.read_exact(&mut bytes[..size_of::<N>()])?;
        let bits = u64::from_le_bytes(bytes);
        Ok((N::of_bits(bits), checksum(place, bits)))
    })
}
