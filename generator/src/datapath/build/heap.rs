//! A sum of bits with integer weights, in which like terms merge.

use indexmap::IndexMap;
use num_bigint::BigInt;
use num_traits::{One, Signed};
use rustc_hash::FxBuildHasher;

use crate::datapath::circuit::ProductPair;
use crate::ledger::{BinaryWord, DataBit, PlacedDigit};
use crate::netlist::arithmetic::signed_digits;

/// A number that is not yet added up: some words, and a constant.
#[derive(Clone, Debug, Default)]
pub struct HeapNumber {
    pub rows: Vec<BinaryWord>,
    pub constant: BigInt,
}

impl HeapNumber {
    pub fn of(word: BinaryWord) -> Self {
        Self { rows: vec![word], constant: BigInt::ZERO }
    }

    pub fn of_columns(columns: &[Vec<DataBit>], constant: BigInt) -> Self {
        let row = |height: usize| {
            let top = columns.iter().rposition(|column| column.len() > height)?;
            Some(BinaryWord::unsigned(
                columns[..=top]
                    .iter()
                    .map(|column| column.get(height).copied().unwrap_or(DataBit::ZERO))
                    .collect(),
            ))
        };
        Self { rows: (0..).map_while(row).collect(), constant }
    }

    /// Each bit that is not 0, its place, and whether its weight is negative.
    pub fn dots(&self) -> impl Iterator<Item = (DataBit, usize, bool)> {
        self.rows.iter().flat_map(BinaryWord::dots).filter(|dot| dot.0 != DataBit::ZERO)
    }
}

/// The signed digits of a number's size, turned over if it is negative.
pub fn digits_of(number: &BigInt) -> Vec<(usize, bool)> {
    let digits = signed_digits(&number.abs()).into_iter();
    digits.map(|(place, is_negative)| (place, is_negative != number.is_negative())).collect()
}

/// The same in plain binary, so that all have the number's sign.
pub fn binary_digits_of(number: &BigInt) -> Vec<(usize, bool)> {
    let places = (0..number.bits()).filter(|&place| number.magnitude().bit(place));
    places.map(|place| (place as usize, number.is_negative())).collect()
}

pub fn power(place: usize, is_negative: bool) -> BigInt {
    BigInt::from(if is_negative { -1 } else { 1 }) << place
}

#[derive(Default)]
pub struct WeightedBits {
    weights: IndexMap<usize, BigInt, FxBuildHasher>,
    pub constant: BigInt,
    /// Their members are among the bits.
    pub pairs: Vec<ProductPair>,
}

/// A heap in which no weight is negative.
pub struct PlacedBits {
    /// The bits that weigh each power of two, and the pairs that do.
    pub columns: Vec<(Vec<DataBit>, Vec<ProductPair>)>,
    pub constant: BigInt,
}

impl WeightedBits {
    pub fn add(&mut self, bit: DataBit, weight: BigInt) {
        if bit.is_inverted() {
            self.constant += &weight;
        }
        if !bit.is_constant() {
            *self.weights.entry(bit.signal()).or_default() +=
                if bit.is_inverted() { -weight } else { weight };
        }
    }

    pub fn add_word(&mut self, word: &BinaryWord, factor: &BigInt) {
        word.dots().for_each(|(bit, place, is_negative)| {
            self.add(bit, if is_negative { -factor << place } else { factor << place })
        });
    }

    /// `None` unless its code has weights. Its position does not count.
    pub fn add_digit(&mut self, digit: &PlacedDigit, factor: &BigInt) -> Option<()> {
        digit.dots()?.into_iter().for_each(|(bit, weight)| self.add(bit, weight * factor));
        Some(())
    }

    pub fn add_number(&mut self, number: &HeapNumber, factor: &BigInt) {
        number.rows.iter().for_each(|row| self.add_word(row, factor));
        self.constant += &number.constant * factor;
    }

    /// Each run of bits whose weights double, as a word and its factor. A run may end in a sign.
    pub fn words(&self) -> Vec<(BinaryWord, BigInt)> {
        let (mut words, mut next) = (Vec::<(BinaryWord, BigInt)>::new(), BigInt::ZERO);
        for (&signal, weight) in self.weights.iter().filter(|bit| *bit.1 != BigInt::ZERO) {
            match words
                .last_mut()
                .filter(|last| !last.0.signed && weight.magnitude() == next.magnitude())
            {
                Some((word, _)) => {
                    word.bits.push(DataBit::of(signal));
                    word.signed = *weight != next;
                }
                None => {
                    words.push((BinaryWord::unsigned(vec![DataBit::of(signal)]), weight.clone()))
                }
            }
            next = weight * 2;
        }
        words
    }

    /// Since −b = !b − 1, a negative bit goes in inverted, and the constant gathers what all such owe.
    /// That is also all that is left of sign extension. With `keeps_signs`, a weight is spelt in plain binary.
    pub fn placed(mut self, keeps_signs: bool) -> PlacedBits {
        let digits_of = if keeps_signs { binary_digits_of } else { digits_of };
        let mut placed = PlacedBits { columns: Vec::new(), constant: self.constant };
        for mut pair in self.pairs {
            let [one, other] = pair.members.map(|member| {
                self.weights.get(&member.signal()).map(digits_of).unwrap_or_default()
            });
            if let [(place, is_negative)] = one[..]
                && one == other
            {
                pair.members
                    .iter()
                    .for_each(|member| self.weights[&member.signal()] = BigInt::ZERO);
                pair.members =
                    pair.members.map(|member| placed.made_positive(member, place, is_negative));
                placed.columns[place].1.push(pair);
            }
        }
        for (signal, weight) in self.weights {
            for (place, is_negative) in digits_of(&weight) {
                let bit = placed.made_positive(DataBit::of(signal), place, is_negative);
                placed.columns[place].0.push(bit);
            }
        }
        placed
    }
}

impl PlacedBits {
    fn made_positive(&mut self, bit: DataBit, place: usize, is_negative: bool) -> DataBit {
        self.columns.resize(self.columns.len().max(place + 1), Default::default());
        if is_negative {
            self.constant -= BigInt::one() << place;
        }
        bit.invert_if(is_negative)
    }

    /// With each pair as its two members.
    pub fn into_bits(self) -> Vec<Vec<DataBit>> {
        let column = |(bits, pairs): (Vec<_>, Vec<ProductPair>)| {
            bits.into_iter().chain(pairs.iter().flat_map(|pair| pair.members)).collect()
        };
        self.columns.into_iter().map(column).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn like_terms_merge_and_signs_end_in_the_constant() {
        let [a, b, sign] = [1, 2, 3].map(DataBit::of);
        let mut heap = WeightedBits::default();
        heap.add_word(&BinaryWord { bits: vec![a, b, sign], signed: true }, &1.into());
        heap.add(a, 6.into());
        heap.add(!b, 2.into());
        let placed = heap.placed(false);
        assert_eq!(placed.constant, BigInt::from(2 - 1 - 4));
        assert_eq!(placed.into_bits(), [vec![!a], vec![], vec![!sign], vec![a]]);
    }
}
