//! Finds representations of zero in which one coefficient outweighs all the others together.
//!
//! On the unit circle `1/f` has a Laurent series `h` that dies away at both ends, so `f · t·h = t`.
//! Rounding `t·h` to integers `g` gives a multiple `f·g` that is `t` plus small errors, and a beam
//! search picks the rounding with the least error. Floats only propose; the multiple is exact. They
//! are added, multiplied and compared, which every machine does alike.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use crate::numeration::{Base, Complex, Digit, Laurent, Wide, add_multiple, derivative};

/// How far from its dominant term a representation of zero may reach.
pub const MAX_ZERO_REACH: i32 = 60;
const BEAM: usize = 96;

/// The dominant coefficient's size and the sum of the other sizes.
pub fn balance(zero: &Laurent) -> (Digit, Digit) {
    let dominant = zero.coefficient(0).abs();
    (dominant, zero.terms().map(|term| term.1.abs()).sum::<Digit>() - dominant)
}

/// The other sizes over the dominant one, in 64ths: the less, the wider its margin.
fn margin(zero: &Laurent) -> Digit {
    let (dominant, others) = balance(zero);
    others * 64 / dominant
}

/// The multiple of `±X^k` that has its largest coefficient at power 0, and negative.
pub fn centred(zero: &Laurent) -> Laurent {
    let middle = zero.lowest() + zero.highest();
    let rank = |&(power, c): &(i32, Digit)| (c.abs(), -(2 * power - middle).abs(), -power);
    let (pivot, largest) = zero.terms().max_by_key(rank).unwrap_or((0, 0));
    Laurent::from_terms(zero.terms().map(|(power, c)| (power - pivot, -largest.signum() * c)))
}

/// The polynomials of the base and of its low powers, where one coefficient dominates.
pub fn evident(base: &Base) -> Vec<Laurent> {
    let own = (1, base.polynomial());
    let powers = base.powers().iter().map(|power| (power.spread as i32, &power.polynomial[..]));
    let spread = |(step, f): (i32, &[Digit])| {
        centred(&Laurent::from_terms((0..).step_by(step as usize).zip(f.iter().copied())))
    };
    let mut zeros: Vec<Laurent> = [own].into_iter().chain(powers).map(spread).collect();
    zeros.dedup();
    zeros.retain(|zero| balance(zero).0 > balance(zero).1);
    zeros
}

/// The coefficients of `1/f` on the unit circle, for the powers from `-reach` up to `reach`.
fn inverse_series(base: &Base, reach: usize) -> Vec<f64> {
    let (slope, one) = (derivative(&base.number().polynomial), Complex::integer(1));
    let mut series = vec![0.0; 2 * reach + 1];
    for (root, modulus) in base.conjugates().iter().zip(base.moduli()) {
        let residue = one.over(&root.evaluate(&slope));
        let (mut term, ratio, places): (_, _, Vec<usize>) = if modulus.is_gt() {
            (
                (&Complex::default() - &residue.over(root)).floats(),
                one.over(root).floats(),
                (reach..series.len()).collect(),
            )
        } else {
            (residue.floats(), root.floats(), (0..reach).rev().collect())
        };
        for place in places {
            series[place] += term[0];
            term =
                [term[0] * ratio[0] - term[1] * ratio[1], term[0] * ratio[1] + term[1] * ratio[0]];
        }
    }
    series
}

