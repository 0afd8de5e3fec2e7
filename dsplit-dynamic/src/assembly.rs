//! Building the integrator of a problem. Each choice that is a type in Rust is made here.

use crate::arrays::{Block, Number, arrays, check_apart, precision};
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
pub enum Form<N: Number> {
    Whole(WithWaveSpeed<Whole<N>, Speed<N>>),
    Grid(Adopted<N, Off, Off, Linked>),
    Limited(Adopted<N, On, Off, Linked>),
    Kicks(Adopted<N, Off, On, Linked>),
}

/// Gives `body` the form, and a stabilised method of this name.
macro_rules! with_stabilised {
    ($name:ident, $equation:ident, $form:ident, |$method:ident, $f:ident| $body:expr) => {{
        let $method = stabilised!($name, $equation.stages);
        match $form {
            Form::Whole($f) => $body,
            Form::Grid($f) => $body,
            Form::Limited($f) => $body,
            Form::Kicks(_) => {
                return Err(Failure(Status::Scheme, Unsuited::NotSplitting.to_string()));
            }
        }
    }};
}

impl Equation {
    fn form<N: Number>(&self, blocks: &[Block], setting: &Setting) -> Outcome<Form<N>> {
        let (function, bytes): (&dyn Any, _) = match &self.rhs {
            Rhs::Unset => {
                return Err(refusal(
                    "there is no right-hand side: call dsplit_set_function, dsplit_set_derivative or dsplit_set_grid",
                ));
            }
            Rhs::Grid(grid) => return grid.form(blocks, setting),
            Rhs::Double(function) => (function, 8),
            Rhs::Float(function) => (function, 4),
        };
        let [given, wanted] = [size_of::<N>(), bytes].map(precision);
        let function = function.downcast_ref::<Function<N>>().ok_or_else(|| {
            refusal(format!("the state is of {given}, but the function takes {wanted}"))
        })?;
        require!(blocks.len() == 1, "a function of the whole state needs it in one array");
        let (speed, reports) = (self.speed.clone(), setting.reports.clone());
        let speed = move |t, x: &Arrays<N>| {
            speed.as_ref().map_or(0.0, |speed| measure(speed, "the wave speed", &reports, t, x))
        };
        let f = function.clone().form(blocks[0].count, setting)?;
        Ok(Form::Whole(rhs::with_wave_speed(f, Box::new(speed) as Speed<N>)))
    }

    fn engine<N: Number>(&self, form: Form<N>, x: Arrays<N>) -> Outcome<Box<dyn Engine>> {
        Ok(match (self.method, form) {
            (Method::Scheme(scheme), Form::Whole(f)) => {
                Driver::new(scheme, f, x).cfl().adaptive().in_place().boxed()
            }
            (Method::Scheme(scheme), Form::Grid(f)) => {
                Driver::new(scheme, f, x).cfl().adaptive().gradients().boxed()
            }
            (Method::Scheme(scheme), Form::Limited(f)) => {
                Driver::new(scheme, f, x).cfl().adaptive().boxed()
            }
            (Method::Scheme(scheme), Form::Kicks(f)) => {
                Driver::new(scheme, f, x).cfl().gradients().boxed()
            }
            (Method::Rkl1, form) => {
                with_stabilised!(Rkl1, self, form, |method, f| Driver::new(method, f, x).boxed())
            }
            (Method::Rkl2, form) => {
                with_stabilised!(Rkl2, self, form, |method, f| Driver::new(method, f, x).boxed())
            }
            (Method::Rkc2, form) => {
                with_stabilised!(Rkc2, self, form, |method, f| Driver::new(method, f, x)
                    .adaptive()
                    .boxed())
            }
        })
    }
}

