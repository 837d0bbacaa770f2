//! What is proved impossible: lower bounds on an alphabet's size, and the signs that it needs.

use num_traits::ToPrimitive;

use super::complex::{Complex, PRECISION};
use super::periodic::PeriodicBound;
use super::{Alphabet, Base, Digit, Ratio};

/// No alphabet with fewer digits than `size` has a carry-free adder.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bound {
    pub size: Digit,
    pub formula: &'static str,
    pub reason: String,
}

/// What every theorem here assumes.
pub const HYPOTHESIS: &str = "with one identical cell for each digit";

pub const ON_THE_UNIT_CIRCLE: &str = "a conjugate of the base has modulus 1, which rules out carry-free addition on every alphabet of integers";

impl Base {
    pub fn touches_unit_circle(&self) -> bool {
        self.moduli().any(|modulus| modulus.is_eq())
    }

    fn value_at_one(&self) -> Digit {
        self.polynomial().iter().sum::<Digit>().abs()
    }

    /// A rational power, where the powers below it are independent. An adder for the base then
    /// holds one for that power, so the theorems on fractions apply.
    pub(super) fn independent_ratio(&self) -> Option<Ratio> {
        self.ratio().filter(|ratio| ratio.spread as usize == self.degree())
    }

    /// Every bound that applies; that from periodic words only where it is the best.
    pub fn bounds(&self) -> Vec<Bound> {
        let periodic = self.periodic_bound().map(|PeriodicBound { size, period, classes }| Bound {
            size,
            formula: "periodic words",
            reason: format!(
                "carries keep a word of period {period} in its class modulo f, so the alphabet's words must meet all \
                 {classes} classes, and those on {} digits miss one",
                size - 1
            ),
        });
        self.formulas().into_iter().chain(periodic).collect()
    }

    fn formulas(&self) -> Vec<Bound> {
        let mut bounds = Vec::new();
        let mut add = |size, formula, reason: &str| {
            bounds.push(Bound { size, formula, reason: reason.into() })
        };
        let positive = self.conjugates().iter().filter(|z| z.is_positive_real());
        let both_ways = positive.flat_map(|z| [z.clone(), Complex::integer(1).over(z)]);
        if let Some(greatest) = both_ways.max_by(|a, b| a.re.cmp(&b.re)) {
            // Taking off the error first can only lower the bound, and keeps an integer's own.
            let below = (&greatest.re - (num_bigint::BigInt::from(1) << 400u32)) >> PRECISION;
            let size = below.to_i128().unwrap_or(0) + 1;
            if greatest == self.number().value {
                add(size, "ceil(base)", "the base is real and above 1");
            } else {
                let value = greatest.floats()[0];
                add(
                    size,
                    "ceil(c)",
                    &format!("c = {value:.6} is a positive conjugate, or the inverse of one"),
                );
            }
        }
        add(self.value_at_one(), "|f(1)|", "carries keep the sum of the digits modulo f(1)");
        if self.has_positive_conjugate() && (self.is_algebraic_integer() || self.is_unit()) {
            let which = if self.is_algebraic_integer() { "the base" } else { "the base's inverse" };
            let positive = if self.is_positive() { "is" } else { "has a conjugate that is" };
            add(
                self.value_at_one() + 2,
                "|f(1)| + 2",
                &format!("{which} is an algebraic integer, and {positive} real and positive"),
            );
        }
        if let Some(Ratio { spread, numerator, denominator }) = self.independent_ratio()
            && denominator > 1
        {
            let power = if spread == 1 { "the base".into() } else { format!("base^{spread}") };
            let sign = if numerator < 0 { "-" } else { "" };
            add(
                numerator.abs() + denominator,
                "a + b",
                &format!("{power} is {sign}a/b = {numerator}/{denominator}"),
            );
        }
        bounds
    }

    /// The best proved lower bound on an alphabet's size.
    pub fn lower_bound(&self) -> Digit {
        self.periodic_bound().map_or_else(|| self.bound_by_formulas(), |bound| bound.size)
    }

