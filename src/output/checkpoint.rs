//! A whole run in one file.
//!
//! | Bytes | Hold |
//! |---|---|
//! | 8 | `DSPLITCP` |
//! | 4 words of 8 | the version; the length of the header; its checksum; that of the state |
//! | the header | a [`Contents`], a `Restart`, the traces and an [`SavedMemory`], in the format of `postcard` |
//! | the rest | the numbers of the whole state, section by section, then the solution of each global operation, and then any remainder, laid out as the state is |
//!
//! Words and numbers have their least byte first. A change to any of this, or to what a `Restart` holds, needs a new version.
//! Version 1 has no addendum and no remainder.

use super::replace::Draft;
use super::stream::{checksum, from_bits, numbers, places, read, size, to_bits, write, write_at};
use super::writer::sections;
use super::{Error, ErrorKind};
use crate::form::Form;
use crate::integrator::{Integrator, mistakes::Runs};
use crate::progress::remainder::{Remainder, Turn};
use crate::progress::{Change, Progress, Restart};
use crate::scalar::{Time, convert, from_f64, is_finite, to_f64};
use crate::state::{State, cells};
use crate::traversal::memory::{self, Piece};
use crate::traversal::section::{Section, Solved};
use crate::traversal::tiled::trace::Saved;
use crate::traversal::{RealOf, System, any_rank};
use alloc::string::{String, ToString};
use alloc::{format, vec, vec::Vec};
use core::cell::RefCell;
use core::fmt::Display;
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

const MARK: [u8; 8] = *b"DSPLITCP";
const VERSION: u64 = 2;
const PREFIX: usize = 40;

type Field<F> = <<F as Form>::Weight as Time>::Real;

/// What must be the same in a run that reads it.
#[derive(PartialEq, Serialize, Deserialize)]
struct Contents {
    /// The bytes of the time, and of a number of the state.
    sizes: [u8; 2],
    axes: Vec<usize>,
    /// The shape of each section, and the numbers in its cells.
    sections: Vec<([usize; 3], usize)>,
    /// The numbers of the receivers, and the totals, in each trace.
    traces: Vec<[usize; 2]>,
}

/// The rest of a run's memory.
#[derive(Serialize, Deserialize)]
struct SavedMemory<T> {
    /// Where each box of a region with extra fields starts.
    corners: Vec<[usize; 3]>,
    parts: Vec<Restart<T>>,
    /// If there is a remainder: the turn that it waits for, if any.
    remainder: Option<Option<Turn<T>>>,
}

fn corners(sections: &[Section]) -> Vec<[usize; 3]> {
    sections.iter().filter_map(|section| section.extra).collect()
}

/// Calls `each` with the solution of every global operation.
fn solutions(f: &mut impl System, mut each: impl FnMut(&mut dyn Solved)) {
    f.memory(&mut |piece| {
        if let Piece::Solution(solution) = piece {
            each(solution)
        }
    });
}

impl Contents {
    /// The contents of a run, once its set-up has been checked. It is collective.
    fn of<F: System<Error: Display>>(
        f: &mut F,
        x: &F::Vector,
    ) -> Result<(Self, Vec<Section>), ErrorKind> {
        f.check(x, Ok(())).map_err(|kind| ErrorKind::Run(kind.to_string()))?;
        let ((axes, mut own), mut traces) = (sections(f, x), Vec::new());
        f.memory(&mut |piece| match piece {
            Piece::Solution(solution) => own.push(solution.section()),
            Piece::Trace(trace) => traces.push(trace.widths()),
            Piece::Part(..) => {}
        });
        let sections = own.iter().map(|section| (section.shape, section.parts)).collect();
        let sizes = [size::<RealOf<F>>()? as u8, size::<Field<F>>()? as u8];
        Ok((Self { sizes, axes: axes.into(), sections, traces }, own))
    }

    fn describe(&self) -> String {
        let section = |(shape, parts): &([usize; 3], usize)| {
            format!(
                "{:?} cells of {parts}",
                Vec::from_iter(self.axes.iter().filter_map(|&axis| shape.get(axis)))
            )
        };
        let ([time, number], sections) = (
            self.sizes.map(|bytes| 8 * usize::from(bytes)),
            Vec::from_iter(self.sections.iter().map(section)),
        );
        let [receivers, totals] = [0, 1]
            .map(|k| self.traces.iter().fold(0_usize, |all, widths| all.saturating_add(widths[k])));
        format!(
            "{} f{number}, an f{time} clock, {receivers} numbers of receivers and {totals} totals",
            sections.join(" and ")
        )
    }
}

