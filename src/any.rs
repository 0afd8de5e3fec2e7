//! A scheme that is chosen at run time.

use crate::program::{Chosen, Erased, Facts, Function, Registers, Unsized};
use crate::scheme::{Adaptive, Reversible, Scheme, SchemeChoice, Splitting};
use crate::schemes::catalogue;
use crate::sealed::Choice;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::str::FromStr;

/// A scheme as a value: any of the catalogue's, by its name, or one of your own.
///
/// An [`Integrator`](crate::Integrator) on it is compiled once, and gives the same bits as one on the
/// scheme's type. What a type would refuse to compile, such as error control without an estimate, is
/// then [`ErrorKind::Unsuited`](crate::ErrorKind::Unsuited).
///
/// Tiled forms and long states run as fast on it. A state of a few numbers takes several times as long,
/// as its calls are not inlined, and its registers are on the heap.
///
/// ```
/// use dsplit::{AnyScheme, Integrator, rhs};
///
/// let scheme: AnyScheme = "Tsitouras5".parse()?;
/// let mut run = Integrator::new(scheme, rhs::returning(|_t: f64, x: &[f64; 1]| *x), 0.0, [1.0]);
/// run.advance(1.0, 0.1)?;
/// assert!((run.state()[0] - 1.0_f64.exp()).abs() < 1e-8);
///
/// assert_eq!("Tsitoras5".parse::<AnyScheme>().unwrap_err().nearest(), "Tsitouras5");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy)]
pub struct AnyScheme(&'static Erased);

impl PartialEq for AnyScheme {
    fn eq(&self, other: &Self) -> bool {
        self.0.facts == other.0.facts
    }
}

impl AnyScheme {
    /// The scheme of this type, which may be your own.
    pub fn of<S: Scheme>(_scheme: S) -> Self {
        Self(const { &Erased::of::<S>() })
    }

    /// A scheme that the compiler has proved at run time. It is never freed.
    #[cfg(feature = "foreign")]
    #[doc(hidden)]
    pub fn __proved(facts: &'static Facts, call: &'static crate::program::Calls) -> Self {
        Self(alloc::boxed::Box::leak(alloc::boxed::Box::new(Erased {
            facts,
            source: crate::program::Source::Proved(call),
        })))
    }

    /// Every scheme of the catalogue.
    #[inline]
    pub fn all() -> impl ExactSizeIterator<Item = Self> + Clone {
        catalogue().iter().map(Self)
    }

    /// See [`Scheme::step`].
    pub fn step(self, registers: &mut impl Registers) {
        self.0.call(Function::Step, registers);
    }

    /// The name of its type.
    pub fn name(self) -> &'static str {
        self.0.name
    }

    /// See [`Scheme::ORDER`].
    pub fn order(self) -> u32 {
        self.0.order
    }

    /// See [`Scheme::EVALUATIONS`].
    pub fn evaluations(self) -> usize {
        self.0.pieces()[1]
    }

    /// See [`Scheme::REGISTERS`].
    pub fn registers(self) -> usize {
        self.0.step[0].registers
    }

    /// See [`Scheme::STAGE_TIMES`].
    pub fn stage_times(self) -> [f64; 2] {
        self.0.stage_times
    }

    /// Whether it has an error estimate, as an [`Adaptive`] scheme has.
    pub fn is_adaptive(self) -> bool {
        self.0.estimate.is_some()
    }

    /// Whether it is [`Reversible`].
    pub fn is_reversible(self) -> bool {
        self.0.reversal.is_some()
    }

    /// Whether it has processors, which a single step pays for and a long run does not.
    pub fn is_processed(self) -> bool {
        self.0.pieces.is_some()
    }

    /// Whether it is a [`Splitting`].
    pub fn is_splitting(self) -> bool {
        self.0.flows.is_some()
    }

    /// Whether it needs a complex state.
    pub fn is_complex(self) -> bool {
        self.0.complex
    }
}

/// What the generic code is compiled for. It has every capability, and the run checks for each.
pub struct Unknown;

impl Scheme for Unknown {
    /// Does nothing, as a program calls the scheme that was chosen.
    fn step(_: &mut impl Registers) {}

    const FACTS: &'static Facts = &Facts::NONE;
    const KNOWN: bool = false;
    type StepSizes = Unsized;
    type TrialSizes = Unsized;
}

impl Adaptive for Unknown {}
impl Reversible for Unknown {}
impl Splitting for Unknown {}
impl Choice for AnyScheme {}

impl SchemeChoice for AnyScheme {
    type Scheme = Unknown;

    fn chosen(&self) -> Chosen {
        Chosen { scheme: Some(self.0), ..Chosen::NONE }
    }
}

/// What counts in a name.
fn letters(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(|c| c.is_alphanumeric()).map(|c| c.to_ascii_lowercase())
}

/// Twice the letters to insert, drop or change, where those of `name` that follow `given` count half.
fn distance(given: &[char], name: &str) -> usize {
    let mut row: Vec<usize> = (0..=given.len()).map(|k| 2 * k).collect();
    for letter in letters(name) {
        let mut corner = row[0];
        row[0] += 2;
        for (k, &typed) in given.iter().enumerate() {
            let inserted = row[k + 1] + if k + 1 == given.len() { 1 } else { 2 };
            let changed = corner + if typed == letter { 0 } else { 2 };
            corner = core::mem::replace(&mut row[k + 1], inserted.min(changed));
            row[k + 1] = row[k + 1].min(row[k] + 2);
        }
    }
    row[given.len()]
}

/// Case, spaces and punctuation do not matter: `blanes-moan-4` is `BlanesMoan4`.
impl FromStr for AnyScheme {
    type Err = UnknownScheme;

    #[inline]
    fn from_str(name: &str) -> Result<Self, UnknownScheme> {
        Self::all().find(|scheme| letters(scheme.name()).eq(letters(name))).ok_or_else(|| {
            let given: String = name.chars().take(100).collect();
            let typed: Vec<char> = letters(&given).collect();
            let nearest = Self::all().map(Self::name).min_by_key(|name| distance(&typed, name));
            UnknownScheme { given, nearest: nearest.unwrap_or_default() }
        })
    }
}

impl fmt::Display for AnyScheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Debug for AnyScheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("AnyScheme").field(&self.name()).finish()
    }
}

#[cfg(feature = "serde")]
impl serde::Serialize for AnyScheme {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for AnyScheme {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Name;

        impl serde::de::Visitor<'_> for Name {
            type Value = AnyScheme;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("the name of a scheme")
            }

            fn visit_str<E: serde::de::Error>(self, name: &str) -> Result<AnyScheme, E> {
                name.parse().map_err(E::custom)
            }
        }
        deserializer.deserialize_str(Name)
    }
}

/// A name that no scheme of the catalogue has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownScheme {
    given: String,
    nearest: &'static str,
}

impl UnknownScheme {
    /// The name that is most like it.
    pub fn nearest(&self) -> &'static str {
        self.nearest
    }
}

impl fmt::Display for UnknownScheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "no scheme is named {:?}: the nearest is `{}`", self.given, self.nearest)
    }
}

impl core::error::Error for UnknownScheme {}
