//! Finds a numeral for a value: by division from the low end where all conjugates lie outside the
//! unit circle, and greedily from the high end in a real base. Both give the customary numeral.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::complex::PRECISION;
use super::field::{NumberField, bits, negated};
use super::{Alphabet, Base, Digit, Numeral, polynomial};

const MAX_STEPS: usize = 200_000;

/// A numeral whose digits may be any integers, by power.
pub type Wide = BTreeMap<i32, BigInt>;

/// Adds `factor · X^shift` times the terms.
pub fn add_multiple(
    wide: &mut Wide,
    terms: impl Iterator<Item = (i32, Digit)>,
    shift: i32,
    factor: &BigInt,
) {
    for (power, c) in terms {
        let digit = wide.entry(power + shift).or_default();
        *digit += factor * c;
        if digit.is_zero() {
            wide.remove(&(power + shift));
        }
    }
}

/// A polynomial's value at `x`. Both have this many bits after the point.
fn at_fixed_point(polynomial: &[BigInt], x: &BigInt, precision: u64) -> BigInt {
    polynomial.iter().rfold(BigInt::zero(), |all, c| ((all * x) >> precision) + (c << precision))
}

fn from_low_end(mut digits: Vec<Digit>, lowest: i32) -> Numeral {
    digits.reverse();
    Numeral { digits, lowest }.trimmed()
}

impl Base {
    /// The value as a sum of integer multiples of powers of the base; `None` if it is no such sum.
    ///
    /// The denominator goes one divisor `m` at a time, chosen so that each coefficient of `f` is
    /// zero or a unit modulo `m`. The numerator must then be a multiple of `f` modulo `m`.
    pub fn wide_numeral(&self, value: &[BigRational]) -> Option<Wide> {
        let f = self.polynomial();
        let (numerators, mut denominator) = polynomial::over_common_denominator(value);
        let mut wide: Wide = (0..).zip(numerators).filter(|term| !term.1.is_zero()).collect();
        while !denominator.is_one() {
            let refine = |m: BigInt, &c: &Digit| {
                Some(m.gcd(&c.into())).filter(|common| !common.is_one()).unwrap_or(m)
            };
            let modulus = f.iter().fold(denominator.clone(), refine);
            let units: Vec<usize> =
                (0..f.len()).filter(|&k| !(f[k] % &modulus).is_zero()).collect();
            let (low, high) = (*units.first()?, *units.last()?);
            let inverse = BigInt::from(f[high]).mod_floor(&modulus).modinv(&modulus)?;
            let bottom = wide.first_key_value().map_or(0, |term| *term.0);
            for power in (bottom..=wide.last_key_value().map_or(0, |term| *term.0)).rev() {
                let Some(digit) = wide.get(&power).filter(|digit| !(*digit % &modulus).is_zero())
                else {
                    continue;
                };
                if power - bottom < (high - low) as i32 {
                    return None;
                }
                let factor = -(digit * &inverse).mod_floor(&modulus);
                add_multiple(&mut wide, (0..).zip(f.iter().copied()), power - high as i32, &factor);
            }
            wide.values_mut().for_each(|digit| *digit /= &modulus);
            denominator /= modulus;
        }
        Some(wide)
    }

    /// Each digit must equal what is left modulo `f(0)`. Where several do, the smallest is tried
    /// first. `Err(true)` means that every choice from the power `lowest` up leads to a cycle.
    pub fn by_division(
        &self,
        wide: &Wide,
        lowest: i32,
        alphabet: Alphabet,
    ) -> Result<Numeral, bool> {
        let (f, top) = (self.polynomial(), wide.last_key_value().map_or(0, |term| *term.0));
        let modulus = f[0].abs();
        let mut open = vec![(0, 0, vec![BigInt::zero(); self.degree()])];
        let (mut seen, mut digits) = (BTreeSet::new(), Vec::new());
        while let Some((length, digit, mut carries)) = open.pop() {
            let power = lowest + length as i32;
            digits.truncate(length.max(1) - 1);
            digits.extend((length > 0).then_some(digit));
            if power > top && carries.iter().all(BigInt::is_zero) {
                return Ok(from_low_end(digits, lowest));
            } else if seen.len() > MAX_STEPS {
                return Err(false);
            } else if !seen.insert((power.min(top + 1), carries.clone())) {
                continue;
            }
            let here = carries.remove(0) + wide.get(&power).unwrap_or(&BigInt::ZERO);
            carries.push(BigInt::zero());
            let residue = here.mod_floor(&modulus.into()).to_i128().ok_or(false)?;
            let mut choices: Vec<Digit> =
                (-2..2).map(|k| residue + k * modulus).filter(|&d| alphabet.contains(d)).collect();
            let is_all =
                |digit: Digit| power >= top && here == digit.into() && digit.abs() < modulus;
            choices.sort_by_key(|&digit| {
                (!is_all(digit), digit.abs(), (digit < 0) != here.is_negative())
            });
            for digit in choices.into_iter().rev() {
                let quotient = (&here - digit) / f[0];
                open.push((
                    length + 1,
                    digit,
                    carries.iter().zip(&f[1..]).map(|(carry, c)| carry - &quotient * c).collect(),
                ));
            }
        }
        Err(true)
    }

