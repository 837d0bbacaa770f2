//! One clock cycle's inputs.

use super::control::Control;
use super::interface::Interface;
use super::port::Port;

/// A port's contents: one code for each digit, lowest first, or for a binary word its 128-bit limbs.
pub type Codes = Vec<u128>;

/// The inputs of one cycle. Outputs are read after they settle, and then the clock rises.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cycle {
    pub operands: Vec<Codes>,
    pub rst: bool,
    /// In a stream, this is `in_valid`.
    pub en: bool,
    pub clear: bool,
    pub sub: bool,
    pub last: bool,
    /// Whether `out_ready` is low.
    pub stalls: bool,
    /// Whether this cycle counts as a vector, or ends a serial word.
    pub counts: bool,
}

impl Cycle {
    pub fn of(operands: Vec<Codes>) -> Self {
        Self { operands, en: true, ..Self::default() }
    }

    pub fn zeros(interface: &Interface) -> Self {
        Self::of(interface.inputs().iter().map(zeros).collect())
    }

    pub fn is_set(&self, control: Control) -> bool {
        match control {
            Control::Clock => false,
            Control::Reset => self.rst,
            Control::Enable | Control::InValid => self.en,
            Control::InLast => self.last,
            Control::OutReady => !self.stalls,
            Control::Clear => self.clear,
            Control::Subtract => self.sub,
        }
    }
}

/// The width of each of a port's codes: its digits, or a word's limbs.
pub fn chunks(port: &Port) -> impl ExactSizeIterator<Item = usize> {
    let (bits, size) = (port.bits(), port.digit_bits().min(128));
    (0..bits.div_ceil(size)).map(move |index| size.min(bits - index * size))
}

/// What a port holds for the number 0.
pub fn zeros(port: &Port) -> Codes {
    vec![port.code().map_or(0, |code| code.zero()); chunks(port).len()]
}
