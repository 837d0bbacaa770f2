//! How many digits a numeral result has. docs/numerals.md states the rule, which is promised to users.

use std::collections::BTreeMap;
use std::ops::Range;

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};

use super::context::Scalar;
use super::narrowing::{can_wrap, check_alphabet, too_narrow};
use super::source::Spot;
use super::{Formula, NumeralType, Operator, PortType, Subformula, ValueId, ValueRange};
use crate::error::{Error, ErrorKind, Result};
use crate::numeration::{Alphabet, Digit, Room};

/// A short sum is no deeper than this.
const MAX_DEPTH: usize = 4;

/// A numeral in a base that is no integer. Its digits follow from the base's rules, which a formula does not know.
#[derive(Clone, Debug, PartialEq)]
pub struct OpenSize {
    pub name: String,
    pub value: ValueId,
    /// The digits of its type, if it has one.
    pub typed: Option<usize>,
    /// Where it stands, as an error shows that.
    pub place: String,
}

/// The range at each position, of a value that takes nothing but numerals in this base, shifts and choices.
fn totals(
    values: &[Subformula],
    id: ValueId,
    numeral: &NumeralType,
    depth: usize,
) -> Option<BTreeMap<usize, Alphabet>> {
    let (radix, zero) = (numeral.base.integer()?, Alphabet::new(0, 0));
    let mut all = BTreeMap::new();
    match &values[id].operator {
        _ if depth > MAX_DEPTH => return None,
        Operator::Constant(number) if number.is_zero() => {}
        Operator::Digits(sum)
            if sum.alphabet == numeral.code.alphabet()
                && sum.weights == numeral.weights(sum.weights.len()) =>
        {
            all.extend((0..sum.weights.len()).map(|position| (position, sum.alphabet)));
        }
        Operator::Sum(terms, constant) if constant.is_zero() && terms.len() <= 2 => {
            for (term, factor) in terms {
                let (mut factor, mut shift) = (factor.clone(), 0);
                while (&factor % radix).is_zero() {
                    (factor, shift) = (factor / radix, shift + 1);
                }
                let sign = factor.to_i128().filter(|sign| sign.abs() == 1)?;
                for (position, digits) in totals(values, *term, numeral, depth + 1)? {
                    all.entry(position + shift)
                        .and_modify(|own| *own = *own + digits.scaled(sign))
                        .or_insert(digits.scaled(sign));
                }
            }
        }
        &Operator::Select { yes, no, .. } => {
            for arm in [yes, no] {
                for (position, digits) in totals(values, arm, numeral, depth + 1)? {
                    all.insert(position, all.get(&position).unwrap_or(&zero).hull(digits));
                }
            }
        }
        _ => return None,
    }
    Some(all)
}

/// The digits of a value that takes one addition of numerals at most.
pub fn short_sum_digits(
    values: &[Subformula],
    id: ValueId,
    numeral: &NumeralType,
) -> Option<usize> {
    let (totals, digits, radix) =
        (totals(values, id, numeral, 0)?, numeral.code.alphabet(), numeral.base.integer()?);
    let (length, all) =
        (totals.last_key_value()?.0 + 1, totals.into_values().reduce(Alphabet::hull)?);
    match digits.holds(all) {
        true => Some(length),
        false if digits.size() <= radix.abs() => None,
        false => (digits + digits).holds(all).then_some(length + if radix < 0 { 2 } else { 1 }),
    }
}

/// The digits of a result without a type; `None` in a base that is no integer.
pub fn digits_for(
    values: &[Subformula],
    scalar: &Scalar,
    numeral: &NumeralType,
    spot: Spot,
) -> Result<Option<usize>> {
    let (Some(radix), digits, range) =
        (numeral.base.integer(), numeral.code.alphabet(), &scalar.written)
    else {
        return Ok(None);
    };
    let short = short_sum_digits(values, scalar.value, numeral);
    if short.is_none() {
        check_alphabet(numeral, spot)?;
    }
    let lacks = |end: &BigInt, digit: Digit| radix > 0 && digit == 0 && !end.is_zero();
    if lacks(&range.least.clone().min(BigInt::ZERO), digits.low())
        || lacks(&range.most.clone().max(BigInt::ZERO), digits.high())
    {
        let why = format!(
            "this value ranges from {range}, and in base {radix} the numerals on {digits} have just one sign"
        );
        let help = "use digits of both signs, a signed word, or a type with wrap(...) or fit(...)";
        return short
            .map(Some)
            .ok_or_else(|| spot.placed(Error::new(ErrorKind::Impossible, why).with_help(help)));
    } else if digits.size() < radix.abs() {
        return Ok(short);
    }
    let holds = |count: &usize| {
        let (least, most) = Room::of(radix, digits, *count).ends;
        range.lies_in(&ValueRange { least, most })
    };
    let fewest = range.magnitude_bits().saturating_sub(digits.size().ilog2() as usize + 2)
        / (radix.abs().ilog2() as usize + usize::from(numeral.base.digit_bits().is_none()));
    Ok((fewest.max(1)..)
        .find(|count| short.is_some_and(|short| short <= *count) || holds(count))
        .min(short.or(Some(usize::MAX))))
}

impl Formula {
    /// Gives the open sizes. `positions` tells where a value has digits.
    pub fn settle_sizes(
        &mut self,
        positions: impl Fn(&OpenSize) -> Result<Range<i32>>,
    ) -> Result<()> {
        for open in std::mem::take(&mut self.open_sizes) {
            let Range { start, end } =
                positions(&open).map_err(|error| error.before(&open.place))?;
            let (name, lowest, end) = (&open.name, start.min(0), end.max(1));
            match (
                open.typed,
                self.outputs.iter_mut().find(|port| port.name == *name).map(|port| &mut port.kind),
            ) {
                (Some(digits), _) if lowest < 0 => {
                    let message = format!(
                        "d{digits} has no digits below the point, and {name} needs {} there",
                        -lowest
                    );
                    let help = format!(
                        "write {name} without a type, and it gets the digits that it needs"
                    );
                    return Err(Error::invalid(message).with_help(help).before(&open.place));
                }
                (Some(digits), _) if end as usize > digits => {
                    let base = &self.base;
                    let remedies = match base.is_complex_quadratic() {
                        true => "wrap(...) or fit(...)",
                        false if can_wrap(base) => "wrap(...)",
                        false => "",
                    };
                    let [message, help] = too_narrow(
                        name,
                        &format!("d{digits}"),
                        &format!("needs d{end}"),
                        &format!(":d{end}"),
                        remedies,
                    );
                    return Err(Error::invalid(message).with_help(help).before(&open.place));
                }
                (None, Some(PortType::Numeral(numeral))) => {
                    (numeral.lowest, numeral.digits) = (lowest, (end - lowest) as usize)
                }
                _ => {}
            }
        }
        Ok(())
    }
}