    /// The best in closed form. The first edition's rules depend on it, so it takes no new one.
    pub fn bound_by_formulas(&self) -> Digit {
        self.formulas().iter().map(|bound| bound.size).fold(2, Digit::max)
    }

    /// The digits that an alphabet of both signs must hold, where there are more than -1..1.
    fn needed_with_both_signs(&self) -> Option<Alphabet> {
        let ratio = self.independent_ratio().filter(|ratio| ratio.numerator > 0)?;
        Some(Alphabet::new(-ratio.denominator, ratio.denominator))
    }

    /// The theorem, in words, by which these digits have no carry-free adder.
    pub fn why_no_adder(&self, digits: Alphabet) -> Option<String> {
        let size = digits.size();
        if self.touches_unit_circle() {
            return Some(ON_THE_UNIT_CIRCLE.into());
        } else if let Some(bound) = self.bounds().into_iter().max_by_key(|bound| bound.size)
            && size < bound.size
        {
            let Bound { size: least, formula, reason } = bound;
            return Some(format!(
                "it needs at least {least} digits, and {digits} has {size} (the bound {formula}: {reason})"
            ));
        } else if size == 1 {
            return Some("0 alone spells no other number".into());
        }
        let needed = self.needed_with_both_signs()?;
        let lacking =
            [needed.low(), needed.high()].into_iter().find(|&digit| !digits.contains(digit))?;
        (digits.low() < 0 && digits.high() > 0).then(|| {
            format!("an alphabet with digits of both signs must hold {needed}, and {digits} lacks {lacking}")
        })
    }

    /// A published adder on these digits that is outside the hypothesis, and beyond our search.
    pub fn published_block_adder(&self, digits: Alphabet) -> Option<String> {
        let (f, is_one_signed) =
            (self.polynomial(), digits.size() == 3 && digits.low() * digits.high() == 0);
        let is_bonacci = f.len() > 3
            && f[..self.degree()].iter().all(|&term| term == -1)
            && self.is_algebraic_integer();
        let span = if self.degree() == 3 { "14 digits" } else { "a block of digits" };
        (is_bonacci && is_one_signed).then(|| {
            format!(
                "An adder whose cells span {span} is known (Frougny, Heller, Pelantova and Svobodova), but carryfree \
                 does not build it"
            )
        })
    }

    /// The theorem, in words, by which no carry-free conversion exists.
    pub fn why_no_conversion(&self, from: Alphabet, to: Alphabet) -> Option<String> {
        let (below, above) = (from.low() < to.low(), from.high() > to.high());
        if !below && !above {
            return None;
        }
        if self.has_positive_conjugate() && (below && to.low() == 0 || above && to.high() == 0) {
            let sign = if below && to.low() == 0 { "negative" } else { "positive" };
            let which = if self.is_positive() { "the base" } else { "a conjugate of the base" };
            return Some(format!(
                "{which} is a positive real number, so a {sign} digit has no numeral on {to}"
            ));
        }
        // Removing one digit at each end that is not 0, over and over, is an adder.
        let is_an_adder = from.holds(to) && (below || to.low() == 0) && (above || to.high() == 0);
        if let Some(why) = self.why_no_adder(to).filter(|_| is_an_adder) {
            return Some(why);
        } else if to.size() < self.value_at_one() {
            let least = self.value_at_one();
            return Some(format!(
                "carries keep the sum of the digits modulo |f(1)| = {least}, and {to} has fewer digits"
            ));
        }
        let (ratio, needed) = (self.independent_ratio()?, self.needed_with_both_signs()?);
        if ratio.denominator == 1 && to.size() <= ratio.numerator {
            return Some(format!(
                "a number has at most one numeral on {to}, so a carry can run its whole length"
            ));
        }
        let lacks = below && to.low() > needed.low() || above && to.high() < needed.high();
        (lacks && to.low() < 0 && to.high() > 0)
            .then(|| format!("an alphabet with digits of both signs must hold {needed} to spell the digits beside it"))
    }
}
