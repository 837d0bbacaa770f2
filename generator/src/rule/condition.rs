//! Conditions on a window of digits. They compare with thresholds, so base 2^32 costs no more to
//! describe than base 10.

use std::ops::{BitAnd, BitOr, Not};

use crate::numeration::{Alphabet, Digit};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Condition {
    /// The digit `offset` places more significant is at least `threshold`.
    AtLeast {
        offset: i32,
        threshold: Digit,
    },
    Not(Box<Condition>),
    /// True when empty.
    All(Vec<Condition>),
    /// False when empty.
    Any(Vec<Condition>),
}

/// The digit `offset` places more significant than the one that decides.
pub fn z(offset: i32) -> Neighbour {
    Neighbour(offset)
}

#[derive(Clone, Copy)]
pub struct Neighbour(i32);

impl Neighbour {
    pub fn ge(self, threshold: Digit) -> Condition {
        Condition::AtLeast { offset: self.0, threshold }
    }

    pub fn le(self, threshold: Digit) -> Condition {
        !self.ge(threshold + 1)
    }

    pub fn eq(self, digit: Digit) -> Condition {
        self.ge(digit) & self.le(digit)
    }
}

impl Condition {
    /// `digit` gives the digit at an offset.
    pub fn holds(&self, digit: &impl Fn(i32) -> Digit) -> bool {
        match self {
            Self::AtLeast { offset, threshold } => digit(*offset) >= *threshold,
            Self::Not(inner) => !inner.holds(digit),
            Self::All(parts) => parts.iter().all(|part| part.holds(digit)),
            Self::Any(parts) => parts.iter().any(|part| part.holds(digit)),
        }
    }

    /// Whether it holds for all digits in these ranges, or for none. `None` if that is not evident.
    pub fn is_settled_by(&self, range: &impl Fn(i32) -> Alphabet) -> Option<bool> {
        let joined = |parts: &[Self], decisive: bool| {
            let all: Vec<_> = parts.iter().map(|part| part.is_settled_by(range)).collect();
            if all.contains(&Some(decisive)) {
                Some(decisive)
            } else {
                (!all.contains(&None)).then_some(!decisive)
            }
        };
        match self {
            Self::AtLeast { offset, threshold } => {
                let digits = range(*offset);
                Some(digits.low() >= *threshold)
                    .filter(|&always| always || digits.high() < *threshold)
            }
            Self::Not(inner) => inner.is_settled_by(range).map(|holds| !holds),
            Self::All(parts) => joined(parts, false),
            Self::Any(parts) => joined(parts, true),
        }
    }

    /// The conjunction, flat and with constants folded.
    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for part in parts {
            match part {
                Self::All(inner) => flat.extend(inner),
                Self::Any(ref inner) if inner.is_empty() => return part,
                _ => flat.push(part),
            }
        }
        if flat.len() == 1 { flat.remove(0) } else { Self::All(flat) }
    }

    /// The disjunction, flat and with constants folded.
    pub fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for part in parts {
            match part {
                Self::Any(inner) => flat.extend(inner),
                Self::All(ref inner) if inner.is_empty() => return part,
                _ => flat.push(part),
            }
        }
        if flat.len() == 1 { flat.remove(0) } else { Self::Any(flat) }
    }

    /// Puts a condition in the place of each comparison, given its offset and threshold.
    pub fn substituted(&self, replace: &impl Fn(i32, Digit) -> Self) -> Self {
        match self {
            Self::AtLeast { offset, threshold } => replace(*offset, *threshold),
            Self::Not(inner) => !inner.substituted(replace),
            Self::All(parts) => Self::all(parts.iter().map(|part| part.substituted(replace))),
            Self::Any(parts) => Self::any(parts.iter().map(|part| part.substituted(replace))),
        }
    }

    /// Calls `visit` with the offset and threshold of each comparison.
    pub fn each_comparison(&self, visit: &mut impl FnMut(i32, Digit)) {
        match self {
            Self::AtLeast { offset, threshold } => visit(*offset, *threshold),
            Self::Not(inner) => inner.each_comparison(visit),
            Self::All(parts) | Self::Any(parts) => {
                parts.iter().for_each(|part| part.each_comparison(visit))
            }
        }
    }
}

impl Not for Condition {
    type Output = Self;
    fn not(self) -> Self {
        match self {
            Self::Not(inner) => *inner,
            Self::All(parts) if parts.is_empty() => Self::Any(parts),
            Self::Any(parts) if parts.is_empty() => Self::All(parts),
            other => Self::Not(Box::new(other)),
        }
    }
}

impl BitAnd for Condition {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        let parts = |side| if let Self::All(parts) = side { parts } else { vec![side] };
        Self::All([parts(self), parts(other)].concat())
    }
}

impl BitOr for Condition {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        let parts = |side| if let Self::Any(parts) = side { parts } else { vec![side] };
        Self::Any([parts(self), parts(other)].concat())
    }
}
