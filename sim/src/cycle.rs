//! One clock cycle's inputs, and how a port's codes lie in its bits.

use std::fmt::Write;

use carryfree_generator::internal::Codes;
use carryfree_generator::{Error, ErrorKind, Manifest, Port, Result};

/// The inputs of one cycle. Outputs are read after they settle, and then the clock rises.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cycle {
    pub operands: Vec<Codes>,
    pub rst: bool,
    pub en: bool,
    pub clear: bool,
    pub sub: bool,
    /// Whether this cycle counts as a vector, or ends a serial word.
    pub counts: bool,
}

impl Cycle {
    pub fn of(operands: Vec<Codes>) -> Self {
        Self { operands, en: true, ..Self::default() }
    }

    pub fn zeros(manifest: &Manifest) -> Self {
        let zero =
            |port: &Port| vec![port.code().map_or(0, |code| code.zero()); chunks(port).len()];
        Self::of(manifest.inputs().map(zero).collect())
    }

    pub fn control(&self, name: &str) -> bool {
        match name {
            "rst" => self.rst,
            "en" => self.en,
            "clear" => self.clear,
            _ => self.sub,
        }
    }
}

/// The width of each of a port's codes: its digits, or a word's limbs.
pub fn chunks(port: &Port) -> impl ExactSizeIterator<Item = usize> {
    let (bits, size) = (port.bits(), port.digit_bits().min(128));
    (0..bits.div_ceil(size)).map(move |index| size.min(bits - index * size))
}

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

    fn get(&self, start: usize, bits: usize) -> u128 {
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

    fn fits(&self, bits: usize) -> bool {
        (bits..self.length).all(|bit| self.get(bit, 1) == 0)
    }
}

pub fn hex(port: &Port, codes: &Codes) -> String {
    let (mut bits, mut text) = (Bits::default(), String::new());
    bits.push_port(port, codes);
    bits.write_hex(&mut text);
    text
}

/// The same design with its parameter set to `width`.
pub fn resized(manifest: &Manifest, width: usize) -> Manifest {
    let mut resized = manifest.clone();
    let old = width_of(manifest);
    for port in &mut resized.ports {
        port.digits = port.digits.saturating_add(width).saturating_sub(old);
    }
    resized
}

pub fn width_of(manifest: &Manifest) -> usize {
    manifest.inputs().next().map_or(0, |port| port.digits)
}

/// One cycle's operands as text: `x=1f,y=2a` in hexadecimal. It may also set `sub`, and the width
/// parameter in decimal. An operand that is left out is zero.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
pub struct Operands(String);

impl From<String> for Operands {
    fn from(text: String) -> Self {
        Self(text)
    }
}

impl std::fmt::Display for Operands {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

impl Operands {
    /// `manifest` has the cycle's width; the parameter is named where the file's width differs.
    pub(crate) fn of(manifest: &Manifest, cycle: &Cycle, file_width: usize) -> Self {
        let mut text = String::new();
        if let Some(name) = manifest.parameter.as_ref().filter(|_| width_of(manifest) != file_width)
        {
            let _ = write!(text, "{name}={},", width_of(manifest));
        }
        for (port, codes) in manifest.inputs().zip(&cycle.operands) {
            let digits = hex(port, codes);
            let short = Some(digits.trim_start_matches('0')).filter(|rest| !rest.is_empty());
            let _ = write!(text, "{}={},", port.name, short.unwrap_or("0"));
        }
        if manifest.has_control("sub") {
            let _ = write!(text, "sub={},", u8::from(cycle.sub));
        }
        text.pop();
        Self(text)
    }

    fn settings(&self) -> impl Iterator<Item = (&str, &str)> {
        let parts = self.0.split(',').map(|part| part.split_once('=').unwrap_or((part, "")));
        parts.map(|(name, value)| (name.trim(), value.trim()))
    }

    pub(crate) fn width(&self, manifest: &Manifest) -> Result<Option<usize>> {
        let mut widths =
            self.settings().filter(|(name, _)| manifest.parameter.as_deref() == Some(name));
        let parse = |(name, value): (&str, &str)| {
            let width = value.parse().ok().filter(|width| (1..=1 << 16).contains(width));
            width.ok_or_else(|| wrong(format!("{name} must be from 1 to 65536")))
        };
        widths.next().map(parse).transpose()
    }

    pub(crate) fn cycle(&self, manifest: &Manifest) -> Result<Cycle> {
        let mut cycle = Cycle::zeros(manifest);
        for (name, value) in self.settings() {
            if let Some((index, port)) = manifest.inputs().enumerate().find(|(_, p)| p.name == name)
            {
                cycle.operands[index] = operand(port, value)?;
            } else if name == "sub" && manifest.has_control(name) && matches!(value, "0" | "1") {
                cycle.sub = value == "1";
            } else if manifest.parameter.as_deref() != Some(name) {
                return Err(wrong(format!("{name:?} is no operand of {}", manifest.module)));
            }
        }
        Ok(cycle)
    }
}

fn operand(port: &Port, value: &str) -> Result<Codes> {
    let digits = value.split_once("'h").map_or(value, |literal| literal.1);
    let digits = digits.trim_start_matches("0x").replace('_', "");
    let bits = Bits::from_hex(&digits).filter(|bits| !digits.is_empty() && bits.fits(port.bits()));
    let Port { name, .. } = port;
    let bits =
        bits.ok_or_else(|| wrong(format!("{name} is {} bits in hexadecimal", port.bits())))?;
    let codes = bits.port(port, 0);
    let illegal = |&bits: &u128| port.code().is_some_and(|code| code.decode(bits).is_none());
    match codes.iter().position(illegal) {
        Some(position) => Err(wrong(format!("{name} has an illegal code at position {position}"))),
        None => Ok(codes),
    }
}

fn wrong(why: String) -> Error {
    Error::new(ErrorKind::Invalid, format!("cannot apply these operands: {why}"))
        .with_help("write them as in --apply x=1f,y=2a")
}
