//! An integrator whose scheme, precision, form and pace are chosen at run time. The bindings for C and for Python are built on it, and its API is not stable.
//!
//! A binding only notes what it is told, in a [`Run`](run::Run). The first call that needs an integrator builds it from that.
//! The arrays and the callbacks that it notes must be as `dsplit.h` says, which is the contract of the `unsafe` code here.

pub mod arrays;
mod assembly;
pub mod callback;
pub mod engine;
pub mod events;
pub mod function;
pub mod gradient;
pub mod grid;
mod ledger;
pub mod method;
pub mod problem;
pub mod ranks;
pub mod row;
pub mod run;
mod scheme;
pub mod status;
