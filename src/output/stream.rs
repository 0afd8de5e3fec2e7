//! A process's numbers, on their way to and from their places in a file.

use super::ErrorKind;
use crate::scalar::{Element, Real, Time, from_f32, from_f64, is_narrow, to_f32, to_f64};
use crate::state::Vector;
use crate::traversal::section::Section;
use alloc::format;
use core::any::{TypeId, type_name};
use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, SeekFrom, Write};

/// The bytes of a number, if it is one that a file can hold.
pub fn size<N: Real>() -> Result<usize, ErrorKind> {
    match [TypeId::of::<f32>(), TypeId::of::<f64>()].contains(&TypeId::of::<N>()) {
        true => Ok(size_of::<N>()),
        false => Err(ErrorKind::Shape(format!(
            "a file holds `f32` or `f64`, and not `{}`",
            type_name::<N>()
        ))),
    }
}

pub fn from_bits<N: Real>(bits: u64) -> N {
    if is_narrow::<N>() {
        from_f32(f32::from_bits(bits as u32))
    } else {
        from_f64(f64::from_bits(bits))
    }
}

pub fn to_bits<N: Real>(x: N) -> u64 {
    if is_narrow::<N>() { to_f32(x).to_bits().into() } else { to_f64(x).to_bits() }
}

const BUFFER: usize = 1 << 16;

/// The bits of the real numbers of a vector, in order.
pub fn numbers<W: Time, V: Vector<Element: Element<W>> + ?Sized>(
    x: &V,
) -> impl Iterator<Item = u64> {
    x.components()
        .flat_map(|cell| (0..<V::Element as Element<W>>::PARTS).map(|k| cell.part(k)))
        .map(to_bits)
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

pub fn write_at(mut file: &File, start: u64, bytes: &[u8]) -> io::Result<()> {
    file.seek(SeekFrom::Start(start))?;
    file.write_all(bytes)
}

/// Writes numbers of a `size` to their places in an array that has this `start`, least byte first. Returns their checksum.
pub fn write(
    file: &File,
    (start, size): (u64, usize),
    numbers: impl Iterator<Item = (u64, u64)>,
) -> io::Result<u64> {
    let (mut file, mut next, mut sum) = (BufWriter::with_capacity(BUFFER, file), u64::MAX, 0_u64);
    for (place, bits) in numbers {
        if place != next {
            file.seek(SeekFrom::Start(start + place * size as u64))?;
        }
        file.write_all(&bits.to_le_bytes()[..size])?;
        (next, sum) = (place + 1, sum.wrapping_add(checksum(place, bits)));
    }
    file.flush().map(|()| sum)
}

/// Reads the numbers at some places, each with what it adds to the checksum.
pub fn read(
    file: &File,
    (start, size): (u64, usize),
    places: impl Iterator<Item = u64>,
) -> impl Iterator<Item = io::Result<(u64, u64)>> {
    let (mut file, mut next) = (BufReader::with_capacity(BUFFER, file), None);
    places.map(move |place| {
        match next.replace(place + 1) {
            None => _ = file.seek(SeekFrom::Start(start + place * size as u64))?,
            Some(next) if next != place => {
                file.seek_relative((place as i64 - next as i64) * size as i64)?
            }
            Some(_) => {}
        }
        let mut bytes = [0; 8];
        file.read_exact(&mut bytes[..size])?;
        let bits = u64::from_le_bytes(bytes);
        Ok((bits, checksum(place, bits)))
    })
}
