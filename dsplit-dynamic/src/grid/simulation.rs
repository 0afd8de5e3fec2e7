//! A grid, checked and turned into a simulation of row kernels.

use super::{Axis, Edge, Grid, Role, callbacks};
use crate::arrays::{Block, Number, arrays};
use crate::assembly::{Form, Setting};
use crate::row::FARTHEST;
use crate::status::{Outcome, Reports, refusal, require};
use dsplit::__private::foreign::{
    Adopted, Geometry, Lent, Linked, Off, On, Plain, adopt, plain, updating,
};
use dsplit::rhs::{RowDraft, Simulation};
use dsplit::{Boundary, Region, Rule, gradient};

impl Grid {
    fn end<N: Number>(
        &self,
        (place, axis): (usize, &Axis),
        side: usize,
        reports: &Reports,
    ) -> Outcome<Boundary<f64, N, [isize; 3]>> {
        let name = format!(
            "the {} end of the {} axis",
            ["low", "high"][side],
            ["first", "second", "third"][place]
        );
        let rules = match &axis.edges[side] {
            Edge::Unset => return Err(refusal(format!("{name} has no boundary"))),
            Edge::Function(depth, function) => {
                return Ok(self.ghost(*depth, *function, reports));
            }
            Edge::Periodic => Boundary::periodic(),
            Edge::Rules(rules) => {
                let rules = Option::<Vec<Rule>>::from_iter(rules.iter().copied());
                let rules = rules.ok_or_else(|| {
                    refusal(format!("{name} has a rule for only some of the fields"))
                })?;
                Boundary::fields(rules[0], rules.into_iter().enumerate())
            }
        };
        Ok(axis.coefficient_rules[side].into_iter().fold(rules, Boundary::coefficients))
    }

    /// Refuses kernels that lack another, or do not go together.
    fn check_roles(&self) -> Outcome {
        use Role::*;
        let kicks = self.has(Drift) || self.has(Kick);
        require!(kicks || self.has(Derivative), "the grid has no kernel: call dsplit_set_kernel");
        let fields = |role| self.kernels.get(&role).map_or(0, |kernel| kernel.fields);
        require!(
            !kicks
                || (self.has(Drift)
                    && self.has(Kick)
                    && fields(Drift) + fields(Kick) == self.fields),
            "there must be a drift and a kick, whose fields add up to the grid's {}",
            self.fields
        );
        let suits = |role: &Role| {
            matches!(role, Totals | Speed) || (Drift..=LayerKick).contains(role) == kicks
        };
        require!(
            self.kernels.keys().all(suits),
            "kicks and drifts take no pass, limiter, reduction, operation or DSPLIT_REGION, and only they take a layer"
        );
        require!(
            self.has(LayerDrift) == self.has(LayerKick),
            "a layer needs both DSPLIT_LAYER_DRIFT and DSPLIT_LAYER_KICK"
        );
        require!(
            self.boxes.is_empty() != (self.has(Region) || self.has(LayerKick)),
            "a region or a layer needs both its kernel and dsplit_add_box"
        );
        let least = [(Region, self.fields), (LayerDrift, fields(Drift)), (LayerKick, fields(Kick))];
        require!(
            least.iter().all(|&(role, own)| !self.has(role) || fields(role) >= own),
            "the kernel of a region or a layer gives all the fields that it adds to, and then any extra ones"
        );
        require!(
            fields(Terms) == self.reductions.len(),
            "there are {} reductions, but DSPLIT_TERMS gives {} fields",
            self.reductions.len(),
            fields(Terms)
        );
        require!(
            [self.has(Operand), self.has(Correction)] == [self.solver.is_some(); 2],
            "an operation needs DSPLIT_OPERAND, dsplit_set_solver and DSPLIT_CORRECTION"
        );
        let chain = || self.passes().chain(self.kernels.get(&Derivative).copied());
        let reach = [0, 1].map(|side| chain().map(|pass| pass.reach[side]).sum::<usize>());
        require!(
            reach.iter().all(|&cells| cells <= FARTHEST),
            "the passes reach {reach:?} cells together, and {FARTHEST} is the most"
        );
        let mut reaches = self.kernels.values().map(|kernel| kernel.reach).chain([reach]);
        require!(
            self.transposes.is_empty() || reaches.all(|[low, high]| low + high <= FARTHEST),
            "a transpose reads as far as both reaches add up to, and {FARTHEST} cells is the most"
        );
        Ok(())
    }

    /// Adds the kernels that go with a derivative and with kicks alike.
    fn measured<N: Number, K>(&self, mut f: Plain<N, K>, reports: &Reports) -> Plain<N, K> {
        if let Some(&speed) = self.kernels.get(&Role::Speed) {
            f = plain(f.wave_speed(self.kernel("the wave speed", speed, reports)));
        }
        match self.kernels.get(&Role::Totals) {
            Some(&totals) => {
                f.totals(totals.fields, self.kernel("the kernel of the totals", totals, reports))
            }
            None => f,
        }
    }

