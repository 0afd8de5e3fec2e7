//! What a gradient asks of a simulation: a look at its kernels, and reverse steps on its tiles.

#![allow(unsafe_code)]

use super::block::Local;
use super::grid::{End, Grid, ROW, signed, volume};
use super::host::Host;
use super::record::Recorder;
use super::{Parameters, Session, Simulated};
use crate::error::{ErrorKind, Obstacle};
use crate::form::Fallible;
use crate::form::local::boundary::{Last, Owned, Rule};
use crate::form::local::edge::Side;
use crate::form::local::equations::Equations;
use crate::form::local::{Domain, Kernels};
use crate::gradient::Float;
use crate::gradient::reverse::{Counts, Outcome, Settings};
use crate::program::{DynProgram, Erased, Interval};
use crate::rhs::Tiled;
use crate::scalar::Element;
use crate::state::room;
use crate::traversal::exact::Exact;
use crate::traversal::ranks::Exchange;
use crate::traversal::threads::Threading;
use crate::traversal::tiled::execution::Shared;
use crate::traversal::tiled::memory::{Buffers, Layout};
use crate::traversal::{Agree, Traverse};
use alloc::vec::Vec;
use core::cell::Cell;
use core::mem::{swap, take};
use dsplit_tiles::{Buffer, Edge, Plan, Problem, Storage};
use std::sync::{Mutex, PoisonError};

/// The first thing that keeps a problem from having a gradient, besides a kernel without a transpose.
fn obstacle(problem: &Problem, has_closure: bool) -> Option<Obstacle> {
    let all = [
        (problem.limiter.is_some(), Obstacle::Limiter),
        (problem.operation.is_some(), Obstacle::Operation),
        (problem.reductions > 0, Obstacle::Reductions),
        (has_closure, Obstacle::BoundaryClosure),
    ];
    all.into_iter().find_map(|(has, obstacle)| has.then_some(obstacle))
}

impl<W: Float> Session<W> {
    /// Whether its flows can be undone, as far as is known.
    fn is_reversible(&self) -> bool {
        self.grid.sets.is_some() && self.grid.regional.is_empty() && self.damped == [false; 2]
    }

    fn locals(&mut self) -> impl Iterator<Item = &mut Local<W>> {
        self.locals.iter_mut().map(|local| local.get_mut().unwrap_or_else(PoisonError::into_inner))
    }

    /// Gives so many threads their room, and clears the gradient.
    fn allocate(&mut self, threads: usize) -> Result<(), ErrorKind> {
        let Grid { coefficients, parameters, fields, ref nodes, ref regional, ref own, .. } =
            self.grid;
        let passed = nodes.iter().chain(regional).map(|node| node.passed.fields).max().unwrap_or(0);
        let zeros = |count: usize| alloc::vec![Cell::new(W::zero()); count];
        let local = |_| Local {
            rows: zeros((1 + 2 * parameters + fields + coefficients + passed) * ROW as usize),
            parameters: alloc::vec![Exact::ZERO; parameters].into(),
            ..Local::default()
        };
        (self.locals, self.gradient) =
            ((0..threads).map(local).map(Mutex::new).collect(), Vec::new());
        self.found = Parameters { fields, ..Parameters::default() };
        room::check(coefficients * volume(own) * size_of::<W>())?;
        self.gradient = zeros(coefficients * volume(own));
        Ok(())
    }

    /// Moves the threads' products for the sources to the list of all stages. `numbers` says in what order the sources were given.
    fn gather(&mut self, times: &[f64], numbers: &[usize]) {
        let (fields, mut found) = (self.grid.fields, take(&mut self.found));
        let stage = fields * numbers.len();
        for (moment, &time) in times.iter().enumerate().filter(|_| stage > 0) {
            if self.pulls[moment].is_none() {
                continue;
            }
            let first = found.products.len();
            found.times.push(time);
            found.products.resize(first + stage, W::zero());
            for local in self.locals() {
                for (k, product) in local.sources[moment * stage..][..stage].iter().enumerate() {
                    found.products[first + numbers[k / fields] * fields + k % fields] +=
                        product.replace(W::zero());
                }
            }
        }
        self.found = found;
    }
}

