//! All that the caller has said of a run, and the integrator that is built from it.

use crate::engine::{Engine, Options, Pace, Request};
use crate::events::{Measure, measure};
use crate::grid::Grid;
use crate::ledger::Ledger;
use crate::problem::{Block, Callback, Function, Number, arrays, precision};
use crate::status::{Failure, Outcome, Reports, Status, refusal, require};
use dsplit::__private::foreign::{Arrays, Geometry};
use dsplit::{AnyScheme, Integrator, Plan, rhs};
use std::cell::Cell;
use std::ffi::CString;
use std::sync::Arc;

#[derive(Default)]
pub enum Rhs {
    #[default]
    Unset,
    Double(Function<f64>),
    Float(Function<f32>),
    Grid(Box<Grid>),
}

/// What an integrator is built from.
pub struct Problem {
    pub scheme: AnyScheme,
    pub rhs: Rhs,
    pub speed: Option<Callback<Measure>>,
    /// One array of all the fields, or else `fields` has one for each.
    pub state: Option<Block>,
    pub fields: Vec<Option<Block>>,
    pub pool: Option<Arc<rayon::ThreadPool>>,
}

pub struct Run {
    problem: Problem,
    engine: Option<Box<dyn Engine>>,
    reports: Reports,
    pub ledger: Ledger,
    pub pace: Option<Pace>,
    pub options: Options,
    pub backup: Option<bool>,
    pub stopped: Cell<Option<usize>>,
    /// The last text that the caller was lent.
    pub lent: CString,
}

impl Problem {
    pub fn grid(&mut self) -> Outcome<&mut Grid> {
        match &mut self.rhs {
            Rhs::Grid(grid) => Ok(grid),
            _ => Err(refusal("there is no grid: call dsplit_set_grid first")),
        }
    }

    fn blocks(&self) -> Outcome<Vec<Block>> {
        if let Some(block) = self.state {
            return Ok(vec![block]);
        }
        require!(!self.fields.is_empty(), "there is no state: call dsplit_set_state");
        Option::from_iter(self.fields.iter().copied())
            .ok_or_else(|| refusal("only some of the fields have an array"))
    }

    fn whole<N: Number>(
        &self,
        function: Function<N>,
        blocks: &[Block],
        reports: &Reports,
    ) -> Outcome<Box<dyn Engine>> {
        let [given, wanted] = [blocks[0].bytes, size_of::<N>()].map(precision);
        require!(given == wanted, "the state is of {given}, but the function takes {wanted}");
        require!(
            self.pool.is_none(),
            "only a grid is shared among threads: a function of the whole state has to start its own"
        );
        let geometry = Geometry {
            shape: [1, 1, blocks[0].count],
            padding: [[0; 2]; 3],
            fields: 1,
            apart: false,
        };
        let (f, speed, reports) =
            (function.form(blocks[0].count, reports.clone())?, self.speed, reports.clone());
        let speed = move |t, x: &Arrays<N>| {
            speed.map_or(0.0, |speed| measure(speed, "the wave speed", &reports, t, x))
        };
        Ok(Box::new(Integrator::const_new(
            self.scheme,
            rhs::with_wave_speed(f, speed),
            0.0,
            arrays::<N>("the state", geometry, blocks)?,
        )))
    }

    fn tiled<N: Number>(
        &self,
        grid: &Grid,
        blocks: &[Block],
        reports: &Reports,
    ) -> Outcome<Box<dyn Engine>> {
        require!(
            self.state.is_some() || (grid.apart && blocks.len() == grid.fields),
            "the arrays of the fields were given for another grid"
        );
        let x = arrays::<N>("the state", grid.geometry(), blocks)?;
        grid.integrator((self.scheme, self.pool.clone()), (x, blocks), reports)
    }

    fn build(&self, reports: &Reports) -> Outcome<Box<dyn Engine>> {
        let blocks = &self.blocks()?;
        require!(
            self.state.is_some() || matches!(self.rhs, Rhs::Grid(_)),
            "only a grid can have an array for each field"
        );
        match &self.rhs {
            Rhs::Unset => Err(refusal(
                "there is no right-hand side: call dsplit_set_function, dsplit_set_derivative or dsplit_set_grid",
            )),
            Rhs::Double(function) => self.whole(*function, blocks, reports),
            Rhs::Float(function) => self.whole(*function, blocks, reports),
            Rhs::Grid(grid) if blocks[0].bytes == 4 => self.tiled::<f32>(grid, blocks, reports),
            Rhs::Grid(grid) => self.tiled::<f64>(grid, blocks, reports),
        }
    }
}

impl Run {
    pub fn new(scheme: AnyScheme) -> Self {
        Self {
            problem: Problem {
                scheme,
                rhs: Rhs::Unset,
                speed: None,
                state: None,
                fields: Vec::new(),
                pool: None,
            },
            engine: None,
            reports: Reports::default(),
            ledger: Ledger::new(),
            pace: None,
            options: Options::default(),
            backup: None,
            stopped: Cell::new(None),
            lent: CString::default(),
        }
    }

    /// The problem, to change. The integrator is built again when it is next needed.
    pub fn problem(&mut self) -> &mut Problem {
        self.engine = None;
        &mut self.problem
    }

    /// Runs to `end`, or without one makes the plan.
    pub fn serve(&mut self, end: Option<f64>) -> Outcome<Option<Plan>> {
        let pace = self.pace.ok_or_else(|| refusal("there is no way to choose steps: call dsplit_set_step, dsplit_set_cfl or dsplit_set_tolerance"))?;
        let (has_speed, is_grid) = match &self.problem.rhs {
            Rhs::Grid(grid) => (grid.wave_speed.is_some(), true),
            _ => (self.problem.speed.is_some(), false),
        };
        let setter = if is_grid { "dsplit_set_speed_kernel" } else { "dsplit_set_speed" };
        require!(
            has_speed || !matches!(pace, Pace::Cfl(_)),
            "steps by a Courant number need a wave speed: call {setter}"
        );
        let engine = match &mut self.engine {
            Some(engine) => engine,
            none => none.insert(self.problem.build(&self.reports)?),
        };
        if end.is_some() {
            self.stopped.set(None);
        }
        let (options, reports, stopped) = (&self.options, &self.reports, &self.stopped);
        let outcome = engine.serve(
            &mut self.ledger,
            &Request {
                end,
                pace,
                backup: self.backup.unwrap_or(!is_grid),
                options,
                reports,
                stopped,
            },
        );
        let Some((who, status)) = self.reports.take() else { return outcome };
        let (kind, state) = match self.ledger.is_lost() {
            true => (
                Status::Lost,
                "the step had overwritten a part of the state, which dsplit_set_backup would have kept",
            ),
            false => (Status::Callback, "the state is that of this time"),
        };
        Err(Failure(
            kind,
            format!("{who} returned {status} after t = {}: {state}", self.ledger.time()),
        ))
    }
}
