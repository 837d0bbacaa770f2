//! The codes that one port's digits are drawn from.

use fastrand::Rng;

use crate::contract::{Interface, Port};
use crate::numeration::{Code, Digit};

/// A binary word is drawn as a numeral of one-bit digits.
pub struct Palette {
    code: Option<Code>,
    /// Every legal code; empty where a digit is too wide to list.
    pub legal: Vec<u128>,
    /// Codes of the digits at which something changes: the ends, zero, and fractions of the base.
    pub corners: Vec<u128>,
    pub length: usize,
}

/// The digit sums near which a carry is likely to change.
pub fn thresholds(interface: &Interface) -> Vec<Digit> {
    let mut marks = vec![0];
    for &term in interface.base.polynomial.iter().filter(|term| term.abs() > 1) {
        marks.extend((-4..=4).map(|halves| term * halves / 2));
    }
    for code in interface.outputs().iter().filter_map(Port::code) {
        marks.extend([code.alphabet().low(), code.alphabet().high()]);
    }
    let mut near: Vec<_> = marks.iter().flat_map(|mark| [mark - 1, *mark, mark + 1]).collect();
    near.sort_unstable();
    near.dedup();
    near
}

impl Palette {
    pub fn new(port: &Port, thresholds: &[Digit]) -> Self {
        let Some(code) = port.code() else {
            return Self {
                code: None,
                legal: vec![0, 1],
                corners: vec![1, 0],
                length: port.bits(),
            };
        };
        let (low, high) = (code.alphabet().low(), code.alphabet().high());
        let mut corners = Vec::new();
        for digit in [high, low, 0, high - 1, low + 1].iter().chain(thresholds) {
            corners.extend(code.encode(*digit).filter(|bits| !corners.contains(bits)));
        }
        let legal = code.legal_codes().unwrap_or_default().iter().map(|legal| legal.0).collect();
        Self { code: Some(code.clone()), legal, corners, length: port.digits }
    }

    pub fn any(&self, random: &mut Rng) -> u128 {
        let Some(code) = self.code.as_ref().filter(|_| self.legal.is_empty()) else {
            return self.legal[random.u32(..self.legal.len() as u32) as usize];
        };
        // Random bits reach the second spellings of a digit, which `encode` never gives.
        let bits = random.u128(..1 << code.bits());
        let by_digit = |random: &mut Rng| code.encode(random.i128(code.alphabet().digits()));
        code.decode(bits).map(|_| bits).or_else(|| by_digit(random)).unwrap_or(code.zero())
    }

    pub fn corner(&self, random: &mut Rng) -> u128 {
        self.corners[random.u32(..self.corners.len() as u32) as usize]
    }

    pub fn digit(&self, bits: u128) -> Digit {
        self.code.as_ref().and_then(|code| code.decode(bits)).unwrap_or(0)
    }

    pub fn encode(&self, digit: Digit) -> Option<u128> {
        self.code.as_ref()?.encode(digit)
    }

    /// Any of a digit's codes.
    pub fn spelling(&self, random: &mut Rng, digit: Digit) -> u128 {
        let other = (0..4).map(|_| self.any(random)).find(|&bits| self.digit(bits) == digit);
        other.or(self.encode(digit)).unwrap_or(0)
    }

    /// Packs a word's bits into limbs; a numeral's codes stay as they are.
    pub fn finish(&self, codes: Vec<u128>) -> Vec<u128> {
        let limb = |bits: &[u128]| bits.iter().rev().fold(0, |limb, bit| limb << 1 | bit);
        if self.code.is_some() { codes } else { codes.chunks(128).map(limb).collect() }
    }
}
