//! What a formula gives, in exact integers.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::{Extract, Formula, Operator, WordType};

impl Formula {
    /// The value of each output, given that of each input.
    pub fn evaluate(&self, inputs: &[BigInt]) -> Vec<BigInt> {
        let extracted = |&Extract { input, low, bits }: &Extract| {
            WordType { bits, signed: false }.wrapped(&(&inputs[input] >> low))
        };
        let mut values: Vec<BigInt> = Vec::with_capacity(self.values.len());
        for value in &self.values {
            values.push(match &value.operator {
                Operator::Constant(number) => number.clone(),
                Operator::Input(input) => inputs[*input].clone(),
                Operator::Bits(extract) => extracted(extract),
                Operator::Popcount(extract) => extracted(extract).magnitude().count_ones().into(),
                Operator::Sum(terms, constant) => terms
                    .iter()
                    .fold(constant.clone(), |sum, (term, factor)| sum + &values[*term] * factor),
                Operator::Product(one, other) => &values[*one] * &values[*other],
                Operator::Floor(value, places) => &values[*value] >> *places,
                Operator::IsNegative(value) => u8::from(values[*value].is_negative()).into(),
                Operator::IsNonZero(value) => u8::from(!values[*value].is_zero()).into(),
                Operator::Select { condition, yes, no } => {
                    values[if values[*condition].is_zero() { *no } else { *yes }].clone()
                }
                Operator::Wrap(value, word) => word.wrapped(&values[*value]),
            });
        }
        self.outputs.iter().map(|output| values[output.value].clone()).collect()
    }
}
