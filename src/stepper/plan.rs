//! How steps will cross memory, for the user to see.

use super::Stepper;
use crate::program::DynProgram;
use crate::scheme::Scheme;
use crate::simd::Simd;
use crate::state::{State, Vector, count};
use crate::traversal::scratch::{Requirements, WorkVectors};
use crate::traversal::{Execute, Frame, Steps, Survey, Surveyed, System, is_blocked};
use alloc::{string::String, vec::Vec};
use core::fmt;
use dsplit_tiles::Kernel;

/// How a run will make its steps, in this process. [`Integrator::plan`](crate::Integrator::plan) gives one.
///
/// It prints as a few lines, and with `{:#}` also lists the tasks on a tile. No result depends on any of this.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// The way that a step crosses the state.
    pub traversal: Traversal,
    /// The lengths of the largest tile, one for each axis. It is empty if the form has no tiles.
    pub tile: Vec<usize>,
    /// The boxes that the cells are cut into, which threads share.
    pub parts: usize,
    /// Threads that will have work.
    pub threads: usize,
    /// How often a step crosses the state, or `None` where that is about once for each evaluation.
    pub passes: Option<usize>,
    /// The steps that share each pass over memory. It is more than 1 only for fixed steps that nothing watches.
    pub steps: usize,
    /// All the memory that is held, as a multiple of the state's. The state itself counts as 1.
    pub states: f64,
    /// Derivatives that are computed again where tiles overlap, as a share of the derivatives that are needed.
    pub recomputed: f64,
    /// The instructions that its loops use. Here `Widest` means AVX-512.
    pub simd: Simd,
    /// The axis that vectors run along, if the form has tiles. It is the last, unless that is short.
    pub vector_axis: Option<usize>,
    /// Whether all the kernels of a tiled form were vectorised. If not, see [`kernel`](crate::kernel).
    ///
    /// Each is timed on one row, beside a loop that takes one cell at a time. So it is `None` where rows have fewer
    /// than 16 cells or there is no clock, and `Some(false)` in a build without optimisation.
    pub vectorised: Option<bool>,
    /// Whether any stage runs on whole arrays, with no copy in a tile. That pays where a pass over memory has one evaluation.
    pub on_arrays: bool,
    /// Why it is slower, or holds more memory, than the same problem could. It is empty on the fast path.
    pub detours: Vec<Detour>,
    /// The kernels that were not vectorised.
    slow: Vec<Kernel>,
    tasks: String,
}

/// The way that a step crosses the state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Traversal {
    /// Each operation on the whole of each register, as a loop that is written by hand would.
    Direct,
    /// All the operations around an evaluation on one block of the registers, and then on the next.
    Blocked,
    /// All the operations of the step on one tile, and then on the next.
    Tiled,
}

/// A reason for which a run leaves the fast path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Detour {
    /// A tiled form is inside `rhs::hooked` or `rhs::with_wave_speed`.
    Hook,
    /// A tiled form is run with `pace::compensated`.
    Compensated,
    /// The norm cannot be taken inside a tile.
    Norm,
    /// A whole step's halo would be too wide, or `depth` has limited it.
    SeveralPasses,
    /// A long state is not one slice, or its registers are in another order.
    Scattered,
    /// A stabilised method estimates the spectral radius of a tiled form.
    Estimate,
}

impl fmt::Display for Detour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Hook => "a stage hook or a wave speed around f sees whole stages, so all registers are held; a simulation's limiter, wave speed and global operation work with the tiles",
            Self::Compensated => "compensated steps run one evaluation at a time, so all registers are held",
            Self::Norm => "this norm reads whole registers; a single `Tolerance`, or one for each field, is measured in the tile",
            Self::SeveralPasses => "a step takes several passes, which keeps its halo narrow, and registers wait in memory between them",
            Self::Estimate => "estimating the spectral radius holds two more states, and checks each fixed step; a bound on it needs neither",
            Self::Scattered => "the registers are not slices in one order, so their components are visited one by one",
        })
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { traversal, tile, parts, threads, states, recomputed, .. } = self;
        let simd = match self.simd {
            Simd::Baseline => "those of the build",
            Simd::Avx2 => "AVX2",
            Simd::Widest => "AVX-512",
        };
        writeln!(
            f,
            "traversal: {traversal:?}\nthreads: {threads}\nstates held: {states:.2}\ninstructions: {simd}"
        )?;
        if !tile.is_empty() {
            writeln!(
                f,
                "tile: {tile:?}\nparts: {parts}\ncomputed twice: {:.1}%",
                100.0 * recomputed
            )?;
        }
        self.passes.iter().try_for_each(|passes| writeln!(f, "passes over memory: {passes}"))?;
        if self.steps > 1 {
            writeln!(f, "steps in each pass: {}", self.steps)?;
        }
        if self.on_arrays {
            writeln!(f, "stages run on the arrays")?;
        }
        self.vector_axis
            .iter()
            .try_for_each(|axis| writeln!(f, "vectors run along axis {axis}"))?;
        if self.vectorised == Some(true) {
            writeln!(f, "vectorised: every kernel")?;
        }
        for kernel in &self.slow {
            match kernel {
                Kernel::Pass(pass) => write!(f, "not vectorised: pass {}", pass + 1),
                Kernel::Derivative => write!(f, "not vectorised: the derivative"),
                Kernel::Limiter => write!(f, "not vectorised: the limiter"),
                Kernel::WaveSpeed => write!(f, "not vectorised: the wave speed"),
                Kernel::Totals => write!(f, "not vectorised: the totals"),
                Kernel::Reductions => write!(f, "not vectorised: the reductions"),
                Kernel::Source => write!(f, "not vectorised: the kernel before the operation"),
                Kernel::Correction => write!(f, "not vectorised: the kernel after the operation"),
                Kernel::Region | Kernel::Layer { .. } => {
                    write!(f, "not vectorised: a kernel of the region")
                }
                Kernel::Flow { set, .. } => {
                    write!(f, "not vectorised: the {}", ["drift", "kick"][*set])
                }
                Kernel::Sample(_) => continue,
            }?;
            writeln!(
                f,
                "; build with --release, and put #[dsplit::kernel] on the functions that hold it"
            )?;
        }
        self.detours.iter().try_for_each(|detour| writeln!(f, "off the fast path: {detour}"))?;
        f.write_str(if f.alternate() { &self.tasks } else { "" })
    }
}

