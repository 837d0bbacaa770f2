//! The value of a numeral, exactly and as a decimal.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::algebraic::{self, Calculator, MAX_BITS};
use super::complex::{self, Complex, PRECISION};
use super::expression::{Expression, plain, quoted};
use super::field::{NumberField, Value};
use super::{Base, DIGIT_BITS, Digit, Laurent, Numeral, polynomial};
use crate::error::{Error, Result};

/// The bits of a value that is to be written as a numeral.
const MAX_VALUE_BITS: u64 = 4100;
const SIGNIFICANT_DIGITS: usize = 15;

/// A numeral's value in words.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ValueText {
    /// An expression, such as `-7/4`, `3+4i` or `1+2*phi`; `beta` in it is the base.
    pub exact: String,
    pub decimal: String,
}

impl std::fmt::Display for ValueText {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let is_integer = self.exact.trim_start_matches('-').bytes().all(|c| c.is_ascii_digit());
        if is_integer || self.exact == self.decimal {
            f.write_str(&self.exact)
        } else {
            write!(f, "{} (about {})", self.exact, self.decimal)
        }
    }
}

fn decimal(value: &BigRational) -> String {
    if value.is_zero() {
        return "0".into();
    }
    let estimate = (value.numer().bits() as i64 - value.denom().bits() as i64) * 30103 / 100_000;
    let scaled = |places: i64| {
        (value.abs() * BigRational::from(BigInt::from(10)).pow(places as i32))
            .round()
            .to_integer()
            .to_string()
    };
    let first = SIGNIFICANT_DIGITS as i64 + 1 - estimate;
    let places = (first - 5..=first)
        .rev()
        .find(|&places| scaled(places).len() <= SIGNIFICANT_DIGITS)
        .unwrap_or(first);
    let digits = scaled(places);
    let (whole, digits) = (digits.len() as i64 - places, digits.trim_end_matches('0'));
    let point = |whole: &str, part: &str| {
        if part.is_empty() { whole.to_owned() } else { format!("{whole}.{part}") }
    };
    let size = match whole {
        -5..=0 => point("0", &("0".repeat(-whole as usize) + digits)),
        1..=15 => {
            let padded = format!("{digits:0<0$}", whole as usize);
            point(&padded[..whole as usize], &padded[whole as usize..])
        }
        _ => format!("{}e{}", point(&digits[..1], &digits[1..]), whole - 1),
    };
    if value.is_negative() { format!("-{size}") } else { size }
}

/// A fixed-point number times `scale`, without a part that is only rounding noise.
fn complex_decimal(z: &Complex, scale: &BigRational) -> String {
    let noise = z.re.bits().max(z.im.bits()).saturating_sub(150);
    let part = |p: &BigInt| {
        if p.bits() < noise {
            "0".into()
        } else {
            decimal(&(BigRational::new(p.clone(), BigInt::one() << PRECISION) * scale))
        }
    };
    let (re, im) = (part(&z.re), part(&z.im));
    let unit =
        if im.trim_start_matches('-') == "1" { im.replace('1', "i") } else { format!("{im}i") };
    match (re.as_str(), im.starts_with('-')) {
        _ if im == "0" => re,
        ("0", _) => unit,
        (_, true) => re + &unit,
        (_, false) => format!("{re}+{unit}"),
    }
}

/// Reads a polynomial in `x`, or a list of its coefficients from the constant up.
pub fn parse_zero(text: &str) -> Result<Laurent> {
    let cleaned = plain(text);
    let listed =
        cleaned.trim().trim_matches(['[', ']']).split([' ', ',']).filter(|item| !item.is_empty());
    let whole = |c: &BigRational| c.to_integer().to_i128().filter(|_| c.is_integer());
    let coefficients: Option<Vec<Digit>> = match listed.map(str::parse).collect() {
        Ok(listed) => Some(listed),
        Err(_) => {
            Calculator::default().polynomial(&Expression::parse(text)?)?.iter().map(whole).collect()
        }
    };
    let fits = |all: &Vec<Digit>| {
        all.len() <= 64 && all.iter().all(|c| c.unsigned_abs() <= 1 << DIGIT_BITS)
    };
    let wrong = || {
        Error::invalid(format!(
            "{} needs at most 64 coefficients, each an integer within 2^{DIGIT_BITS}",
            quoted(text)
        ))
    };
    Ok(Laurent::new(0, coefficients.filter(fits).ok_or_else(wrong)?))
}

