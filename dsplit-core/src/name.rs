//! The vocabulary of a coefficient file: kinds, lists and the names of coefficients.

use std::ops::RangeInclusive;

/// A family of methods.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Flows `a` and `b` on the duplicated state, then the average.
    Splitting,
    /// Strang steps with weights `w`.
    Composition,
    /// The 2N form.
    Williamson,
    /// The 2R form: `a` is the subdiagonal.
    VanDerHouwen,
    /// The nR forms: `a` is a list of diagonals.
    VanDerHouwenBanded,
    /// Any explicit tableau.
    Butcher,
    /// Each stage as a combination of earlier stages and their slopes.
    ShuOsher,
    /// Ketcheson's form with a running sum of the stages.
    TwoS,
    /// Ketcheson's 2S form, where the sum stays the state at the start of the step.
    TwoSStar,
    /// Ketcheson's 3S* form, which keeps both a sum of stages and the state at the start of the step.
    ThreeSStar,
    /// Ketcheson's 3S* form, with embedded weights.
    ThreeSStarPlus,
}

impl Kind {
    /// Every kind that has a word of its own.
    pub const ALL: [Self; 10] = [
        Self::Splitting,
        Self::Composition,
        Self::Williamson,
        Self::VanDerHouwen,
        Self::Butcher,
        Self::ShuOsher,
        Self::TwoS,
        Self::TwoSStar,
        Self::ThreeSStar,
        Self::ThreeSStarPlus,
    ];

    /// The value of `kind` in a file.
    pub fn word(self) -> &'static str {
        match self {
            Self::Splitting => "splitting",
            Self::Composition => "composition",
            Self::Williamson => "williamson",
            Self::VanDerHouwen | Self::VanDerHouwenBanded => "van-der-houwen",
            Self::Butcher => "butcher",
            Self::ShuOsher => "shu-osher",
            Self::TwoS => "2S",
            Self::TwoSStar => "2S*",
            Self::ThreeSStar => "3S*",
            Self::ThreeSStarPlus => "3S*+",
        }
    }

    /// The kind that `text` names, in any of the usual spellings.
    pub fn named(text: &str) -> Option<Self> {
        let letters = |text: &str| {
            let plain = text.trim().to_lowercase().replace(['-', '_', ' ', '–', '[', ']'], "");
            plain.replace("star", "*").replace('∗', "*").replace("plus", "+")
        };
        match letters(text).as_str() {
            "2n" | "williamson2n" => Some(Self::Williamson),
            "nr" | "2r" | "3r" | "4r" | "5r" | "vanderhouwennr" => Some(Self::VanDerHouwen),
            text => Self::ALL.into_iter().find(|kind| letters(kind.word()) == text),
        }
    }

    /// The lists that a file must have. The last one has an entry for each stage.
    pub(crate) fn required(self) -> &'static [List] {
        use List::*;
        match self {
            Self::Composition => &[W],
            Self::ShuOsher => &[Alpha, Beta],
            Self::TwoS => &[Gamma2, Delta, Beta],
            Self::TwoSStar => &[Gamma2, Beta],
            Self::ThreeSStar | Self::ThreeSStarPlus => &[Gamma2, Gamma3, Delta, Beta],
            _ => &[A, B],
        }
    }

    /// The list whose length is the number of stages.
    pub(crate) fn leading(self) -> List {
        self.required().last().copied().unwrap_or(List::B)
    }

    /// Every list that a file may have.
    pub(crate) fn lists(self) -> Vec<List> {
        let optional: &[List] = match self {
            Self::Splitting | Self::Composition => &[],
            Self::TwoSStar => &[List::Gamma1, List::Delta, List::DeltaHat, List::C],
            _ if self.is_ketcheson() => &[List::Gamma1, List::DeltaHat, List::C],
            _ => &[List::C],
        };
        let processed = self.is_splitting() || self == Self::Williamson;
        let processors = if processed { List::PROCESSORS.as_flattened() } else { &[] };
        [self.required(), optional, &List::EMBEDDED, processors].concat()
    }

    pub(crate) fn is_splitting(self) -> bool {
        matches!(self, Self::Splitting | Self::Composition)
    }

    pub(crate) fn is_ketcheson(self) -> bool {
        matches!(self, Self::TwoS | Self::TwoSStar | Self::ThreeSStar | Self::ThreeSStarPlus)
    }

    /// The key of a list, in the letter case of the literature.
    pub fn key(self, list: List) -> &'static str {
        match (self, list) {
            (Self::Williamson | Self::Butcher, List::A) => "A",
            (Self::Williamson, List::B) => "B",
            (Self::Williamson, List::PreA) => "pre_A",
            (Self::Williamson, List::PreB) => "pre_B",
            (Self::Williamson, List::PostA) => "post_A",
            (Self::Williamson, List::PostB) => "post_B",
            _ => List::KEYS.iter().find(|(_, other)| *other == list).map_or("", |(key, _)| key),
        }
    }

    pub(crate) fn is_matrix(self, list: List) -> bool {
        match self {
            Self::Butcher | Self::VanDerHouwenBanded => list == List::A,
            Self::ShuOsher => matches!(list, List::Alpha | List::Beta),
            _ => false,
        }
    }

    /// Entries of `list` in a scheme of `stages` stages.
    pub(crate) fn length(self, list: List, stages: usize) -> usize {
        stages.saturating_sub(usize::from(self == Self::VanDerHouwen && list == List::A))
    }

    /// The lengths that `list` may have. Where that is more than one, the tableau decides.
    pub(crate) fn lengths(self, list: List, stages: usize) -> RangeInclusive<usize> {
        // Papers print these forms with a first row of zeros, which is no stage.
        let fewest =
            stages - usize::from(self == Self::ShuOsher || self.is_ketcheson()).min(stages);
        match list {
            List::A if self == Self::VanDerHouwenBanded => 1..=stages.saturating_sub(1),
            List::DeltaHat => 1..=2,
            List::PreA | List::PreB | List::PostA | List::PostB => 1..=crate::limits::STAGES,
            List::Delta => fewest..=stages + 2,
            List::BHat | List::BError | List::BLow if self.is_splitting() => 1..=2 * stages + 2,
            List::BHat | List::BError | List::BLow | List::C => fewest..=stages + 1,
            _ => self.length(list, stages)..=self.length(list, stages),
        }
    }

    /// How an expression spells `name`.
    pub fn spell(self, name: Name) -> String {
        let key = self.key(name.list);
        match name.column {
            0 if key.ends_with(|c: char| c.is_ascii_digit()) => format!("{key}_{}", name.index),
            0 => format!("{key}{}", name.index),
            column => format!("{key}{}_{column}", name.index),
        }
    }
}

