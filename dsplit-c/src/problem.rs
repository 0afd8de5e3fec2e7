//! The caller's arrays and functions.

use crate::status::{Outcome, Reports, require};
use dsplit::__private::foreign::{Arrays, Geometry, Whole, whole};
use dsplit::{Element, Real, Vector};
use std::ffi::{c_int, c_void};

/// `f32` or `f64`.
pub trait Number:
    Real + Element<Self, Number = Self> + Element<f64> + Into<f64> + Send + Sync
{
    fn nearest(x: f64) -> Self;
}

impl Number for f64 {
    fn nearest(x: f64) -> Self {
        x
    }
}

impl Number for f32 {
    fn nearest(x: f64) -> Self {
        x as f32
    }
}

/// The name in C of a number of so many bytes.
pub fn precision(bytes: usize) -> &'static str {
    if bytes == 4 { "float" } else { "double" }
}

/// An array that the caller owns.
#[derive(Clone, Copy)]
pub struct Block {
    pub start: *mut c_void,
    pub count: usize,
    /// The bytes in one number.
    pub bytes: usize,
}

impl Block {
    pub fn new<N>(start: *mut N, count: usize) -> Outcome<Self> {
        require!(!start.is_null(), "the array is a null pointer");
        require!(start.is_aligned(), "the array is not aligned for its numbers");
        require!(
            count > 0 && count <= isize::MAX as usize / size_of::<N>(),
            "an array cannot have {count} numbers"
        );
        Ok(Self { start: start.cast(), count, bytes: size_of::<N>() })
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        let end = |block: &Self| block.start.addr().saturating_add(block.count * block.bytes);
        self.start.addr() < end(other) && other.start.addr() < end(self)
    }
}

/// Checks that blocks hold an array of this geometry, which `what` names.
pub fn arrays<N>(what: &str, geometry: Geometry, blocks: &[Block]) -> Outcome<Arrays<N>> {
    let each = geometry.stored().saturating_mul(geometry.fields / blocks.len());
    for (k, block) in blocks.iter().enumerate() {
        let [given, wanted] = [block.bytes, size_of::<N>()].map(precision);
        require!(given == wanted, "{what} is of {given}, but the state is of {wanted}");
        require!(
            block.count == each,
            "{what} has {} numbers, but the grid with its ghosts needs {each}",
            block.count
        );
        require!(
            !blocks[..k].iter().any(|other| other.overlaps(block)),
            "the arrays of two fields overlap"
        );
    }
    // SAFETY: their sizes are checked above, and the header has the caller keep them for the run.
    Ok(unsafe { Arrays::new(geometry, blocks.iter().map(|block| block.start.cast()).collect()) })
}

/// A function of the caller's, and the pointer that it is given back.
#[derive(Clone, Copy)]
pub struct Callback<F>(pub F, pub *mut c_void);

// SAFETY: the header says that a grid's callbacks run on several threads, if the caller asks for those.
unsafe impl<F: Sync> Sync for Callback<F> {}
// SAFETY: a callback is only ever called, so another thread that owns one can do no more than one that shares it.
unsafe impl<F: Send> Send for Callback<F> {}

impl<F: Copy> Callback<F> {
    pub fn new(function: Option<F>, user: *mut c_void) -> Outcome<Self> {
        function
            .map(|function| Self(function, user))
            .ok_or_else(|| crate::status::refusal("the function is a null pointer"))
    }

    /// A closure that calls this takes the whole value, and so is `Sync`.
    pub fn parts(&self) -> (F, *mut c_void) {
        (self.0, self.1)
    }
}

pub type Accumulate<N> =
    unsafe extern "C" fn(f64, N, *const N, N, *mut N, usize, *mut c_void) -> c_int;
pub type Derive<N> = unsafe extern "C" fn(f64, *const N, *mut N, usize, *mut c_void) -> c_int;

/// A right-hand side that takes the whole state.
#[derive(Clone, Copy)]
pub enum Function<N> {
    Accumulating(Callback<Accumulate<N>>),
    Derivative(Callback<Derive<N>>),
}

impl<N: Number> Function<N> {
    pub fn form(self, count: usize, reports: Reports) -> Outcome<Whole<N>> {
        let (mut slope, buffered) =
            (Vec::new(), if let Self::Derivative(_) = self { count } else { 0 });
        slope.try_reserve_exact(buffered).map_err(|_| {
            crate::status::Failure(
                crate::status::Status::Memory,
                format!("there is no memory for a derivative of {count} numbers"),
            )
        })?;
        slope.resize(buffered, N::zero());
        Ok(whole(Box::new(move |t, alpha, x, beta, y| {
            // SAFETY: each array has `count` numbers, and the header says what the function may do with them.
            let status = unsafe {
                match self {
                    Self::Accumulating(Callback(f, user)) => {
                        f(t, alpha, x.blocks()[0], beta, y.blocks()[0], count, user)
                    }
                    Self::Derivative(Callback(f, user)) => {
                        f(t, x.blocks()[0], slope.as_mut_ptr(), count, user)
                    }
                }
            };
            let pairs = y
                .contiguous_mut()
                .filter(|_| status == 0)
                .unwrap_or_default()
                .iter_mut()
                .zip(&slope);
            if beta == N::zero() {
                pairs.for_each(|(y, &k)| *y = alpha * k);
            } else {
                pairs.for_each(|(y, &k)| *y = beta * *y + alpha * k);
            }
            reports.check("the right-hand side", status).then_some(()).ok_or("it has said so")
        })))
    }
}
