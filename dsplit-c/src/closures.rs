//! The caller's functions of the whole state, as closures.

use dsplit_dynamic::callback::Callback;
use dsplit_dynamic::{events, function, gradient};
use std::ffi::{c_int, c_void};
use std::rc::Rc;

pub type Accumulate<N> =
    unsafe extern "C" fn(f64, N, *const N, N, *mut N, usize, *mut c_void) -> c_int;
pub type Measure = unsafe extern "C" fn(f64, *const *const c_void, *mut f64, *mut c_void) -> c_int;
pub type Action = unsafe extern "C" fn(f64, *const *mut c_void, *mut c_int, *mut c_void) -> c_int;
pub type Loss = unsafe extern "C" fn(
    f64,
    *const *const c_void,
    *const *mut c_void,
    *mut f64,
    *mut c_void,
) -> c_int;

pub fn accumulate<N: 'static>(Callback(f, user): Callback<Accumulate<N>>) -> function::Function<N> {
    function::Function::Accumulating(Rc::new(move |t, [alpha, beta], [x, y], count| {
        // SAFETY: each array has `count` numbers, and the header says what the function may do with them.
        unsafe { f(t, alpha, x.blocks()[0], beta, y.blocks()[0], count, user) }
    }))
}

pub fn measure(Callback(g, user): Callback<Measure>) -> events::Measure {
    // SAFETY: the blocks are the state's, and the header says what the function may do with them.
    Rc::new(move |t, x, value| unsafe { g(t, x.blocks().as_ptr().cast(), value, user) })
}

pub fn action(act: Action, user: *mut c_void) -> events::Action {
    // SAFETY: the blocks are the state's, and the header says what the action may do with them.
    Rc::new(move |t, x, stop| unsafe { act(t, x.blocks().as_ptr(), stop, user) })
}

pub fn loss(Callback(loss, user): Callback<Loss>) -> gradient::Loss {
    // SAFETY: both are laid out as the state is, and the header says what a loss may do with them.
    Rc::new(move |t, [x, slope], value| unsafe {
        loss(t, x.blocks().as_ptr().cast(), slope.blocks().as_ptr(), value, user)
    })
}
