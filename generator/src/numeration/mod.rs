//! Bases, alphabets, codes, numerals, exact values and lower bounds.

mod algebraic;
mod alphabet;
mod automata;
mod base;
mod base_record;
mod bounds;
mod carry_zero;
mod code;
mod code_record;
mod code_words;
mod complex;
mod digit_set;
mod encode;
mod encoding;
mod expression;
mod field;
mod lattice;
mod laurent;
mod numeral;
mod numeral_syntax;
mod periodic;
mod points;
mod polynomial;
mod ring;
mod room;
mod roots;
mod spelling;
mod value;
mod window;

pub use alphabet::{Alphabet, Digit};
pub use automata::{
    Automaton, CarryAutomaton, GreedyAutomata, GreedyStep, Reckoning, SignAutomaton, Transition,
    at_root,
};
pub use base::{Base, Ratio};
pub use base_record::BaseRecord;
pub use bounds::{HYPOTHESIS, ON_THE_UNIT_CIRCLE};
pub use carry_zero::CarryZero;
pub use code::{Code, MAX_TABLE_BITS, Spelling};
pub use code_record::CodeRecord;
pub use complex::Complex;
pub use encode::{Wide, add_multiple};
pub use encoding::Encoding;
pub use expression::{plain, quoted};
pub use laurent::Laurent;
pub use numeral::Numeral;
pub use numeral_syntax::parse_numeral;
pub use points::{
    CodeMarks, PartsCode, PointFrame, RingAlphabet, RingCarry, RingNumeral, RingPoint, RingRadix,
    braced, distinct, listed_values, point_sums,
};
pub use polynomial::{derivative, spell, text as polynomial_text};
pub use room::{Room, numeral_range, top_range};
pub use value::{ValueText, parse_zero};
pub use window::Window;

/// A base's coefficients are at most 2 to this power, and digits at most twice that.
pub const DIGIT_BITS: u32 = 80;

#[cfg(test)]
mod tests;
