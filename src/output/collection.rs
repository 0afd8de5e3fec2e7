//! The `.pvd` file that lists the images of a series, with their times.

use super::ErrorKind;
use super::image::document;
use super::replace::{Draft, Writers};
use super::stream::write_at;
use crate::watch::is_near;
use alloc::string::{String, ToString};
use alloc::{format, vec, vec::Vec};
use quick_xml::events::{BytesStart, Event};
use std::collections::{HashMap, HashSet};
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

const END: &str = "\n  </Collection>\n</VTKFile>\n";
/// A list of so many entries has blanks after them, and the next is written over those. A shorter one is written anew each time.
const LONG: usize = 200;
/// The bytes that a disk writes whole or not at all.
const SECTOR: u64 = 512;

#[derive(Clone)]
struct Entry {
    time: f64,
    file: String,
    /// Its element, with whatever else another program has put there.
    line: String,
}

impl Entry {
    fn read(tag: &BytesStart<'_>) -> Option<Self> {
        let value = |name| {
            let raw = tag.try_get_attribute(name).ok()??.value;
            quick_xml::escape::unescape(&raw).ok().map(String::from)
        };
        let time = value("timestep")?.trim().parse().ok()?;
        Some(Self { time, file: value("file")?, line: format!("\n    <{}/>", &**tag) })
    }

    fn new(time: f64, file: &str) -> Self {
        let attributes = [("timestep", &*time.to_string()), ("file", file)];
        let tag = BytesStart::new("DataSet").with_attributes(attributes);
        Self { time, file: file.into(), line: format!("\n    <{}/>", &*tag) }
    }
}

pub struct Collection {
    path: PathBuf,
    /// What the names of its own images start with.
    stem: String,
    entries: Vec<Entry>,
    /// For each image that it has ever listed, whether it still does. It writes over no other file.
    listed: HashMap<String, bool>,
    /// How many of its entries have been added by this value.
    added: usize,
    /// Where the file's blanks start, and its length, as this value has left it.
    blanks: Option<[u64; 2]>,
}

fn read(text: &[u8]) -> Option<Vec<Entry>> {
    let (mut reader, mut entries) = (quick_xml::Reader::from_reader(text), None::<Vec<_>>);
    loop {
        match reader.read_event().ok()? {
            Event::Eof => return entries,
            Event::Start(tag) | Event::Empty(tag) => match tag.name().as_ref() {
                "Collection" => _ = entries.get_or_insert_default(),
                "DataSet" => entries.as_mut()?.push(Entry::read(&tag)?),
                _ => {}
            },
            _ => {}
        }
    }
}

