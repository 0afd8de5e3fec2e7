//! A wave on a periodic grid, with every register on the device. Each run is repeated on the host and compared.

mod device;
mod registers;

use device::{Cell, Device, Failure};
use dsplit::registers::{ArrayIntegrator, Step};
use dsplit::rhs::{self, Window2};
use dsplit::schemes::{BlanesMoan4, CarpenterKennedy4, Tsitouras5};
use dsplit::{AnyScheme, Edge, Integrator, Scheme, Tolerance};
use registers::Wave;

/// A table of our own runs on the device as the catalogue's do.
#[derive(Scheme)]
#[scheme(kind = "composition", order = 4, w = ["1/(2 - cbrt(2))", "1 - 2*w1", "w1"])]
struct TripleJump;

const SHAPE: [usize; 2] = [48, 70];
const END: f64 = 8.0;

fn hump() -> Vec<Cell> {
    let square = |cell: usize| {
        ((cell / SHAPE[1]) as f64 - 20.0).powi(2) + ((cell % SHAPE[1]) as f64 - 30.0).powi(2)
    };
    (0..SHAPE[0] * SHAPE[1]).map(|cell| [(-square(cell) / 16.0).exp(), 0.0]).collect()
}

/// The kernel `f` of `wave.wgsl`, for the host.
#[dsplit::kernel]
fn wave(t: f64, cell: [usize; 2], w: Window2<Cell, 1>) -> Cell {
    let around = w[[-1, 0]][0] + w[[1, 0]][0] + w[[0, -1]][0] + w[[0, 1]][0];
    let push = if cell == [0, 0] { 1.0 / (1.0 + t * t) } else { 0.0 };
    [w[[0, 0]][1], around - 4.0 * w[[0, 0]][0] + push]
}

struct Outcome {
    matches: bool,
    buffers: usize,
}

/// Runs a scheme on the device and on the host, with fixed steps unless there is a tolerance.
fn compare(
    gpu: &(wgpu::Device, wgpu::Queue),
    scheme: AnyScheme,
    tolerance: Option<Tolerance>,
) -> Result<Outcome, Failure> {
    let arrays =
        Wave { device: Device::new(gpu.clone(), SHAPE, &hump()), step: Step::new(0.0, 0.0) };
    let mut run = ArrayIntegrator::new(scheme, arrays, 0.0);
    let mut host = Integrator::new(scheme, rhs::grid(SHAPE, Edge::Periodic, wave), 0.0, hump());
    let (there, here) = match tolerance {
        Some(tolerance) => (run.adapt(END, tolerance), host.adapt(END, tolerance)),
        None => (run.advance(END, 0.2), host.advance(END, 0.2)),
    };
    there?;
    here?;

    let (stats, mut device) = (run.stats(), run.into_arrays().device);
    let (read, [stages, sums, norms]) = (device.bytes_read, device.launches);
    let state = device.state()?;
    let gaps =
        state.as_flattened().iter().zip(host.state().as_flattened()).map(|(a, b)| (a - b).abs());
    let gap = gaps.max_by(f64::total_cmp).unwrap_or(0.0);
    println!(
        "{scheme}: {} steps in {} buffers, {stages} stages, {sums} sums, {norms} norms, {read} bytes read; {gap:.1e} from the host",
        stats.steps,
        device.buffers()
    );
    // A device may fuse a multiplication with an addition. Under error control, that can shift a step a little.
    let close = gap <= tolerance.map_or(1e-12, |tolerance| 0.01 * tolerance.absolute);
    let fused = stages == stats.evaluations && read == 4 * norms;
    Ok(Outcome {
        matches: close && fused && stats.steps == host.stats().steps,
        buffers: device.buffers(),
    })
}

fn main() -> Result<(), Failure> {
    let (gpu, tolerance) = (device::open()?, Some(Tolerance { relative: 1e-7, absolute: 1e-7 }));
    let runs = [
        compare(&gpu, AnyScheme::of(CarpenterKennedy4), None)?,
        compare(&gpu, AnyScheme::of(TripleJump), None)?,
        compare(&gpu, AnyScheme::of(BlanesMoan4), tolerance)?,
        compare(&gpu, AnyScheme::of(Tsitouras5), tolerance)?,
    ];
    let (matches, buffers) =
        (runs.iter().all(|run| run.matches), runs[0].buffers.max(runs[1].buffers));
    println!(
        r#"{{"matches_host": {matches}, "buffers": {buffers}, "buffers_with_error_control": {}}}"#,
        runs[2].buffers
    );
    if matches { Ok(()) } else { Err("the device and the host disagree".into()) }
}
