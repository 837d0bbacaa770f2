//! Words: vectors of bits, and the logic between them. Nothing is widened or cut unasked, so the two
//! sides of every operator and every assignment have one width.

use super::size::Size;

/// How a constant reads best.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Binary,
    Decimal,
    Hexadecimal,
}

/// `±magnitude`, modulo 2^`bits`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BitPattern {
    pub bits: usize,
    pub magnitude: u128,
    pub negative: bool,
    pub notation: Notation,
}

impl BitPattern {
    /// A code, whose single bits matter.
    pub fn code(bits: usize, magnitude: u128) -> Self {
        let notation = if bits <= 8 { Notation::Binary } else { Notation::Hexadecimal };
        Self { bits, magnitude, negative: false, notation }
    }

    /// A number of fewer than 128 bits, with the sign that it came with.
    pub fn number(bits: usize, value: i128) -> Self {
        let magnitude = value.unsigned_abs() & ((1 << bits) - 1);
        Self { bits, magnitude, negative: value < 0 && magnitude != 0, notation: Notation::Decimal }
    }

    pub fn bit(self, place: usize) -> bool {
        let value = if self.negative { self.magnitude.wrapping_neg() } else { self.magnitude };
        value >> place.min(127) & 1 == 1
    }
}

/// Some neighbouring bits of a net.
#[derive(Clone, Debug, PartialEq)]
pub enum Slice {
    Bit(Size),
    Between { high: Size, low: Size },
    Up { low: Size, bits: Size },
    Down { high: Size, bits: Size },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bitwise {
    And,
    Or,
    Xor,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Constant(BitPattern),
    Net(String),
    Slice(String, Box<Slice>),
    /// Most significant first.
    Joined(Vec<Expr>),
    Repeated(Size, Box<Expr>),
    Not(Box<Expr>),
    Bitwise(Bitwise, Box<[Expr; 2]>),
    /// Whether every bit is set.
    All(Box<Expr>),
    /// Modulo 2 to the power of the width.
    Sum(Vec<Expr>),
    AtLeast {
        word: Box<Expr>,
        threshold: BitPattern,
        signed: bool,
    },
    /// The value of the first arm whose bit is set, or else the last value.
    Select {
        arms: Vec<[Expr; 2]>,
        otherwise: Box<Expr>,
    },
    /// The first word where a condition on sizes holds, else the second. It costs no logic.
    When(Size, Box<[Expr; 2]>),
}

impl From<&str> for Expr {
    fn from(net: &str) -> Self {
        Self::Net(net.into())
    }
}

impl Expr {
    pub fn code(bits: usize, code: u128) -> Self {
        Self::Constant(BitPattern::code(bits, code))
    }

    pub fn bit(net: &str, index: impl Into<Size>) -> Self {
        Self::Slice(net.into(), Box::new(Slice::Bit(index.into())))
    }

    pub fn between(net: &str, high: impl Into<Size>, low: impl Into<Size>) -> Self {
        Self::Slice(net.into(), Box::new(Slice::Between { high: high.into(), low: low.into() }))
    }

    pub fn up(net: &str, low: impl Into<Size>, bits: impl Into<Size>) -> Self {
        Self::Slice(net.into(), Box::new(Slice::Up { low: low.into(), bits: bits.into() }))
    }

    pub fn down(net: &str, high: impl Into<Size>, bits: impl Into<Size>) -> Self {
        Self::Slice(net.into(), Box::new(Slice::Down { high: high.into(), bits: bits.into() }))
    }

    /// One of the equal parts of a net.
    pub fn digit(net: &str, index: Size, bits: usize) -> Self {
        if bits == 1 { Self::bit(net, index) } else { Self::up(net, index.digits_of(bits), bits) }
    }

    /// Most significant first. One part stands alone.
    pub fn joined(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut parts: Vec<_> = parts.into_iter().collect();
        if parts.len() == 1 { parts.remove(0) } else { Self::Joined(parts) }
    }

    /// One copy stands alone.
    pub fn copies(self, count: usize) -> Self {
        if count == 1 { self } else { Self::Repeated(count.into(), Box::new(self)) }
    }

    /// The words that this is made of.
    pub fn parts(&mut self) -> impl Iterator<Item = &mut Self> {
        let (parts, last): (&mut [Self], _) = match self {
            Self::Constant(_) | Self::Net(_) | Self::Slice(..) => (&mut [], None),
            Self::Joined(parts) | Self::Sum(parts) => (parts, None),
            Self::Bitwise(_, parts) | Self::When(_, parts) => (&mut **parts, None),
            Self::Repeated(_, word)
            | Self::Not(word)
            | Self::All(word)
            | Self::AtLeast { word, .. } => (&mut [], Some(&mut **word)),
            Self::Select { arms, otherwise } => (arms.as_flattened_mut(), Some(&mut **otherwise)),
        };
        parts.iter_mut().chain(last)
    }

    /// Tells of each net that it reads.
    pub fn nets(&mut self, found: &mut impl FnMut(&str)) {
        if let Self::Net(name) | Self::Slice(name, _) = self {
            found(name);
        }
        self.parts().for_each(|part| part.nets(found));
    }

    pub fn invert_if(self, invert: bool) -> Self {
        if invert { Self::Not(Box::new(self)) } else { self }
    }

    pub fn mux(select: Self, yes: Self, no: Self) -> Self {
        Self::Select { arms: vec![[select, yes]], otherwise: Box::new(no) }
    }
}