fn digest(bytes: &[u8]) -> u64 {
    (0..).zip(bytes).fold(0, |sum, (place, &byte)| sum.wrapping_add(checksum(place, byte.into())))
}

/// This process's outcome, unless another has failed.
fn together<O>(
    f: &mut impl System,
    outcome: Result<O, impl Into<ErrorKind>>,
) -> Result<O, ErrorKind> {
    let failed = any_rank(f, outcome.is_err());
    outcome
        .map_err(Into::into)
        .and_then(|value| if failed { Err(ErrorKind::Elsewhere) } else { Ok(value) })
}

/// The sum of all processes' checksums, and whether this is the first of them.
fn summed(f: &mut impl System, own: u64) -> (u64, bool) {
    let mut halves = [own & 0xFFFF_FFFF, own >> 32].map(|half| half as i64);
    let first = f.partition().is_none_or(|ranks| ranks.sum(&mut halves));
    ((halves[0] as u64).wrapping_add((halves[1] as u64) << 32), first)
}

/// Where the file ends, if the state has this `start`.
fn end<N>(start: u64, sections: &[Section]) -> u64 {
    start
        + sections.iter().map(|section| (section.numbers()[1] * size_of::<N>()) as u64).sum::<u64>()
}

fn save<F: System<Error: Display>>(
    f: &mut F,
    x: &F::Vector,
    progress: &Progress<RealOf<F>>,
    path: &Path,
) -> Result<(), ErrorKind>
where
    RealOf<F>: Serialize + DeserializeOwned,
{
    let (contents, mut sections) = Contents::of(f, x)?;
    let (mut traces, mut parts, mut finite) =
        (Vec::new(), Vec::new(), cells::all_finite::<F::Weight, _>(x));
    f.memory(&mut |piece| match piece {
        Piece::Part(part, _) => parts.push(part.save()),
        Piece::Trace(trace) => traces.push(trace.save()),
        Piece::Solution(solution) => {
            finite &= (0..solution.section().numbers()[0]).all(|k| is_finite(solution.get(k)))
        }
    });
    if any_rank(f, progress.is_lost() || !finite) {
        return Err(ErrorKind::Run(
            "the state is lost or not finite, so the last checkpoint stays".into(),
        ));
    }
    let remainder = progress.remainder().filter(|remainder| remainder.held);
    let remainder = if any_rank(f, remainder.is_none()) { None } else { remainder };
    let saved_memory = SavedMemory {
        corners: corners(&sections),
        parts,
        remainder: remainder.map(|remainder| remainder.pending),
    };
    sections.extend(remainder.map(|_| super::writer::sections(f, x).1).unwrap_or_default());
    let header = together(
        f,
        postcard::to_allocvec(&(contents, progress.save(), traces, saved_memory))
            .map_err(io::Error::other),
    )?;
    // The first process's header counts, as another may have taken its trace.
    let first = summed(f, 0).1;
    let start = summed(f, if first { (PREFIX + header.len()) as u64 } else { 0 }).0;
    let draft = Draft::new(path);
    let mut whole = || {
        let own = draft.open(end::<Field<F>>(start, &sections)).and_then(|file| {
            let (array, mut places) = ((start, size_of::<Field<F>>()), places(&sections));
            let mut put = |numbers: &mut dyn Iterator<Item = u64>| {
                write(&file, array, numbers.zip(&mut places).map(|(bits, place)| (place, bits)))
            };
            let mut sum = put(&mut numbers::<F::Weight, _>(x));
            solutions(f, |solution| {
                let count = solution.section().numbers()[0];
                if let Ok(before) = sum {
                    let mut own =
                        (0..count).map(|k| to_bits::<Field<F>>(from_f64(solution.get(k))));
                    sum = put(&mut own).map(|own| own.wrapping_add(before));
                }
            });
            let held = remainder.map_or(&[][..], |remainder| &remainder.numbers);
            let sum = sum?.wrapping_add(put(&mut held
                .iter()
                .map(|&number| to_bits::<Field<F>>(convert(number))))?);
            file.sync_all().map(|()| (file, sum))
        });
        let (file, own) = together(f, own)?;
        let words =
            [VERSION, header.len() as u64, digest(&header), summed(f, own).0].map(u64::to_le_bytes);
        let finish = || {
            write_at(&file, 0, &[&MARK[..], words.as_flattened(), &header].concat())
                .and_then(|()| file.sync_all())
                .and_then(|()| draft.publish())
        };
        together(f, if first { finish() } else { Ok(()) })
    };
    whole().inspect_err(|_| _ = first.then(|| draft.discard()))
}