impl Base {
    /// Reads an expression, in which `beta` is the base. `None` if its value is no rational function
    /// of the base.
    pub fn parse_value(&self, text: &str) -> Result<Option<Value>> {
        let value = NumberField::new(self)
            .evaluate(&Expression::parse(text)?, &mut Calculator::default())?;
        if value.iter().flatten().any(|c| algebraic::bits(c) > MAX_VALUE_BITS) {
            return Err(Error::too_large(format!(
                "a value's numerators and denominators have at most {MAX_VALUE_BITS} bits"
            )));
        }
        Ok(value)
    }

    /// The sign that a value takes at each positive real root of the minimal polynomial, where the
    /// roots' accuracy settles it.
    pub fn signs_at_positive_roots(&self, value: &[BigRational]) -> impl Iterator<Item = i8> {
        let (whole, _) = polynomial::over_common_denominator(value);
        self.conjugates().iter().filter(|root| root.is_positive_real()).filter_map(move |root| {
            let sizes: Vec<_> = whole.iter().map(BigInt::abs).collect();
            let (at_root, error) = (
                root.evaluate(&whole).re,
                (root + &Complex::integer(1)).evaluate(&sizes).re >> 400u32,
            );
            (at_root.abs() > error).then_some(if at_root.is_negative() { -1 } else { 1 })
        })
    }

    /// The exact value; `None` where its numbers would pass the limit on bits.
    pub fn value(&self, numeral: &Numeral) -> Option<Value> {
        let (Numeral { digits, lowest }, field) = (numeral.trimmed(), NumberField::new(self));
        let (f, degree) = (&self.number().polynomial, self.degree());
        if digits.len() as u64 > 2 * MAX_BITS {
            return None;
        }
        // Horner's rule over a common denominator, which spares a gcd at each digit.
        let (mut coordinates, mut scale) = (vec![BigInt::zero(); degree], BigInt::one());
        for digit in digits {
            let top = coordinates.pop()?;
            coordinates.insert(0, &scale * digit);
            if !top.is_zero() {
                coordinates.iter_mut().zip(f).for_each(|(c, m)| *c = &*c * &f[degree] - m * &top);
                scale *= &f[degree];
            }
            if coordinates.iter().any(|c| c.bits() > MAX_BITS) {
                return None;
            }
        }
        let whole = polynomial::trimmed(
            coordinates.into_iter().map(|c| BigRational::new(c, scale.clone())).collect(),
        );
        Some(field.product(&whole, &field.power(&field.generator(), lowest.into()).ok()?))
    }

    /// The value in words; `None` for a numeral of many thousands of digits.
    pub fn value_text(&self, numeral: &Numeral) -> Option<ValueText> {
        self.quotient_text(numeral, 1)
    }

    /// The same for the value over a denominator.
    pub(super) fn quotient_text(&self, numeral: &Numeral, denominator: Digit) -> Option<ValueText> {
        let share = BigRational::new(1.into(), denominator.into());
        let value: Vec<_> = self.value(numeral)?.into_iter().map(|own| own * &share).collect();
        let decimal = match &value[..] {
            [] => "0".into(),
            [fraction] => decimal(fraction),
            _ if value.iter().all(|c| algebraic::bits(c) < 100) => {
                let (whole, scale) = polynomial::over_common_denominator(&value);
                complex_decimal(
                    &self.number().value.evaluate(&whole),
                    &BigRational::new(1.into(), scale),
                )
            }
            _ => self.decimal_from_digits(numeral, &share),
        };
        Some(ValueText { exact: NumberField::new(self).text(&value), decimal })
    }

    /// Large coordinates may cancel almost wholly, so this goes by the digits, in floating point.
    fn decimal_from_digits(&self, numeral: &Numeral, share: &BigRational) -> String {
        let Numeral { digits, lowest } = numeral.trimmed();
        let root = &self.number().value;
        let inverse = Complex::integer(1).over(root);
        let steps =
            digits.iter().map(|&digit| (root, digit)).chain((lowest..0).map(|_| (&inverse, 0)));
        let (mut z, mut exponent) = (Complex::default(), 0i64);
        for (factor, digit) in steps {
            z = &z * factor;
            if digit != 0 {
                z.re += (BigInt::from(digit) << PRECISION) >> exponent.max(0) as u64;
            }
            let size = z.re.bits().max(z.im.bits()) as i64 - PRECISION as i64;
            if size > 128 {
                (z.re, z.im, exponent) = (&z.re >> size, &z.im >> size, exponent + size);
            } else if std::ptr::eq(factor, &inverse) && complex::is_below(&z.norm(), 8) {
                (z.re, z.im, exponent) = (&z.re << -size, &z.im << -size, exponent + size);
            }
        }
        complex_decimal(&z, &(BigRational::from(BigInt::from(2)).pow(exponent as i32) * share))
    }
}
