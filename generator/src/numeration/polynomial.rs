//! Polynomials with big coefficients, constant term first and with no zero at the top.

use std::fmt::{Display, Write};

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

pub type Polynomial = Vec<BigInt>;

pub fn trimmed<T: Zero>(mut coefficients: Vec<T>) -> Vec<T> {
    while coefficients.last().is_some_and(T::is_zero) {
        coefficients.pop();
    }
    coefficients
}

pub fn sum<T: Zero + Clone>(one: &[T], other: &[T]) -> Vec<T> {
    let at = |side: &[T], power: usize| side.get(power).cloned().unwrap_or_else(T::zero);
    trimmed((0..one.len().max(other.len())).map(|k| at(one, k) + at(other, k)).collect())
}

pub fn product<T: Zero + One + Clone>(one: &[T], other: &[T]) -> Vec<T> {
    let mut result = vec![T::zero(); one.len() + other.len()];
    for (i, a) in one.iter().enumerate().filter(|(_, a)| !a.is_zero()) {
        for (j, b) in other.iter().enumerate().filter(|(_, b)| !b.is_zero()) {
            result[i + j] = result[i + j].clone() + a.clone() * b.clone();
        }
    }
    trimmed(result)
}

/// The multiple with coprime coefficients and a positive leading one.
pub fn primitive(polynomial: Polynomial) -> Polynomial {
    let polynomial = trimmed(polynomial);
    let Some(leading) = polynomial.last() else { return polynomial };
    let content = polynomial.iter().fold(BigInt::zero(), |all, c| all.gcd(c)) * leading.signum();
    polynomial.iter().map(|c| c / &content).collect()
}

pub fn common_denominator(fractions: &[BigRational]) -> BigInt {
    fractions.iter().fold(BigInt::one(), |all, c| all.lcm(c.denom()))
}

/// The numerators, and the denominator.
pub fn over_common_denominator(fractions: &[BigRational]) -> (Vec<BigInt>, BigInt) {
    let scale = common_denominator(fractions);
    (fractions.iter().map(|c| c.numer() * &scale / c.denom()).collect(), scale)
}

pub fn without_denominators(polynomial: &[BigRational]) -> Polynomial {
    primitive(over_common_denominator(polynomial).0)
}

pub fn rational(polynomial: &[BigInt]) -> Vec<BigRational> {
    polynomial.iter().cloned().map(BigRational::from).collect()
}

/// The quotient and the remainder. The divisor is not zero.
pub fn divide(dividend: &[BigRational], divisor: &[BigRational]) -> [Vec<BigRational>; 2] {
    let degree = divisor.len() - 1;
    let mut rest = dividend.to_vec();
    let mut quotient = vec![BigRational::zero(); rest.len().saturating_sub(degree)];
    for start in (0..quotient.len()).rev() {
        if rest[start + degree].is_zero() {
            continue;
        }
        quotient[start] = &rest[start + degree] / &divisor[degree];
        for (k, c) in divisor.iter().enumerate().filter(|(_, c)| !c.is_zero()) {
            rest[start + k] -= c * &quotient[start];
        }
    }
    [quotient, trimmed(rest)]
}

pub fn derivative(polynomial: &[BigInt]) -> Polynomial {
    polynomial.iter().enumerate().skip(1).map(|(power, c)| c * power).collect()
}

/// The polynomial that has each of this one's roots once.
pub fn square_free(polynomial: &[BigInt]) -> Polynomial {
    let (mut one, mut other) = (polynomial.to_vec(), derivative(polynomial));
    while let Some(leading) = other.last() {
        while one.len() >= other.len() {
            let (top, start) = (one[one.len() - 1].clone(), one.len() - other.len());
            one.iter_mut().for_each(|c| *c *= leading);
            other.iter().zip(&mut one[start..]).for_each(|(d, c)| *c -= d * &top);
            one = trimmed(one);
        }
        (one, other) = (other, primitive(one));
    }
    let [quotient, _] = divide(&rational(polynomial), &rational(&one));
    without_denominators(&quotient)
}

/// The sums of the roots' powers, from the power 0 to `count`, by Newton's identities.
pub fn power_sums(polynomial: &[BigInt], count: usize) -> Vec<BigRational> {
    let degree = polynomial.len() - 1;
    let monic =
        |k: usize| BigRational::new(polynomial[degree - k].clone(), polynomial[degree].clone());
    let mut sums = vec![BigRational::from(BigInt::from(degree))];
    for n in 1..=count {
        let own = if n <= degree { monic(n) * BigInt::from(n) } else { BigRational::zero() };
        let earlier: BigRational = (1..n.min(degree + 1)).map(|k| monic(k) * &sums[n - k]).sum();
        sums.push(-own - earlier);
    }
    sums
}

/// The inverse of [`power_sums`], given as many sums as there are roots, after that for power 0.
pub fn from_power_sums(sums: &[BigRational]) -> Polynomial {
    let mut monic = vec![BigRational::one()];
    for n in 1..sums.len() {
        let total: BigRational = (0..n).map(|k| &monic[k] * &sums[n - k]).sum();
        monic.push(-total / BigInt::from(n));
    }
    monic.reverse();
    without_denominators(&monic)
}

/// Terms as people write them, such as `x^2-3x+1`, in the order given.
pub fn spell<T>(terms: impl IntoIterator<Item = (i64, T)>, variable: &str) -> String
where
    T: Signed + Display,
{
    let mut text = String::new();
    for (power, c) in terms.into_iter().filter(|term| !term.1.is_zero()) {
        if c.is_negative() || !text.is_empty() {
            text.push(if c.is_negative() { '-' } else { '+' });
        }
        if power == 0 || !c.abs().is_one() {
            let times = if power != 0 && variable.len() > 1 { "*" } else { "" };
            let _ = write!(text, "{}{times}", c.abs());
        }
        let _ = match power {
            0 => Ok(()),
            1 => write!(text, "{variable}"),
            _ => write!(text, "{variable}^{power}"),
        };
    }
    if text.is_empty() { "0".into() } else { text }
}

/// A polynomial in `x`, highest power first.
pub fn text<T: Signed + Display + Clone>(polynomial: &[T]) -> String {
    spell(polynomial.iter().enumerate().rev().map(|(power, c)| (power as i64, c.clone())), "x")
}
