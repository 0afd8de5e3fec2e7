//! One state as a VTK file: an image of even cells, or a grid whose faces are given.

use super::Writer;
use super::content::Content;
use super::replace::Draft;
use super::stream::{places, write, write_at};
use crate::traversal::section::Section;
use alloc::string::{String, ToString};
use alloc::{format, vec::Vec};
use quick_xml::events::{BytesDecl, BytesStart, Event};
use std::fs::File;
use std::io;

const END: &[u8] = b"\n</AppendedData>\n</VTKFile>\n";

/// Where the cells lie. Each list follows the grid's axes.
pub struct Geometry {
    pub origin: Option<Vec<f64>>,
    pub spacing: Option<Vec<f64>>,
    pub faces: Option<Vec<Vec<f64>>>,
}

impl Geometry {
    pub fn extension(&self) -> &'static str {
        if self.faces.is_some() { "vtr" } else { "vti" }
    }

    /// What is wrong with it, for a grid with so many cells along each axis.
    pub fn check(&self, shape: &[usize]) -> Result<(), String> {
        let counts = [
            ("coordinates of the origin", self.origin.as_ref().map(Vec::len)),
            ("widths", self.spacing.as_ref().map(Vec::len)),
            ("lists of faces", self.faces.as_ref().map(Vec::len)),
        ];
        for (what, count) in counts {
            if let Some(count) = count.filter(|&count| count != shape.len()) {
                return Err(format!(
                    "the grid has {} axes, but {count} {what} were given",
                    shape.len()
                ));
            }
        }
        if self.faces.is_some() && (self.origin.is_some() || self.spacing.is_some()) {
            return Err(
                "the faces say where the cells lie, so give no origin or spacing with them".into(),
            );
        }
        let mut widths = self.spacing.iter().flatten();
        if !widths.all(|width| width.is_normal())
            || !self.origin.iter().flatten().all(|at| at.is_finite())
        {
            return Err("the origin must be finite, and each width finite and not zero".into());
        }
        for (axis, (faces, cells)) in self.faces.iter().flatten().zip(shape).enumerate() {
            if faces.len() != cells + 1 {
                return Err(format!(
                    "axis {axis} has {cells} cells, and so {} faces, but {} were given",
                    cells + 1,
                    faces.len()
                ));
            } else if !faces.is_sorted_by(|a, b| a < b) || !faces.iter().all(|at| at.is_finite()) {
                return Err(format!(
                    "the faces of axis {axis} must be finite, and in increasing order"
                ));
            }
        }
        Ok(())
    }

    /// The faces along x, y and z, if they are given.
    fn coordinates(&self) -> impl Iterator<Item = &[f64]> {
        let given = self.faces.iter().flatten().rev().map(|faces| &faces[..]);
        given.chain([&[0.0][..]; 2]).take(if self.faces.is_some() { 3 } else { 0 })
    }
}

pub fn document() -> io::Result<quick_xml::Writer<Vec<u8>>> {
    let mut xml = quick_xml::Writer::new_with_indent(Vec::new(), ' ', 2);
    xml.write_event(Event::Decl(BytesDecl::new("1.0", None, None))).map(|()| xml)
}

/// Numbers for the grid's axes as those for x, y and z, where any that it lacks has the `usual` one.
fn triple<N: ToString + Copy>(numbers: &[N], usual: N) -> Vec<String> {
    numbers.iter().rev().chain(&[usual; 3]).take(3).map(N::to_string).collect()
}

/// All of a file before its arrays. Those of the fields come first, with numbers of a `size`, and `each` takes so many bytes.
fn header(
    geometry: &Geometry,
    shape: &[usize],
    names: &[String],
    size: usize,
    each: u64,
) -> io::Result<Vec<u8>> {
    let extent = format!("0 {}", triple(shape, 0).join(" 0 "));
    let [origin, spacing] = [(&geometry.origin, 0.0), (&geometry.spacing, 1.0)]
        .map(|(given, usual)| triple(given.as_deref().unwrap_or_default(), usual).join(" "));
    let whole = [("WholeExtent", &*extent), ("Origin", &origin), ("Spacing", &spacing)];
    let (kind, whole) = if geometry.faces.is_some() {
        ("RectilinearGrid", &whole[..1])
    } else {
        ("ImageData", &whole[..])
    };
    let file = [
        ("type", kind),
        ("version", "1.0"),
        ("byte_order", "LittleEndian"),
        ("header_type", "UInt64"),
    ];
    let tags: [(&str, &[(&str, &str)]); 3] =
        [("VTKFile", &file), (kind, whole), ("Piece", &[("Extent", &extent)])];
    let tags = tags.map(|(name, attributes)| {
        BytesStart::new(name).with_attributes(attributes.iter().copied())
    });
    let (mut xml, mut offset) = (document()?, 0);
    tags.iter().try_for_each(|tag| xml.write_event(Event::Start(tag.borrow())))?;
    let fields = Vec::from_iter(names.iter().map(|name| (&name[..], size, each)));
    let faces = ["x", "y", "z"].into_iter().zip(geometry.coordinates());
    let faces = Vec::from_iter(faces.map(|(name, faces)| (name, 8, 8 + 8 * faces.len() as u64)));
    for (group, arrays) in [("CellData", fields), ("Coordinates", faces)] {
        if !arrays.is_empty() {
            xml.create_element(group).write_inner_content(|xml| {
                arrays.into_iter().try_for_each(|(name, size, bytes)| {
                    let (number, start) = (format!("Float{}", 8 * size), offset.to_string());
                    offset += bytes;
                    let attributes = [
                        ("type", &*number),
                        ("Name", name),
                        ("format", "appended"),
                        ("offset", &start),
                    ];
                    xml.create_element("DataArray")
                        .with_attributes(attributes)
                        .write_empty()
                        .map(drop)
                })
            })?;
        }
    }
    tags[1..].iter().rev().try_for_each(|tag| xml.write_event(Event::End(tag.to_end())))?;
    xml.write_event(Event::Start(
        BytesStart::new("AppendedData").with_attributes([("encoding", "raw")]),
    ))?;
    Ok([&xml.into_inner()[..], b"\n_"].concat())
}

impl<V: ?Sized, C: Content<V>> Writer<V, C> {
    /// Writes this process's share of a state that has been checked, whose numbers have a `size`.
    pub(super) fn write_image(
        &self,
        draft: &Draft,
        (geometry, names): (&Geometry, &[String]),
        (x, size): (&V, usize),
    ) -> io::Result<File> {
        let cells = [Section { parts: 1, ..self.grid.clone() }];
        // Each array starts with its length.
        let bytes = (cells[0].numbers()[1] * size) as u64;
        let (header, mut rest) =
            (header(geometry, &self.shape(), names, size, 8 + bytes)?, Vec::new());
        for faces in geometry.coordinates() {
            rest.extend((8 * faces.len() as u64).to_le_bytes());
            rest.extend(faces.iter().flat_map(|at| at.to_le_bytes()));
        }
        rest.extend(END);
        let start = |field: usize| header.len() as u64 + field as u64 * (8 + bytes);
        let file = draft.open(start(names.len()) + rest.len() as u64)?;
        write_at(&file, 0, &header)?;
        let ([own, _], parts) = (self.grid.numbers(), self.grid.parts);
        for field in 0..names.len() {
            write_at(&file, start(field), &bytes.to_le_bytes())?;
            let numbers = self.numbers(x).skip(field / parts * own + field % parts).step_by(parts);
            write(&file, (start(field) + 8, size), places(&cells).zip(numbers))?;
        }
        write_at(&file, start(names.len()), &rest).map(|()| file)
    }
}
