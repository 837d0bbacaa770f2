//! The language of formulas: ports, statements, and their meaning in exact integers.
//! docs/formulas.md is its manual.

mod algebra;
mod evaluate;
mod expressions;
mod functions;
mod lexer;
mod limits;
mod ports;
mod range;
mod source;
mod statements;
#[cfg(test)]
mod tests;

use num_bigint::BigInt;

pub use limits::{MAX_PORTS, signed_digit_count};
pub use range::{ValueRange, WordType};

use crate::error::Result;

/// An index into [`Formula::values`]. A stored ledger holds these, so a later version must number the
/// values of the same text alike.
pub type ValueId = usize;

/// What is left when `abs`, `saturate`, `>=` and the like are spelt out.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Constant(BigInt),
    /// An index into [`Formula::inputs`].
    Input(usize),
    /// Some bits of an input, unsigned.
    Bits(Extract),
    /// How many of those bits are set.
    Popcount(Extract),
    /// Values with their coefficients, and a constant.
    Sum(Vec<(ValueId, BigInt)>, BigInt),
    Product(ValueId, ValueId),
    /// Divided by this power of two, and rounded down.
    Floor(ValueId, usize),
    IsNegative(ValueId),
    IsNonZero(ValueId),
    /// The condition is 0 or 1.
    Select {
        condition: ValueId,
        yes: ValueId,
        no: ValueId,
    },
    /// The value of this type that is congruent to another.
    Wrap(ValueId, WordType),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Extract {
    pub input: usize,
    pub low: usize,
    pub bits: usize,
}

impl Operator {
    pub fn operands(&self) -> Vec<ValueId> {
        match *self {
            Self::Constant(_) | Self::Input(_) | Self::Bits(_) | Self::Popcount(_) => Vec::new(),
            Self::Sum(ref terms, _) => terms.iter().map(|term| term.0).collect(),
            Self::Product(one, other) => vec![one, other],
            Self::Floor(value, _)
            | Self::IsNegative(value)
            | Self::IsNonZero(value)
            | Self::Wrap(value, _) => vec![value],
            Self::Select { condition, yes, no } => vec![condition, yes, no],
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Subformula {
    pub operator: Operator,
    /// It may be tighter than the range as written, which sizes the ports.
    pub range: ValueRange,
    /// The first statement that has just this value.
    pub name: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct FormulaPort {
    pub name: String,
    pub word: WordType,
    /// As written; for an input, its type's.
    pub range: ValueRange,
    pub value: ValueId,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Formula {
    /// The text in plain ASCII, without comments, one declaration or statement each.
    pub declarations: Vec<String>,
    pub statements: Vec<String>,
    pub inputs: Vec<FormulaPort>,
    pub outputs: Vec<FormulaPort>,
    /// Each comes after its operands, and is an input or is needed by an output.
    pub values: Vec<Subformula>,
    /// What the user vouches for with `fit`, in words.
    pub vouched: Vec<String>,
    pub warnings: Vec<String>,
}

/// What a formula's text depends on.
#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    /// `None` unless the base is an integer.
    pub beta: Option<i128>,
    /// The design's one-bit inputs, whose names no other port can have.
    pub controls: &'a [&'a str],
}

impl Formula {
    /// Reads the texts of each `--in` and each `--expr`.
    pub fn parse(inputs: &[String], exprs: &[String], surroundings: Surroundings) -> Result<Self> {
        statements::read(inputs, exprs, surroundings)
    }

    /// A formula in base 2 without controls, for tests. Spaces part the declarations.
    #[cfg(test)]
    pub fn sample(inputs: &str, expr: &str) -> Result<Self> {
        Self::parse(&[inputs.into()], &[expr.into()], Surroundings { beta: Some(2), controls: &[] })
    }
}
