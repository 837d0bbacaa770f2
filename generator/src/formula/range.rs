//! Interval arithmetic, and the words that hold an interval.

use std::fmt;

use num_bigint::BigInt;
use num_traits::{One, Signed};

/// `u16` or `s16`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct WordType {
    pub bits: usize,
    pub signed: bool,
}

impl WordType {
    pub fn range(self) -> ValueRange {
        let count = BigInt::one() << self.bits;
        let least = if self.signed { -(&count >> 1u8) } else { BigInt::ZERO };
        ValueRange { most: &least + count - 1, least }
    }

    /// The value of this type that has the same low bits.
    pub fn wrapped(self, value: &BigInt) -> BigInt {
        let count = BigInt::one() << self.bits;
        let low: BigInt = value & (&count - 1);
        if self.signed && low.bit(self.bits as u64 - 1) { low - count } else { low }
    }
}

impl fmt::Display for WordType {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}{}", if self.signed { 's' } else { 'u' }, self.bits)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ValueRange {
    pub least: BigInt,
    pub most: BigInt,
}

impl ValueRange {
    pub fn between(least: impl Into<BigInt>, most: impl Into<BigInt>) -> Self {
        Self { least: least.into(), most: most.into() }
    }

    pub fn only(value: BigInt) -> Self {
        Self { least: value.clone(), most: value }
    }

    /// The shortest word that holds it.
    pub fn word(&self) -> WordType {
        self.word_that_is(self.least.is_negative())
    }

    /// The same, signed or not. An unsigned word holds no negative value.
    pub fn word_that_is(&self, signed: bool) -> WordType {
        let bits = |end: &BigInt| if end.is_negative() { (!end).bits() } else { end.bits() };
        let bits = bits(&self.least).max(bits(&self.most)) as usize + usize::from(signed);
        WordType { bits: bits.max(1), signed }
    }

    /// The low bits that are all 0 only where the value is.
    pub fn magnitude_bits(&self) -> usize {
        self.least.bits().max(self.most.bits()) as usize
    }

    pub fn lies_in(&self, other: &Self) -> bool {
        self.least >= other.least && self.most <= other.most
    }

    pub fn plus(&self, other: &Self) -> Self {
        Self { least: &self.least + &other.least, most: &self.most + &other.most }
    }

    pub fn scaled(&self, factor: &BigInt) -> Self {
        Self::only(&self.least * factor).union(&Self::only(&self.most * factor))
    }

    pub fn times(&self, other: &Self) -> Self {
        self.scaled(&other.least).union(&self.scaled(&other.most))
    }

    pub fn floored(&self, places: usize) -> Self {
        Self { least: &self.least >> places, most: &self.most >> places }
    }

    pub fn union(&self, other: &Self) -> Self {
        Self::between(self.lesser(other).least, self.greater(other).most)
    }

    /// The range of the lesser of two values.
    pub fn lesser(&self, other: &Self) -> Self {
        self.paired(other, Ord::min)
    }

    pub fn greater(&self, other: &Self) -> Self {
        self.paired(other, Ord::max)
    }

    fn paired(&self, other: &Self, pick: fn(BigInt, BigInt) -> BigInt) -> Self {
        Self::between(
            pick(self.least.clone(), other.least.clone()),
            pick(self.most.clone(), other.most.clone()),
        )
    }

    /// With no end rounded.
    pub fn in_full(&self) -> String {
        Some(self.to_string()).filter(|text| !text.contains("about")).unwrap_or_else(|| {
            let parted = |end: &BigInt| {
                end.to_string()
                    .as_bytes()
                    .chunks(60)
                    .map(String::from_utf8_lossy)
                    .collect::<Vec<_>>()
                    .join(" ")
            };
            format!("{} to {}", parted(&self.least), parted(&self.most))
        })
    }

    pub fn absolute(&self) -> Self {
        self.greater(&self.scaled(&(-1).into())).greater(&Self::between(0, 0))
    }
}

/// In decimal, unless that would fill lines.
fn spelt(end: &BigInt) -> String {
    if end.bits() <= 70 {
        return end.to_string();
    }
    let (sign, less) = if end.is_negative() { ("-", "+1") } else { ("", "-1") };
    let is_power = |size: BigInt| size.magnitude().count_ones() == 1;
    match end.bits() {
        bits if is_power(end.abs()) => format!("{sign}2^{}", bits - 1),
        bits if is_power(end.abs() + 1) => format!("{sign}2^{bits}{less}"),
        bits => format!("about {sign}2^{}", bits - 1 + u64::from(end.magnitude().bit(bits - 2))),
    }
}

impl fmt::Display for ValueRange {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} to {}", spelt(&self.least), spelt(&self.most))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_range_gets_the_shortest_word() {
        let cases = [
            (0, 0, "u1"),
            (0, 255, "u8"),
            (-1, 0, "s1"),
            (-128, 127, "s8"),
            (-128, 128, "s9"),
            (-5, -3, "s4"),
        ];
        for (least, most, word) in cases {
            assert_eq!(ValueRange::between(least, most).word().to_string(), word);
        }
    }

    #[test]
    fn long_ends_are_told_as_powers() {
        let wide = WordType { bits: 100, signed: true }.range();
        assert_eq!(wide.to_string(), "-2^99 to 2^99-1");
        assert_eq!(wide.times(&wide).to_string(), "about -2^198 to 2^198");
    }
}
