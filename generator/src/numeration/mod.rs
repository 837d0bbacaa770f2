//! Bases, alphabets, codes, numerals, exact values and lower bounds.

mod alphabet;
mod code;
mod laurent;

pub use alphabet::{Alphabet, Digit};
pub use code::{Code, CodeRecord, MAX_TABLE_BITS, Spelling};
pub use laurent::Laurent;
