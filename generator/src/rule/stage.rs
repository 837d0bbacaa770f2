//! A stage, `out[j] = in[j] + Σ zero[k] · q[j−k]`, and a rule, which is a list of them.

use super::Condition;
use crate::numeration::{Alphabet, Digit, Laurent};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Case {
    pub carry: Digit,
    pub when: Condition,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Stage {
    /// A polynomial that is zero at the base.
    pub zero: Laurent,
    pub input: Alphabet,
    pub output: Alphabet,
    /// The first case that holds gives the carry `q`; where none does, it is 0.
    pub cases: Vec<Case>,
}

impl Stage {
    pub fn new(zero: Laurent, input: impl Into<Alphabet>, output: impl Into<Alphabet>) -> Self {
        Self { zero, input: input.into(), output: output.into(), cases: Vec::new() }
    }

    #[must_use]
    pub fn carry(mut self, carry: Digit, when: Condition) -> Self {
        self.cases.push(Case { carry, when });
        self
    }

    /// The carry of a position; `digit` gives the input digit at an offset from it.
    pub fn decide(&self, digit: &impl Fn(i32) -> Digit) -> Digit {
        self.cases.iter().find(|case| case.when.holds(digit)).map_or(0, |case| case.carry)
    }

    /// The smallest alphabet that holds 0 and every case's carry.
    pub fn carries(&self) -> Alphabet {
        let zero = Alphabet::new(0, 0);
        self.cases.iter().fold(zero, |all, case| all.hull(Alphabet::new(0, case.carry)))
    }
}

/// A conversion in constant time. Each stage's input holds the output of the one before.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rule {
    /// Where the rule comes from, in a few ASCII words, for reports and headers.
    pub origin: String,
    pub stages: Vec<Stage>,
}