impl Collection {
    /// The one at this path, or an empty one.
    pub fn open(path: &Path) -> Result<Self, ErrorKind> {
        let name = path
            .file_name()
            .and_then(|name| name.to_str())
            .filter(|name| super::series::is_text(name));
        let name = name.ok_or_else(|| {
            ErrorKind::Shape("the name of a series must be text with no control character".into())
        })?;
        let entries = match fs::read(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
            text => read(&text?).ok_or(ErrorKind::Foreign)?,
        };
        let listed = entries.iter().map(|entry| (entry.file.clone(), true)).collect();
        let stem = name.strip_suffix(".pvd").unwrap_or(name).into();
        Ok(Self { path: path.into(), stem, entries, listed, added: 0, blanks: None })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The name of its image with a number, for a kind of file.
    pub fn name(&self, number: u64, extension: &str) -> String {
        format!("{}-{number:05}.{extension}", self.stem)
    }

    /// Whether each entry stays if the run has come to `t`, unless all do. Those from `t` onwards go, in the way that the series runs.
    pub fn staying(&self, t: f64) -> Option<Vec<bool>> {
        let (first, last) = (self.entries.first()?.time, self.entries.last()?.time);
        // One frame shows no direction. A run that began before it, and now goes forwards, has replaced it.
        if (self.entries.len(), self.added) == (2, 1)
            && last < first
            && last < t
            && !is_near(last, t)
        {
            return Some(vec![false, true]);
        }
        let is_before =
            |time: f64| !is_near(time, t) && (first == last || (time < t) == (first < last));
        // What this value has added comes after all the rest.
        let doubtful =
            if self.added > 0 { &self.entries[self.entries.len() - 1..] } else { &self.entries };
        let all_stay = doubtful.iter().all(|entry| is_before(entry.time));
        (!all_stay).then(|| self.entries.iter().map(|entry| is_before(entry.time)).collect())
    }

    fn kept<'a>(
        &'a self,
        staying: Option<&'a [bool]>,
    ) -> impl DoubleEndedIterator<Item = &'a Entry> {
        let stays = move |&(k, _): &(usize, _)| staying.is_none_or(|staying| staying[k]);
        self.entries.iter().enumerate().filter(stays).map(|(_, entry)| entry)
    }

    /// The number of the next image: the first after those that stay whose name is free.
    pub fn next(&self, staying: Option<&[bool]>, extension: &str) -> u64 {
        let own = |entry: &Entry| {
            let (number, _) =
                entry.file.strip_prefix(&self.stem)?.strip_prefix('-')?.split_once('.')?;
            number.parse::<u32>().ok().map(u64::from)
        };
        let kept: Option<HashSet<&str>> =
            staying.map(|_| self.kept(staying).map(|entry| &*entry.file).collect());
        let is_free = |&number: &u64| {
            let name = self.name(number, extension);
            match self.listed.get(&name) {
                Some(true) => kept.as_ref().is_some_and(|kept| !kept.contains(&*name)),
                Some(false) => true,
                None => !self.path.with_file_name(name).is_file(),
            }
        };
        let first = self.kept(staying).rev().find_map(own).map_or(0, |last| last + 1);
        (first..).find(is_free).unwrap_or(first)
    }

    /// Takes the entries that do not stay off the list. Their images stay on the disk, until new ones take their names.
    pub fn cut(&mut self, staying: &[bool]) -> Result<(), ErrorKind> {
        let kept = Vec::from_iter(self.kept(Some(staying)).cloned());
        self.blanks = Some(rewrite(&self.path, &kept)?);
        self.listed.values_mut().for_each(|listed| *listed = false);
        self.listed.extend(kept.iter().map(|entry| (entry.file.clone(), true)));
        self.entries = kept;
        self.added = self.added.min(self.entries.len());
        Ok(())
    }

    /// Lists an image that has just been written. If that fails, the list is as it was.
    pub fn add(&mut self, time: f64, file: String) -> Result<(), ErrorKind> {
        self.entries.push(Entry::new(time, &file));
        let appended = self.blanks.take().and_then(|blanks| self.append(blanks));
        let outcome = appended.map_or_else(|| rewrite(&self.path, &self.entries), Ok);
        self.listed.insert(file, outcome.is_ok());
        self.blanks = Some(outcome.inspect_err(|_| _ = self.entries.pop())?);
        self.added += 1;
        Ok(())
    }

    /// Writes the last entry over blanks, within one sector, if the file is as it was left and has room. Returns the blanks that remain.
    fn append(&self, [start, length]: [u64; 2]) -> Option<[u64; 2]> {
        let line = self.entries.last()?.line.as_bytes();
        let size = Some(line.len() as u64).filter(|&size| size <= SECTOR)?;
        let start =
            if start % SECTOR + size > SECTOR { start.next_multiple_of(SECTOR) } else { start };
        if start + size + END.len() as u64 > length {
            return None;
        }
        let (mut file, mut there) =
            (File::options().read(true).write(true).open(&self.path).ok()?, line.to_vec());
        file.seek(SeekFrom::Start(start)).and_then(|_| file.read_exact(&mut there)).ok()?;
        if file.metadata().ok()?.len() != length || there.iter().any(|&byte| byte != b' ') {
            return None;
        }
        let written = write_at(&file, start, line).and_then(|()| file.sync_data());
        written
            .inspect_err(|_| _ = write_at(&file, start, &there))
            .ok()
            .map(|()| [start + size, length])
    }
}

/// Replaces the list, and returns where its blanks start, and its length.
fn rewrite(path: &Path, entries: &[Entry]) -> Result<[u64; 2], ErrorKind> {
    let mut text = document()?.into_inner();
    text.extend(b"\n<VTKFile type=\"Collection\" version=\"1.0\">\n  <Collection>");
    entries.iter().for_each(|entry| text.extend(entry.line.as_bytes()));
    let start = text.len();
    text.resize(start + if entries.len() < LONG { 0 } else { start / 4 }, b' ');
    text.extend(END.as_bytes());
    let (draft, length) = (Draft::new(path), text.len() as u64);
    let write =
        || Ok(draft.open(length).and_then(|file| write_at(&file, 0, &text).map(|()| file))?);
    Writers(None).draft(&draft, write, || Ok(draft.publish()?)).map(|()| [start as u64, length])
}
