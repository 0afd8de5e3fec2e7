//! Checkpoints and snapshots.

use super::{List, Text};
use dsplit_dynamic::engine::File;

calls! {
    fn dsplit_write_checkpoint(run, path: Text) {
        run.file(File::Checkpoint, path.read("the path")?)?;
    }
    fn dsplit_read_checkpoint(run, path: Text) {
        run.file(File::Resume, path.read("the path")?)?;
    }
    fn dsplit_write_npy(run, path: Text) {
        run.file(File::Npy, path.read("the path")?)?;
    }
    fn dsplit_write_vtk(run, path: Text, names: Text, spacing: List<f64>, origin: List<f64>) {
        let ((axes, reversed), names) = (run.axes(), Vec::from_iter(names.read("the list of names")?.split(',').map(str::trim)));
        let [spacing, origin] = [spacing, origin].map(|list| {
            // SAFETY: the header asks for a number for each axis, or a null pointer, which `read` refuses.
            let mut numbers = unsafe { list.read("", axes) }.ok()?;
            reversed.then(|| numbers.reverse());
            Some(numbers)
        });
        run.file(File::Vtk(&names, [spacing.as_deref(), origin.as_deref()]), path.read("the path")?)?;
    }
}
