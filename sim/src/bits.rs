//! How a port's codes lie in its bits.

use carryfree_generator::Port;
use carryfree_generator::internal::{Codes, chunks};

/// A bit vector, lowest bit first.
#[derive(Clone, Debug, Default)]
pub struct Bits {
    words: Vec<u64>,
    length: usize,
}

impl Bits {
    pub fn push(&mut self, value: u128, bits: usize) {
        if bits > 64 {
            self.push(value & u128::from(u64::MAX), 64);
            return self.push(value >> 64, bits - 64);
        }
        let (index, shifted) = (self.length / 64, value << (self.length % 64));
        self.words.resize(index + 2, 0);
        self.words[index] |= shifted as u64;
        self.words[index + 1] |= (shifted >> 64) as u64;
        self.length += bits;
    }

    pub fn push_port(&mut self, port: &Port, codes: &Codes) {
        codes.iter().zip(chunks(port)).for_each(|(&code, bits)| self.push(code, bits));
    }

    pub fn get(&self, start: usize, bits: usize) -> u128 {
        if bits > 64 {
            return self.get(start, 64) | self.get(start + 64, bits - 64) << 64;
        }
        let word = |index: usize| u128::from(self.words.get(index).copied().unwrap_or(0));
        (word(start / 64) | word(start / 64 + 1) << 64) >> (start % 64) & ((1 << bits) - 1)
    }

    /// The codes of a port that starts at this bit.
    pub fn port(&self, port: &Port, start: usize) -> Codes {
        let size = port.digit_bits().min(128);
        chunks(port).enumerate().map(|(index, bits)| self.get(start + index * size, bits)).collect()
    }

    pub fn write_hex(&self, text: &mut String) {
        for nibble in (0..self.length.div_ceil(4)).rev() {
            let value = self.words[nibble / 16] >> (nibble % 16 * 4) & 15;
            text.push(b"0123456789abcdef"[value as usize].into());
        }
    }

    pub fn from_hex(text: &str) -> Option<Self> {
        let word = |nibbles: &[u8]| {
            let next =
                |word: u64, &nibble| Some(word << 4 | u64::from(char::from(nibble).to_digit(16)?));
            nibbles.iter().try_fold(0, next)
        };
        let words = text.as_bytes().rchunks(16).map(word).collect::<Option<_>>()?;
        Some(Self { words, length: 4 * text.len() })
    }

    pub fn fits(&self, bits: usize) -> bool {
        (bits..self.length).all(|bit| self.get(bit, 1) == 0)
    }
}

pub fn hex(port: &Port, codes: &Codes) -> String {
    let (mut bits, mut text) = (Bits::default(), String::new());
    bits.push_port(port, codes);
    bits.write_hex(&mut text);
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_cross_word_borders_and_come_back_from_hex() {
        let (mut bits, mut text) = (Bits::default(), String::new());
        let fields = [(5, 3), (u128::MAX >> 12, 116), (0x1234, 13)];
        fields.iter().for_each(|&(value, size)| bits.push(value, size));
        bits.write_hex(&mut text);
        let read = Bits::from_hex(&text).unwrap();
        assert_eq!(
            [read.get(0, 3), read.get(3, 116), read.get(119, 13)],
            fields.map(|field| field.0)
        );
        assert!(read.fits(132) && !read.fits(131) && Bits::from_hex("1x").is_none());
    }
}
