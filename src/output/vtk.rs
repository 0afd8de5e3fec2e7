//! A series of states for ParaView: an image file for each, and a collection that lists them with their times.

use super::stream::{partial, places, shared, write, write_at};
use super::{Error, ErrorKind, Writer};
use crate::scalar::{Real, to_f64};
use crate::state::Vector;
use crate::traversal::section::Section;
use alloc::string::{String, ToString};
use alloc::{format, vec::Vec};
use quick_xml::events::{BytesDecl, BytesStart, Event};
use std::path::{Path, PathBuf};
use std::{fs, io};

const END: &[u8] = b"\n</AppendedData>\n</VTKFile>\n";

/// The files that [`Writer::vtk`] begins.
pub struct Series<V: ?Sized> {
    writer: Writer<V>,
    path: PathBuf,
    names: Vec<String>,
    /// Along x, y and z.
    spacing: [f64; 3],
    /// Those of its images, and whether this value has written any.
    times: Vec<f64>,
    begun: bool,
}

/// The times in a collection that is there already.
fn listed(path: &Path) -> Result<Vec<f64>, ErrorKind> {
    let text = match fs::read(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
        text => text?,
    };
    let (mut reader, mut times, mut is_collection) =
        (quick_xml::Reader::from_reader(&text[..]), Vec::new(), false);
    loop {
        match reader.read_event().map_err(|_| ErrorKind::Foreign)? {
            Event::Eof => return if is_collection { Ok(times) } else { Err(ErrorKind::Foreign) },
            Event::Start(tag) if tag.name().as_ref() == "Collection" => is_collection = true,
            Event::Empty(tag) => {
                let time = tag.try_get_attribute("timestep").ok().flatten();
                times
                    .push(time.and_then(|time| time.value.parse().ok()).ok_or(ErrorKind::Foreign)?);
            }
            _ => {}
        }
    }
}

fn document() -> io::Result<quick_xml::Writer<Vec<u8>>> {
    let mut xml = quick_xml::Writer::new_with_indent(Vec::new(), ' ', 2);
    xml.write_event(Event::Decl(BytesDecl::new("1.0", None, None))).map(|()| xml)
}

impl<V: Vector + ?Sized> Writer<V> {
    /// Begins a series that ParaView opens as `path`, which should end in `.pvd`. It takes a name for each number of a cell.
    ///
    /// Each state goes to a `.vti` file beside that. The grid's last axis is x. If the series is there already, it goes on from
    /// the first time that is written, so a run that resumes from a checkpoint keeps its earlier states.
    ///
    /// # Errors
    ///
    /// If the names are too few or too many, or another kind of file has that path.
    pub fn vtk(
        &self,
        path: impl AsRef<Path>,
        names: impl IntoIterator<Item = impl Into<String>>,
    ) -> Result<Series<V>, Error> {
        let (path, names) = (path.as_ref(), Vec::from_iter(names.into_iter().map(Into::into)));
        let fields: usize = self.grid.iter().map(|grid| grid.parts).sum();
        if names.len() != fields {
            return Err(ErrorKind::Shape(format!(
                "a cell has {fields} numbers, but {} were named",
                names.len()
            ))
            .at(path));
        }
        let times = listed(path).map_err(|kind| kind.at(path))?;
        Ok(Series {
            writer: self.clone(),
            path: path.into(),
            names,
            spacing: [1.0; 3],
            times,
            begun: false,
        })
    }
}

impl<V: Vector + ?Sized> Series<V> {
    /// Gives the width of a cell along each of the grid's axes, which is otherwise 1.
    #[must_use]
    pub fn spacing(mut self, widths: impl IntoIterator<Item = f64>) -> Self {
        self.spacing[..self.writer.axes.len()]
            .iter_mut()
            .rev()
            .zip(widths)
            .for_each(|(own, width)| *own = width);
        self
    }

    /// Adds the state at a time. With MPI, every rank must add its own.
    ///
    /// # Errors
    ///
    /// If a file cannot be written, or `x` is not a state of the run. The series then does not list it.
    pub fn write(&mut self, t: impl Real, x: &V) -> Result<(), Error> {
        let t = to_f64(t);
        if !self.begun {
            self.times.truncate(self.times.iter().take_while(|&&time| time < t).count());
        }
        let image = self.path.with_file_name(self.image_name(self.times.len()));
        self.write_image(&image, x).map_err(|kind| kind.at(&image))?;
        self.times.push(t);
        self.begun = true;
        // The process that has the first cell keeps the list.
        match places(&self.writer.grid).next() {
            Some(0) => self.write_list().map_err(|error| ErrorKind::from(error).at(&self.path)),
            _ => Ok(()),
        }
    }