    fn with_derivative<N: Number>(
        &self,
        mut draft: RowDraft<'static, N, 3>,
        reports: &Reports,
    ) -> Plain<N, Off> {
        let get = |role, who| {
            self.kernels
                .get(&role)
                .map(|&own| (own.fields, own.reach, self.kernel(who, own, reports)))
        };
        if let Some((_, _, terms)) = get(Role::Terms, "the kernel of the reductions") {
            draft = draft.reductions(self.reductions.iter().copied(), terms);
        }
        for pass in self.passes() {
            draft = draft.pass(pass.fields, pass.reach, self.kernel("a kernel", pass, reports));
        }
        let derivative = self.kernels[&Role::Derivative];
        let mut f =
            draft.derivative(derivative.reach, self.kernel("a kernel", derivative, reports));
        if derivative.updates {
            f = updating(f);
        }
        if let Some((_, reach, limiter)) = get(Role::Limiter, "the limiter") {
            f = plain(f.limiter(reach, limiter));
        }
        if let (Some(operand), Some(solver), Some(correction)) = (
            get(Role::Operand, "the operand"),
            self.solver,
            get(Role::Correction, "the correction"),
        ) {
            let solver = callbacks::solver(solver, self.geometry().stored(), reports);
            f = plain(f.operation(operand, solver, correction));
        }
        if let Some((fields, reach, kernel)) = get(Role::Region, "the kernel of the region") {
            let region = Region::new(self.boxes.iter().cloned());
            f = plain(f.region_with_fields(&region, fields - self.fields, reach, kernel));
        }
        self.measured(f, reports)
    }

    fn with_kicks<N: Number>(
        &self,
        draft: RowDraft<'static, N, 3>,
        reports: &Reports,
    ) -> Plain<N, On> {
        let [drift, kick] = [Role::Drift, Role::Kick].map(|role| self.kernels[&role]);
        let mut f = draft
            .drift(drift.fields, drift.reach, self.kernel("the drift", drift, reports))
            .kick(kick.reach, self.kernel("the kick", kick, reports));
        if let [Some(&first), Some(&second)] =
            [Role::LayerDrift, Role::LayerKick].map(|role| self.kernels.get(&role))
        {
            let (region, extras) = (
                Region::new(self.boxes.iter().cloned()),
                [first.fields - drift.fields, second.fields - kick.fields],
            );
            let reach = [0, 1].map(|side| first.reach[side].max(second.reach[side]));
            let [first, second] =
                [first, second].map(|own| self.kernel("a kernel of the layer", own, reports));
            f = plain(f.layer_with_fields(&region, extras, reach, first, second));
        }
        self.measured(if self.kick_first { f.kick_first() } else { f }, reports)
    }

    /// Puts a simulation on the caller's arrays, with its edges, points and transposes.
    fn placed<N: Number, L, K>(
        &self,
        f: Plain<N, K>,
        state: &[Block],
        setting: &Setting,
    ) -> Outcome<Adopted<N, L, K, Linked>> {
        let (geometry, reports) = (self.geometry(), &setting.reports);
        let (ref blocks, fields) = self.coefficients;
        require!(
            !state.iter().any(|state| blocks.iter().any(|block| state.overlaps(block))),
            "the coefficients overlap the state"
        );
        let coefficients =
            || arrays("the array of coefficients", Geometry { fields, ..geometry }, blocks);
        let lent = Lent {
            padding: geometry.padding,
            coefficients: (fields > 0).then(coefficients).transpose()?,
            halt: reports.halt.clone(),
        };
        let block = self.spread(0..1, |_, axis| {
            let start = axis.block.map_or(0, |[start, _]| start);
            start..start + axis.cells
        });
        let ranks = setting.linked(setting.ranks.as_ref().map(|_| block));
        let mut f = adopt((f, self.axes.len()), lent, (setting.team.clone(), ranks));
        for (number, own @ (_, axis)) in self.slowest_first().into_iter().enumerate() {
            f = f.boundary(number, self.end(own, 0, reports)?, self.end(own, 1, reports)?);
            f = axis
                .staggered
                .iter()
                .fold(f, |f, &(field, side)| f.staggered(side, [(field, number)]));
        }
        for &(cell, source) in &self.sources {
            f = f.source(cell, callbacks::source(source, reports));
        }
        for (role, &(parameters, run)) in &self.transposes {
            let own = self.kernels.get(role).ok_or_else(|| {
                refusal("a transpose has been given for a kernel that the grid lacks")
            })?;
            let kernel = match *role {
                Role::Pass(number) => gradient::Kernel::Pass(number),
                Role::Region => gradient::Kernel::Region,
                Role::Drift => gradient::Kernel::Drift,
                Role::Kick => gradient::Kernel::Kick,
                Role::LayerDrift => gradient::Kernel::LayerDrift,
                Role::LayerKick => gradient::Kernel::LayerKick,
                _ => gradient::Kernel::Derivative,
            };
            f = f.transposed(kernel, parameters, self.transpose((run, own.reads), reports));
        }
        Ok(f.receivers(self.receivers.iter().copied()))
    }

    /// Its simulation, for a state that lies in these blocks.
    pub(crate) fn form<N: Number>(&self, state: &[Block], setting: &Setting) -> Outcome<Form<N>> {
        self.check_roles()?;
        let is_block = self.axes.iter().all(|axis| axis.block.is_some());
        match &setting.ranks {
            Some(ranks) => {
                require!(is_block, "a grid on ranks must say where it lies: call dsplit_set_block");
                require!(
                    ranks.has_exchange(),
                    "a grid on ranks needs messages: call dsplit_set_exchange"
                );
            }
            None => require!(
                self.axes
                    .iter()
                    .all(|axis| axis.block.is_none_or(|[_, whole]| whole == axis.cells)),
                "the grid is a block of a larger one, but there are no ranks: call dsplit_set_communicator"
            ),
        }
        let shape = self.spread(1, |_, axis| axis.block.map_or(axis.cells, |[_, whole]| whole));
        let draft = Simulation::<N>::on(shape).fields(self.fields);
        if self.has(Role::Kick) {
            return self
                .placed(self.with_kicks(draft, &setting.reports), state, setting)
                .map(Form::Kicks);
        }
        let f = self.with_derivative(draft, &setting.reports);
        match self.has(Role::Limiter) || self.solver.is_some() {
            true => self.placed(f, state, setting).map(Form::Limited),
            false => self.placed(f, state, setting).map(Form::Grid),
        }
    }
}
