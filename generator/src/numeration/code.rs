//! How the bits of one digit spell it.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::points::RingSpelling;
use super::{Alphabet, CodeRecord, Digit};

/// The widest code that is given as a table.
pub const MAX_TABLE_BITS: usize = 12;
pub(super) const MAX_BITS: usize = 116;

/// A code's meaning, as the manifest states it. Bit 0 comes first.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Spelling {
    /// The offset plus the weights of the bits that are set.
    Weights { weights: Vec<Digit>, offset: Digit },
    /// The digit for each code; `None` for an unused one.
    Table(Vec<Option<Digit>>),
    /// An unsigned magnitude of this many bits, under a sign bit.
    SignMagnitude { magnitude_bits: usize },
}

/// A spelling in which every digit of the alphabet has a code. Every code that spells a digit of
/// the alphabet is legal.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "CodeRecord", into = "CodeRecord")]
pub struct Code {
    alphabet: Alphabet,
    spelling: Spelling,
    /// Where the digits are points, and those of the alphabet only number them.
    ring: Option<Arc<RingSpelling>>,
}

impl Code {
    /// Fails, with the reason, unless every digit has a code.
    pub fn new(alphabet: Alphabet, spelling: Spelling) -> Result<Self, String> {
        let code = Self::unchecked(alphabet, spelling);
        if let Spelling::Table(table) = &code.spelling
            && (!table.len().is_power_of_two() || table.len() > 1 << MAX_TABLE_BITS)
        {
            return Err(format!("a table has 2^B entries, with B at most {MAX_TABLE_BITS}"));
        }
        if !(1..=MAX_BITS).contains(&code.bits()) {
            return Err(format!("a digit has from 1 to {MAX_BITS} bits"));
        }
        match code.unspelt_digit() {
            Some(digit) => Err(format!("no code spells the digit {digit}")),
            None => Ok(code),
        }
    }

    fn unchecked(alphabet: Alphabet, spelling: Spelling) -> Self {
        Self { alphabet, spelling, ring: None }
    }

    pub(super) fn with_ring(self, ring: RingSpelling) -> Self {
        Self { ring: Some(ring.into()), ..self }
    }

    /// A code that spells what a table does, by weights if it can. Some digits of its alphabet may have no code.
    pub(super) fn agreeing_with(table: Vec<Option<Digit>>) -> Self {
        let alphabet = Alphabet::holding(table.iter().flatten().copied());
        let code = Self::unchecked(alphabet, Spelling::Table(table));
        let weighted =
            |(weights, offset)| Self::unchecked(alphabet, Spelling::Weights { weights, offset });
        code.weights().map_or(code, weighted)
    }

    /// Two's complement, or unsigned where no digit is negative.
    pub fn binary(alphabet: Alphabet) -> Self {
        let length = |value: Digit| (Digit::BITS - value.max(0).leading_zeros()) as usize;
        let bits = length(alphabet.high()).max(length(-1 - alphabet.low()));
        let mut weights: Vec<Digit> = (0..bits).map(|bit| 1 << bit).collect();
        if alphabet.low() < 0 {
            weights.push(-(1 << bits));
        } else if bits == 0 {
            weights.push(1);
        }
        Self::unchecked(alphabet, Spelling::Weights { weights, offset: 0 })
    }

    /// The digit's distance from the least one, unsigned.
    pub fn excess(alphabet: Alphabet) -> Self {
        let bits = Self::binary(alphabet.shifted(-alphabet.low())).bits();
        let weights = (0..bits).map(|bit| 1 << bit).collect();
        Self::unchecked(alphabet, Spelling::Weights { weights, offset: alphabet.low() })
    }

    /// Bit `i` is set where the digit is above the least one by more than `i`.
    pub fn thermometer(alphabet: Alphabet) -> Option<Self> {
        let bits = usize::try_from(alphabet.size() - 1).ok().filter(|&n| n <= MAX_TABLE_BITS)?;
        let mut table = vec![None; 1 << bits.max(1)];
        for (level, digit) in alphabet.digits().enumerate() {
            table[(1 << level) - 1] = Some(digit);
        }
        Some(Self::unchecked(alphabet, Spelling::Table(table)))
    }