impl Part {
    fn build<N: Number>(&self, blocks: &[Block], setting: &Setting) -> Outcome<AnyPart<N>> {
        macro_rules! boxed {
            ($part:expr) => {{
                let part = $part.substeps(self.substeps);
                Box::new(if self.diffusive { part.diffusive() } else { part }) as AnyPart<N>
            }};
            ($method:expr, $f:expr, $tolerance:expr) => {
                match $tolerance {
                    Some(tolerance) => boxed!(rhs::part($method, $f).adaptive(tolerance)),
                    None => boxed!(rhs::part($method, $f)),
                }
            };
        }
        let (equation, tolerance) = match self.turn {
            Turn::Equation(ref equation, tolerance) => (equation, tolerance),
            Turn::Flow(Callback(solve, user)) => {
                let Setting { reports, ghosts, .. } = setting.clone();
                let flow = flagged_flow(move |t: f64, h: f64, x: &mut Arrays<N>| {
                    // SAFETY: the header says what a flow may do.
                    let status = unsafe { solve(t, h, x.blocks().as_ptr().cast(), user) };
                    clear_ghosts(ghosts, x);
                    reports.check("a flow", status)
                });
                return Ok(boxed!(if self.proportional { flow.proportional() } else { flow }));
            }
        };
        Ok(match (equation.method, equation.form::<N>(blocks, setting)?) {
            (Method::Scheme(scheme), Form::Whole(f)) => boxed!(scheme, f, tolerance),
            (Method::Scheme(scheme), Form::Grid(f)) => boxed!(scheme, f, tolerance),
            (Method::Scheme(scheme), Form::Limited(f)) => boxed!(scheme, f, tolerance),
            (Method::Rkc2, form) => {
                with_stabilised!(Rkc2, equation, form, |method, f| boxed!(method, f, tolerance))
            }
            _ if tolerance.is_some() => {
                return Err(Failure(Status::Scheme, Unsuited::NoEstimate.to_string()));
            }
            (Method::Scheme(scheme), Form::Kicks(f)) => boxed!(rhs::part(scheme, f)),
            (Method::Rkl1, form) => {
                with_stabilised!(Rkl1, equation, form, |method, f| boxed!(rhs::part(method, f)))
            }
            (Method::Rkl2, form) => {
                with_stabilised!(Rkl2, equation, form, |method, f| boxed!(rhs::part(method, f)))
            }
        })
    }
}

impl Problem {
    /// Where a state that lies on no grid has ghosts, if it does.
    pub fn ghosts(&self) -> Option<Geometry> {
        self.shape.as_ref().filter(|_| self.first_grid().is_none()).map(Grid::geometry)
    }

    fn state<N: Number>(&self, blocks: &[Block]) -> Outcome<Arrays<N>> {
        let Some(geometry) = self.first_grid().map(Grid::geometry) else {
            require!(self.extras.is_none(), "only a grid has extra fields");
            self.ghosts().map(|ghosts| arrays::<N>("the state", ghosts, blocks)).transpose()?;
            require!(
                self.team.as_ref().is_none_or(|&(_, is_lent)| is_lent),
                "only a grid is shared among threads: a function of the whole state has to start its own"
            );
            return arrays("the state", Geometry::flat(blocks[0].count), blocks);
        };
        require!(
            self.equations().filter_map(Equation::grid).all(|grid| grid.geometry() == geometry),
            "the grids of two parts differ in their shape, ghosts, fields or layout"
        );
        let extras = self.extras.map_or(0, |extras| extras.count);
        let blocks = [blocks, self.extras.as_slice()].concat();
        let x = arrays("the state", Geometry { extras, ..geometry }, &blocks)?;
        check_apart(&blocks).map(|()| x)
    }

    fn engine<N: Number>(&self, blocks: &[Block], setting: &Setting) -> Outcome<Box<dyn Engine>> {
        if self.parts.is_empty() {
            let (x, form) = (self.state::<N>(blocks)?, self.equation.form(blocks, setting)?);
            return self.equation.engine(form, x);
        }
        require!(self.parts.len() > 1, "a splitting needs two parts or more");
        let Method::Scheme(scheme) = self.equation.method else {
            return Err(Failure(Status::Scheme, Unsuited::NotSplitting.to_string()));
        };
        let x = self.state::<N>(blocks)?;
        let parts =
            self.parts.iter().map(|part| part.build(blocks, setting)).collect::<Outcome<_>>()?;
        let lead =
            Whole::new(Box::new(|_, _, _, _, _| false), setting.team.clone(), Linked::default());
        // A flow comes to know of other ranks through a part that has a scheme.
        require!(
            setting.ranks.is_none() || self.equations().next().is_some(),
            "on ranks, one part at least must have a scheme"
        );
        Ok(Driver::new(scheme, rhs::split(List { lead, parts }), x).cfl().adaptive().boxed())
    }

    pub fn build(
        &self,
        reports: &Reports,
        takes_norms: &Arc<AtomicBool>,
    ) -> Outcome<Box<dyn Engine>> {
        let (blocks, team) = (self.blocks()?, self.team.clone().map(|(team, _)| team));
        let setting = Setting {
            reports: reports.clone(),
            team,
            ranks: self.ranks.clone(),
            ghosts: self.ghosts(),
            takes_norms: takes_norms.clone(),
        };
        match blocks[0].bytes {
            4 => self.engine::<f32>(&blocks, &setting),
            _ => self.engine::<f64>(&blocks, &setting),
        }
    }
}
