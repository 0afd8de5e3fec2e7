//! All that an integrator is built from.

use crate::arrays::Block;
use crate::callback::Callback;
use crate::events::{Flow, Measure};
use crate::function::Function;
use crate::grid::{Grid, Role};
use crate::method::{Method, Stages};
use crate::ranks::Ranks;
use crate::status::{Outcome, refusal, require};
use dsplit::__private::foreign::Team;
use dsplit::Tolerance;
use std::sync::Arc;

#[derive(Clone, Default)]
pub enum Rhs {
    #[default]
    Unset,
    Double(Function<f64>),
    Float(Function<f32>),
    Grid(Box<Grid>),
}

/// A right-hand side with what steps it.
#[derive(Clone)]
pub struct Equation {
    pub method: Method,
    pub stages: Stages,
    pub rhs: Rhs,
    pub speed: Option<Measure>,
}

/// One part of a splitting.
pub enum Turn {
    /// With a tolerance, it chooses its own substeps.
    Equation(Equation, Option<Tolerance>),
    Flow(Callback<Flow>),
}

pub struct Part {
    pub turn: Turn,
    pub substeps: usize,
    pub diffusive: bool,
    pub proportional: bool,
}

pub struct Problem {
    /// If there are parts, only its scheme counts.
    pub equation: Equation,
    pub parts: Vec<Part>,
    /// The cells and the ghosts of an array that a function takes whole.
    pub shape: Option<Grid>,
    /// One array of all the fields, or else `fields` has one for each.
    pub state: Option<Block>,
    pub fields: Vec<Option<Block>>,
    pub extras: Option<Block>,
    /// With whether they are the caller's own.
    pub team: Option<(Arc<dyn Team>, bool)>,
    pub ranks: Option<Arc<Ranks>>,
}

impl Equation {
    pub fn grid(&self) -> Option<&Grid> {
        if let Rhs::Grid(grid) = &self.rhs { Some(grid) } else { None }
    }
}

impl Problem {
    pub fn new(method: Method) -> Self {
        let (stages, rhs, speed, parts, shape, state, fields, extras, team, ranks) =
            Default::default();
        Self {
            equation: Equation { method, stages, rhs, speed },
            parts,
            shape,
            state,
            fields,
            extras,
            team,
            ranks,
        }
    }

    /// Starts a pool of so many threads, where 0 is one for each core.
    pub fn set_threads(&mut self, count: usize) -> Outcome {
        let pool = (count != 1).then(|| rayon::ThreadPoolBuilder::new().num_threads(count).build());
        let pool = pool
            .transpose()
            .map_err(|error| refusal(format!("the threads did not start: {error}")))?;
        self.team = pool.map(|pool| (Arc::new(pool) as _, false));
        Ok(())
    }

    pub fn grid(&mut self) -> Outcome<&mut Grid> {
        match &mut self.equation.rhs {
            Rhs::Grid(grid) => Ok(grid),
            _ => Err(refusal("there is no grid: call dsplit_set_grid first")),
        }
    }

    /// The equations that are stepped.
    pub fn equations(&self) -> impl Iterator<Item = &Equation> {
        let parts = self.parts.iter().filter_map(|part| match &part.turn {
            Turn::Equation(equation, _) => Some(equation),
            Turn::Flow(_) => None,
        });
        parts.chain(Some(&self.equation).filter(|_| self.parts.is_empty()))
    }

    /// The first grid that is stepped, which says how the state lies.
    pub fn first_grid(&self) -> Option<&Grid> {
        self.equations().find_map(Equation::grid)
    }

    pub fn has_speed(&self) -> bool {
        self.equations()
            .any(|own| own.grid().map_or(own.speed.is_some(), |grid| grid.has(Role::Speed)))
    }

    /// The arrays of the state, without its extra fields.
    pub fn blocks(&self) -> Outcome<Vec<Block>> {
        if let Some(block) = self.state {
            return Ok(vec![block]);
        }
        require!(!self.fields.is_empty(), "there is no state: call dsplit_set_state");
        let blocks = Option::<Vec<_>>::from_iter(self.fields.iter().copied())
            .ok_or_else(|| refusal("only some of the fields have an array"))?;
        let grid = self
            .first_grid()
            .ok_or_else(|| refusal("only a grid can have an array for each field"))?;
        require!(
            grid.apart && blocks.len() == grid.fields,
            "the arrays of the fields were given for another grid"
        );
        Ok(blocks)
    }
}
