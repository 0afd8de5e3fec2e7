//! The library of dsplit for C, C++ and Fortran. `include/dsplit.h` documents each call, and is the contract of its `unsafe` code.

mod calls;
mod closures;
mod team;
