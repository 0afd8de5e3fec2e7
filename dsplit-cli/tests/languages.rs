//! Compiles every real scheme of the catalogue as C, C++ and Fortran, and compares the results with Rust's.
//!
//! It needs those compilers and CMake, so it runs only by name: `cargo test -p dsplit-cli --test languages`.

use dsplit::{Adaptive, Control, Integrator, Norm, Scheme, rhs};
use dsplit_core::emit::{Precision, c, fortran};
use std::cell::RefCell;
use std::path::Path;
use std::process::Command;

const START: [f64; 2] = [0.75, -0.5];

fn slope(t: f64, x: &[f64; 2]) -> [f64; 2] {
    [x[1] + t * x[0], t - x[0] * x[0]]
}

/// Notes the errors that it is shown, and accepts them.
struct Witness(RefCell<Vec<f64>>);

impl Norm<f64> for Witness {
    fn measure(&self, components: impl Iterator<Item = (f64, f64)>) -> f64 {
        self.0.borrow_mut().extend(components.map(|(_, error)| error));
        0.5
    }
}

/// What Rust gives: a step's result, and then for a scheme that has them a trial's result and its estimates.
/// A method is looked for on the value first, and only then on a reference to it.
struct Expect<S>(S);

fn stepped(scheme: impl Scheme) -> Vec<f64> {
    let mut run = Integrator::new(scheme, rhs::returning(slope), 0.25, START);
    run.step(0.125);
    run.state().to_vec()
}

trait WithTrial {
    fn results(&self) -> Vec<f64>;
}

impl<S: Adaptive + Copy> WithTrial for Expect<S> {
    fn results(&self) -> Vec<f64> {
        let (mut run, witness) = (
            Integrator::new(self.0, rhs::returning(slope), 0.25, START),
            Witness(RefCell::default()),
        );
        run.adapt(0.375, Control::new(&witness).first_step(0.125)).unwrap();
        [stepped(self.0), run.state().to_vec(), witness.0.take()].concat()
    }
}

trait WithoutTrial {
    fn results(&self) -> Vec<f64>;
}

impl<S: Scheme + Copy> WithoutTrial for &Expect<S> {
    fn results(&self) -> Vec<f64> {
        stepped(self.0)
    }
}

fn catalogue() -> Vec<(&'static str, Vec<f64>)> {
    macro_rules! entry {
        (BlanesEscorihuelaComplex4) => {
            None
        };
        ($name:ident) => {
            Some((stringify!($name), (&Expect(dsplit::schemes::$name)).results()))
        };
    }
    macro_rules! each {
        ($($name:ident = $file:literal;)*) => { [$(entry!($name)),*] };
    }
    dsplit::__catalogue!(each).into_iter().flatten().collect()
}

