//! The bits and the words of a datapath.

use num_bigint::BigInt;

use crate::formula::{Extract, Formula, PortType, WordType};

/// A signal, perhaps inverted. Signal 0 is the constant 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DataBit(u32);

impl DataBit {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1);

    pub fn of(signal: usize) -> Self {
        Self(2 * signal as u32)
    }

    pub fn signal(self) -> usize {
        self.0 as usize / 2
    }

    pub fn is_inverted(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn is_constant(self) -> bool {
        self.signal() == 0
    }

    #[must_use]
    pub fn invert_if(self, invert: bool) -> Self {
        Self(self.0 ^ u32::from(invert))
    }
}

impl std::ops::Not for DataBit {
    type Output = Self;
    fn not(self) -> Self {
        self.invert_if(true)
    }
}

/// Unsigned or two's complement, lowest bit first.
#[derive(Clone, Debug, PartialEq)]
pub struct BinaryWord {
    pub bits: Vec<DataBit>,
    pub signed: bool,
}

impl BinaryWord {
    pub fn unsigned(bits: Vec<DataBit>) -> Self {
        Self { bits, signed: false }
    }

    pub fn constant(number: &BigInt, word: WordType) -> Self {
        let bit = |place| DataBit::ZERO.invert_if(number.bit(place as u64));
        Self { bits: (0..word.bits).map(bit).collect(), signed: word.signed }
    }

    pub fn sign(&self) -> DataBit {
        self.bits.last().copied().filter(|_| self.signed).unwrap_or(DataBit::ZERO)
    }

    /// The sign goes on for ever.
    pub fn bit(&self, place: usize) -> DataBit {
        self.bits.get(place).copied().unwrap_or(self.sign())
    }

    /// The low bits, extended if there are too few.
    pub fn resized(&self, bits: usize) -> Vec<DataBit> {
        (0..bits).map(|place| self.bit(place)).collect()
    }

    #[must_use]
    pub fn floored(&self, places: usize) -> Self {
        let bits = (places..self.bits.len().max(places + 1)).map(|place| self.bit(place));
        Self { bits: bits.collect(), signed: self.signed }
    }

    #[must_use]
    pub fn extracted(&self, extract: &Extract) -> Self {
        Self::unsigned(self.bits[extract.low..][..extract.bits].to_vec())
    }

    /// Each bit's place, and whether its weight is negative.
    pub fn dots(&self) -> impl Iterator<Item = (DataBit, usize, bool)> {
        let dot = |(place, &bit): (usize, &DataBit)| {
            (bit, place, self.signed && place + 1 == self.bits.len())
        };
        self.bits.iter().enumerate().map(dot)
    }
}

/// The inputs' bits are the signals from 1 on.
pub fn input_words(formula: &Formula) -> Vec<BinaryWord> {
    let mut signals = (1..).map(DataBit::of);
    let word = |kind: &PortType| BinaryWord {
        bits: signals.by_ref().take(kind.bits()).collect(),
        signed: kind.is_signed(),
    };
    formula.inputs.iter().map(|input| &input.kind).map(word).collect()
}
