//! No file that is written loses an earlier one, and a series lists each frame with its own image.

use super::folder;
use dsplit::output::{ErrorKind, Series, Writer};
use dsplit::rhs::{self, Reach, Simulation};
use dsplit::{Extended, Fields, Integrator, Region, schemes::Rk4};
use num_complex::Complex;
use std::fs;
use std::path::Path;

/// The writer of a line of three cells.
fn writer() -> Writer<[f64]> {
    let f = rhs::pointwise(|_: f64, _: &[f64], _| 0.0);
    Integrator::new(Rk4, f, 0.0, vec![0.0; 3]).writer().unwrap()
}

fn series(path: &Path) -> Series<[f64]> {
    writer().vtk(path, ["u"]).unwrap()
}

/// Writes frames whose cells all hold their time.
fn write(series: &mut Series<[f64]>, times: &[f64]) {
    times.iter().for_each(|&t| series.write(t, &[t; 3]).unwrap());
}

fn attribute<'a>(entry: &'a str, name: &str) -> &'a str {
    entry.split_once(&format!(" {name}=\"")).unwrap().1.split('"').next().unwrap()
}

/// The times of a list, each of which must be what its image holds.
fn frames(path: &Path) -> Vec<f64> {
    let frame = |entry| {
        let image = fs::read(path.with_file_name(attribute(entry, "file"))).unwrap();
        let end = image.len() - "\n</AppendedData>\n</VTKFile>\n".len();
        let time: f64 = attribute(entry, "timestep").parse().unwrap();
        assert_eq!(image[end - 8..end], time.to_le_bytes(), "{entry}");
        time
    };
    let text = fs::read_to_string(path).unwrap();
    assert!(text.ends_with("</Collection>\n</VTKFile>\n"));
    text.split("<DataSet").skip(1).map(frame).collect()
}

#[test]
fn a_series_goes_on_in_its_own_direction_from_wherever_the_run_is() {
    let folder = folder("direction");
    let cases: [(&[&[f64]], &[f64]); 7] = [
        (&[&[3.0, 2.0, 1.0], &[0.0]], &[3.0, 2.0, 1.0, 0.0]),
        (&[&[3.0], &[2.0], &[1.0], &[1.5]], &[3.0, 2.0, 1.5]),
        (&[&[0.0, 1.0, 2.0, 3.0, 4.0, 3.0, 4.0, 5.0]], &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0]),
        (&[&[0.0, 1.0, 2.0, 3.0], &[1.5]], &[0.0, 1.0, 1.5]),
        (&[&[0.0, 1.0, 2.0], &[0.0, 0.5]], &[0.0, 0.5]),
        (&[&[5.0], &[3.0, 4.0, 5.0, 6.0]], &[3.0, 4.0, 5.0, 6.0]),
        (&[&[0.0, 0.1 + 0.2], &[0.3, 0.4]], &[0.0, 0.3, 0.4]),
    ];
    for (k, (runs, listed)) in cases.into_iter().enumerate() {
        let path = folder.join(format!("{k}.pvd"));
        runs.iter().for_each(|times| write(&mut series(&path), times));
        assert_eq!(frames(&path), listed);
        let refused = series(&path).write(f64::NAN, &[0.0; 3]).unwrap_err();
        assert!(refused.to_string().contains("must be finite") && frames(&path) == listed);
    }
}

