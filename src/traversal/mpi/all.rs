//! Reductions for the user's own closures.

use super::job::Duplicate;
use crate::traversal::exact::Exact;
use mpi::collective::SystemOperation;
use mpi::traits::{Communicator, CommunicatorCollectives};

/// Sums and extremes over all ranks, for events and observers.
///
/// A result is the same on every rank, bit for bit, however the values are shared among however many
/// ranks. It is NaN if any value is. Every call is collective.
///
/// ```no_run
/// use dsplit::{rhs::AllRanks, watch};
///
/// let universe = mpi::initialize().unwrap();
/// let all = AllRanks::new(&universe.world());
/// let half_gone = watch::event(|_t: f64, x: &[f64]| all.sum(x.iter().copied()) - 0.5);
/// ```
pub struct AllRanks(Duplicate);

impl AllRanks {
    /// Takes a duplicate of the communicator, which is collective too.
    pub fn new(communicator: &impl Communicator) -> Self {
        Self(Duplicate::of(communicator))
    }

    /// The exact sum, rounded once.
    pub fn sum(&self, values: impl IntoIterator<Item = f64>) -> f64 {
        let mut sum = Exact::ZERO;
        values.into_iter().for_each(|value| sum.add(value));
        sum.join_ranks(|digits| {
            self.0.all_reduce_into(&digits.to_vec()[..], digits, SystemOperation::sum())
        });
        sum.value()
    }

    /// The largest value, or minus infinity if no rank has any.
    pub fn max(&self, values: impl IntoIterator<Item = f64>) -> f64 {
        // As integers in the same order, since MPI leaves NaN and the sign of 0 open.
        let flip = |bits: i64| if bits < 0 { bits ^ i64::MAX } else { bits };
        let key = |value: f64| if value.is_nan() { i64::MAX } else { flip(value.to_bits() as i64) };
        let (own, mut most) =
            (values.into_iter().map(key).fold(key(f64::NEG_INFINITY), i64::max), 0_i64);
        self.0.all_reduce_into(&own, &mut most, SystemOperation::max());
        f64::from_bits(flip(most) as u64)
    }

    /// The smallest value, or infinity if no rank has any.
    pub fn min(&self, values: impl IntoIterator<Item = f64>) -> f64 {
        -self.max(values.into_iter().map(|value| -value))
    }
}
