//! The registers that all parts take turns with.

use crate::error::ErrorKind;
use crate::form::{Fallible, Form};
use crate::state::{Replicate, State, Vector};
use crate::traversal::Agree;
use crate::traversal::scratch::Owned;
use alloc::vec::Vec;

/// A vector that the parts can make registers for.
#[diagnostic::on_unimplemented(
    message = "a split right-hand side needs a state that is a slice, or is `Clone`"
)]
pub trait Copied: Vector {
    type Register: State<Self>;
    fn copied(&self) -> Self::Register;
}

impl<E: Copy + 'static> Copied for [E] {
    type Register = Vec<E>;
    fn copied(&self) -> Vec<E> {
        self.to_vec()
    }
}

impl<V: Vector + Clone> Copied for V {
    type Register = V;
    fn copied(&self) -> V {
        self.clone()
    }
}

/// The state, while a part has it.
pub struct Lent<'a, V: ?Sized>(pub &'a mut V);

impl<V: ?Sized> State<V> for Lent<'_, V> {
    fn vector(&self) -> &V {
        self.0
    }
    fn vector_mut(&mut self) -> &mut V {
        self.0
    }
}

#[diagnostic::do_not_recommend]
impl<V: Copied + ?Sized> Replicate<V> for Lent<'_, V> {
    type Register = V::Register;
    fn register(&self) -> V::Register {
        self.0.copied()
    }
}

pub type Shared<L> = Owned<<<L as Form>::Argument as Copied>::Register>;

/// This process's registers, if every process has got its own.
pub fn agreed<F: Agree, R>(f: &mut F, registers: Fallible<F, R>) -> Fallible<F, R> {
    match registers {
        Ok(registers) => f.share(Ok(())).map(|()| registers),
        Err(failure) => f.share(Err(failure)).and(Err(ErrorKind::Damaged)),
    }
}