/// A checkpoint whose header has been found sound.
struct Opened<T> {
    file: File,
    start: u64,
    checksum: u64,
    restart: Restart<T>,
    traces: Vec<Saved>,
    saved_memory: Option<SavedMemory<T>>,
}

fn open<T: DeserializeOwned, N>(
    path: &Path,
    wanted: &Contents,
    (sections, state): (&mut Vec<Section>, Vec<Section>),
) -> Result<Opened<T>, ErrorKind> {
    let (mut file, mut prefix) = (File::open(path)?, Vec::new());
    file.by_ref().take(PREFIX as u64).read_to_end(&mut prefix)?;
    if !prefix.iter().zip(MARK).all(|(&byte, mark)| byte == mark) {
        return Err(ErrorKind::Foreign);
    }
    let &[_, version, length, own, checksum] = prefix.as_chunks().0 else {
        return Err(ErrorKind::CutShort);
    };
    let [version, length, own, checksum] = [version, length, own, checksum].map(u64::from_le_bytes);
    let (size, start) = (file.metadata()?.len(), length.saturating_add(PREFIX as u64));
    if !(1..=VERSION).contains(&version) {
        return Err(u32::try_from(version)
            .ok()
            .filter(|&version| version > 0)
            .map_or(ErrorKind::Corrupt, ErrorKind::Newer));
    } else if start > size {
        return Err(ErrorKind::CutShort);
    }
    let mut header = vec![0; length as usize];
    file.read_exact(&mut header)?;
    let sound = Some(&header).filter(|header| digest(header) == own);
    let (contents, rest): (Contents, _) = sound
        .and_then(|header| postcard::take_from_bytes(header).ok())
        .ok_or(ErrorKind::Corrupt)?;
    if contents != *wanted {
        return Err(ErrorKind::Shape(format!(
            "this checkpoint has {}, but the run has {}",
            contents.describe(),
            wanted.describe()
        )));
    }
    let ((restart, traces), rest): ((_, Vec<Saved>), _) =
        postcard::take_from_bytes(rest).map_err(|_| ErrorKind::Corrupt)?;
    let saved_memory: Option<SavedMemory<T>> = (version > 1)
        .then(|| postcard::from_bytes(rest))
        .transpose()
        .map_err(|_| ErrorKind::Corrupt)?;
    if let Some(saved_memory) = &saved_memory {
        if saved_memory.corners != corners(sections) {
            let [there, here] = [&saved_memory.corners, &corners(sections)].map(|corners| {
                Vec::from_iter(
                    corners
                        .iter()
                        .map(|corner| Vec::from_iter(wanted.axes.iter().map(|&axis| corner[axis]))),
                )
            });
            return Err(ErrorKind::Shape(format!(
                "the boxes of this checkpoint's region start at {there:?}, but those of the run at {here:?}"
            )));
        }
        sections.extend(state.into_iter().filter(|_| saved_memory.remainder.is_some()));
    }
    let fits = |((times, cells, totals, _), widths): (&Saved, &[usize; 2])| {
        [cells.len(), totals.len()] == widths.map(|width| width * times.len())
    };
    match size.cmp(&end::<N>(start, sections)) {
        core::cmp::Ordering::Less => Err(ErrorKind::CutShort),
        core::cmp::Ordering::Equal
            if traces.len() == wanted.traces.len()
                && traces.iter().zip(&wanted.traces).all(fits) =>
        {
            Ok(Opened { file, start, checksum, restart, traces, saved_memory })
        }
        _ => Err(ErrorKind::Corrupt),
    }
}

