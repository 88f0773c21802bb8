//! Integer variables, and statements about their bounds.

use std::ops::{Neg, Not};

use crate::problem::{Id, id};

id! {
    /// A variable, or its negative. They come in twos, so that every bound is a lower bound.
    Var
}

impl Var {
    /// The constant 1.
    pub(super) const ONE: Self = Self(0);

    #[inline(always)]
    pub(super) fn at_least(self, value: i64) -> Literal {
        Literal { var: self, value }
    }

    #[inline(always)]
    pub(super) fn at_most(self, value: i64) -> Literal {
        Literal { var: -self, value: -value }
    }

    /// For a variable of 0 or 1: that it is 1. For its negative: that it is 0.
    #[inline(always)]
    pub(super) fn is_true(self) -> Literal {
        self.at_least(1 - i64::from(self.0 & 1))
    }

    #[inline(always)]
    pub(super) fn is_negative(self) -> bool {
        self.0 & 1 == 1
    }

    /// The same for a variable and its negative.
    #[inline(always)]
    pub(super) fn number(self) -> usize {
        self.index() / 2
    }
}

impl Neg for Var {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// ⟦`var` ≥ `value`⟧. Such literals exist only where a nogood or the trail mentions them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(Rust, packed(4))]
pub(super) struct Literal {
    pub(super) var: Var,
    pub(super) value: i64,
}

impl Not for Literal {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self { var: -self.var, value: 1 - self.value }
    }
}

/// A variable plus a constant.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct View {
    pub(super) var: Var,
    pub(super) offset: i64,
}

impl View {
    #[inline(always)]
    pub(super) fn at_least(self, value: i64) -> Literal {
        self.var.at_least(value - self.offset)
    }

    #[inline(always)]
    pub(super) fn at_most(self, value: i64) -> Literal {
        self.var.at_most(value - self.offset)
    }
}

impl Neg for View {
    type Output = Self;

    fn neg(self) -> Self {
        Self { var: -self.var, offset: -self.offset }
    }
}

impl From<Var> for View {
    fn from(var: Var) -> Self {
        Self { var, offset: 0 }
    }
}
