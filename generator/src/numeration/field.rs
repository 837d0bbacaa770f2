//! Exact values: the numbers `c₀ + c₁·base + …` with fractions for coordinates.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};

use super::Base;
use super::algebraic::{self, Algebraic, Calculator, MAX_BITS};
use super::expression::Expression;
use super::polynomial::{self, trimmed};
use crate::error::Result;

/// Coordinates, that of 1 first, with no zero at the end. Zero has none.
pub type Value = Vec<BigRational>;

pub struct NumberField<'a> {
    pub base: &'a Base,
    modulus: Vec<BigRational>,
}

pub fn negated(value: &[BigRational]) -> Value {
    value.iter().map(|c| -c).collect()
}

pub fn bits(value: &[BigRational]) -> u64 {
    value.iter().map(algebraic::bits).max().unwrap_or(0)
}

impl<'a> NumberField<'a> {
    pub fn new(base: &'a Base) -> Self {
        Self { base, modulus: polynomial::rational(&base.number().polynomial) }
    }

    /// A polynomial's value at the base.
    pub fn reduced(&self, polynomial: &[BigRational]) -> Value {
        let [_, rest] = polynomial::divide(polynomial, &self.modulus);
        rest
    }

    pub fn generator(&self) -> Value {
        self.reduced(&[BigRational::zero(), BigRational::one()])
    }

    pub fn product(&self, one: &[BigRational], other: &[BigRational]) -> Value {
        self.reduced(&polynomial::product(one, other))
    }

    /// By Euclid's algorithm; `None` for zero.
    fn inverse(&self, value: &[BigRational]) -> Option<Value> {
        let (mut last, mut rest) =
            ((self.modulus.clone(), Vec::new()), (value.to_vec(), vec![BigRational::one()]));
        while rest.0.len() > 1 {
            let [quotient, remainder] = polynomial::divide(&last.0, &rest.0);
            let factor =
                polynomial::sum(&last.1, &negated(&polynomial::product(&quotient, &rest.1)));
            last = std::mem::replace(&mut rest, (remainder, factor));
        }
        let constant = rest.0.first()?;
        Some(rest.1.iter().map(|c| c / constant).collect())
    }

    pub fn power(&self, value: &[BigRational], exponent: i64) -> Result<Value> {
        let value = if exponent < 0 {
            self.inverse(value).ok_or_else(algebraic::division_by_zero)?
        } else {
            value.to_vec()
        };
        let mut result = vec![BigRational::one()];
        for bit in (0..64).rev() {
            result = self.product(&result, &result);
            if exponent.unsigned_abs() >> bit & 1 == 1 {
                result = self.product(&result, &value);
            }
            if bits(&result) > MAX_BITS {
                return Err(algebraic::too_many_bits());
            }
        }
        Ok(result)
    }

    /// The value of an expression, in which `x` or `beta` is the base. `None` if it lies outside.
    pub fn evaluate(
        &self,
        expression: &Expression,
        calculator: &mut Calculator,
    ) -> Result<Option<Value>> {
        let by_parts = match expression {
            Expression::Number(value) => Some(trimmed(vec![value.clone()])),
            Expression::Variable => Some(self.generator()),
            Expression::Sum(parts) | Expression::Product(parts) => {
                let both = self
                    .evaluate(&parts[0], calculator)?
                    .zip(self.evaluate(&parts[1], calculator)?);
                let is_sum = matches!(expression, Expression::Sum(_));
                both.map(
                    |(a, b)| if is_sum { polynomial::sum(&a, &b) } else { self.product(&a, &b) },
                )
            }
            Expression::Power(parts) => match calculator.fraction(&parts[1], "an exponent")? {
                exponent if exponent.is_integer() => {
                    let exponent = exponent.to_i64().ok_or_else(algebraic::too_many_bits)?;
                    let inner = self.evaluate(&parts[0], calculator)?;
                    if let Some(inner) = inner.as_ref().filter(|_| exponent < 0) {
                        calculator.spend(inner.len().pow(3) * bits(inner) as usize / 200)?;
                    }
                    inner.map(|inner| self.power(&inner, exponent)).transpose()?
                }
                _ => None,
            },
            _ => None,
        };
        if let Some(value) = &by_parts {
            calculator.spend(value.len() * bits(value) as usize / 200)?;
            return if bits(value) > MAX_BITS {
                Err(algebraic::too_many_bits())
            } else {
                Ok(by_parts)
            };
        } else if expression.has_variable() {
            return Ok(None);
        }
        let number = calculator.number(expression)?;
        self.coordinates(&number, calculator)
    }

