//! The type of the customary numeral, which is the one that `encode` gives.

use num_bigint::BigInt;

use super::narrowing::check_wrap;
use super::{NumeralForm, NumeralType, ValueRange};
use crate::error::{Error, ErrorKind, Result};
use crate::numeration::{
    Alphabet, Base, CarryAutomaton, Code, Digit, GreedyAutomata, numeral_range,
};

const OTHER_WAYS: &str = "--op sign, --op comparator and --op to-binary read a numeral as it is";

fn refusal(kind: ErrorKind, base: &Base, why: &str) -> Error {
    Error::new(kind, format!("in base {base}, {why}")).with_help(OTHER_WAYS)
}

fn too_many_states(base: &Base) -> Error {
    refusal(
        ErrorKind::TooLarge,
        base,
        "the automaton for the customary numeral has too many states on these digits",
    )
}

impl NumeralType {
    /// For the same value as this one's, with as many digits. Some values may need more.
    pub fn customary(&self, wraps: bool) -> Result<Self> {
        let base = &self.base;
        if wraps {
            check_wrap(self)?;
        }
        let (form, most) = if base.is_expanding() {
            (NumeralForm::Customary, base.polynomial()[0].abs() - 1)
        } else if wraps {
            return Err(refusal(
                ErrorKind::Unknown,
                base,
                "no customary numeral is known modulo a power: a conjugate is not outside the unit circle, so carries grow without bound",
            ));
        } else if base.is_pisot() {
            let one = base.expansion_of_one().map_err(|is_endless| match is_endless {
                true => self.greedy_automata().err().unwrap_or_else(|| {
                    refusal(ErrorKind::Unknown, base, "greedy numerals are not offered: the greedy digits of 1 never end, so no short pattern tells one")
                }),
                false => too_many_states(base),
            })?;
            (NumeralForm::Greedy(one), base.root()[0] as Digit)
        } else {
            return Err(refusal(
                ErrorKind::Unknown,
                base,
                "no automaton is known for a customary numeral: that takes a Pisot number, or all conjugates outside the unit circle",
            ));
        };
        Ok(Self {
            form,
            wraps,
            ..Self::new(base, &Code::binary(Alphabet::new(0, most)), self.digits)
        })
    }

    /// The same, with the digits that any value needs. Where the base is positive, they are for its magnitude.
    pub fn customary_with_room(&self) -> Result<Self> {
        let (own, base, given) = (self.customary(false)?, &self.base, self.code.alphabet());
        let digits = own.code.alphabet();
        let positions = match (&own.form, base.integer()) {
            (NumeralForm::Greedy(_), _) => self.greedy_automata()?.positions(),
            (_, Some(radix)) => {
                let range = self.range_of(self.digits);
                let range = if radix > 0 {
                    ValueRange { least: BigInt::ZERO, ..range.absolute() }
                } else {
                    range
                };
                let holds = |count: &usize| {
                    let (least, most) = numeral_range(radix, digits, *count);
                    range.lies_in(&ValueRange { least, most })
                };
                0..(self.digits.max(2) - 1..).find(holds).unwrap_or(0) as i32
            }
            _ if base.has_positive_conjugate() && given.low() < 0 => {
                let why = format!(
                    "some numerals on {given} have no customary numeral, and neither have their negatives: the digits {digits} spell only some of the small values"
                );
                return Err(Error::new(ErrorKind::Impossible, format!("in base {base}, {why}"))
                    .with_help("use digits that are not negative, or --wrap"));
            }
            _ => 0..self.length_with_carries(digits)? as i32,
        };
        Ok(Self { lowest: positions.start, digits: positions.len(), ..own })
    }

    fn greedy_automata(&self) -> Result<GreedyAutomata> {
        let (base, given) = (&self.base, self.code.alphabet());
        let ranges = vec![if given.low() < 0 { given.hull(-given) } else { given }; self.digits];
        GreedyAutomata::of(base, 0, &ranges).map_err(|is_endless| match is_endless {
            true => refusal(
                ErrorKind::Impossible,
                base,
                "some of these values have no customary numeral: their greedy digits never end",
            ),
            false => too_many_states(base),
        })
    }

    /// Until the last carry has died out.
    fn length_with_carries(&self, digits: Alphabet) -> Result<usize> {
        let (base, (spread, polynomial)) = (&self.base, self.base.carry_chains());
        let top = |first: usize| {
            let ranges = vec![self.code.alphabet(); (self.digits - first).div_ceil(spread)];
            let carries =
                CarryAutomaton::of(&polynomial, 0, &ranges).ok_or_else(|| too_many_states(base))?;
            let endless = || {
                refusal(
                    ErrorKind::Impossible,
                    base,
                    &format!(
                        "some of these values have no numeral on {digits}: division by the base never comes to an end"
                    ),
                )
            };
            Ok(first + (carries.length(&polynomial, 0).ok_or_else(endless)? - 1) * spread + 1)
        };
        (0..spread.min(self.digits))
            .try_fold(0, |most, first| top(first).map(|top: usize| top.max(most)))
    }
}
