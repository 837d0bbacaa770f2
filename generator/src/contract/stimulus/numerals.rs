//! Numerals for a formula. Random digits would never spell 0, a value next to it, or the same value twice; and
//! their top digits would decide every sign.

use fastrand::Rng;

use super::palette::Palette;
use crate::contract::Port;
use crate::numeration::{Alphabet, BaseRecord, Digit};

/// It draws the numerals of one vector, each perhaps from the one before.
pub struct NumeralDrawer<'a> {
    base: &'a BaseRecord,
    /// The first vectors have the extreme values.
    extreme: Option<u64>,
    last: Vec<Digit>,
}

/// Adds multiples of the polynomial wherever the digits allow that, which keeps the value.
fn disguise(random: &mut Rng, digits: &mut [Digit], alphabet: Alphabet, polynomial: &[Digit]) {
    let places = (digits.len() + 1).saturating_sub(polynomial.len());
    for _ in 0..random.u8(1..5) {
        let (rarity, is_upward) = (1 << random.u8(1..8), random.bool());
        for step in 0..places {
            let (own, sign) = (
                &mut digits[if is_upward { step } else { places - 1 - step }..],
                if random.bool() { 1 } else { -1 },
            );
            let fits = |sign: &Digit| {
                own.iter()
                    .zip(polynomial)
                    .all(|(digit, term)| alphabet.contains(digit + sign * term))
            };
            if let Some(sign) =
                [sign, -sign].into_iter().find(fits).filter(|_| random.u32(..rarity) > 0)
            {
                own.iter_mut().zip(polynomial).for_each(|(digit, term)| *digit += sign * term);
            }
        }
    }
}

/// From the top down, each digit takes the value so far as near to 0 as it can; but the first is not 0.
fn cancel(digits: &mut [Digit], alphabet: Alphabet, [re, im]: [f64; 2]) {
    let mut value = [0.0, 0.0];
    for digit in digits.iter_mut().rev() {
        value = [value[0] * re - value[1] * im, value[0] * im + value[1] * re];
        *digit = if value == [0.0, 0.0] { digit.signum() } else { libm::round(-value[0]) as Digit }
            .clamp(alphabet.low(), alphabet.high());
        value[0] += *digit as f64;
    }
}

impl<'a> NumeralDrawer<'a> {
    pub fn new(base: &'a BaseRecord, index: u64, tries: usize) -> Self {
        Self {
            base,
            extreme: (index < 32 && index.is_multiple_of(2) && tries == 0).then_some(index / 2),
            last: Vec::new(),
        }
    }

    /// Its value is that of just the `kept` low digits.
    pub fn codes(
        &mut self,
        random: &mut Rng,
        port: &Port,
        palette: &Palette,
        kept: usize,
    ) -> Vec<u128> {
        let alphabet = port.code().expect("a numeral has a code").alphabet();
        if let Some(which) = self.extreme {
            self.extreme = Some(which / 4 + which % 4 * 4);
            let end = |position: usize| {
                if which >> (position % 2) & 1 == 1 { alphabet.low() } else { alphabet.high() }
            };
            return (0..port.digits)
                .map(|position| palette.spelling(random, end(position)))
                .collect();
        }
        let (style, rarity) =
            (random.u8(..if self.last.is_empty() { 6 } else { 9 }), 1 << random.u8(1..7));
        let mut digits = vec![0; port.digits];
        for position in 0..kept {
            digits[position] = match style {
                0 => 0,
                1 if position > 1 && random.u32(..rarity) > 0 => {
                    digits[position - 2 + usize::from(rarity % 3 == 1)]
                }
                1 | 2 => palette.digit(palette.corner(random)),
                3..6 => palette.digit(palette.any(random)),
                _ => self
                    .last
                    .get(position)
                    .map_or(0, |&digit| digit.clamp(alphabet.low(), alphabet.high())),
            };
        }
        // Its complement makes a sum whose carry goes all the way.
        if style == 6 {
            digits[..kept]
                .iter_mut()
                .for_each(|digit| *digit = alphabet.low() + alphabet.high() - *digit);
        } else if style == 3 && port.radix.is_none() {
            cancel(&mut digits[..kept], alphabet, self.base.root);
        }
        if !matches!(style, 1..6) && random.bool() {
            let place = if random.bool() { 0 } else { random.u32(..kept.max(1) as u32) as usize };
            digits[place] = (digits[place] + if random.bool() { 1 } else { -1 })
                .clamp(alphabet.low(), alphabet.high());
        }
        self.last = digits.clone();
        if port.radix.is_none() && (!matches!(style, 1..7) || kept < port.digits) {
            disguise(random, &mut digits, alphabet, &self.base.polynomial);
        }
        digits.into_iter().map(|digit| palette.spelling(random, digit)).collect()
    }
}

#[cfg(test)]
mod tests {
    use crate::contract::judge::port_digits;
    use crate::contract::{Interface, Stimulus};
    use crate::formula::Formula;
    use crate::numeration::BaseRecord;

    /// How many of some vectors have a top digit other than 0 in `x`, and meet a condition.
    fn meeting(base: &str, digits: &str, condition: &str) -> usize {
        let formula =
            Formula::sample_in(base, digits, "x,y:d24", &format!("z:u1 = {condition}")).unwrap();
        let (check, interface) =
            (formula.check(), Interface::of_formula(BaseRecord::of(&formula.base), formula));
        let meets = |operands: &Vec<Vec<u128>>| {
            let digits: Vec<_> = interface
                .ports
                .iter()
                .zip(operands)
                .map(|(port, codes)| port_digits(port, codes).unwrap())
                .collect();
            digits[0][20..].iter().any(|digit| *digit != 0.into())
                && check.evaluate(&digits)[check.requirements[0].wanted] == 1.into()
        };
        Stimulus::new(&interface, 1, 0)
            .run(400)
            .into_iter()
            .map(|cycle| cycle.operands)
            .filter(meets)
            .count()
    }

    #[test]
    fn long_numerals_spell_0_and_values_next_to_it_and_equal_ones() {
        for (base, digits) in
            [("phi", "-1..1"), ("-1+i", "-2..2"), ("-2", "0..2"), ("10", "-10..10")]
        {
            assert!(meeting(base, digits, "x == 0") > 3, "{base}");
        }
        for (base, digits) in [("2", "-1..1"), ("phi", "-1..1"), ("3/2", "-2..2")] {
            assert!(meeting(base, digits, "x == 0 ? 0 : abs(x) <= 1") > 3, "{base}");
            assert!(meeting(base, digits, "x == y ? x[0] != y[0] : 0") > 0, "{base}");
        }
    }
}