impl<'a, E, W: Float, const D: usize, C: Clone, I, S, P, A, M, R, L>
    Tiled<Equations<'a, E, W, D, C, I, S, P, A>, M, R, L>
where
    E: Element<W, Number = W>,
    Equations<'a, E, W, D, C, I, S, P, A>: Kernels<Clock = f64, Weight = W, Cell = E>,
    M: Threading<Shared<Equations<'a, E, W, D, C, I, S, P, A>>>,
    R: Exchange<E>,
    L: Layout<W, E>,
{
    fn describe(&self) -> Result<Grid, Obstacle> {
        let (domain, Equations { points, draft, .. }) = (&self.domain, &self.domain);
        let (problem, map) = (&self.workspace.plan.problem, self.workspace.plan.decomposition());
        let mut sides = domain.ends().iter().flat_map(|ends| &ends.sides);
        let has_closure = sides.any(|side| matches!(side, Side::Owned(Owned::Closure { .. })));
        obstacle(problem, has_closure).map_or(Ok(()), Err)?;
        let (list, signs) =
            (&points.transposes.list, |place: [usize; 3]| place.map(|at| at as isize));
        let slots = problem.coefficients.map_or(0, |bytes| bytes.div_ceil(size_of::<W>()));
        let mut grid = Grid {
            shape: signs(map.shape()),
            reach: problem.reaches()[0] as isize,
            fields: problem.fields,
            extras: problem.extras(),
            slots,
            coefficients: if list.iter().any(|transpose| transpose.coefficients) {
                slots
            } else {
                0
            },
            parameters: list.iter().map(|transpose| transpose.parameters).max().unwrap_or(0),
            boxes: problem.boxes.iter().map(signed).collect(),
            sources: points.places.iter().copied().map(signs).collect(),
            own: signed(&map.own()),
            ..Grid::default()
        };
        for (ends, &axis) in domain.ends().iter().zip(domain.axes()) {
            grid.present[axis] = 1;
            grid.periods[axis] =
                if problem.edges[axis][0] == Edge::Periodic { grid.shape[axis] } else { 0 };
            grid.ends[axis] = [0, 1].map(|end| {
                let rule = if draft.numeric {
                    ends.coefficient_rule(end, grid.fields)
                } else {
                    Rule::Even
                };
                End {
                    fields: (0..grid.fields)
                        .map(|field| Some((ends.rule(end, field)?, ends.last(end, field))))
                        .collect(),
                    coefficients: alloc::vec![Some((rule, Last::Centre)); grid.coefficients],
                }
            });
            for (field, at, _) in ends.held(map.shape()[axis]) {
                grid.walls.resize(grid.fields, [isize::MIN; 3]);
                grid.walls[field][axis] = at as isize;
            }
        }
        grid.set_nodes(problem);
        let mut nodes = grid.nodes.iter().chain(&grid.regional);
        match list.len() == nodes.clone().count() {
            _ if nodes.any(|node| points.transposes.get(node.role).is_none()) => {
                Err(Obstacle::Kernel)
            }
            true => Ok(grid),
            false => Err(Obstacle::StrayTranspose),
        }
    }

    /// Records a reverse step in the session's plan.
    fn record_reverse(
        &mut self,
        session: &mut Session<W>,
        (scheme, step): (&Erased, Interval<f64>),
    ) {
        let (is_reversible, Session { plan, pulls, in_place, damped, counts, .. }) =
            (session.is_reversible(), &mut *session);
        let kicks = plan.problem.sets.is_some();
        let registers = if kicks { self.recording.splitting.len() + 2 } else { counts.registers };
        let recorder =
            Recorder::new((&mut self.recording, plan), pulls, step, (registers.max(3), *in_place));
        if kicks {
            recorder.flows(*damped, [is_reversible, *in_place])
        } else {
            recorder.scheme(scheme)
        }
    }

    /// Puts the session's plan in the place of the simulation's own, or back. Both use the same buffers.
    fn swap_plans(&mut self, session: &mut Session<W>) {
        swap(&mut self.workspace.plan, &mut session.plan);
        self.workspace.plan.forget_coefficients();
    }
}

