//! Sums of weighted bits, and the Verilog that adds one up.

use std::collections::BTreeMap;
use std::fmt::Write;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

/// A constant plus the weight of each one-bit Verilog expression that is 1.
#[derive(Clone, Debug, Default)]
pub struct Linear {
    pub constant: BigInt,
    terms: Vec<(String, BigInt)>,
}

impl Linear {
    pub fn constant(constant: impl Into<BigInt>) -> Self {
        Self { constant: constant.into(), terms: vec![] }
    }

    pub fn add_bit(&mut self, bit: String, weight: impl Into<BigInt>) {
        match self.terms.iter_mut().find(|term| term.0 == bit) {
            Some(term) => term.1 += weight.into(),
            None => self.terms.push((bit, weight.into())),
        }
    }

    pub fn add(&mut self, other: &Self, factor: impl Into<BigInt>) {
        let factor = factor.into();
        self.constant += &other.constant * &factor;
        other.terms.iter().for_each(|(bit, weight)| self.add_bit(bit.clone(), weight * &factor));
    }

    /// The same where `sign` is 0, and its negative where it is 1.
    pub fn negated_by(&self, sign: &str) -> Self {
        let flipped =
            self.terms.iter().map(|(bit, weight)| (format!("({bit} ^ {sign})"), weight.clone()));
        let mut result = Self { constant: self.constant.clone(), terms: flipped.collect() };
        let weights: BigInt = self.terms.iter().map(|term| &term.1).sum();
        result.add_bit(sign.to_owned(), -weights - &self.constant * 2);
        result
    }

    /// The least and the greatest value, if the bits are independent.
    fn bounds(&self) -> [BigInt; 2] {
        [BigInt::is_negative, BigInt::is_positive].map(|has_sign| {
            &self.constant
                + self.terms.iter().map(|term| &term.1).filter(|w| has_sign(w)).sum::<BigInt>()
        })
    }

    /// A Verilog condition for `low <= self <= high`. The wires that it needs go to `text`.
    ///
    /// The sum is taken column by column. A solver then relates a few carries at a time to the
    /// cell's, which stays easy for digits of any width.
    pub fn within(&self, low: &BigInt, high: &BigInt, name: &str, text: &mut String) -> String {
        let [least, greatest] = self.bounds();
        if *low <= least && greatest <= *high {
            return "1'b1".into();
        }
        let (columns, offset) = self.columns();
        let (mut most, mut bits) = (0, Vec::new());
        let last = columns.keys().next_back().copied().unwrap_or(0);
        for column in (0..).take_while(|&column| column <= last + 64) {
            let mut addends = columns.get(&column).cloned().unwrap_or_default();
            if column > last && most < 2 {
                break;
            }
            most = most / 2 + addends.len();
            if column > 0 {
                addends.push(format!("({name}_{} >> 1)", column - 1));
            }
            let sum = if addends.is_empty() { "0".into() } else { addends.join(" + ") };
            let _ =
                writeln!(text, "  wire [{}:0] {name}_{column} = {sum};", most.max(1).ilog2() + 1);
            bits.push(format!("{name}_{column}[0]"));
        }
        bits.reverse();
        let _ = writeln!(text, "  wire [{}:0] {name} = {{{}}};", bits.len() - 1, bits.join(", "));
        let (low, high) = ((low - &offset).max(BigInt::ZERO), high - &offset);
        let literal = |value: &BigInt| format!("{}'h{value:x}", value.bits().max(1));
        match high {
            _ if high < low => "1'b0".into(),
            _ if high == low => format!("{name} == {}", literal(&low)),
            _ => format!("{name} >= {} && {name} <= {}", literal(&low), literal(&high)),
        }
    }

    /// The bits of weight +2^k for each k, and what must be added to their sum.
    fn columns(&self) -> (BTreeMap<usize, Vec<String>>, BigInt) {
        let (mut columns, mut offset) = (BTreeMap::<_, Vec<_>>::new(), self.constant.clone());
        for (bit, weight) in &self.terms {
            let (mut rest, mut column) = (weight.clone(), 0);
            while !rest.is_zero() {
                // Signed binary digits: 2^32 - 1 is two terms, not thirty-two.
                if rest.is_odd() && rest.mod_floor(&4.into()) == 1.into() {
                    columns.entry(column).or_default().push(bit.clone());
                    rest -= 1;
                } else if rest.is_odd() {
                    columns.entry(column).or_default().push(format!("(!{bit})"));
                    offset -= BigInt::from(1) << column;
                    rest += 1;
                }
                (rest, column) = (rest / 2, column + 1);
            }
        }
        (columns, offset)
    }
}
