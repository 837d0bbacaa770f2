//! A port that carries a number: a numeral, or a plain binary word.

use num_bigint::BigInt;
use serde::{Deserialize, Serialize};

use crate::json::Integer;
use crate::numeration::{Code, CodeRecord};

/// Which way a port points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Direction {
    /// An operand.
    Input,
    /// A result.
    Output,
}

#[derive(Clone, Debug, PartialEq)]
pub enum PortFormat {
    Numeral(Code),
    /// One digit, whose weights are those of unsigned or two's complement bits.
    Word {
        bits: usize,
        signed: bool,
    },
}

/// A port that carries a number. Digit `j` is bits `[j*B +: B]`, and weighs `base^(lowest + j)`.
///
/// Its code is in the manifest's JSON, and is no part of the Rust API:
///
/// ```compile_fail,E0624
/// fn code(port: &carryfree_generator::Port) -> bool { port.code().is_some() }
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "PortRecord", into = "PortRecord")]
#[non_exhaustive]
pub struct Port {
    /// The name in Verilog.
    pub name: String,
    /// Which way it points.
    pub direction: Direction,
    /// How many digits it has.
    pub digits: usize,
    /// The power of the base that digit 0 weighs.
    pub lowest: i32,
    pub(crate) format: PortFormat,
    /// Its own base, if that is not the design's: 10 for BCD.
    pub(crate) radix: Option<u32>,
}

/// What the other carryfree crates see of a port.
#[doc(hidden)]
pub trait PortExt {
    /// `None` for a binary word.
    fn code(&self) -> Option<&Code>;
    /// Its own base, if that is not the design's.
    fn radix(&self) -> Option<u32>;
    /// Whether it is a word in two's complement.
    fn is_signed_word(&self) -> bool;
}

impl PortExt for Port {
    fn code(&self) -> Option<&Code> {
        Port::code(self)
    }

    fn radix(&self) -> Option<u32> {
        self.radix
    }

    fn is_signed_word(&self) -> bool {
        Port::is_signed_word(self)
    }
}

impl Port {
    pub(crate) fn numeral(
        name: &str,
        direction: Direction,
        code: &Code,
        digits: usize,
        lowest: i32,
    ) -> Self {
        Self {
            name: name.into(),
            direction,
            digits,
            lowest,
            format: PortFormat::Numeral(code.clone()),
            radix: None,
        }
    }

    pub(crate) fn word(name: &str, direction: Direction, bits: usize, signed: bool) -> Self {
        Self {
            name: name.into(),
            direction,
            digits: 1,
            lowest: 0,
            format: PortFormat::Word { bits, signed },
            radix: None,
        }
    }

    /// The power of the base just above its digits.
    pub(crate) fn top(&self) -> i32 {
        self.lowest + self.digits as i32
    }

    pub(crate) fn is_signed_word(&self) -> bool {
        matches!(self.format, PortFormat::Word { signed: true, .. })
    }

    /// The bits of one digit.
    pub fn digit_bits(&self) -> usize {
        match &self.format {
            PortFormat::Numeral(code) => code.bits(),
            PortFormat::Word { bits, .. } => *bits,
        }
    }

    /// The bits of the whole port.
    pub fn bits(&self) -> usize {
        self.digits * self.digit_bits()
    }

    /// `None` for a binary word.
    pub(crate) fn code(&self) -> Option<&Code> {
        match &self.format {
            PortFormat::Numeral(code) => Some(code),
            PortFormat::Word { .. } => None,
        }
    }
}

#[derive(Serialize, Deserialize)]
struct PortRecord {
    name: String,
    direction: Direction,
    digits: usize,
    lowest: i32,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    word: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    radix: Option<u32>,
    #[serde(flatten)]
    code: CodeRecord,
}

fn word_record(bits: usize, signed: bool) -> CodeRecord {
    let power = |bit: usize| BigInt::from(1) << bit;
    let weight = |bit| Integer(if signed && bit + 1 == bits { -power(bit) } else { power(bit) });
    let min = if signed { -power(bits - 1) } else { BigInt::ZERO };
    CodeRecord {
        max: Some(Integer(&min + power(bits) - 1)),
        min: Some(Integer(min)),
        weights: Some((0..bits).map(weight).collect()),
        ..CodeRecord::default()
    }
}

impl From<Port> for PortRecord {
    fn from(Port { name, direction, digits, lowest, format, radix }: Port) -> Self {
        let (word, code) = match format {
            PortFormat::Numeral(code) => (false, code.into()),
            PortFormat::Word { bits, signed } => (true, word_record(bits, signed)),
        };
        Self { name, direction, digits, lowest, word, radix, code }
    }
}

impl TryFrom<PortRecord> for Port {
    type Error = String;
    fn try_from(record: PortRecord) -> Result<Self, String> {
        let PortRecord { name, direction, digits, lowest, word, radix, code } = record;
        let format = if word {
            let bits = code.weights.as_ref().map_or(0, Vec::len);
            let signed = code.min.ok_or("a word needs `min`")?.0 < BigInt::ZERO;
            if !(1..=16_384).contains(&bits) || code.weights != word_record(bits, signed).weights {
                return Err("a word's weights are 1, 2, 4, ...".into());
            }
            PortFormat::Word { bits, signed }
        } else {
            PortFormat::Numeral(code.try_into()?)
        };
        Ok(Self { name, direction, digits, lowest, format, radix })
    }
}