/// A list of coefficients. Letter case does not tell lists apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum List {
    /// `a` or `A`.
    A,
    /// `b` or `B`.
    B,
    /// `w`.
    W,
    /// `alpha`: weights on earlier stages.
    Alpha,
    /// `gamma1`: the weight on the last stage.
    Gamma1,
    /// `gamma2`: the weight on the running sum.
    Gamma2,
    /// `gamma3`: the weight on the state at the start of the step.
    Gamma3,
    /// `beta`: weights on slopes.
    Beta,
    /// `delta`: each stage's share of the running sum.
    Delta,
    /// `delta_hat`: the shares of the result and of the start in an embedded result.
    DeltaHat,
    /// `b_hat`: the weights of an embedded method.
    BHat,
    /// `b_error`: `b - b_hat`.
    BError,
    /// `b_low`: the weights of a second embedded method, of lower order.
    BLow,
    /// `c`.
    C,
    /// `pre_a`: the first list of the processor that starts a run.
    PreA,
    /// `pre_b`: its second.
    PreB,
    /// `post_a`: the first list of the processor that undoes that one.
    PostA,
    /// `post_b`: its second.
    PostB,
}

impl List {
    /// The lists with a weight for each evaluation, which any kind may have.
    pub(crate) const EMBEDDED: [Self; 3] = [Self::BHat, Self::BError, Self::BLow];

    /// The lists of the two processors.
    pub(crate) const PROCESSORS: [[Self; 2]; 2] =
        [[Self::PreA, Self::PreB], [Self::PostA, Self::PostB]];

    /// No key comes after one that it starts with.
    pub(crate) const KEYS: [(&str, Self); 19] = [
        ("pre_a", Self::PreA),
        ("pre_b", Self::PreB),
        ("post_a", Self::PostA),
        ("post_b", Self::PostB),
        ("alpha", Self::Alpha),
        ("beta", Self::Beta),
        ("gamma1", Self::Gamma1),
        ("gamma2", Self::Gamma2),
        ("gamma3", Self::Gamma3),
        ("delta_hat", Self::DeltaHat),
        ("delta", Self::Delta),
        ("b_hat", Self::BHat),
        ("bhat", Self::BHat),
        ("b_error", Self::BError),
        ("b_low", Self::BLow),
        ("a", Self::A),
        ("b", Self::B),
        ("w", Self::W),
        ("c", Self::C),
    ];

    /// Splits a list's key off the front of lower-case `text`.
    pub(crate) fn strip(text: &str) -> Option<(Self, &str)> {
        Self::KEYS.into_iter().find_map(|(key, list)| Some((list, text.strip_prefix(key)?)))
    }
}

/// One coefficient.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Name {
    /// Its list.
    pub list: List,
    /// Its place, or its row in a matrix, from 1.
    pub index: usize,
    /// Its column in a matrix, from 1, and otherwise 0.
    pub column: usize,
}

impl Name {
    /// Entry `index` of a plain list.
    pub fn new(list: List, index: usize) -> Self {
        Self { list, index, column: 0 }
    }
}
