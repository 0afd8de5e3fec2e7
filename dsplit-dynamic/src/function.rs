//! A right-hand side that takes the whole state.

use crate::arrays::Number;
use crate::assembly::Setting;
use crate::callback::Callback;
use crate::status::{Failure, Outcome, Status};
use dsplit::__private::foreign::{Arrays, Geometry, Link, Whole};
use std::ffi::{c_int, c_void};
use std::rc::Rc;
use std::sync::atomic::Ordering::Relaxed;

/// `(t, [alpha, beta], [x, y], count)` sets `y = beta * y + alpha * f(t, x)`, and must not read `y` if `beta` is 0.
pub type Accumulate<N> = Rc<dyn Fn(f64, [N; 2], [&Arrays<N>; 2], usize) -> c_int>;
pub type Derive<N> = unsafe extern "C" fn(f64, *const N, *mut N, usize, *mut c_void) -> c_int;

#[derive(Clone)]
pub enum Function<N> {
    Accumulating(Accumulate<N>),
    Derivative(Callback<Derive<N>>),
}

/// The one block of some arrays, with its ghosts.
fn block<N>(x: &mut Arrays<N>, count: usize) -> &mut [N] {
    // SAFETY: a function is only given arrays whose one block has so many numbers, and they are borrowed exclusively.
    unsafe { std::slice::from_raw_parts_mut(x.blocks()[0], count) }
}

/// Sets any `ghosts` of a plain array to 0. They then stay so in every sum, and add nothing to a norm.
pub fn clear_ghosts<N: Number>(ghosts: Option<Geometry>, x: &mut Arrays<N>) {
    if let (Some(ghosts), Some(numbers)) = (ghosts, dsplit::Vector::dense_mut(x)) {
        ghosts.clear_padding(numbers);
    }
}

impl<N: Number> Function<N> {
    /// The form for a state of one block of so many numbers.
    pub(crate) fn form(self, count: usize, setting: &Setting) -> Outcome<Whole<N>> {
        let (mut slope, buffered) =
            (Vec::new(), if let Self::Derivative(_) = self { count } else { 0 });
        slope.try_reserve_exact(buffered).map_err(|_| {
            Failure(
                Status::Memory,
                format!("there is no memory for a derivative of {count} numbers"),
            )
        })?;
        slope.resize(buffered, N::zero());
        let Setting { reports, ranks, ghosts, takes_norms, .. } = setting.clone();
        let accumulate = move |t, alpha: N, x: &mut Arrays<N>, beta: N, y: &mut Arrays<N>| {
            let status = match &self {
                Self::Accumulating(f) => f(t, [alpha, beta], [x, y], count),
                // SAFETY: each array has `count` numbers, and the header says what the function may do with them.
                Self::Derivative(Callback(f, user)) => unsafe {
                    f(t, x.blocks()[0], slope.as_mut_ptr(), count, *user)
                },
            };
            // Clearing them touches every row, and takes a tenth of a step.
            let ghosts = ghosts.filter(|_| takes_norms.load(Relaxed));
            if status == 0 && buffered > 0 {
                ghosts.iter().for_each(|ghosts| ghosts.clear_padding(&mut slope));
                let pairs = block(y, count).iter_mut().zip(&slope);
                if beta == N::zero() {
                    pairs.for_each(|(y, &k)| *y = alpha * k);
                } else {
                    pairs.for_each(|(y, &k)| *y = beta * *y + alpha * k);
                }
            }
            [x, y].into_iter().for_each(|register| clear_ghosts(ghosts, register));
            // The other ranks would otherwise go on to the next exchange of their halos, and wait there.
            let mut failed = [u64::from(!reports.check("the right-hand side", status))];
            ranks.iter().for_each(|ranks| ranks.largest(&mut failed));
            failed == [0] && !ranks.as_ref().is_some_and(|ranks| ranks.has_failed())
        };
        Ok(Whole::new(Box::new(accumulate), setting.team.clone(), setting.linked(None)))
    }
}
