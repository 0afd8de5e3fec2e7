//! The vocabulary of a coefficient file: kinds, lists and the names of coefficients.

/// A family of methods.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Flows `a` and `b` on the duplicated state, then the average.
    Splitting,
    /// Strang steps with weights `w`.
    Composition,
    /// The 2N form.
    Williamson,
    /// The 2R form.
    VanDerHouwen,
    /// Any explicit tableau.
    Butcher,
}

impl Kind {
    /// Every kind.
    pub const ALL: [Self; 5] =
        [Self::Splitting, Self::Composition, Self::Williamson, Self::VanDerHouwen, Self::Butcher];

    /// The value of `kind` in a file.
    pub fn word(self) -> &'static str {
        match self {
            Self::Splitting => "splitting",
            Self::Composition => "composition",
            Self::Williamson => "williamson",
            Self::VanDerHouwen => "van-der-houwen",
            Self::Butcher => "butcher",
        }
    }

    pub(crate) fn required(self) -> &'static [List] {
        match self {
            Self::Composition => &[List::W],
            _ => &[List::A, List::B],
        }
    }

    pub(crate) fn lists(self) -> &'static [List] {
        match self {
            Self::Splitting | Self::Composition => self.required(),
            Self::Williamson => &[List::A, List::B, List::C],
            Self::VanDerHouwen | Self::Butcher => &[List::A, List::B, List::BHat, List::C],
        }
    }

    /// The key of a list, in the letter case of the literature.
    pub fn key(self, list: List) -> &'static str {
        match (self, list) {
            (Self::Williamson | Self::Butcher, List::A) => "A",
            (Self::Williamson, List::B) => "B",
            (_, List::A) => "a",
            (_, List::B) => "b",
            (_, List::W) => "w",
            (_, List::BHat) => "b_hat",
            (_, List::C) => "c",
        }
    }

    pub(crate) fn is_matrix(self, list: List) -> bool {
        self == Self::Butcher && list == List::A
    }

    /// Entries of `list` in a scheme of `stages` stages.
    pub(crate) fn length(self, list: List, stages: usize) -> usize {
        stages.saturating_sub(usize::from(self == Self::VanDerHouwen && list == List::A))
    }

    /// How an expression spells `name`.
    pub fn spell(self, name: Name) -> String {
        match name.column {
            0 => format!("{}{}", self.key(name.list), name.index),
            column => format!("{}{}_{column}", self.key(name.list), name.index),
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
    /// `b_hat`.
    BHat,
    /// `c`.
    C,
}

impl List {
    /// Splits a list's key off the front of lower-case `text`.
    pub(crate) fn strip(text: &str) -> Option<(Self, &str)> {
        let keys = [
            ("b_hat", Self::BHat),
            ("bhat", Self::BHat),
            ("a", Self::A),
            ("b", Self::B),
            ("w", Self::W),
            ("c", Self::C),
        ];
        keys.into_iter().find_map(|(key, list)| Some((list, text.strip_prefix(key)?)))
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
