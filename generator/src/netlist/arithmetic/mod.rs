//! Arithmetic in gates and in words: the bit heap, and what feeds it and drains it.

mod compressor;
mod constant;
mod digits;
mod division;
mod heap;
mod positional;
mod words;

pub use constant::{Interval, bits_for, length, signed_digits};
pub use digits::{digit_from_dots, negated_if, spell, spell_word, width_for};
pub use division::{divide_once, reduce};
pub use heap::BitHeap;
pub use positional::Positional;
pub use words::{blast, constant_word};
