//! The names and the types of ports.

use std::fmt;

use num_bigint::BigInt;

use super::lexer::{Symbol, Symbols};
use super::limits::{MAX_DIGITS, MAX_WORD_BITS};
use super::source::Spot;
use super::{Surroundings, ValueRange, WordType};
use crate::error::Result;
use crate::keywords::is_reserved;
use crate::numeration::{Alphabet, Base, Code, Digit, numeral_range, quoted};

pub const BCD_RADIX: Digit = 10;

#[derive(Clone, Debug, PartialEq)]
pub enum PortType {
    Word(WordType),
    Numeral(NumeralType),
}

/// Which of a value's numerals an output may give.
#[derive(Clone, Debug, PartialEq)]
pub enum NumeralForm {
    Any,
    /// The digits are as many as the constant term of the base's polynomial says, so there is just one.
    Customary,
    /// The same, in base 10 whatever the request's base.
    Bcd,
    /// Every run of digits comes before these in the dictionary.
    Greedy(Vec<Digit>),
}

/// `d16` or `bcd16`.
#[derive(Clone, Debug, PartialEq)]
pub struct NumeralType {
    pub base: Base,
    pub code: Code,
    pub digits: usize,
    pub lowest: i32,
    pub form: NumeralForm,
    /// Whether it holds its value only modulo the power of the base just above its digits.
    pub wraps: bool,
}

/// An integer above a base's modulus.
pub fn modulus_bound(base: &Base) -> Digit {
    let [re, im] = base.root();
    libm::hypot(re, im) as Digit + 2
}

impl NumeralType {
    pub fn new(base: &Base, code: &Code, digits: usize) -> Self {
        Self {
            base: base.clone(),
            code: code.clone(),
            digits,
            lowest: 0,
            form: NumeralForm::Any,
            wraps: false,
        }
    }

    pub fn positions(&self) -> std::ops::Range<i32> {
        self.lowest..self.lowest + self.digits as i32
    }

    /// The values of so many of its digits. Outside the integer bases this is just a rough bound.
    pub fn range_of(&self, digits: usize) -> ValueRange {
        let alphabet = self.code.alphabet();
        let (radix, alphabet) = match self.base.integer() {
            Some(radix) => (radix, alphabet),
            None if self.base.is_positive() || digits == 1 => (modulus_bound(&self.base), alphabet),
            None => (modulus_bound(&self.base), alphabet.hull(-alphabet)),
        };
        let (least, most) = numeral_range(radix, alphabet, digits);
        ValueRange { least, most }
    }

    /// In an integer base.
    pub fn weights(&self, digits: usize) -> Vec<BigInt> {
        self.base
            .power_coordinates(digits)
            .into_iter()
            .map(|mut power| power.swap_remove(0))
            .collect()
    }
}

impl PortType {
    pub fn bits(&self) -> usize {
        match self {
            Self::Word(word) => word.bits,
            Self::Numeral(numeral) => numeral.digits * numeral.code.bits(),
        }
    }

    /// A word's digits are its bits.
    pub fn digits(&self) -> usize {
        self.numeral().map_or(self.bits(), |numeral| numeral.digits)
    }

    pub fn is_signed(&self) -> bool {
        matches!(self, Self::Word(WordType { signed: true, .. }))
    }

    pub fn numeral(&self) -> Option<&NumeralType> {
        if let Self::Numeral(numeral) = self { Some(numeral) } else { None }
    }

    pub fn range(&self) -> ValueRange {
        match self {
            Self::Word(word) => word.range(),
            Self::Numeral(numeral) => numeral.range_of(numeral.digits),
        }
    }

    /// Whether it is a `d`. BCD counts as a word.
    pub fn is_in_the_base(&self) -> bool {
        self.numeral().is_some_and(|numeral| numeral.form != NumeralForm::Bcd)
    }
}

impl fmt::Display for PortType {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Word(word) => word.fmt(f),
            Self::Numeral(numeral) => {
                write!(f, "{}{}", if self.is_in_the_base() { "d" } else { "bcd" }, numeral.digits)
            }
        }
    }
}

/// Why a name cannot be a port's. A `let` may have a keyword's name, since its wires give way.
pub fn check_name(name: &str, is_port: bool, controls: &[&str], spot: Spot) -> Result<()> {
    let lower = name.to_lowercase();
    let is_directive = ["verilator", "synopsys"].iter().any(|tool| lower.starts_with(tool))
        || ["synthesis", "pragma"].contains(&name);
    let why = match name {
        "beta" => "it means the base",
        "let" => "it begins a statement",
        _ if is_directive => "tools read a comment that begins with it as a directive",
        _ if is_port && is_reserved(name) => "it is a reserved word of Verilog",
        _ if is_port && controls.contains(&name) => "the pipeline has an input of that name",
        _ => return Ok(()),
    };
    let what = if is_port { "a port" } else { "a value" };
    Err(spot.invalid(
        &format!("{} cannot name {what}: {why}", quoted(name)),
        &format!("choose another, such as my_{name}"),
    ))
}

/// After the `:`.
pub fn port_type(symbols: &mut Symbols, surroundings: Surroundings) -> Result<PortType> {
    const HELP: &str = "write u16 or s16 for a word of 16 bits, unsigned or signed, d16 for a numeral of 16 digits, or bcd16";
    let symbol @ Symbol { text, spot, .. } = &symbols.take();
    let (kind, digits) =
        text.split_at(text.find(|letter: char| letter.is_ascii_digit()).unwrap_or(text.len()));
    let is_count = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    match (kind, digits.parse().unwrap_or(usize::MAX)) {
        _ if !symbol.is_name() => Err(symbol.unexpected("a type", HELP)),
        ("u" | "s", 0) => Err(spot.invalid("a word needs at least one bit", HELP)),
        ("d" | "bcd", 0) => Err(spot.invalid("a numeral needs at least one digit", HELP)),
        ("u" | "s", bits @ ..=MAX_WORD_BITS) => {
            Ok(PortType::Word(WordType { bits, signed: kind == "s" }))
        }
        ("u" | "s", _) if is_count => Err(spot
            .too_large(&format!("a word has at most {MAX_WORD_BITS} bits"), "use a narrower one")),
        ("d", digits @ ..=MAX_DIGITS) => {
            Ok(PortType::Numeral(NumeralType::new(surroundings.base, surroundings.code()?, digits)))
        }
        ("bcd", digits @ ..=MAX_DIGITS) => {
            let decimal = NumeralType::new(
                &Base::of_integer(BCD_RADIX),
                &Code::binary(Alphabet::new(0, 9)),
                digits,
            );
            Ok(PortType::Numeral(NumeralType { form: NumeralForm::Bcd, ..decimal }))
        }
        ("d" | "bcd", _) if is_count => Err(spot
            .too_large(&format!("a numeral has at most {MAX_DIGITS} digits"), "use a shorter one")),
        _ => Err(spot.invalid(&format!("{} is no type", quoted(text)), HELP)),
    }
}
