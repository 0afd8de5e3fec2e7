//! Building the integrator of a problem. Each choice that is a type in Rust is made here.

use crate::arrays::{Block, Number, arrays, precision};
use crate::callback::Callback;
use crate::engine::{Driver, Engine};
use crate::events::measure;
use crate::function::{Function, clear_ghosts};
use crate::grid::Grid;
use crate::method::{Method, stabilised};
use crate::problem::{Equation, Part, Problem, Rhs, Turn};
use crate::ranks::Ranks;
use crate::status::{Failure, Outcome, Reports, Status, refusal, require};
use dsplit::__private::foreign::{
    Adopted, AnyPart, Arrays, Geometry, Linked, List, Off, On, Team, Whole, flagged_flow,
};
use dsplit::Unsuited;
use dsplit::rhs::{self, WithWaveSpeed};
use std::any::Any;
use std::ops::Range;
use std::sync::{Arc, atomic::AtomicBool};

/// What all the forms of a run share.
#[derive(Clone)]
pub struct Setting {
    pub reports: Reports,
    pub team: Option<Arc<dyn Team>>,
    pub ranks: Option<Arc<Ranks>>,
    /// Where a state that lies on no grid has ghosts, if it does.
    pub ghosts: Option<Geometry>,
    /// Whether this call may take a norm, which those would spoil.
    pub takes_norms: Arc<AtomicBool>,
}

impl Setting {
    pub fn linked(&self, block: Option<[Range<usize>; 3]>) -> Linked {
        Linked::new(self.ranks.clone().map(|ranks| ranks as _), block)
    }
}

type Speed<N> = Box<dyn FnMut(f64, &Arrays<N>) -> f64>;

/// A right-hand side, by the type that steps it.