impl<S: Scheme, F: System, R: State<F::Vector>> Stepper<'_, S, F, R> {
    /// The plan of a method that runs this program, on these registers. It is collective.
    pub(crate) fn plan(
        &mut self,
        program: &DynProgram,
        needs: Requirements,
        steps: Steps,
        watches: bool,
    ) -> Plan {
        let WorkVectors { work, buffer, error, past, probe, carry, slope, nodes, chosen, .. } =
            &mut self.vectors;
        let single = [&*buffer, error, probe, carry, slope].into_iter().flatten().count();
        let registers =
            (1 + work.len() + nodes.len() + single + usize::from(past.is_some())) as f64;
        let (bytes, threads) =
            (count(self.x) * size_of::<<F::Vector as Vector>::Element>(), self.f.threads());
        let frame = Frame {
            x: &mut *self.x,
            work,
            last: None,
            buffer: None,
            counts: false,
            chosen: *chosen,
        };
        let blocked = is_blocked(&frame, threads);
        let mut plan = Plan {
            traversal: if blocked == Some(true) { Traversal::Blocked } else { Traversal::Direct },
            tile: Vec::new(),
            parts: 1,
            threads: if blocked == Some(true) { threads.count() } else { 1 },
            passes: None,
            states: registers,
            recomputed: 0.0,
            simd: if blocked == Some(true) { Simd::Widest.available() } else { Simd::Baseline },
            detours: Vec::from_iter((blocked == Some(false)).then_some(Detour::Scattered)),
            steps: 1,
            vector_axis: None,
            vectorised: None,
            on_arrays: false,
            slow: Vec::new(),
            tasks: String::new(),
        };
        let fusible = S::FAMILY.is_none() && !watches && matches!(steps, Steps::Fixed { .. });
        let whole =
            Some(Surveyed { program, norm: needs.work == 0, fusible }).filter(|_| !needs.swept);
        let survey = self.f.executor().survey(whole, self.progress.clock.time(), self.x);
        plan.states += self.f.executor().held(steps);
        let Some(Survey { summary, axes, steps, kernels, simd, wrapped }) = survey else {
            return plan;
        };
        plan.detours = Vec::from_iter(match () {
            () if wrapped => Some(Detour::Hook),
            () if needs.carry => Some(Detour::Compensated),
            () => (needs.work > 0).then_some(Detour::Norm),
        });
        if !needs.swept {
            (plan.traversal, plan.passes) = (Traversal::Tiled, Some(summary.passes));
            plan.detours.extend(
                (self.vectors.chosen.estimates && !F::TRAITS.radius).then_some(Detour::Estimate),
            );
            plan.detours
                .extend((summary.passes > summary.pauses + 1).then_some(Detour::SeveralPasses));
        }
        Plan {
            tile: axes.iter().map(|&axis| summary.tile[axis]).collect(),
            parts: summary.parts,
            threads: summary.threads,
            states: plan.states + summary.bytes as f64 / bytes.max(1) as f64,
            recomputed: summary.work - 1.0,
            simd,
            steps,
            vector_axis: axes.iter().position(|&axis| axis == summary.along),
            vectorised: kernels
                .iter()
                .map(|&(_, vectorised)| vectorised)
                .reduce(|all, own| all && own),
            slow: kernels
                .iter()
                .filter(|(_, vectorised)| !vectorised)
                .map(|&(kernel, _)| kernel)
                .collect(),
            on_arrays: summary.direct,
            tasks: summary.listing,
            ..plan
        }
    }
}
