//! The language of formulas: ports, statements, and their exact meaning.
//! docs/formulas.md is its manual.

mod algebra;
mod blocks;
mod check;
mod context;
mod core;
mod customary;
mod evaluate;
mod expressions;
mod functions;
mod lexer;
mod limits;
mod narrowing;
mod ports;
mod range;
mod sizing;
mod source;
mod statements;
#[cfg(test)]
mod tests;
mod totals;

use num_bigint::BigInt;

pub use self::core::{CoreFormula, LinkPin, LoopForm, LoopLink};
pub use blocks::{WordParts, check_readable};
pub use check::{Discrepancy, FormulaCheck};
pub use limits::{MAX_PORTS, signed_digit_count};
pub use ports::{BCD_RADIX, NumeralForm, NumeralType, PortType};
pub use range::{ValueRange, WordType};
pub use sizing::{OpenSize, short_sum_digits};

use crate::error::Result;
use crate::numeration::{Alphabet, Base, Code, Digit};
use algebra::Algebra;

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
    Digits(DigitSum),
    /// The value of some digits of an input, in a base that is no integer.
    Numeral(Extract),
    /// A power of such a base.
    Power(i32),
    /// The least value that is not negative, and is congruent to another modulo a power of the radix.
    Modulo {
        value: ValueId,
        radix: Digit,
        digits: usize,
    },
    /// Another value, of which the user vouches for something.
    Fit(ValueId, Vouched),
    /// One of [`Formula::totals`], with this cycle's addend.
    Total(usize),
}

/// What `accumulate` keeps. It wraps at its type.
#[derive(Clone, Debug, PartialEq)]
pub struct Total {
    pub name: String,
    pub kind: PortType,
    /// It comes before the total's own value.
    pub addend: ValueId,
}

/// The digits of an input from `low` up, each times an integer.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct DigitSum {
    pub input: usize,
    pub low: usize,
    pub weights: Vec<BigInt>,
    pub alphabet: Alphabet,
}

impl DigitSum {
    /// The base, if the weights are its powers from 1 on.
    pub fn radix(&self) -> Option<&BigInt> {
        let radix = self.weights.get(1).unwrap_or(&self.weights[0]);
        let is_geometric = self.weights.windows(2).all(|two| &two[0] * radix == two[1]);
        (self.weights[0] == 1.into() && is_geometric).then_some(radix)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Vouched {
    Between(ValueRange),
    /// The greatest square of its modulus.
    Norm(BigInt),
}

/// Some bits of a word, or some digits of a numeral.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Extract {
    pub input: usize,
    pub low: usize,
    pub bits: usize,
}

impl Operator {
    pub fn operands(&self) -> Vec<ValueId> {
        match *self {
            Self::Constant(_)
            | Self::Input(_)
            | Self::Bits(_)
            | Self::Popcount(_)
            | Self::Digits(_)
            | Self::Numeral(_)
            | Self::Power(_)
            | Self::Total(_) => Vec::new(),
            Self::Sum(ref terms, _) => terms.iter().map(|term| term.0).collect(),
            Self::Product(one, other) => vec![one, other],
            Self::Floor(value, _)
            | Self::IsNegative(value)
            | Self::IsNonZero(value)
            | Self::Wrap(value, _)
            | Self::Modulo { value, .. }
            | Self::Fit(value, _) => vec![value],
            Self::Select { condition, yes, no } => vec![condition, yes, no],
        }
    }

