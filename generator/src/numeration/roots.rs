//! Isolates a polynomial's roots, and finds the irreducible factor that has a given one.
//!
//! Aberth's iteration only proposes the roots. Exact arithmetic then shows that each lies within
//! `2^-ACCURACY` of a true root, and far from the others, so "is real" and "has modulus 1" are
//! decided, not guessed.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};

use super::complex::{self, Complex, PRECISION};
use super::polynomial::{self, Polynomial};
use crate::error::{Error, Result};

const ACCURACY: u64 = 500;
/// Roots differ by at least `2^-SEPARATION`.
const SEPARATION: u64 = 200;
/// Numbers closer than `2^-TOLERANCE` are the same root.
pub const TOLERANCE: u64 = 300;

/// The roots of a square-free polynomial without the root 0: greatest modulus first, then greatest
/// real part, then greatest imaginary part. A real root's imaginary part is exactly zero.
pub fn isolate(f: &[BigInt]) -> Result<Vec<Complex>> {
    if let [constant, leading] = f {
        return Ok(vec![Complex::fraction(&BigRational::new(-constant, leading.clone()))]);
    }
    let mut roots = iterate(f);
    let apart = |i: usize| roots[..i].iter().all(|z| !(z - &roots[i]).is_below(SEPARATION));
    if !(0..roots.len()).all(|i| apart(i) && is_near_a_root(f, &roots[i])) {
        return Err(Error::too_large("the polynomial's roots are too close to tell apart")
            .with_help("use a polynomial of lower degree or with smaller coefficients"));
    }
    for root in roots.iter_mut().filter(|root| complex::is_below(&root.im, TOLERANCE)) {
        root.im.set_zero();
    }
    // An insertion sort, as an order with a tolerance need not be total.
    for end in 1..roots.len() {
        let place = roots[..end].iter().take_while(|z| order(z, &roots[end]).is_le()).count();
        roots[place..=end].rotate_right(1);
    }
    Ok(roots)
}

/// Compares two fixed-point numbers, up to the tolerance.
pub fn compare(one: &BigInt, other: &BigInt) -> Ordering {
    if complex::is_below(&(one - other), TOLERANCE) { Ordering::Equal } else { one.cmp(other) }
}

fn order(one: &Complex, other: &Complex) -> Ordering {
    compare(&other.norm(), &one.norm())
        .then_with(|| compare(&other.re, &one.re))
        .then_with(|| compare(&other.im, &one.im))
}

/// Points on the circles that the Newton polygon gives, at angles with no symmetry.
fn first_guesses(f: &[BigInt]) -> Vec<Complex> {
    let turn = Complex { re: BigInt::from(-20) << PRECISION, im: BigInt::from(21) << PRECISION };
    let turn = turn.over(&Complex::integer(29));
    let (mut guesses, mut direction) = (Vec::new(), turn.clone());
    while guesses.len() < f.len() - 1 {
        let start = guesses.len();
        let slope = |end: usize| {
            (f[start].bits() as i64 - f[end].bits() as i64) * 4096 / (end - start) as i64
        };
        let ends = (start + 1..f.len()).rev().filter(|&end| !f[end].is_zero());
        let end = ends.min_by_key(|&end| slope(end)).unwrap_or(start + 1);
        let (whole, part) = (slope(end).div_euclid(4096), slope(end).rem_euclid(4096));
        let radius = BigInt::from(4096 + part) << (PRECISION as i64 + whole - 12).max(0) as u64;
        for _ in start..end {
            guesses.push(&direction * &Complex { re: radius.clone(), im: BigInt::zero() });
            direction = &direction * &turn;
        }
    }
    guesses
}

fn iterate(f: &[BigInt]) -> Vec<Complex> {
    let (slope, one) = (polynomial::derivative(f), Complex::integer(1));
    let mut roots = first_guesses(f);
    let mut moving: Vec<usize> = (0..roots.len()).collect();
    let mut steps = 0;
    while !moving.is_empty() && steps < 60_000 {
        moving.retain(|&i| {
            steps += roots.len() + 4;
            let newton = roots[i].evaluate(f).over(&roots[i].evaluate(&slope));
            let others = roots.iter().enumerate().filter(|(j, _)| *j != i);
            let push = others
                .fold(Complex::default(), |all, (_, z)| &all + &newton.over(&(&roots[i] - z)));
            let step = newton.over(&(&one - &push));
            roots[i] = &roots[i] - &step;
            !step.is_below(ACCURACY - 100)
        });
    }
    roots
}

