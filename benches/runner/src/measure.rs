//! One contestant's figures. Each runs in a process of its own, so that its peak memory is its own.

use crate::fields::Field;
use baselines::report;
pub use baselines::report::{peak_bytes, timed};
use std::process::Command;
use std::time::Instant;

pub struct Figures {
    /// The shortest time of a step. A neighbour on the machine can only make one longer.
    pub seconds: f64,
    times: Vec<f64>,
    pub bytes: f64,
    pub samples: Vec<f64>,
}

/// The instructions that dsplit may use. `benches/compare` has built the peers to match.
pub fn simd() -> dsplit::Simd {
    match std::env::var("DSPLIT_SIMD").as_deref() {
        Ok("avx2") => dsplit::Simd::Avx2,
        _ => dsplit::Simd::Widest,
    }
}

/// The shortest of `count` calls.
pub fn fastest(count: usize, work: impl FnMut()) -> f64 {
    timed(count, work).into_iter().fold(f64::INFINITY, f64::min)
}

pub fn samples(x: &[f64]) -> Vec<f64> {
    report::samples(x.len(), |i| x[i])
}

/// Prints what [`Figures::of`] reads.
pub fn print(times: &[f64], x: &[f64]) {
    report::print(peak_bytes(), times, &samples(x));
}

/// What a contestant prints, unless its program has no such contestant.
fn known_numbers(command: &mut Command) -> Option<Vec<f64>> {
    let output =
        command.stderr(std::process::Stdio::inherit()).output().expect("the contestant starts");
    let is_known = output.status.code() != Some(2);
    assert!(output.status.success() || !is_known, "{command:?} failed");
    let text = String::from_utf8_lossy(&output.stdout);
    is_known.then(|| text.split_whitespace().map(|word| word.parse().expect("a number")).collect())
}

fn numbers(command: &mut Command) -> Vec<f64> {
    known_numbers(command).unwrap_or_else(|| panic!("{command:?} is no contestant"))
}

/// What one core can do in a second.
pub struct Limits {
    pub flops: f64,
    /// Square roots, each with a division.
    pub roots: f64,
    pub bytes: f64,
}

impl Limits {
    pub fn measure(peers: &str) -> Self {
        let numbers = numbers(Command::new(peers).arg("limits"));
        Self { flops: numbers[0], roots: numbers[1], bytes: numbers[2] }
    }
}

impl Figures {
    pub fn of_field(field: Field, scheme: &str) -> Self {
        Self::of_child(&[field.name, scheme, &field.layers.to_string()])
    }

    pub fn of(command: &mut Command) -> Self {
        let figures = Self::read(&numbers(command));
        crate::earlier::race(command, &figures);
        figures
    }

    pub fn if_known(command: &mut Command) -> Option<Self> {
        known_numbers(command).map(|numbers| Self::read(&numbers))
    }

    fn read(numbers: &[f64]) -> Self {
        let (times, samples) = numbers[2..].split_at(numbers[1] as usize);
        let seconds = times.iter().copied().fold(f64::INFINITY, f64::min);
        Self { seconds, times: times.to_vec(), bytes: numbers[0], samples: samples.to_vec() }
    }

    /// The median time of a step, over all rounds.
    pub fn median(&self) -> f64 {
        let mut times = self.times.clone();
        times.sort_by(f64::total_cmp);
        0.5 * (times[(times.len() - 1) / 2] + times[times.len() / 2])
    }

    /// Runs this program again, as one contestant.
    pub fn of_child(arguments: &[&str]) -> Self {
        Self::on_threads(1, arguments)
    }

    pub fn on_threads(threads: usize, arguments: &[&str]) -> Self {
        Self::of(&mut child(threads, arguments))
    }
}

/// Runs one of the peers' Python scripts.
pub fn script(tools: &str, name: &str, arguments: &[&str]) -> Figures {
    let mut command = Command::new(format!("{tools}/python/bin/python"));
    command.arg(format!("{}/../peers/{name}.py", env!("CARGO_MANIFEST_DIR")));
    Figures::of(command.args(arguments))
}

pub fn child(threads: usize, arguments: &[&str]) -> Command {
    let mut command = Command::new(std::env::current_exe().expect("a path"));
    command.arg("--child").args(arguments).env("RAYON_NUM_THREADS", threads.to_string());
    command
}

pub fn numbers_of_child(threads: usize, arguments: &[&str]) -> Vec<f64> {
    numbers(&mut child(threads, arguments))
}

/// The largest difference, or NaN.
pub fn distance(x: &[f64], y: &[f64]) -> f64 {
    assert_eq!(x.len(), y.len());
    x.iter()
        .zip(y)
        .map(|(x, y)| (x - y).abs())
        .fold(0.0, |worst, d| if d > worst || d.is_nan() { d } else { worst })
}

/// Each contestant's best figure from as many rounds as fit in `seconds`, and at least one.
pub fn best_within<const N: usize>(seconds: f64, round: impl Fn() -> [Figures; N]) -> [Figures; N] {
    let start = Instant::now();
    let mut best = round();
    let each = start.elapsed().as_secs_f64();
    while start.elapsed().as_secs_f64() + each < seconds {
        for (best, other) in best.iter_mut().zip(round()) {
            best.seconds = best.seconds.min(other.seconds);
            best.times.extend(other.times);
        }
    }
    best
}
