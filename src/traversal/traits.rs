//! What a form says of itself, as plain values.

use super::Traverse;

/// How a form's steps are made.
#[derive(Clone, Copy)]
pub enum Kind {
    /// On the scheme's registers, each of which is crossed whole.
    Swept,
    /// A tile at a time, with the work registers only inside the tile.
    Tiled,
    /// By parts, which take turns as the scheme's flows say.
    Split,
}

/// What is known of a form from its type.
#[derive(Clone, Copy)]
pub struct Traits {
    pub kind: Kind,
    /// Whether it has anything to do in `settle` and `record`.
    pub watchful: bool,
    /// Whether `settle` may change a new state.
    pub amends: bool,
    /// Whether a hook sees whole registers, and may leave something for f to read.
    pub hooked: bool,
    /// Whether error control has to look for a bound that takes hold or lets go.
    pub bounds: bool,
    /// Whether it measures wave speeds, and whether it bounds its spectral radius.
    pub waves: bool,
    pub radius: bool,
    /// Whether a part of it is a user's flow, which has no slope and may merge across steps.
    pub flows: bool,
    /// Whether it is stepped by kicks and drifts, and so has no slope and no estimate.
    pub kicks: bool,
    /// Whether it holds any of the run's memory.
    pub remembers: bool,
    /// How deeply splits are nested in it. Each level keeps a copy of that memory for its own trials.
    pub depth: usize,
    /// The real parts of a cell, if that is not the element of its vector.
    pub parts: Option<usize>,
    /// What ends all the processes that share it, if there may be several.
    pub abandon: Option<fn()>,
}

impl Traits {
    pub const PLAIN: Self = Self {
        kind: Kind::Swept,
        watchful: false,
        amends: false,
        hooked: false,
        bounds: false,
        waves: false,
        radius: false,
        flows: false,
        kicks: false,
        remembers: false,
        depth: 0,
        parts: None,
        abandon: None,
    };
}

/// Does not compile if `F` is made of parts, and gives this reason.
pub(crate) const fn refuse_split<F: Traverse>(reason: &'static str) {
    assert!(!matches!(F::TRAITS.kind, Kind::Split), "{}", reason);
}

/// The largest wave speeds of a step, over all processes. Each counts the first ghost cells too.
#[derive(Clone, Copy, Default)]
pub struct Speeds {
    /// In the result. It is NaN if that of any cell is.
    pub now: f64,
    pub stages: f64,
    pub ahead: f64,
}

/// What is known of a form only as it runs.
#[derive(Clone, Copy, Default)]
pub struct Status {
    pub speeds: Speeds,
    /// Whether `record` notes anything.
    pub records: bool,
    /// Whether any of its parts has a stage outside its step.
    pub steps_outside: bool,
    /// What the last step took, if it was tiled.
    #[cfg(feature = "alloc")]
    pub effort: Option<crate::traversal::tiled::effort::Effort>,
}
