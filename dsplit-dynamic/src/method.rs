//! What takes a run's steps: a scheme, or a stabilised method with its rule for the stages.

use crate::status::Outcome;
use dsplit::AnyScheme;

#[derive(Clone, Copy, Debug)]
pub enum Method {
    Scheme(AnyScheme),
    Rkl1,
    Rkl2,
    Rkc2,
}

#[derive(Clone, Copy, Debug, Default)]
pub enum Stages {
    #[default]
    Estimated,
    Count(usize),
    Radius(f64),
}

impl Method {
    pub fn find(name: &str) -> Outcome<Self> {
        Ok(match &*name.to_ascii_lowercase() {
            "rkl1" => Self::Rkl1,
            "rkl2" => Self::Rkl2,
            "rkc2" => Self::Rkc2,
            _ => Self::Scheme(crate::scheme::find(name)?),
        })
    }
}

/// The stabilised method of this name, with these `Stages`.
macro_rules! stabilised {
    ($name:ident, $stages:expr) => {{
        use dsplit::stabilised::$name;
        match $stages {
            $crate::method::Stages::Estimated => $name::estimated(),
            $crate::method::Stages::Count(count) => $name::stages(count),
            $crate::method::Stages::Radius(radius) => $name::radius(radius),
        }
    }};
}
pub(crate) use stabilised;
