//! The values of a check, in exact integers.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::{DigitSum, Extract, FormulaCheck, Operator, WordType};

impl FormulaCheck {
    /// `ports` has each port's digits, lowest first; a word is one digit. Ports that are left out at the end
    /// count as 0.
    pub fn evaluate(&self, ports: &[Vec<BigInt>]) -> Vec<BigInt> {
        let digit = |port: usize, index: usize| {
            ports.get(port).map_or(&BigInt::ZERO, |digits| &digits[index])
        };
        let extracted = |&Extract { input, low, bits }: &Extract| {
            WordType { bits, signed: false }.wrapped(&(digit(input, 0) >> low))
        };
        let mut values: Vec<BigInt> = Vec::with_capacity(self.values.len());
        for value in &self.values {
            values.push(match &value.operator {
                Operator::Constant(number) => number.clone(),
                Operator::Input(input) => digit(*input, 0).clone(),
                Operator::Bits(extract) => extracted(extract),
                Operator::Popcount(extract) => extracted(extract).magnitude().count_ones().into(),
                Operator::Digits(DigitSum { input, low, weights, .. }) => {
                    (*low..).zip(weights).map(|(index, weight)| digit(*input, index) * weight).sum()
                }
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
                &Operator::Modulo { value, radix, digits } => {
                    values[value].mod_floor(&BigInt::from(radix).pow(digits as u32))
                }
                Operator::Numeral(_)
                | Operator::Power(_)
                | Operator::Fit(..)
                | Operator::Total(_) => {
                    unreachable!("a check has spelt these out")
                }
            });
        }
        values
    }

    /// Whether the inputs behind these values keep to what the user vouched for.
    pub fn is_vouched(&self, values: &[BigInt]) -> bool {
        self.breaches.iter().all(|&breach| values[breach].is_zero())
    }
}

#[cfg(test)]
impl super::Formula {
    /// The value of each output of a formula of words.
    pub fn evaluate(&self, inputs: &[BigInt]) -> Vec<BigInt> {
        let check = self.check();
        let values =
            check.evaluate(&inputs.iter().map(|input| vec![input.clone()]).collect::<Vec<_>>());
        check.requirements.iter().map(|requirement| values[requirement.wanted].clone()).collect()
    }
}
