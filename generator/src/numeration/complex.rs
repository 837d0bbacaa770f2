//! Complex numbers in wide fixed point. Integer arithmetic makes them the same on every machine.

use std::ops::{Add, Mul, Sub};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// Bits after the point.
pub const PRECISION: u64 = 768;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Complex {
    pub re: BigInt,
    pub im: BigInt,
}

/// Whether a fixed-point number is below `2^-bits` in size.
pub fn is_below(value: &BigInt, bits: u64) -> bool {
    value.bits() + bits <= PRECISION
}

pub fn rounded(value: &BigInt) -> BigInt {
    (value + (BigInt::one() << (PRECISION - 1))) >> PRECISION
}

fn to_float(value: &BigInt) -> f64 {
    if is_below(value, 400) {
        return 0.0;
    }
    // Rounding off the noise first keeps a tie, such as 2^53 + 1, on one side.
    let value = (value + (BigInt::one() << 367u32)) >> 368u32;
    BigRational::new_raw(value, BigInt::one() << (PRECISION - 368)).to_f64().unwrap_or(f64::NAN)
}

impl Complex {
    pub fn integer(value: impl Into<BigInt>) -> Self {
        Self { re: value.into() << PRECISION, im: BigInt::zero() }
    }

    pub fn fraction(value: &BigRational) -> Self {
        Self { re: (value.numer() << PRECISION) / value.denom(), im: BigInt::zero() }
    }

    pub fn scaled(&self, factor: &BigInt) -> Self {
        Self { re: &self.re * factor, im: &self.im * factor }
    }

    /// The square of the modulus, in fixed point.
    pub fn norm(&self) -> BigInt {
        (&self.re * &self.re + &self.im * &self.im) >> PRECISION
    }

    pub fn is_below(&self, bits: u64) -> bool {
        is_below(&self.re, bits) && is_below(&self.im, bits)
    }

    pub fn is_positive_real(&self) -> bool {
        self.im.is_zero() && self.re.is_positive()
    }

    /// The quotient, or zero where the divisor is zero.
    pub fn over(&self, divisor: &Self) -> Self {
        let norm = &divisor.re * &divisor.re + &divisor.im * &divisor.im;
        if norm.is_zero() {
            return Self::default();
        }
        let re = &self.re * &divisor.re + &self.im * &divisor.im;
        let im = &self.im * &divisor.re - &self.re * &divisor.im;
        Self { re: (re << PRECISION) / &norm, im: (im << PRECISION) / &norm }
    }

    pub fn power(&self, exponent: usize) -> Self {
        (0..exponent).fold(Self::integer(1), |all, _| &all * self)
    }

    /// A polynomial's value here.
    pub fn evaluate(&self, polynomial: &[BigInt]) -> Self {
        polynomial.iter().rev().fold(Self::default(), |all, c| {
            let mut next = &all * self;
            next.re += c << PRECISION;
            next
        })
    }

    pub fn floats(&self) -> [f64; 2] {
        [to_float(&self.re), to_float(&self.im)]
    }
}

impl Add for &Complex {
    type Output = Complex;
    fn add(self, other: Self) -> Complex {
        Complex { re: &self.re + &other.re, im: &self.im + &other.im }
    }
}

impl Sub for &Complex {
    type Output = Complex;
    fn sub(self, other: Self) -> Complex {
        Complex { re: &self.re - &other.re, im: &self.im - &other.im }
    }
}

impl Mul for &Complex {
    type Output = Complex;
    fn mul(self, other: Self) -> Complex {
        Complex {
            re: (&self.re * &other.re - &self.im * &other.im) >> PRECISION,
            im: (&self.re * &other.im + &self.im * &other.re) >> PRECISION,
        }
    }
}