    /// For all but a few `k`, the number `v` is the only common root of its own polynomial and of
    /// `h(X + k·base)`, where `h` is the polynomial of `v + k·base`. Their gcd then gives it.
    fn coordinates(
        &self,
        number: &Algebraic,
        calculator: &mut Calculator,
    ) -> Result<Option<Value>> {
        if let Some(fraction) = number.as_fraction() {
            return Ok(Some(trimmed(vec![fraction])));
        } else if number.is_same_as(self.base.number()) {
            return Ok(Some(self.generator()));
        } else if !self.base.degree().is_multiple_of(number.degree()) {
            return Ok(None);
        }
        let constant = |c: &BigInt| trimmed(vec![BigRational::from(c.clone())]);
        for k in [3, 7, 19].map(BigInt::from) {
            let step =
                calculator.multiply(self.base.number(), &BigRational::from(k.clone()).into())?;
            let h = calculator.add(number, &step)?.polynomial;
            if h.len() > self.modulus.len() {
                return Ok(None);
            }
            let step = self.product(&self.generator(), &constant(&k));
            let mut shifted: Vec<Value> = Vec::new();
            for c in h.iter().rev() {
                shifted.insert(0, constant(c));
                for j in 0..shifted.len() - 1 {
                    shifted[j] =
                        polynomial::sum(&shifted[j], &self.product(&shifted[j + 1], &step));
                }
            }
            if let [rest, _] =
                &self.monic_gcd(shifted, number.polynomial.iter().map(constant).collect())[..]
            {
                return Ok(Some(negated(rest)));
            }
        }
        Ok(None)
    }

    fn monic_gcd(&self, mut one: Vec<Value>, mut other: Vec<Value>) -> Vec<Value> {
        while let Some(scale) = other.last().and_then(|leading| self.inverse(leading)) {
            other.iter_mut().for_each(|c| *c = self.product(c, &scale));
            while one.len() >= other.len() {
                let (top, start) = (negated(&one[one.len() - 1]), one.len() - other.len());
                for (c, d) in one[start..].iter_mut().zip(&other) {
                    *c = polynomial::sum(c, &self.product(d, &top));
                }
                while one.pop_if(|c| c.is_empty()).is_some() {}
            }
            std::mem::swap(&mut one, &mut other);
        }
        one
    }

    /// The value as an expression that [`NumberField::evaluate`] reads back.
    pub fn text(&self, value: &[BigRational]) -> String {
        let name = self.base.text();
        let (coordinates, unit) = match (self.base.polynomial(), value) {
            (&[c, b, a], [whole, part]) if name != "phi" => {
                let root = super::spelling::Quadratic::new([c, b, a], self.base.index());
                let share =
                    |c: &BigInt| part * BigRational::new(c.clone(), root.denominator.clone());
                (vec![whole + share(&root.whole), share(&root.factor)], root.unit)
            }
            _ if name.bytes().all(|c| c.is_ascii_alphabetic()) => (value.to_vec(), name),
            _ => (value.to_vec(), "beta".into()),
        };
        fraction_text(&coordinates, &unit)
    }
}

/// `c0 + c1*unit + …` over one denominator.
pub fn fraction_text(coordinates: &[BigRational], unit: &str) -> String {
    let (terms, scale) = polynomial::over_common_denominator(coordinates);
    let numerator = polynomial::spell((0..).zip(terms), unit);
    match coordinates.iter().filter(|c| !c.is_zero()).count() {
        _ if scale.is_one() => numerator,
        1 => format!("{numerator}/{scale}"),
        _ => format!("({numerator})/{scale}"),
    }
}