    /// Whether it only adds, multiplies or passes on its operands, which can be done in any base.
    pub fn is_arithmetic(&self) -> bool {
        matches!(self, Self::Sum(..) | Self::Product(..) | Self::Select { .. } | Self::Fit(..))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Subformula {
    pub operator: Operator,
    /// It may be tighter than the range as written, which sizes the ports.
    pub range: ValueRange,
    /// Otherwise the range is a rough bound, and in a base that is not real means nothing.
    pub is_integer: bool,
    /// The first statement that has just this value.
    pub name: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct FormulaPort {
    pub name: String,
    pub kind: PortType,
    /// As written; for an input, its type's.
    pub range: ValueRange,
    pub value: ValueId,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Formula {
    pub base: Base,
    /// The text in plain ASCII, without comments, one declaration or statement each.
    pub declarations: Vec<String>,
    pub statements: Vec<String>,
    pub inputs: Vec<FormulaPort>,
    pub outputs: Vec<FormulaPort>,
    /// Each comes after its operands, and is an input or is needed by an output.
    pub values: Vec<Subformula>,
    /// In the order of their values.
    pub totals: Vec<Total>,
    /// What the user vouches for with `fit`, in words.
    pub vouched: Vec<String>,
    pub warnings: Vec<String>,
    /// Whether it depends on the request's digits and their code.
    pub has_numerals: bool,
    /// Until these are settled, the ports are not.
    pub open_sizes: Vec<OpenSize>,
}

/// What a formula's text depends on.
#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    pub base: &'a Base,
    /// The code of a numeral's digits, or why there is none. A formula of words does not ask.
    pub code: &'a Result<Code>,
    /// The design's one-bit inputs, whose names no other port can have.
    pub controls: &'a [&'a str],
}

impl<'a> Surroundings<'a> {
    fn code(self) -> Result<&'a Code> {
        self.code.as_ref().map_err(Clone::clone)
    }
}

impl Formula {
    fn empty(base: &Base) -> Self {
        let (declarations, statements, inputs, outputs, values, vouched, warnings, open_sizes) =
            Default::default();
        Self {
            base: base.clone(),
            declarations,
            statements,
            inputs,
            outputs,
            values,
            totals: Vec::new(),
            vouched,
            warnings,
            has_numerals: false,
            open_sizes,
        }
    }

    /// Keeps the values that the ports need, and gives the new id of each old one that stays.
    fn take_values(&mut self, algebra: Algebra) -> Vec<Option<ValueId>> {
        let moved;
        (self.values, moved) = algebra.needed_by(self.ports().map(|port| port.value), &self.totals);
        let all = std::mem::take(&mut self.totals);
        for value in &mut self.values {
            if let Operator::Total(index) = &mut value.operator {
                let total = &all[std::mem::replace(index, self.totals.len())];
                let addend = moved[total.addend].expect("a needed total's addend is needed");
                self.totals.push(Total { addend, ..total.clone() });
            }
        }
        for port in self.inputs.iter_mut().chain(&mut self.outputs) {
            port.value = moved[port.value].expect("a port's value is needed");
        }
        self.open_sizes
            .retain_mut(|open| moved[open.value].map(|value| open.value = value).is_some());
        moved
    }

    /// The type of an input that a `Digits` or a `Numeral` reads.
    pub fn numeral_input(&self, input: usize) -> &NumeralType {
        self.inputs[input].kind.numeral().expect("only a numeral has digits")
    }

    pub fn ports(&self) -> impl Iterator<Item = &FormulaPort> {
        self.inputs.iter().chain(&self.outputs)
    }

    /// Reads the texts of each `--in` and each `--expr`.
    pub fn parse(inputs: &[String], exprs: &[String], surroundings: Surroundings) -> Result<Self> {
        statements::read(inputs, exprs, surroundings)
    }

    /// A formula in base 2 without controls, for tests. Spaces part the declarations.
    #[cfg(test)]
    pub fn sample(inputs: &str, expr: &str) -> Result<Self> {
        Self::sample_in("2", "-1..1", inputs, expr)
    }

    #[cfg(test)]
    pub fn sample_in(base: &str, digits: &str, inputs: &str, expr: &str) -> Result<Self> {
        let base = &Base::parse(base)?;
        let code = &crate::numeration::Encoding::Auto.code(base, Alphabet::parse(digits)?);
        Self::parse(&[inputs.into()], &[expr.into()], Surroundings { base, code, controls: &[] })
    }
}