fn load<F: System<Error: Display>>(
    f: &mut F,
    x: &mut F::Vector,
    progress: &mut Progress<RealOf<F>>,
    path: &Path,
) -> Result<(), ErrorKind>
where
    RealOf<F>: Serialize + DeserializeOwned,
{
    let ((contents, mut sections), state) = (Contents::of(f, x)?, sections(f, x).1);
    let Opened { file, start, checksum, restart, traces, saved_memory } =
        together(f, open::<_, Field<F>>(path, &contents, (&mut sections, state)))?;
    let (mut parts, pending) = saved_memory
        .map_or((Vec::new(), None), |saved_memory| (saved_memory.parts, saved_memory.remainder));
    // The state is read twice, as there is no room to keep the old one until the new one is known to be sound.
    let stored = || read(&file, (start, size_of::<Field<F>>()), places(&sections));
    let own = together(
        f,
        stored().try_fold(0_u64, |sum, number| number.map(|(_, term)| sum.wrapping_add(term))),
    )?;
    if summed(f, own).0 != checksum {
        return Err(ErrorKind::Corrupt);
    }
    let mut remainder = Remainder::NONE;
    let mut granted = pending.is_none() || remainder.reserve::<F::Weight, _, ()>(x).is_ok();
    solutions(f, |solution| granted &= solution.make_room(None).is_ok());
    together(f, granted.then_some(()).ok_or(io::Error::from(io::ErrorKind::OutOfMemory)))?;
    memory::forget(f, progress, Change::State);
    progress.damaged = true;
    let reading = RefCell::new((stored(), Ok(())));
    let next = || {
        let (numbers, outcome) = &mut *reading.borrow_mut();
        let next = if outcome.is_ok() { numbers.next() } else { None };
        next?
            .map_err(|error| *outcome = Err(error))
            .ok()
            .map(|(bits, _)| from_bits::<Field<F>>(bits))
    };
    cells::change::<F::Weight, _>(x, |_, old| next().unwrap_or(old));
    solutions(f, |solution| {
        for k in 0..solution.section().numbers()[0] {
            solution.set(k, next().map_or(0.0, to_f64));
        }
    });
    remainder.numbers.fill_with(|| next().map_or(num_traits::zero(), convert));
    together(f, reading.into_inner().1)?;
    // A run that is split in another way takes the state, and its parts start afresh.
    let mut count = 0;
    f.memory(&mut |piece| count += usize::from(matches!(piece, Piece::Part(..))));
    let pending = pending.filter(|_| count == parts.len());
    parts.truncate(if count == parts.len() { count } else { 0 });
    let (mut traces, mut parts) = (traces.into_iter(), parts.into_iter());
    f.memory(&mut |piece| match piece {
        Piece::Part(part, _) => parts.next().into_iter().for_each(|saved| part.restore(saved)),
        Piece::Trace(trace) => traces.next().into_iter().for_each(|saved| trace.restore(saved)),
        Piece::Solution(_) => {}
    });
    progress.restore(restart);
    if let Some(pending) = pending {
        progress.remainder =
            Remainder { steps: Some(progress.stats.steps), pending, held: true, ..remainder };
    }
    Ok(())
}

impl<S: Runs<Given, System = F>, Given, F: System<Error: Display>, X: State<F::Vector>, P>
    Integrator<S, Given, X, P>
where
    RealOf<F>: Serialize + DeserializeOwned,
{
    /// Writes the state and all that the run remembers to one file: the clock, the controller, the counters, the trace, any
    /// operation's solution, and the same for each part. With MPI it is collective.
    ///
    /// An older file is replaced only when the new one is complete. The input and the coefficients are yours to set again, before you read it.
    ///
    /// # Errors
    ///
    /// If the file cannot be written, or the state is lost or not finite. The older file then stays.
    pub fn write_checkpoint(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        let (f, x, progress) = self.contents();
        save(f, x.vector(), progress, path.as_ref()).map_err(|kind| kind.at(path.as_ref()))
    }

    /// Goes on from a checkpoint, bit for bit, on any number of threads or ranks. With MPI it is collective.
    ///
    /// Make the run as it was first made, with any state of the right shape. Later releases read what this one writes.
    ///
    /// # Errors
    ///
    /// If the file is missing, cut short, corrupt, or of another shape. The run is then as it was.
    pub fn read_checkpoint(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        let (f, x, progress) = self.contents();
        load(f, x.vector_mut(), progress, path.as_ref()).map_err(|kind| kind.at(path.as_ref()))
    }
}
