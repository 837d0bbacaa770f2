//! Digits, and alphabets of consecutive ones.

use std::fmt;
use std::ops::{Add, Neg, RangeInclusive};

use serde::{Deserialize, Serialize};

use crate::json;

/// The one digit type. Parsers limit digits, so that sums of many still fit.
pub type Digit = i128;

/// The integers `min..=max`; never empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "StoredEnds")]
pub struct Alphabet {
    #[serde(with = "json::digit")]
    min: Digit,
    #[serde(with = "json::digit")]
    max: Digit,
}

#[derive(Deserialize)]
struct StoredEnds {
    #[serde(with = "json::digit")]
    min: Digit,
    #[serde(with = "json::digit")]
    max: Digit,
}

impl TryFrom<StoredEnds> for Alphabet {
    type Error = String;
    fn try_from(StoredEnds { min, max }: StoredEnds) -> Result<Self, String> {
        if min > max {
            return Err(format!("min {min} is above max {max}"));
        }
        Ok(Self { min, max })
    }
}

impl Alphabet {
    /// The integers between two ends, given in either order.
    pub fn new(one: Digit, other: Digit) -> Self {
        Self { min: one.min(other), max: one.max(other) }
    }

    /// The smallest alphabet that holds 0 and these digits.
    pub fn holding(digits: impl IntoIterator<Item = Digit>) -> Self {
        digits.into_iter().fold(Self::new(0, 0), |all, digit| all.hull(Self::new(digit, digit)))
    }

    pub fn low(self) -> Digit {
        self.min
    }

    pub fn high(self) -> Digit {
        self.max
    }

    /// The number of digits.
    pub fn size(self) -> Digit {
        self.max - self.min + 1
    }

    pub fn digits(self) -> RangeInclusive<Digit> {
        self.min..=self.max
    }

    pub fn contains(self, digit: Digit) -> bool {
        self.digits().contains(&digit)
    }

    pub fn holds(self, other: Self) -> bool {
        self.min <= other.min && other.max <= self.max
    }

    /// The smallest alphabet that holds both.
    pub fn hull(self, other: Self) -> Self {
        Self::new(self.min.min(other.min), self.max.max(other.max))
    }

    pub fn shifted(self, by: Digit) -> Self {
        Self::new(self.min + by, self.max + by)
    }

    /// The smallest alphabet that holds every digit times `factor`.
    pub fn scaled(self, factor: Digit) -> Self {
        Self::new(self.min * factor, self.max * factor)
    }
}

impl Add for Alphabet {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::new(self.min + other.min, self.max + other.max)
    }
}

impl Neg for Alphabet {
    type Output = Self;
    fn neg(self) -> Self {
        self.scaled(-1)
    }
}

impl From<RangeInclusive<Digit>> for Alphabet {
    fn from(range: RangeInclusive<Digit>) -> Self {
        Self::new(*range.start(), *range.end())
    }
}

impl fmt::Display for Alphabet {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}..{}", self.min, self.max)
    }
}
