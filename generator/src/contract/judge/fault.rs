//! What a judge can find.

use std::fmt;

use num_bigint::BigInt;

use crate::contract::port::Port;
use crate::numeration::Digit;

/// A longer value would fill lines.
const MAX_TOLD_BITS: u64 = 130;

/// What is wrong with a result. A position is a digit's index in its port.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    IllegalCode {
        port: String,
        position: usize,
        code: u128,
    },
    /// An X or a Z.
    Unknown {
        port: String,
        position: usize,
    },
    /// Carries blur where a value went wrong, so the position is where it first shows.
    WrongValue {
        port: String,
        position: usize,
    },
    /// An output of a formula. The position is its lowest wrong bit or digit.
    WrongWord {
        port: String,
        position: usize,
        given: BigInt,
        wanted: BigInt,
    },
    /// The same, where the value is no integer or wraps. The position is just a place to look.
    WrongNumeral {
        port: String,
        position: usize,
    },
    /// The value is right, but from this position up the digits are not the greedy ones.
    NotCustomary {
        port: String,
        position: usize,
    },
    /// A stream's timing is broken, as these words say.
    Handshake(String),
}

impl Fault {
    pub fn position(&self) -> Option<usize> {
        match self {
            Self::IllegalCode { position, .. }
            | Self::Unknown { position, .. }
            | Self::WrongValue { position, .. }
            | Self::WrongNumeral { position, .. }
            | Self::NotCustomary { position, .. }
            | Self::WrongWord { position, .. } => Some(*position),
            Self::Handshake(_) => None,
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::IllegalCode { port, position, code } => {
                write!(f, "{port} has the illegal code 'b{code:b} at position {position}")
            }
            Self::Handshake(what) => f.write_str(what),
            Self::Unknown { port, position } => {
                write!(f, "{port} has an X or a Z at position {position}")
            }
            Self::WrongWord { port, given, wanted, .. }
                if given.bits().max(wanted.bits()) <= MAX_TOLD_BITS =>
            {
                write!(f, "{port} has the wrong value {given}, where the formula gives {wanted}")
            }
            Self::WrongNumeral { port, .. } => write!(f, "{port} has a wrong value"),
            Self::NotCustomary { port, position } => {
                write!(f, "{port} is not the customary numeral, at position {position}")
            }
            Self::WrongValue { port, position } | Self::WrongWord { port, position, .. } => {
                write!(f, "{port} has a wrong value, first seen at position {position}")
            }
        }
    }
}

/// One digit of a numeral, if its code is legal.
pub fn digit(port: &Port, codes: &[u128], position: usize) -> Result<Digit, Fault> {
    let code = codes[position];
    let illegal = || Fault::IllegalCode { port: port.name.clone(), position, code };
    port.code().and_then(|spelling| spelling.decode(code)).ok_or_else(illegal)
}
