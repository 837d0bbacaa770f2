//! Polynomials in bits, where x·x = x, with integer coefficients.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::{BinaryWord, DataBit};
use crate::formula::ValueRange;

/// Its variables, greatest first.
pub type Monomial = Vec<u32>;

pub fn product(one: &[u32], other: &[u32]) -> Monomial {
    let mut both = [one, other].concat();
    both.sort_unstable_by(|one, other| other.cmp(one));
    both.dedup();
    both
}

/// The last term has the greatest variable. No coefficient is 0.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct BitPolynomial(pub BTreeMap<Monomial, BigInt>);

impl BitPolynomial {
    pub fn constant(number: BigInt) -> Self {
        let mut constant = Self::default();
        constant.add_term(Vec::new(), number);
        constant
    }

    /// Bits, each with its place and whether it is subtracted.
    pub fn of_dots(dots: impl IntoIterator<Item = (DataBit, usize, bool)>) -> Self {
        let mut sum = Self::default();
        for (bit, place, is_negative) in dots {
            sum.add_bit(bit, BigInt::from(if is_negative { -1 } else { 1 }) << place);
        }
        sum
    }

    /// Bits, each with its place, and a constant.
    pub fn of_rows(dots: impl Iterator<Item = (usize, DataBit)>, constant: BigInt) -> Self {
        let mut sum = Self::of_dots(dots.map(|(place, bit)| (bit, place, false)));
        sum.add_bit(DataBit::ONE, constant);
        sum
    }

    pub fn add_bit(&mut self, bit: DataBit, weight: BigInt) {
        if bit.is_inverted() {
            self.add_term(Vec::new(), weight.clone());
        }
        if !bit.is_constant() {
            self.add_term(
                vec![bit.signal() as u32],
                if bit.is_inverted() { -weight } else { weight },
            );
        }
    }

    /// As if each term could be set by itself.
    pub fn nominal_range(&self) -> ValueRange {
        let term = |(monomial, factor): (&Monomial, &BigInt)| {
            ValueRange::between(u8::from(monomial.is_empty()), 1).scaled(factor)
        };
        self.0.iter().map(term).fold(ValueRange::between(0, 0), |sum, term| sum.plus(&term))
    }

    pub fn of_word(word: &BinaryWord) -> Self {
        Self::of_dots(word.dots())
    }

    /// The function with this truth table, by Möbius's inversion.
    pub fn of_table(table: u64, inputs: &[DataBit]) -> Self {
        let mask = |is_in: fn(DataBit) -> bool| {
            inputs.iter().rfold(0, |mask, &bit| mask << 1 | usize::from(is_in(bit)))
        };
        let (inverted, constants) = (mask(DataBit::is_inverted), mask(DataBit::is_constant));
        let mut factors: Vec<i32> = (0..1 << inputs.len())
            .map(|row| (table >> (row & !constants ^ inverted) & 1) as i32)
            .collect();
        for pin in 0..inputs.len() {
            for row in (0..factors.len()).filter(|row| row >> pin & 1 == 1) {
                factors[row] -= factors[row ^ 1 << pin];
            }
        }
        let mut sum = Self::default();
        for (row, factor) in factors.into_iter().enumerate().filter(|term| term.1 != 0) {
            let pins = inputs.iter().enumerate().filter(|(pin, _)| row >> pin & 1 == 1);
            sum.add_term(
                product(&pins.map(|(_, bit)| bit.signal() as u32).collect::<Vec<_>>(), &[]),
                factor.into(),
            );
        }
        sum
    }

    pub fn add_term(&mut self, monomial: Monomial, factor: BigInt) {
        match self.0.entry(monomial) {
            Entry::Vacant(_) if factor.is_zero() => {}
            Entry::Vacant(slot) => _ = slot.insert(factor),
            Entry::Occupied(mut slot) => {
                *slot.get_mut() += factor;
                if slot.get().is_zero() {
                    slot.remove();
                }
            }
        }
    }

    /// Adds `other`, `factor` times.
    pub fn add(&mut self, other: &Self, factor: &BigInt) {
        other.0.iter().for_each(|(monomial, own)| self.add_term(monomial.clone(), own * factor));
    }

    pub fn minus(mut self, other: &Self) -> Self {
        self.add(other, &-BigInt::one());
        self
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut result = Self::default();
        for (one, factor) in &self.0 {
            other
                .0
                .iter()
                .for_each(|(other, own)| result.add_term(product(one, other), factor * own));
        }
        result
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_and_its_polynomial_agree_on_inverted_constant_and_repeated_inputs() {
        let (a, b) = (DataBit::of(1), DataBit::of(2));
        let inputs = [!a, DataBit::ONE, b, a];
        let polynomial = BitPolynomial::of_table(0x6c9a, &inputs);
        for values in 0..4u32 {
            let is_set = |signal: u32| signal > 0 && values >> (signal - 1) & 1 == 1;
            let row = inputs.iter().rfold(0, |row, bit| {
                row << 1 | u32::from(is_set(bit.signal() as u32) != bit.is_inverted())
            });
            let terms = polynomial.0.iter().filter(|term| term.0.iter().copied().all(is_set));
            assert_eq!(terms.map(|term| term.1).sum::<BigInt>(), BigInt::from(0x6c9a >> row & 1));
        }
    }
}