    /// A real base to this many bits after the point, by Newton's iteration.
    pub(super) fn refined(&self, precision: u64) -> BigInt {
        let f = &self.number().polynomial;
        let at = |p: &[BigInt], x: &BigInt| at_fixed_point(p, x, precision);
        let start = (&self.number().value.re << precision) >> PRECISION;
        (0..(precision / 200).max(1).ilog2() + 1)
            .fold(start, |x, _| &x - (at(f, &x) << precision) / at(&polynomial::derivative(f), &x))
    }

    /// The greedy numeral in a real base above 1 that is an algebraic integer, if it ends.
    pub fn greedily(&self, value: &[BigRational], alphabet: Alphabet) -> Option<Numeral> {
        let (field, f) = (NumberField::new(self), &self.number().polynomial);
        if !self.is_positive() || !self.is_algebraic_integer() {
            return None;
        }
        let size = bits(value);
        let precision = (size + 100) * 2 * self.degree().min(4) as u64 + 200;
        let root = self.refined(precision);
        let approximate = |p: &[BigInt]| at_fixed_point(p, &root, precision);
        let (coordinates, scale) = polynomial::over_common_denominator(value);
        let magnitude = approximate(&coordinates) / scale;
        if magnitude.is_negative() {
            let opposite = self.greedily(&negated(value), -alphabet)?;
            return Some(Numeral {
                digits: opposite.digits.iter().map(|digit| -digit).collect(),
                ..opposite
            });
        }
        let powers = std::iter::successors(Some(BigInt::one() << precision), |power| {
            Some((power * &root) >> precision)
        });
        let top = powers.take(MAX_STEPS / 10).take_while(|power| *power <= magnitude).count();
        let shifted = field.product(value, &field.power(&field.generator(), -(top as i64)).ok()?);
        let (mut rest, scale) = polynomial::over_common_denominator(&shifted);
        rest.resize(self.degree(), BigInt::zero());
        let mut digits = Vec::new();
        while digits.len() < 4 * top + 3 * size as usize + 200 {
            let digit = ((approximate(&rest) / &scale) >> precision)
                .to_i128()
                .filter(|&digit| alphabet.contains(digit))?;
            digits.push(digit);
            rest[0] -= &scale * digit;
            if rest.iter().all(BigInt::is_zero) {
                return Some(
                    Numeral { lowest: top as i32 + 1 - digits.len() as i32, digits }.trimmed(),
                );
            }
            let overflow = rest.pop()?;
            rest.insert(0, BigInt::zero());
            rest.iter_mut().zip(f).for_each(|(c, m)| *c -= m * &overflow);
        }
        None
    }

    /// A short numeral that differs from one with small digits by a small multiple of `f`.
    pub fn by_small_carries(&self, numeral: &Numeral, alphabet: Alphabet) -> Option<Numeral> {
        const MARGIN: usize = 32;
        let (f, lowest) = (self.polynomial(), numeral.lowest - MARGIN as i32);
        let width = (4_000_000 / (numeral.digits.len() + 2 * MARGIN) / (8 + f.len())).min(2000);
        let given =
            [0; MARGIN].into_iter().chain(numeral.digits.iter().rev().copied()).chain([0; MARGIN]);
        // Each path: its cost and its last carries. Each step: a path's digit and its parent.
        let mut paths = vec![(0, vec![0; self.degree()])];
        let mut steps: Vec<Vec<(Digit, usize)>> = Vec::new();
        for (power, here) in (lowest..).zip(given) {
            let mut next = Vec::new();
            for (parent, (cost, carries)) in paths.iter().enumerate() {
                let carried = here + f[1..].iter().zip(carries).map(|(c, q)| c * q).sum::<Digit>();
                for (carry, digit) in (-6..=6)
                    .map(|q| (q, carried + q * f[0]))
                    .filter(|choice| alphabet.contains(choice.1))
                {
                    let carries = [&[carry], &carries[..carries.len() - 1]].concat();
                    next.push((
                        carries,
                        cost + digit.abs() + Digit::from(digit != 0) * Digit::from(4 + power.abs()),
                        digit,
                        parent,
                    ));
                }
            }
            next.sort_unstable();
            next.dedup_by(|later, earlier| later.0 == earlier.0);
            next.sort_by_cached_key(|path| path.0.iter().map(|q| q * q).sum::<Digit>());
            next.truncate(width);
            steps.push(next.iter().map(|path| (path.2, path.3)).collect());
            paths = next.into_iter().map(|path| (path.1, path.0)).collect();
        }
        let mut path = paths.iter().position(|path| path.1.iter().all(|&carry| carry == 0))?;
        let back = |step: &Vec<(Digit, usize)>| {
            let digit;
            (digit, path) = step[path];
            digit
        };
        Some(Numeral { digits: steps.iter().rev().map(back).collect(), lowest }.trimmed())
    }
}