#[test]
fn each_entry_keeps_its_own_file() {
    let folder = folder("numbering");
    let path = folder.join("edited.pvd");
    write(&mut series(&path), &[0.0, 1.0, 2.0, 3.0, 4.0]);
    let text = fs::read_to_string(&path).unwrap();
    let kept = text.lines().filter(|line| !line.contains("00001") && !line.contains("00004"));
    fs::write(&path, kept.collect::<String>()).unwrap();
    let unlisted = fs::read(folder.join("edited-00004.vti")).unwrap();
    write(&mut series(&path), &[5.0, 6.0]);
    assert_eq!(frames(&path), [0.0, 2.0, 3.0, 5.0, 6.0]);
    assert_eq!(fs::read(folder.join("edited-00004.vti")).unwrap(), unlisted);

    let path = folder.join("other.pvd");
    fs::copy(folder.join("edited-00002.vti"), folder.join("a&b.vti")).unwrap();
    let entry = r#"<DataSet part="0" timestep="2e0" file="a&amp;b.vti"></DataSet>"#;
    fs::write(&path, format!("<VTKFile><Collection>{entry}</Collection></VTKFile>")).unwrap();
    write(&mut series(&path), &[3.0]);
    let text = fs::read_to_string(&path).unwrap();
    assert!(text.contains(r#"<DataSet part="0" timestep="2e0" file="a&amp;b.vti"/>"#));
    assert_eq!(text.matches("<DataSet").count(), 2);

    let paths = ["dt0.1", "dt0.2", "dt0.1.pvd"].map(|name| folder.join(name));
    let mut all = paths.each_ref().map(|path| series(path));
    for t in [0.0, 10.0] {
        (0..3).for_each(|k| write(&mut all[k], &[t + k as f64]));
    }
    assert_eq!(paths.map(|path| frames(&path)), [[0.0, 10.0], [1.0, 11.0], [2.0, 12.0]]);
}

#[test]
fn a_write_that_fails_leaves_the_old_file_and_lists_nothing() {
    let folder = folder("failed");
    let (list, array) = (folder.join("film.pvd"), folder.join("last.npy"));
    let mut film = series(&list);
    write(&mut film, &[0.0, 1.0]);
    for (blocked, t) in [("film.pvd", 2.0), ("film.pvd", 0.5), ("film-00001.vti", 1.0)] {
        let blocked = folder.join(format!("{blocked}.partial"));
        fs::create_dir(&blocked).unwrap();
        assert!(matches!(film.write(t, &[9.0; 3]).unwrap_err().kind(), ErrorKind::Io(_)));
        fs::remove_dir(blocked).unwrap();
        assert_eq!(frames(&list), [0.0, 1.0]);
    }
    write(&mut film, &[2.0]);
    assert_eq!(frames(&list), [0.0, 1.0, 2.0]);

    // A panic part of the way through stands for a process that is killed there.
    let f = rhs::pointwise(|_: f64, _: &[f64], _| 0.0);
    let mut run = Integrator::new(Rk4, f, 0.0, vec![1.0; 50_000]);
    let whole = run.writer().unwrap();
    whole.npy(&array, run.state()).unwrap();
    let (old, x) = (fs::read(&array).unwrap(), run.into_state());
    let killed = whole
        .derived(|_, i| if i < 40_000 { [2.0] } else { std::panic::resume_unwind(Box::new(())) });
    assert!(std::panic::catch_unwind(|| killed.npy(&array, &x)).is_err());
    assert_eq!(fs::read(&array).unwrap(), old);
    writer().npy(&array, &[0.0; 3]).unwrap();
    assert!(fs::read(&array).unwrap().len() < 200 && !folder.join("last.npy.partial").exists());
}

#[cfg(unix)]
#[test]
fn a_long_list_is_written_anew_only_now_and_then() {
    use std::os::unix::fs::MetadataExt;
    let path = folder("long").join("long.pvd");
    let times = Vec::from_iter((0..330).map(f64::from));
    write(&mut series(&path), &times[..200]);
    let (mut film, mut files) = (series(&path), Vec::new());
    for time in times[200..].chunks(1) {
        write(&mut film, time);
        files.push(fs::metadata(&path).unwrap().ino());
    }
    files.dedup();
    assert!(files.len() <= 4 && frames(&path) == times, "{} lists", files.len());
    write(&mut film, &[250.5]);
    assert_eq!(frames(&path).len(), 252);
}

fn refusal<T>(outcome: Result<T, dsplit::output::Error>) -> String {
    let error = outcome.err().expect("a refusal");
    assert!(matches!(error.kind(), ErrorKind::Shape(_)), "{error}");
    error.to_string()
}

#[test]
fn bad_names_and_shapes_are_errors_that_write_nothing() {
    let folder = folder("bad");
    let (path, x) = (folder.join("bad.pvd"), [0.0; 3]);
    let pair = writer().derived(|_, _| [0.0; 2]);
    for (names, cause) in
        [(["u", ""], "empty"), (["u", "u"], "two fields"), (["u", "a\nb"], "control")]
    {
        assert!(refusal(pair.vtk(&path, names)).contains(cause));
    }
    assert!(refusal(writer().vtk(folder.join("a\tb.pvd"), ["u"])).contains("control"));
    let plane = || writer().shaped([1, 3]).vtk(&path, ["u"]).unwrap();
    let faces = |last: &[f64]| plane().faces([&[0.0, 1.0], last]);
    for (mut series, cause) in [
        (plane().spacing([1.0]), "2 axes, but 1 widths"),
        (plane().spacing([1.0, 0.0]), "not zero"),
        (plane().origin([0.0; 3]), "2 axes, but 3 coordinates"),
        (plane().origin([0.0, f64::NAN]), "finite"),
        (faces(&[0.0, 1.0, 2.0]), "4 faces, but 3"),
        (faces(&[0.0, 1.0, 1.0, 2.0]), "increasing"),
        (faces(&[0.0, 1.0, 2.0, 3.0]).origin([0.0; 2]), "no origin"),
    ] {
        assert!(refusal(series.write(0.0, &x)).contains(cause), "{cause}");
    }
    assert!(refusal(writer().shaped([2, 2]).npy(&path, &x)).contains("3 cells"));
    assert!(refusal(writer().npy_complex(&path, &x)).contains("two real"));

    let f = || Simulation::<f64>::on([4]).derivative(Reach::<0, 0>, |_| 0.0);
    let layered =
        f().region_with_fields(&Region::frame([4], 1), Reach::<0, 0>, |_, _: f64| (0.0, 0.0));
    let state = |cells, extra| Extended::new(vec![0.0; cells], vec![0.0; extra]);
    let writer = Integrator::new(Rk4, layered, 0.0, state(4, 2)).writer().unwrap();
    assert!(
        refusal(writer.npy(&path, &state(3, 3))).contains("[3, 3], but that of the run has [4, 2]")
    );
    let apart = Simulation::<[f64; 2]>::on([4]).derivative(Reach::<0, 0>, |_| [0.0; 2]).by_field();
    let fields = |lengths: [usize; 2]| Fields(lengths.map(|length| vec![0.0; length]));
    let writer = Integrator::new(Rk4, apart, 0.0, fields([4, 4])).writer().unwrap();
    assert!(refusal(writer.npy(&path, &fields([3, 5]))).contains("[3, 5]"));
    assert_eq!(fs::read_dir(folder).unwrap().count(), 0);
}

/// `read.py` checks these. The cell `[i, j]` holds `10 i + j + i·j·I`.
#[test]
fn shapes_coordinates_and_derived_fields_are_written_for_other_programs_to_check() {
    fn keeps_its_auto_traits(
        _: &(impl Send + Sync + std::panic::UnwindSafe + std::panic::RefUnwindSafe),
    ) {
    }
    let folder = folder("geometry");
    let cell = |k: i32| Complex::new(f64::from(k / 4 * 10 + k % 4), f64::from(k / 4 * (k % 4)));
    let f = rhs::pointwise(|_: f64, x: &[Complex<f64>], i| x[i]);
    let mut run = Integrator::new(Rk4, f, 0.0, Vec::from_iter((0..12).map(cell)));
    let (writer, x) = (run.writer().unwrap().shaped([3, 4]), run.state());
    writer.npy_complex(folder.join("complex.npy"), x).unwrap();
    let derived = writer.derived(|x, i| [x[i].norm_sqr() as f32, i as f32]);
    derived.npy(folder.join("derived.npy"), x).unwrap();
    let film = |name: &str| derived.vtk(folder.join(name), ["square", "number"]).unwrap();
    film("moved.pvd").origin([-1.0, 5.0]).spacing([0.5, 0.25]).write(0.0, x).unwrap();
    let faces = [vec![0.0, 1.0, 3.0, 7.0], vec![-2.0, -1.0, 0.0, 0.5, 0.75]];
    film("stretched.pvd").faces(&faces).write(0.0, x).unwrap();
    keeps_its_auto_traits(&(writer, series(&folder.join("none.pvd"))));
}