    /// A magnitude under a sign bit. Minus zero is legal.
    pub fn sign_magnitude(alphabet: Alphabet) -> Self {
        let largest = alphabet.high().max(-alphabet.low());
        let magnitude_bits = Self::binary(Alphabet::new(0, largest)).bits();
        let code = Self::unchecked(alphabet, Spelling::SignMagnitude { magnitude_bits });
        match code.bits() {
            bits @ ..=MAX_TABLE_BITS => {
                let table = (0..1 << bits).map(|bits| code.decode(bits)).collect();
                Self::unchecked(alphabet, Spelling::Table(table))
            }
            _ => code,
        }
    }

    /// The same spelling for other digits, if it has a code for each.
    pub fn on(&self, alphabet: Alphabet) -> Option<Self> {
        if alphabet == self.alphabet {
            Some(self.clone())
        } else {
            Self::new(alphabet, self.spelling.clone()).ok()
        }
    }

    pub fn alphabet(&self) -> Alphabet {
        self.alphabet
    }

    pub fn spelling(&self) -> &Spelling {
        &self.spelling
    }

    /// `None` where the digits are integers.
    pub fn ring(&self) -> Option<&RingSpelling> {
        self.ring.as_deref()
    }

    pub fn bits(&self) -> usize {
        match &self.spelling {
            Spelling::Weights { weights, .. } => weights.len(),
            Spelling::Table(table) => table.len().ilog2() as usize,
            Spelling::SignMagnitude { magnitude_bits } => magnitude_bits + 1,
        }
    }

    /// The digit that a code spells; `None` where the code is illegal.
    pub fn decode(&self, code: u128) -> Option<Digit> {
        let digit = match &self.spelling {
            Spelling::Weights { weights, offset } => {
                let set = weights.iter().enumerate().filter(|(bit, _)| code >> bit & 1 == 1);
                offset + set.map(|(_, weight)| weight).sum::<Digit>()
            }
            Spelling::Table(table) => (*table.get(usize::try_from(code).ok()?)?)?,
            Spelling::SignMagnitude { magnitude_bits } => {
                let magnitude = (code & ((1 << magnitude_bits) - 1)) as Digit;
                if code >> magnitude_bits & 1 == 1 { -magnitude } else { magnitude }
            }
        };
        self.alphabet.contains(digit).then_some(digit)
    }

    /// One fixed code for a digit: all zeros where that spells it. `None` outside the alphabet.
    pub fn encode(&self, digit: Digit) -> Option<u128> {
        if !self.alphabet.contains(digit) {
            return None;
        }
        if self.decode(0) == Some(digit) {
            return Some(0);
        }
        let direct = match &self.spelling {
            Spelling::Weights { weights, offset } => greedy(weights, digit - offset),
            Spelling::Table(_) => None,
            Spelling::SignMagnitude { magnitude_bits } => {
                Some(digit.unsigned_abs() | u128::from(digit < 0) << magnitude_bits)
            }
        };
        direct.filter(|&code| self.decode(code) == Some(digit)).or_else(|| {
            let codes = if self.bits() <= MAX_TABLE_BITS { 1 << self.bits() } else { 0 };
            (0..codes).find(|&code| self.decode(code) == Some(digit))
        })
    }

    /// The code that pads an operand.
    pub fn zero(&self) -> u128 {
        self.encode(0).unwrap_or(0)
    }

    /// Every legal code with its digit; `None` for a code too wide to list.
    pub fn legal_codes(&self) -> Option<Vec<(u128, Digit)>> {
        let legal = |code| Some((code, self.decode(code)?));
        (self.bits() <= MAX_TABLE_BITS).then(|| (0..1 << self.bits()).filter_map(legal).collect())
    }

