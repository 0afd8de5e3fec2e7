//! What lowering makes. Each operation becomes one call in the emitted code.

use crate::number::Number;

/// The most terms that the runtime takes in one operation.
const TERMS: usize = 8;

/// `weight * register`, or `weight * (register - less)`.
#[derive(Clone, Debug)]
pub struct Term<N = Number> {
    /// The factor.
    pub weight: N,
    /// The register read.
    pub register: usize,
    /// The register taken from it.
    pub less: Option<usize>,
}

/// The part of an operation that comes from f.
#[derive(Clone, Debug)]
pub enum Slope<N = Number> {
    /// There is none.
    None,
    /// `weight h f(t + clock h, src)`, as `(weight, src, clock)`.
    Of(N, usize, N),
    /// `f(t + clock h, src)` alone, which serves a step of any size, as `(src, clock)`.
    Bare(usize, N),
    /// `weight h` times a register that holds a bare slope.
    Kept(N, usize),
}

/// `dst = base + (sum of terms) + slope`.
///
/// States enter only as the base or in differences, so however its weights are rounded, an
/// operation leaves a constant state exactly as it is.
#[derive(Clone, Debug)]
pub struct Op<N = Number> {
    /// The register written.
    pub dst: usize,
    /// The state that the rest is added to.
    pub base: Option<usize>,
    /// Small corrections.
    pub terms: Vec<Term<N>>,
    /// An evaluation.
    pub slope: Slope<N>,
}

impl<N> Op<N> {
    /// The register that f is evaluated on, and its time in steps.
    pub fn argument(&self) -> Option<(usize, &N)> {
        match &self.slope {
            Slope::Of(_, src, clock) | Slope::Bare(src, clock) => Some((*src, clock)),
            _ => None,
        }
    }

    /// Every register that it reads.
    pub(crate) fn reads(&self) -> impl Iterator<Item = usize> {
        let slope = match self.slope {
            Slope::Of(_, register, _) | Slope::Bare(register, _) | Slope::Kept(_, register) => {
                Some(register)
            }
            Slope::None => None,
        };
        self.terms
            .iter()
            .flat_map(|term| [Some(term.register), term.less])
            .chain([self.base, slope])
            .flatten()
    }

    pub(crate) fn rename(&mut self, new: impl Fn(usize) -> usize) {
        let terms = self.terms.iter_mut().flat_map(|t| [Some(&mut t.register), t.less.as_mut()]);
        let slope = match &mut self.slope {
            Slope::Of(_, register, _) | Slope::Bare(register, _) | Slope::Kept(_, register) => {
                Some(register)
            }
            Slope::None => None,
        };
        for register in terms.chain([Some(&mut self.dst), self.base.as_mut(), slope]).flatten() {
            *register = new(*register);
        }
    }
}

impl Op {
    /// This operation, as several that the runtime takes. Only the first term may read `dst`.
    pub(crate) fn split(mut self) -> Vec<Self> {
        let (dst, mut ops) = (self.dst, Vec::new());
        self.terms.sort_by_key(|term| term.register != dst);
        while self.terms.len() > TERMS {
            let rest = self.terms.split_off(TERMS);
            let base = self.base.filter(|&base| base == dst);
            let terms = std::mem::replace(&mut self.terms, rest);
            ops.push(Self { dst, base, terms, slope: Slope::None });
            if base.is_none() {
                self.terms
                    .insert(0, Term { weight: Number::integer(1), register: dst, less: None });
            }
        }
        ops.push(self);
        ops
    }
}

/// A list of operations. Register 0 holds the state before it and after it.
#[derive(Clone, Debug)]
pub struct Program {
    /// The operations.
    pub ops: Vec<Op>,
    /// How many registers it uses.
    pub registers: usize,
    /// The registers in which a trial leaves its error estimates. A trial reads the old state from
    /// its last register, and never writes there.
    pub errors: Vec<usize>,
    /// The register in which a trial leaves f of its result, and finds f of the old state.
    pub kept: Option<usize>,
    /// The rounding error of a step, in roundings of the state: the root of an expected square.
    pub amplification: f64,
}

impl Program {
    /// How often it evaluates f.
    pub fn evaluations(&self) -> usize {
        self.ops.iter().filter_map(Op::argument).count()
    }

    /// How often it crosses memory. A pass has one evaluation at most, and cannot write its argument.
    pub fn passes(&self) -> usize {
        let (mut passes, mut argument, mut written) = (1, None, Vec::new());
        for op in &self.ops {
            let src = op.argument().map(|(src, _)| src);
            let clashes = src.is_some_and(|src| argument.is_some() || written.contains(&src));
            if clashes || argument == Some(op.dst) {
                (passes, argument) = (passes + 1, None);
                written.clear();
            }
            argument = argument.or(src);
            written.push(op.dst);
        }
        passes
    }
}