fn shell(folder: &Path, command: &str) -> String {
    let output = Command::new("sh")
        .args(["-c", command])
        .env("DSPLIT", env!("CARGO_BIN_EXE_dsplit"))
        .current_dir(folder)
        .output()
        .unwrap();
    assert!(output.status.success(), "{command}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

const C: &str = "-Wall -Wextra -Wconversion -Wdouble-promotion -pedantic -Werror";
const FORTRAN: &str =
    "-std=f2008 -Wall -Wextra -Wno-compare-reals -Werror -Warray-temporaries -fcheck=all";

/// Scratch starts as NaN, so that a read before a write shows.
fn programs(real: &str, kind: &str, uses: &[String; 2], calls: &[String; 2]) -> [String; 2] {
    let ([includes, modules], [in_c, in_fortran]) = (uses, calls);
    let c = format!(
        "#include <math.h>\n#include <stdio.h>\n{includes}typedef {real} real;
static void f(real t, real alpha, const real *x, real beta, real *y, size_t n, void *user) {{
    const real k[] = {{x[1] + t * x[0], t - x[0] * x[0]}};
    (void)user;
    for (size_t i = 0; i < n; ++i) y[i] = (beta == 0 ? 0 : beta * y[i]) + alpha * k[i];
}}
static real x[2], y[2], e[4], s[99];
static void reset(void) {{
    x[0] = 0.75, x[1] = -0.5;
    for (int i = 0; i < 99; ++i) s[i] = y[i % 2] = e[i % 4] = (real)NAN;
}}
static void show(const real *values, int count) {{ for (int i = 0; i < count; ++i) printf(\"%.17g \", (double)values[i]); }}
int main(void) {{\n{in_c}}}\n"
    );
    let fortran = format!(
        "{modules}program main\nuse, intrinsic :: ieee_arithmetic\nimplicit none
integer, parameter :: wp = kind({kind})\nreal(wp) :: x(2), y(2), e(2, 2), s(2, 49)\n{in_fortran}contains
subroutine f(t, alpha, x, beta, y)
  real(wp), intent(in) :: t, alpha, x(:), beta
  real(wp), intent(inout) :: y(:)
  if (beta == 0) y = 0
  y(1) = beta * y(1) + alpha * (x(2) + t * x(1))
  y(2) = beta * y(2) + alpha * (t - x(1) * x(1))
end subroutine
subroutine reset()
  x(1) = 0.75; x(2) = -0.5; s = ieee_value(1.0_wp, ieee_quiet_nan); y = s(1, 1); e = s(1, 1)
end subroutine\nend program\n"
    );
    [c, fortran]
}

#[test]
fn every_real_scheme_gives_rusts_results_in_c_cpp_and_fortran() {
    let (catalogue, folder) = (catalogue(), tempfile::tempdir().unwrap());
    let compile = |name: &str| {
        let (_, text) = dsplit::schemes::__FILES.iter().find(|(known, _)| *known == name).unwrap();
        dsplit_core::compile(text).and_then(dsplit_core::Compiled::new).unwrap()
    };
    let compiled: Vec<_> = catalogue.iter().map(|(name, _)| compile(name)).collect();
    assert_eq!(compiled.len() + 1, dsplit::schemes::__FILES.len());
    // Fortran's checks take long to compile, so they go with single precision, on some of the schemes.
    for (precision, real, kind, allowed, every, checks) in [
        (Precision::Double, "double", "1.0d0", 1e-13, 1, "-fcheck=no-all"),
        (Precision::Single, "float", "1.0", 5e-5, 8, ""),
    ] {
        let (mut uses, mut calls) = <([String; 2], [String; 2])>::default();
        for ((name, expected), compiled) in catalogue.iter().zip(&compiled).step_by(every) {
            uses[0] += &c::header(compiled, name, precision).unwrap();
            let module = fortran::module(compiled, name, precision).unwrap();
            assert_eq!(module.lines().find(|line| line.len() > 132), None);
            uses[1] += &module;
            calls[0] +=
                &format!("reset(), {name}_step(f, NULL, 2, 0.25, 0.125, x, s), show(x, 2);\n");
            calls[1] += &format!(
                "block\nuse {name}\ncall reset()\ncall {name}_step(f, 0.25_wp, 0.125_wp, x, &\ns(:, :{name}_registers - 1))\nprint *, x\n"
            );
            if expected.len() > 2 {
                calls[0] += &format!(
                    "reset(), {name}_trial(f, NULL, 2, 0.25, 0.125, x, y, e, s), show(y, 2), show(e, 2 * {name}_ESTIMATES);\n"
                );
                calls[1] += &format!(
                    "call reset()\ncall {name}_trial(f, 0.25_wp, 0.125_wp, x, y, e, &\ns(:, :{name}_trial_scratch))\nprint *, y, e(:, :{name}_estimates)\n"
                );
            }
            calls[1] += "end block\n";
        }
        for (file, text) in
            ["main.c", "main.f90"].into_iter().zip(programs(real, kind, &uses, &calls))
        {
            std::fs::write(folder.path().join(file), text).unwrap();
        }
        for build in [
            format!("gcc -std=c99 {C} main.c"),
            format!("g++ -std=c++11 {C} -x c++ main.c"),
            format!("gfortran {FORTRAN} {checks} main.f90"),
        ] {
            let output = shell(folder.path(), &format!("{build} -o main && ./main"));
            let mut found = output.split_whitespace().map(|word| word.parse::<f64>().unwrap());
            for (name, expected) in catalogue.iter().step_by(every) {
                for expected in expected {
                    let found = found.next().unwrap();
                    assert!(
                        (found - expected).abs() < allowed,
                        "{name}, {build}: {found} for {expected}"
                    );
                }
            }
            assert_eq!(found.next(), None);
        }
    }
}

/// Writes a scheme as `NAME.h` and `NAME.f90`.
fn expand(folder: &Path, scheme: &str, name: &str) {
    for (language, suffix) in [("c", "h"), ("fortran", "f90")] {
        shell(
            folder,
            &format!(
                "$DSPLIT expand {scheme} --language {language} --name {name} -o {name}.{suffix}"
            ),
        );
    }
}

fn numbers(output: &str) -> Vec<f64> {
    output.split_whitespace().map(|word| word.parse().unwrap()).collect()
}

#[test]
fn the_pieces_of_a_step_add_up() {
    let folder = tempfile::tempdir().unwrap();
    expand(folder.path(), "Dsplit4E11Pair", "P");
    expand(folder.path(), "Dsplit5E10Processed", "K");
    let in_c = "reset(), P_attempt(f, NULL, 2, 0.25, 0.125, x, s), show(x, 2), P_undo(f, NULL, 2, 0.25, 0.125, x, s), show(x, 2);
        reset(), K_start(f, NULL, 2, 0.25, 0.125, x, s), K_kernel(f, NULL, 2, 0.25, 0.125, x, s);
        K_kernel(f, NULL, 2, 0.375, 0.125, x, s), K_finish(f, NULL, 2, 0.375, 0.125, x, s), show(x, 2);\n";
    let in_fortran = "block\nuse P\nuse K\ncall reset()
        call P_attempt(f, 0.25_wp, 0.125_wp, x, s)\nprint *, x\ncall P_undo(f, 0.25_wp, 0.125_wp, x, s)\nprint *, x\ncall reset()
        call K_start(f, 0.25_wp, 0.125_wp, x, s)\ncall K_kernel(f, 0.25_wp, 0.125_wp, x, s)
        call K_kernel(f, 0.375_wp, 0.125_wp, x, s)\ncall K_finish(f, 0.375_wp, 0.125_wp, x, s)\nprint *, x\nend block\n";
    let uses = ["#include \"P.h\"\n#include \"K.h\"\n".into(), String::new()];
    for (file, text) in ["main.c", "main.f90"].into_iter().zip(programs(
        "double",
        "1.0d0",
        &uses,
        &[in_c.into(), in_fortran.into()],
    )) {
        std::fs::write(folder.path().join(file), text).unwrap();
    }
    let mut run =
        Integrator::new(dsplit::schemes::Dsplit5E10Processed, rhs::returning(slope), 0.25, START);
    run.advance(0.5, 0.125).unwrap();
    let expected = [&stepped(dsplit::schemes::Dsplit4E11Pair)[..], &START, run.state()].concat();
    for build in ["gcc main.c", "gfortran P.f90 K.f90 main.f90"] {
        let found = numbers(&shell(folder.path(), &format!("{build} -o main && ./main")));
        assert!(
            found.len() == 6 && found.iter().zip(&expected).all(|(x, y)| (x - y).abs() < 1e-13),
            "{build}: {found:?}"
        );
    }
}

/// Copies programs from the folder beside this file.
fn copy(folder: &Path, files: &str) {
    shell(
        folder,
        &format!(
            "for file in {files}; do cp '{}/tests/languages/'$file .; done",
            env!("CARGO_MANIFEST_DIR")
        ),
    );
}

#[test]
fn error_control_in_two_arrays_keeps_the_digits_of_a_stiff_problem() {
    let folder = tempfile::tempdir().unwrap();
    copy(folder.path(), "stiff.c stiff.f90");
    // x = (k^2 cos t + k sin t) / (k^2 + 1) + c exp(-k t), and y is its integral.
    let k = 1000.0_f64;
    let exact = (k * k * 1.0_f64.sin() + k * (1.0 - 1.0_f64.cos())) / (k * k + 1.0)
        + (2.0 - k * k / (k * k + 1.0)) / k;
    for scheme in ["Dsplit4E11Pair", "BlanesMoan4", "Strang2"] {
        expand(folder.path(), scheme, "S");
        for build in [
            format!("gcc -std=c99 {C} stiff.c -lm"),
            format!("g++ -std=c++11 {C} -x c++ stiff.c"),
            format!("gfortran {FORTRAN} S.f90 stiff.f90"),
        ] {
            let found = numbers(&shell(folder.path(), &format!("{build} -o main && ./main")));
            assert!(
                found.len() == 2 && found.iter().all(|y| (y - exact).abs() < 1e-7),
                "{scheme}, {build}: {found:?} for {exact}"
            );
        }
    }
}

#[test]
fn ranks_threads_kinds_and_linking_change_no_result() {
    let folder = tempfile::tempdir().unwrap();
    copy(folder.path(), "ranks.f90");
    expand(folder.path(), "BlanesMoan4", "S");
    for flags in ["", "-O2 -fopenmp", "-fdefault-real-8", "-fdefault-integer-8"] {
        let in_c = if flags.contains("openmp") { flags } else { "" };
        shell(
            folder.path(),
            &format!(
                "gcc -std=c99 {C} {in_c} -DS_API= -c -x c S.h -o S.o && gfortran {FORTRAN} {flags} S.f90 ranks.f90 S.o -o main"
            ),
        );
        let errors = numbers(&shell(folder.path(), "OMP_NUM_THREADS=3 ./main"));
        assert!(
            errors.len() == 5 && errors.iter().all(|error| error.abs() < 1e-8),
            "{flags}: {errors:?}"
        );
    }
}

#[test]
fn text_from_a_file_stays_text() {
    let folder = tempfile::tempdir().unwrap();
    let text = r#"{"name": "a */ #error \" /*/ b\n#error", "note": "it's ??/\r\nend module ???/ \\", "source": "*\\\n/ \u202e",
        "kind": "composition", "order": 2, "w": [1]}"#;
    std::fs::write(folder.path().join("odd.json"), text).unwrap();
    shell(
        folder.path(),
        &format!(
            "$DSPLIT expand odd.json --language c -o odd.h && echo '#include \"odd.h\"' | gcc -std=c99 {C} -fsyntax-only -x c -"
        ),
    );
    shell(
        folder.path(),
        &format!(
            "$DSPLIT expand odd.json --language fortran -o odd.F90 && gfortran {FORTRAN} -c odd.F90"
        ),
    );
}

#[test]
fn the_cmake_project_follows_its_coefficient_file() {
    let (folder, example) =
        (tempfile::tempdir().unwrap(), concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/cmake"));
    shell(
        folder.path(),
        &format!("cp '{example}'/* . && cmake -S . -B build -DDSPLIT=\"$DSPLIT\""),
    );
    let run = || shell(folder.path(), "cmake --build build >&2 && build/oscillator");
    assert_eq!(run(), format!("order 4: cos 10 = {:.6}\n", 10.0_f64.cos()));
    // File times can be coarse.
    shell(
        folder.path(),
        r#"sleep 1 && echo '{"kind": "composition", "order": 2, "w": [1]}' > scheme.json"#,
    );
    assert!(run().starts_with("order 2"));
}