impl<'a, E, W: Float, const D: usize, C: Clone, I, S, P, A, M, R, L> Simulated<W>
    for Tiled<Equations<'a, E, W, D, C, I, S, P, A>, M, R, L>
where
    E: Element<W, Number = W>,
    Equations<'a, E, W, D, C, I, S, P, A>: Kernels<Clock = f64, Weight = W, Cell = E>,
    M: Threading<Shared<Equations<'a, E, W, D, C, I, S, P, A>>>,
    R: Exchange<E>,
    L: Layout<W, E>,
{
    fn open(&mut self, session: &mut Session<W>, settings: &Settings) -> Fallible<Self> {
        session.grid = self.describe().map_err(ErrorKind::NoGradient)?;
        if settings.observes && self.domain.points.receivers.places.is_empty() {
            return Err(ErrorKind::NoGradient(Obstacle::NoLoss));
        }
        if settings.in_place && !session.is_reversible() {
            return Err(ErrorKind::NoGradient(Obstacle::Irreversible));
        }
        let (Plan { problem, options, .. }, threads) =
            (&self.workspace.plan, self.threads().count());
        let mut plan = Plan::default();
        plan.problem = Problem {
            transposed: true,
            upright: true,
            in_rings: true,
            receivers: false,
            ..problem.clone()
        };
        // Rings that hold all of a small state would not stay in the cache.
        plan.options = dsplit_tiles::Options { small: 0, ..*options };
        let members = options.division.map_or(1, |division| division.members);
        plan.decompose(&mut self.ranks, self.workspace.checked, &|all| self.domain.shape(all));
        (session.plan, session.in_place, session.counts) =
            (plan, settings.in_place, settings.counts);
        let room = session.allocate(threads.max(members));
        self.share(room)?;

        self.record_reverse(session, (settings.scheme, Interval::new(0.0, 0.0)));
        let transposes = session.pulls.iter().flatten().count();
        let (evaluations, kicks) = (session.pulls.len() - transposes, session.grid.sets.is_some());
        let inverts = if kicks { session.is_reversible() } else { settings.counts.inverts };
        session.counts = Counts { evaluations, transposes, inverts, ..settings.counts };
        let stages = session.pulls.len() * session.grid.sources.len() * session.grid.fields;
        session.locals().for_each(|local| local.sources.resize(stages, Cell::new(W::zero())));
        let summary = session.plan.summary(threads, &mut self.ranks);
        let tiles = summary.bytes - summary.spilled + self.workspace.bytes();
        // All ranks must shed their spills together, as they reserve them together.
        let mut spilled = [summary.spilled.saturating_sub(self.workspace.buffers.spilled()) as u64];
        self.most(&mut spilled);
        session.spilled = spilled[0] as usize;
        let (sources, cell) = (session.grid.sources.len(), session.grid.fields * size_of::<W>());
        let receivers = 2 * self.domain.points.receivers.places.len() * cell;
        let each = transposes * (sources * cell + sources.min(1) * size_of::<f64>()) + receivers;
        session.bytes = [tiles + size_of_val(&session.gradient[..]), each];
        Ok(())
    }

    fn reverse(
        &mut self,
        session: &mut Session<W>,
        step: (&Erased, Interval<f64>),
        [x, adjoint]: [&mut L::Vector; 2],
    ) -> Fallible<Self, Outcome> {
        self.record_reverse(session, step);
        self.swap_plans(session);
        let counts = self.execute_with(
            (x, [Some(adjoint), None, None]),
            (self.threads(), None),
            |bound, run| run(&Host { bound, points: &bound.domain.points, session }),
        );
        self.swap_plans(session);
        session.gather(&self.recording.times, &self.domain.points.numbers);
        let mut flags = [u64::from(counts?.broken.is_some()), 0, 0];
        for local in session.locals() {
            flags
                .iter_mut()
                .skip(1)
                .zip(local.damped.take())
                .for_each(|(flag, set)| *flag |= u64::from(set));
        }
        self.most(&mut flags);
        let damped = [0, 1].map(|set| session.damped[set] || flags[1 + set] > 0);
        Ok(match core::mem::replace(&mut session.damped, damped) {
            known if known != damped => Outcome::Again,
            _ if flags[0] > 0 => Outcome::Broken,
            _ => Outcome::Done,
        })
    }

    fn repeat(
        &mut self,
        (program, steps): (&DynProgram, &[Interval<f64>]),
        from: &mut L::Vector,
        to: Option<&mut L::Vector>,
    ) -> Fallible<Self> {
        self.recording.apart = to.is_some();
        self.recording.step(&mut self.workspace.plan, program, steps, None, false);
        self.recording.apart = false;
        self.execute(from, [to, None, None]).map(drop)
    }

    fn close(&mut self, session: &mut Session<W>, adjoint: &mut L::Vector) -> Parameters<W> {
        self.hold(adjoint, 0.0);
        let (mut found, gradient) = (take(&mut session.found), take(&mut session.gradient));
        for k in 0..session.grid.parameters {
            let mut sum = Exact::ZERO;
            session.locals().for_each(|local| sum.join(&local.parameters.get_mut()[k]));
            sum.join_ranks(|digits| self.ranks.add(digits));
            found.scalars.push(sum.value());
        }
        let (count, cells) = (session.grid.coefficients, volume(&session.grid.own));
        found.coefficients = match count {
            1 => gradient.into_iter().map(Cell::into_inner).collect(),
            _ => {
                (0..gradient.len()).map(|k| gradient[k % count * cells + k / count].get()).collect()
            }
        };
        // Stages were gathered from the last to the first.
        let (stage, cells) = (
            found.products.len() / found.times.len().max(1),
            found.products.len() / E::FIELDS.max(1),
        );
        found.times.reverse();
        found.products.reverse();
        found.products.chunks_mut(stage.max(1)).for_each(<[W]>::reverse);
        if cells > 0 {
            self.ranks.merge(crate::state::extended::cells_of::<W, E>(&mut found.products, cells));
        }
        found
    }

    fn shed(&mut self, session: &mut Session<W>) {
        self.workspace.buffers.resize(Buffer::Spills, 0);
        [&mut self.workspace.plan, &mut session.plan].into_iter().for_each(Plan::forget_room);
    }

    fn release(&mut self, x: &L::Vector) {
        (self.workspace.plan, self.workspace.buffers) = (Plan::default(), Buffers::new());
        // This state has been found sound already, and the check only lays the grid out again.
        _ = self.check(x, Ok(()));
    }

    fn inject(&self, adjoint: &mut L::Vector, cells: &[E]) {
        let (map, width) = (self.workspace.plan.decomposition(), self.domain.width());
        for (k, cell) in cells.iter().enumerate() {
            let Some(i) = map.find(self.domain.points.receivers.places[k / width]) else {
                continue;
            };
            let (i, sum) =
                (i * width + k % width, L::cell(adjoint, i * width + k % width).plus(*cell));
            (0..E::FIELDS).for_each(|field| L::set(adjoint, i, field, sum.field(field)));
        }
    }

    fn zeros(count: usize) -> Vec<E> {
        alloc::vec![<E as Element<W>>::nought(); count]
    }

    fn numbers(&mut self, session: &Session<W>) -> &mut [W] {
        self.workspace.plan.forget_coefficients();
        let values =
            self.domain.draft.coefficients.as_mut().filter(|_| session.grid.coefficients > 0);
        let values: &mut [C] = values.map_or(&mut [], |values| values.to_mut());
        match values.len() {
            0 => &mut [],
            // SAFETY: only coefficients that are made of the numbers `W` have a gradient.
            _ => unsafe {
                core::slice::from_raw_parts_mut(
                    values.as_mut_ptr().cast(),
                    size_of_val(values) / size_of::<W>(),
                )
            },
        }
    }
}
