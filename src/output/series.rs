//! A series of states for ParaView: a file for each, and a collection that lists them with their times.

use super::collection::Collection;
use super::content::{Content, Stored};
use super::image::Geometry;
use super::replace::Draft;
use super::{Error, ErrorKind, Writer};
use crate::scalar::{Real, to_f64};
use crate::state::Vector;
use alloc::string::String;
use alloc::{format, vec::Vec};
use std::path::Path;

/// The files that [`Writer::vtk`] begins.
pub struct Series<V: ?Sized, C = Stored> {
    writer: Writer<V, C>,
    names: Vec<String>,
    geometry: Geometry,
    /// Only the first process keeps it up to date.
    list: Collection,
}

/// Whether XML can hold a name as it is.
pub(super) fn is_text(name: &str) -> bool {
    !name.contains(|letter: char| letter.is_control() || matches!(letter, '\u{FFFE}' | '\u{FFFF}'))
}

fn check(names: &[String], fields: usize) -> Result<(), String> {
    if names.len() != fields {
        return Err(format!("a cell has {fields} numbers, but {} were named", names.len()));
    }
    names.iter().enumerate().try_for_each(|(k, name)| match name {
        _ if name.trim().is_empty() => Err(format!("the name of field {k} is empty")),
        _ if !is_text(name) => Err(format!("the name {name:?} has a control character")),
        _ if names[..k].contains(name) => Err(format!("two fields are named {name:?}")),
        _ => Ok(()),
    })
}

impl<V: Vector + ?Sized, C: Content<V> + Clone> Writer<V, C> {
    /// Begins a series that ParaView opens as `path`, which should end in `.pvd`. It takes a name for each number of a cell.
    ///
    /// Each state goes to a `.vti` file beside that. The grid's last axis is x. If the series is there already, it goes on from
    /// the first time that is written, so a run that resumes from a checkpoint keeps its earlier states.
    ///
    /// # Errors
    ///
    /// If the names are too few or too many, one is empty, repeated or has a control character, or another kind of file has that path.
    pub fn vtk(
        &self,
        path: impl AsRef<Path>,
        names: impl IntoIterator<Item = impl Into<String>>,
    ) -> Result<Series<V, C>, Error> {
        let (path, names) = (path.as_ref(), Vec::from_iter(names.into_iter().map(Into::into)));
        let named = self
            .fits()
            .and_then(|()| check(&names, self.arrays * self.grid.parts).map_err(ErrorKind::Shape));
        let list = named.and_then(|()| Collection::open(path)).map_err(|kind| kind.at(path))?;
        let geometry = Geometry { origin: None, spacing: None, faces: None };
        Ok(Series { writer: self.clone(), names, geometry, list })
    }
}

impl<V: Vector + ?Sized, C: Content<V>> Series<V, C> {
    /// Gives the width of a cell along each of the grid's axes, which is otherwise 1.
    #[must_use]
    pub fn spacing(mut self, widths: impl IntoIterator<Item = f64>) -> Self {
        // An endless list, such as that of `iter::repeat`, serves every axis.
        let widths = widths.into_iter();
        let most = if widths.size_hint().1.is_none() { self.writer.axes.len() } else { usize::MAX };
        self.geometry.spacing = Some(widths.take(most).collect());
        self
    }

    /// Gives the low corner of the first cell along each of the grid's axes, which is otherwise 0.
    #[must_use]
    pub fn origin<const D: usize>(mut self, corner: [f64; D]) -> Self {
        self.geometry.origin = Some(corner.into());
        self
    }

    /// Gives the coordinates of the cells' faces along each axis of a stretched grid, in place of an origin and a spacing.
    ///
    /// Each list is in increasing order, and has one more than the whole grid has cells there. The states then go to `.vtr` files.
    #[must_use]
    pub fn faces(mut self, axes: impl IntoIterator<Item = impl AsRef<[f64]>>) -> Self {
        self.geometry.faces = Some(axes.into_iter().map(|faces| faces.as_ref().into()).collect());
        self
    }

    /// Adds the state at a time. With MPI it is collective.
    ///
    /// If the series has come to that time or past it, as when a run has gone back to a checkpoint, the entries from there on are dropped.
    ///
    /// # Errors
    ///
    /// If a file cannot be written, the time is not finite, `x` is not a state of the run, or the spacing, origin or faces do not
    /// fit the grid. The series then does not list it, on any rank.
    pub fn write(&mut self, t: impl Real, x: &V) -> Result<(), Error> {
        let Self { writer, names, geometry, list } = self;
        let (t, extension) = (to_f64(t), geometry.extension());
        let staying = list.staying(t).filter(|_| writer.writers.leads());
        let checked = writer.check(x).and_then(|size| match t.is_finite() {
            true => geometry.check(&writer.shape()).map(|()| size).map_err(ErrorKind::Shape),
            false => {
                Err(ErrorKind::Shape(format!("the time of a state must be finite, and not {t}")))
            }
        });
        let size = *checked.as_ref().unwrap_or(&0);
        let next =
            |_| if writer.writers.leads() { list.next(staying.as_deref(), extension) } else { 0 };
        let number =
            writer.writers.agree(checked.map(next)).map_err(|kind| kind.at(list.path()))?;
        let name = list.name(number, extension);
        let image = list.path().with_file_name(&name);
        let (draft, mut blamed) = (Draft::new(&image), None);
        // No entry ever names an image of another time: old entries go before their image is replaced, and the new one comes after.
        let finish = || {
            blamed = Some(list.path().to_path_buf());
            staying.map_or(Ok(()), |staying| list.cut(&staying))?;
            draft.publish().inspect_err(|_| blamed = None)?;
            list.add(t, name)
        };
        let outcome = writer.writers.draft(
            &draft,
            || Ok(writer.write_image(&draft, (geometry, names), (x, size))?),
            finish,
        );
        outcome.map_err(|kind| kind.at(&blamed.unwrap_or(image)))
    }
}