/// A root lies within `n·|f(z)/f'(z)|` of any `z`.
fn is_near_a_root(f: &[BigInt], z: &Complex) -> bool {
    let bits_of_value = |p: &[BigInt]| {
        let (mut re, mut im) = (BigInt::zero(), BigInt::zero());
        for (k, c) in p.iter().rev().enumerate() {
            (re, im) = (
                &re * &z.re - &im * &z.im + (c << (PRECISION * k as u64)),
                &re * &z.im + &im * &z.re,
            );
        }
        re.bits().max(im.bits())
    };
    bits_of_value(f) + ACCURACY + 8 <= bits_of_value(&polynomial::derivative(f)) + PRECISION
}

/// The irreducible factor of `f` that has `roots[chosen]`.
///
/// Times the leading coefficient, the roots of any factor have integer power sums. The subsets with
/// that property are found by meeting in the middle, and tried by exact division, smallest first.
pub fn factor_with(f: &[BigInt], roots: &[Complex], chosen: usize) -> Polynomial {
    let leading = &f[f.len() - 1];
    let key = |root: &Complex| {
        let z = root.scaled(leading);
        let sums = z.evaluate(&[0, 1009, 101, 1].map(BigInt::from));
        let mixed: BigInt = (sums.re + sums.im * 7919) >> (PRECISION - 64);
        (mixed & BigInt::from(u64::MAX)).to_u64().unwrap_or(0)
    };
    let keys: Vec<u64> = roots.iter().map(key).collect();
    let others: Vec<usize> = (0..roots.len()).filter(|&i| i != chosen).collect();
    let subsets = |part: &[usize], first: (u64, u64)| {
        let mut all = vec![first];
        for &i in part {
            all.extend_from_within(..);
            let half = all.len() / 2;
            all[half..].iter_mut().for_each(|s| *s = (s.0.wrapping_add(keys[i]), s.1 | 1 << i));
        }
        all.sort_unstable();
        all
    };
    // Rounding moves a sum by less than this, and the offset keeps it from wrapping round zero.
    const SLACK: u64 = 256;
    let (left, right) = others.split_at(others.len() / 2);
    let right = subsets(right, (0, 0));
    let mut found = Vec::new();
    for (sum, members) in subsets(left, (keys[chosen].wrapping_add(SLACK), 1 << chosen)) {
        let start = right.partition_point(|s| s.0 < sum.wrapping_neg());
        let near = right[start..].iter().chain(&right[..start]);
        found.extend(near.take_while(|s| s.0.wrapping_add(sum) < 2 * SLACK).map(|s| s.1 | members));
    }
    found.sort_by_key(|members| members.count_ones());
    let divisor = |members: u64| {
        let mut product = vec![Complex::integer(leading.clone())];
        for (_, root) in roots.iter().enumerate().filter(|(i, _)| members >> i & 1 == 1) {
            product.insert(0, Complex::default());
            for k in 0..product.len() - 1 {
                product[k] = &product[k] - &(&product[k + 1] * root);
            }
        }
        let whole: Polynomial = product.iter().map(|c| complex::rounded(&c.re)).collect();
        let exact = product
            .iter()
            .zip(&whole)
            .all(|(c, n)| (c - &Complex::integer(n.clone())).is_below(64));
        let divides = || {
            polynomial::divide(&polynomial::rational(f), &polynomial::rational(&whole))[1]
                .is_empty()
        };
        (exact && divides()).then(|| polynomial::primitive(whole.clone()))
    };
    found.into_iter().find_map(divisor).unwrap_or_else(|| f.to_vec())
}

/// Where a root lies against the unit circle. Only a polynomial that is its own mirror image has
/// the inverse of a root's conjugate among its roots, so only it can have a root on the circle.
pub fn against_unit_circle(f: &[BigInt], root: &Complex) -> Ordering {
    let (norm, one) = (root.norm(), BigInt::one() << PRECISION);
    if f.iter().eq(f.iter().rev()) { compare(&norm, &one) } else { norm.cmp(&one) }
}