    /// Weights and an offset that agree with this code wherever it is legal, if the plain ones do.
    pub fn weights(&self) -> Option<(Vec<Digit>, Digit)> {
        if let Spelling::Weights { weights, offset } = self.spelling() {
            return Some((weights.clone(), *offset));
        }
        // Legal codes that differ in one bit tell that bit's weight.
        let legal = self.legal_codes()?;
        let weight = |place: usize| {
            let clear = legal.iter().filter(|entry| entry.0 >> place & 1 == 0);
            clear.filter_map(|&(bits, digit)| Some(self.decode(bits | 1 << place)? - digit)).next()
        };
        let weights: Vec<_> = (0..self.bits()).map(|place| weight(place).unwrap_or(0)).collect();
        let sum = |bits: u128| {
            (0..weights.len()).map(|i| weights[i] * (bits >> i & 1) as Digit).sum::<Digit>()
        };
        let offset = legal[0].1 - sum(legal[0].0);
        legal.iter().all(|&(bits, digit)| offset + sum(bits) == digit).then_some((weights, offset))
    }

    fn unspelt_digit(&self) -> Option<Digit> {
        if let Some(codes) = self.legal_codes() {
            let spelt: std::collections::BTreeSet<_> = codes.iter().map(|code| code.1).collect();
            return self.alphabet.digits().find(|digit| !spelt.contains(digit));
        }
        let mut suspects = vec![self.alphabet.low(), self.alphabet.high()];
        if let Spelling::Weights { weights, offset } = &self.spelling {
            // A wide code must have no gap: each weight is at most one above the smaller ones' sum.
            let least = offset + weights.iter().filter(|&&weight| weight < 0).sum::<Digit>();
            let mut sizes: Vec<_> = weights.iter().map(|weight| weight.abs()).collect();
            sizes.sort_unstable();
            let mut reach = 0;
            for size in sizes {
                if size > reach + 1 {
                    return Some(least + reach + 1);
                }
                reach += size;
            }
            suspects.push(least.max(self.alphabet.low()));
        }
        suspects.into_iter().find(|&digit| self.encode(digit).is_none())
    }
}

/// Spells `value` from the least sum of the weights upwards, largest weight first.
fn greedy(weights: &[Digit], value: Digit) -> Option<u128> {
    let mut rest = value - weights.iter().filter(|&&weight| weight < 0).sum::<Digit>();
    let mut order: Vec<_> = (0..weights.len()).collect();
    order.sort_by_key(|&bit| -weights[bit].abs());
    let mut code = 0;
    for bit in order {
        let raise = rest >= weights[bit].abs();
        rest -= if raise { weights[bit].abs() } else { 0 };
        code |= u128::from(raise == (weights[bit] > 0)) << bit;
    }
    (rest == 0).then_some(code)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn weighted(alphabet: Alphabet, weights: &[Digit]) -> Result<Code, String> {
        Code::new(alphabet, Spelling::Weights { weights: weights.to_vec(), offset: 0 })
    }

    #[test]
    fn every_digit_comes_back_from_its_code_and_every_code_from_json() {
        let small = Alphabet::new(-3, 4);
        let wide = Alphabet::new(-(1 << 63), 1 << 63);
        let mut codes =
            vec![Code::thermometer(small).unwrap(), weighted(small, &[1, 3, -2, -1]).unwrap()];
        for make in [Code::binary, Code::excess, Code::sign_magnitude] {
            codes.extend([make(small), make(wide)]);
        }
        for code in codes {
            for digit in [code.alphabet.low(), -1, 0, 1, 2, code.alphabet.high()] {
                assert_eq!(code.decode(code.encode(digit).unwrap()), Some(digit), "{code:?}");
            }
            let text = serde_json::to_string(&code).unwrap();
            assert_eq!(serde_json::from_str::<Code>(&text).unwrap(), code);
        }
    }

    #[test]
    fn weights_must_spell_every_digit() {
        let error = weighted(Alphabet::new(-2, 2), &[2, -2]).unwrap_err();
        assert_eq!(error, "no code spells the digit -1");
    }
}
