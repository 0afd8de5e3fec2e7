//! A model of 1,024^3 cells on 4,096 ranks, from what eight ranks count: `mpirun -n 8 model`.
//!
//! The eight hold blocks of the size that the 4,096 would, on a periodic grid, so each does the same work
//! and sends the same bytes. Only the times are assumed.

use dsplit::rhs::{self, Window3};
use dsplit::{Edge, Integrator, Scheme, schemes::BlanesMoan4};
use mpi::topology::SimpleCommunicator;
use mpi::traits::Communicator;
use std::cell::Cell;
use std::convert::Infallible;

/// Nanoseconds for a kernel call, for a cell's pass over memory, for a byte and for a message.
const CALL: f64 = 1.0;
const PASS: f64 = 1.5;
const BYTE: f64 = 0.1;
const LATENCY: f64 = 2000.0;

fn main() {
    rhs::with_mpi(|world| {
        tabulate(world);
        Ok::<_, Infallible>(())
    });
}

fn tabulate(world: &SimpleCommunicator) {
    let mut table = String::new();
    assert_eq!(world.size(), 8, "the model needs eight ranks");
    for (lengths, depth) in [[32, 32, 256], [64; 3]]
        .into_iter()
        .flat_map(|block| [1, 4, 0, 13].map(|depth| (block, depth)))
    {
        let (calls, cells) = (Cell::new(0.0), lengths.iter().product());
        let f = rhs::grid(
            lengths.map(|length| 2 * length),
            Edge::Periodic,
            |_: f64, _, w: Window3<f64, 1>| {
                calls.set(calls.get() + 1.0);
                w[[1, 0, 0]]
            },
        );
        let place = |axis: usize| world.rank() as usize >> axis & 1;
        let block =
            [0, 1, 2].map(|axis| place(axis) * lengths[axis]..(place(axis) + 1) * lengths[axis]);
        let mut run = Integrator::new(
            BlanesMoan4,
            f.depth(depth).across_blocks(world, block),
            0.0,
            vec![0.0; cells],
        );
        run.step(0.1);

        let (effort, cells, evaluations) =
            (run.effort().expect("a tiled step"), cells as f64, BlanesMoan4::EVALUATIONS as f64);
        // Here a rank's 26 neighbours are 7 different ones. The reduction is a tree of 12 levels.
        let messages = 26.0 * (effort.messages / 7) as f64;
        let time = CALL * calls.get()
            + PASS * cells * effort.passes as f64
            + BYTE * effort.bytes_sent as f64
            + LATENCY * (messages + 12.0);
        let [a, b, c] = lengths;
        table += &format!(
            "| {a} x {b} x {c} | {}{} | {:.2} | {} | {:.2} | {messages} | {:.1} | {:.0}% |\n",
            effort.depth,
            if depth == 0 { ", the default" } else { "" },
            calls.get() / (cells * evaluations),
            effort.passes,
            effort.bytes_sent as f64 / 1e6,
            1.0 + effort.bytes as f64 / (8.0 * cells),
            100.0 * cells * (CALL * evaluations + PASS) / time,
        );
    }
    if world.rank() == 0 {
        print!(
            "| Block | Depth | Kernel calls | Passes | MB sent | Messages | States | Modelled efficiency |\n|---|---|---|---|---|---|---|---|\n{table}"
        );
    }
}
