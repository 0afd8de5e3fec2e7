//! What a contestant prints: its peak memory, the time of each step, and samples of its result.

use std::cell::Cell;
use std::time::Instant;

thread_local!(static LEFT_OUT: Cell<f64> = const { Cell::new(0.0) });

/// Does work whose time does not count.
pub fn untimed(work: impl FnOnce()) {
    let start = Instant::now();
    work();
    LEFT_OUT.set(LEFT_OUT.get() + start.elapsed().as_secs_f64());
}

/// The seconds that each of `count` calls takes.
pub fn timed(count: usize, mut work: impl FnMut()) -> Vec<f64> {
    let once = |_| {
        let start = Instant::now();
        work();
        start.elapsed().as_secs_f64() - LEFT_OUT.take()
    };
    (0..count).map(once).collect()
}

/// The seconds for each step of `count` calls, where a call takes `steps` steps.
pub fn timed_steps(count: usize, steps: usize, work: impl FnMut()) -> Vec<f64> {
    timed(count, work).into_iter().map(|seconds| seconds / steps as f64).collect()
}

/// The most that the process has held.
pub fn peak_bytes() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kilobytes = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse().ok());
    kilobytes.unwrap_or(f64::NAN) * 1024.0
}

/// A thousand and one of `count` values, evenly spread.
pub fn samples(count: usize, value: impl Fn(usize) -> f64) -> Vec<f64> {
    (0..=1000).map(|k| value((count - 1) * k / 1000)).collect()
}

/// Prints one line: the bytes, the number of times, the times, and the samples.
pub fn print(bytes: f64, times: &[f64], samples: &[f64]) {
    let numbers: Vec<String> = times.iter().chain(samples).map(f64::to_string).collect();
    println!("{bytes} {} {}", times.len(), numbers.join(" "));
}