    fn image_name(&self, number: usize) -> String {
        format!("{}-{number:05}.vti", self.path.file_stem().unwrap_or_default().to_string_lossy())
    }

    fn write_list(&self) -> io::Result<()> {
        let mut xml = document()?;
        let root = xml
            .create_element("VTKFile")
            .with_attributes([("type", "Collection"), ("version", "1.0")]);
        root.write_inner_content(|xml| {
            let list = xml.create_element("Collection").write_inner_content(|xml| {
                self.times.iter().enumerate().try_for_each(|(number, time)| {
                    let (time, file) = (time.to_string(), self.image_name(number));
                    xml.create_element("DataSet")
                        .with_attributes([("timestep", &*time), ("file", &*file)])
                        .write_empty()
                        .map(drop)
                })
            });
            list.map(drop)
        })?;
        fs::write(partial(&self.path), xml.into_inner())?;
        fs::rename(partial(&self.path), &self.path)
    }

    /// All of an image before its arrays, whose numbers have a `size`, and `each` of which takes so many bytes.
    fn header(&self, shape: [usize; 3], size: usize, each: u64) -> io::Result<Vec<u8>> {
        let lengths = self.writer.axes.iter().rev().map(|&axis| shape[axis]).chain([0; 2]).take(3);
        let extent = Vec::from_iter(lengths.map(|length| format!("0 {length}"))).join(" ");
        let (spacing, number) =
            (self.spacing.map(|width| width.to_string()).join(" "), format!("Float{}", 8 * size));
        let file = [
            ("type", "ImageData"),
            ("version", "1.0"),
            ("byte_order", "LittleEndian"),
            ("header_type", "UInt64"),
        ];
        let tags: [(&str, &[(&str, &str)]); 4] = [
            ("VTKFile", &file),
            ("ImageData", &[("WholeExtent", &extent), ("Origin", "0 0 0"), ("Spacing", &spacing)]),
            ("Piece", &[("Extent", &extent)]),
            ("CellData", &[]),
        ];
        let (mut xml, tags) = (
            document()?,
            tags.map(|(name, attributes)| {
                BytesStart::new(name).with_attributes(attributes.iter().copied())
            }),
        );
        tags.iter().try_for_each(|tag| xml.write_event(Event::Start(tag.borrow())))?;
        for (name, offset) in self.names.iter().zip((0..).map(|k| (k * each).to_string())) {
            let attributes =
                [("type", &*number), ("Name", name), ("format", "appended"), ("offset", &offset)];
            xml.create_element("DataArray").with_attributes(attributes).write_empty()?;
        }
        tags[1..].iter().rev().try_for_each(|tag| xml.write_event(Event::End(tag.to_end())))?;
        xml.write_event(Event::Start(
            BytesStart::new("AppendedData").with_attributes([("encoding", "raw")]),
        ))?;
        Ok([&xml.into_inner()[..], b"\n_"].concat())
    }

    fn write_image(&self, path: &Path, x: &V) -> Result<(), ErrorKind> {
        let size = self.writer.check(x)?;
        let Some(grid) = self.writer.grid.first() else { return Ok(()) };
        let cells = [Section { parts: 1, ..grid.clone() }];
        // Each array starts with its length.
        let bytes = (cells[0].numbers()[1] * size) as u64;
        let header = self.header(grid.shape, size, 8 + bytes)?;
        let start = |field: usize| header.len() as u64 + field as u64 * (8 + bytes);
        let file = shared(path, start(self.names.len()) + END.len() as u64)?;
        write_at(&file, 0, &header)?;
        for field in 0..self.names.len() {
            write_at(&file, start(field), &bytes.to_le_bytes())?;
            let first = field / grid.parts * grid.numbers()[0] + field % grid.parts;
            write(
                &file,
                (start(field) + 8, size),
                places(&cells).zip((self.writer.numbers)(x).skip(first).step_by(grid.parts)),
            )?;
        }
        Ok(write_at(&file, start(self.names.len()), END)?)
    }
}
