//! Kernels on dual numbers, and the transposes that are derived from them.

mod derived;
mod draft;
mod lift;
mod number;
mod site;

pub use draft::{DualDraft, DualDrifting};
pub use lift::{Constant, Lift, Lower};
pub use number::{Dual, Float, Number};
pub use site::DualSite;
