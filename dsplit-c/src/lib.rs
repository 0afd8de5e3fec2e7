//! The library of dsplit for C, C++ and Fortran. `include/dsplit.h` documents each call, and is the contract of its `unsafe` code.
//!
//! A call only notes what it is told, in a `Run`. The first one that needs an integrator builds it from that.

mod arrays;
mod assembly;
mod callback;
mod calls;
mod engine;
mod events;
mod function;
mod gradient;
mod grid;
mod ledger;
mod method;
mod problem;
mod ranks;
mod row;
mod run;
mod scheme;
mod status;
mod team;