/// The integers near `ideal` whose product with `f` is nearest to `target` at `centre` and 0 elsewhere.
fn best_rounding(f: &[Digit], ideal: &[f64], centre: usize, target: Digit) -> Laurent {
    let degree = f.len() - 1;
    // Each path ends in its last choices, which are all that later coefficients depend on.
    let mut paths: Vec<(Digit, Vec<Digit>)> = vec![(0, vec![0; degree])];
    for place in 0..ideal.len() + degree {
        let choices =
            ideal.get(place).map_or(0..=0, |x| x.round() as Digit - 2..=x.round() as Digit + 2);
        let mut next = Vec::new();
        for (k, (cost, g)) in paths.iter().enumerate() {
            let earlier: Digit = f[1..].iter().zip(g.iter().rev()).map(|(c, g)| c * g).sum();
            let state = g[g.len() + 1 - degree..].iter().fold(0u64, |hash, &g| {
                (hash ^ g as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29)
            });
            for choice in choices.clone() {
                let c = earlier + f[0] * choice;
                // Among equal balances, fewer terms and a shorter reach win.
                let own = if place == centre {
                    512 * (c - target).abs()
                } else {
                    256 * c.abs() + Digit::from(c != 0) * (8 + place.abs_diff(centre) as Digit)
                };
                next.push((state.wrapping_add(choice as u64), cost + own, k, choice));
            }
        }
        next.sort_unstable();
        next.dedup_by_key(|path| path.0);
        next.sort_unstable_by_key(|path| (path.1, path.0));
        next.truncate(BEAM);
        paths = next
            .iter()
            .map(|&(_, cost, k, choice)| (cost, [&paths[k].1[..], &[choice]].concat()))
            .collect();
    }
    let product =
        paths[0].1.windows(f.len()).map(|g| f.iter().zip(g.iter().rev()).map(|(c, g)| c * g).sum());
    centred(&Laurent::new(0, product.collect()))
}

/// A few representations of zero, each best in its way: first the one that needs the fewest digits.
pub fn searched(base: &Base) -> Vec<Laurent> {
    let (f, reach) = (base.polynomial(), MAX_ZERO_REACH as usize);
    let series = inverse_series(base, reach);
    let peak = series.iter().fold(0.0, |peak: f64, h| peak.max(h.abs()));
    let mut found: Vec<Laurent> = Vec::new();
    let (mut height, mut last): (f64, f64) = (0.75, 65536.0);
    while height <= last && peak > 0.0 && peak.is_finite() {
        let ideal: Vec<f64> = series.iter().map(|h| h / peak * height).collect();
        let matters = |x: &f64| x.abs() > 0.15;
        let start = ideal.iter().position(matters).unwrap_or(reach).min(reach);
        let end = (ideal.iter().rposition(matters).unwrap_or(0) + 1).max(start + 1);
        let zero =
            best_rounding(f, &ideal[start..end], reach - start, (height / peak).round() as Digit);
        let (dominant, others) = balance(&zero);
        let near = zero.lowest() >= -MAX_ZERO_REACH && zero.highest() <= MAX_ZERO_REACH;
        // A thinner margin would save few digits at the price of many stages, which only a small
        // alphabet can afford.
        let thinness = if dominant + others <= 12 { 10 } else { 4 };
        if near
            && dominant > 0
            && thinness * (dominant - others) >= dominant + others
            && !found.contains(&zero)
        {
            last = last.min(3.0 * height + 1.0);
            found.push(zero);
        }
        height += (height / if found.is_empty() && height > 64.0 { 3.0 } else { 12.0 })
            .max(peak.min(0.5));
    }
    let size = |zero: &Laurent| balance(zero).0 + balance(zero).1;
    let terms = |zero: &Laurent| zero.terms().count() as Digit;
    found.sort_by_key(|zero| (size(zero), margin(zero), terms(zero)));
    let mut kept: Vec<Laurent> = Vec::new();
    for zero in found {
        if kept.iter().all(|other| margin(&zero) < margin(other) || terms(&zero) < terms(other)) {
            kept.push(zero);
        }
    }
    kept.truncate(4);
    kept
}

/// The representation of zero whose dominant coefficient has the widest margin.
pub fn dominated_zero(base: &Base) -> Option<Laurent> {
    let more = if base.touches_unit_circle() { Vec::new() } else { searched(base) };
    evident(base).into_iter().chain(more).min_by_key(margin)
}

/// The same value with small digits. Each step lowers the sum of the digits' sizes.
pub fn shrunk(base: &Base, mut wide: Wide) -> Option<Wide> {
    let zero = dominated_zero(base)?;
    let divisor = BigInt::from(-zero.coefficient(0));
    let mut steps = 0;
    while wide.values().any(|digit| digit.abs() >= divisor) {
        for power in wide.keys().copied().collect::<Vec<_>>() {
            let quotient = wide.get(&power).map_or(BigInt::zero(), |digit| digit / &divisor);
            if !quotient.is_zero() {
                add_multiple(&mut wide, zero.terms(), power, &quotient);
            }
        }
        steps += wide.len() * zero.terms().count();
        if steps > 10_000_000 {
            return None;
        }
    }
    Some(wide)
}
