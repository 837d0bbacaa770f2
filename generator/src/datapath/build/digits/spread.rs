//! A value as digits with small weights at the powers of a base, before anything is added.

use std::rc::Rc;
use std::sync::Arc;

use indexmap::IndexMap;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use rustc_hash::FxBuildHasher;

use super::DigitWork;
use super::totals::total_code;
use crate::datapath::build::DatapathBuilder;
use crate::formula::{DigitSum, Extract, Operator, ValueId, signed_digit_count};
use crate::ledger::{
    ChainBase, ChainPurpose, ChainStep, DataBit, DigitChain, Lemma, PlacedDigit, by_position,
    constant_bits,
};
use crate::numeration::{Base, Code, Digit};

/// An integer as small ones at powers of a base.
type WeightNumeral = Vec<(i32, BigInt)>;

/// Like digits at one position are one.
fn merged(digits: impl IntoIterator<Item = PlacedDigit>) -> Vec<PlacedDigit> {
    let mut all = IndexMap::<_, BigInt, FxBuildHasher>::default();
    for PlacedDigit { position, weight, code, bits } in digits
        .into_iter()
        .filter(|digit| digit.bits != [DataBit::ZERO] || digit.code.decode(0) != Some(0))
    {
        *all.entry((position, code, bits)).or_default() += weight;
    }
    let digit = |((position, code, bits), weight)| PlacedDigit { position, weight, code, bits };
    all.into_iter().map(digit).filter(|digit| !digit.weight.is_zero()).collect()
}

/// Each digit is the one that puts the fewest bits on a heap, or else has the number's sign.
fn in_radix(number: &BigInt, radix: Digit, signed: bool) -> WeightNumeral {
    let (mut rest, mut digits, size) = (number.clone(), Vec::new(), BigInt::from(radix.abs()));
    for position in 0.. {
        let own = &rest % &size;
        let other = &own - own.signum() * &size;
        let cost = |digit: &BigInt| (signed_digit_count(digit), digit.abs());
        let digit = if signed && rest != own && cost(&other) < cost(&own) { other } else { own };
        rest = (rest - &digit).div_floor(&radix.into());
        digits.extend((!digit.is_zero()).then_some((position, digit)));
        if rest.is_zero() {
            break;
        }
    }
    digits
}

impl DatapathBuilder<'_> {
    pub(super) fn numeral_of(&self, base: &Base, number: &BigInt) -> WeightNumeral {
        if let Some(radix) = base.integer() {
            return in_radix(number, radix, !self.keeps_signs);
        }
        let found = self
            .order
            .cells
            .source
            .as_ref()
            .filter(|_| number.bits() > 1)
            .and_then(|source| source.short_numeral(&number.abs(), !self.keeps_signs));
        match found.filter(|digits| digits.values().map(BigInt::abs).sum::<BigInt>() < number.abs())
        {
            Some(digits) => digits
                .into_iter()
                .map(|(position, digit)| (position, digit * number.signum()))
                .collect(),
            None => vec![(0, number.clone())],
        }
    }

    /// The same digits, with each large weight spelt in the base.
    pub(super) fn scattered(
        &mut self,
        base: &Base,
        digits: impl IntoIterator<Item = PlacedDigit>,
    ) -> Option<Vec<PlacedDigit>> {
        let (mut all, mut known) =
            (Vec::new(), IndexMap::<BigInt, WeightNumeral, FxBuildHasher>::default());
        for digit in digits {
            if !known.contains_key(&digit.weight) {
                // A numeral's weights are each the one before, a place higher.
                let is_next = |(last, _): &(&BigInt, _)| {
                    base.integer().is_some_and(|radix| *last * radix == digit.weight)
                };
                let shifted = known.last().filter(is_next).map(|(_, last)| {
                    last.iter().map(|(position, own)| (position + 1, own.clone())).collect()
                });
                known.insert(
                    digit.weight.clone(),
                    shifted.unwrap_or_else(|| self.numeral_of(base, &digit.weight)),
                );
            }
            self.count_dots(known[&digit.weight].len())?;
            all.extend(known[&digit.weight].iter().map(|(more, weight)| PlacedDigit {
                position: digit.position + more,
                weight: weight.clone(),
                ..digit.clone()
            }));
        }
        Some(merged(all))
    }

    /// An input's digits, in a code that has weights.
    fn digits_of_input(&mut self, input: usize) -> Option<&[PlacedDigit]> {
        let numeral = self.formula.numeral_input(input);
        if self.input_digits[input][0].code.weights().is_none() {
            let label = self.labels.of_value(self.formula.inputs[input].value);
            let mut work = DigitWork::new(&numeral.base, &label, self.input_digits[input].clone());
            self.respell(&mut work, &total_code(numeral.code.alphabet()))?;
            self.input_digits[input] = self.claim_chain(work, ChainPurpose::Input(input), None);
        }
        Some(&self.input_digits[input])
    }

    /// The digits of a `Digits` or a `Modulo`, all at position 0 with their whole weights.
    pub(in crate::datapath::build) fn weighted_digits(
        &mut self,
        id: ValueId,
    ) -> Option<Vec<PlacedDigit>> {
        let whole =
            |digit: &PlacedDigit, weight| PlacedDigit { position: 0, weight, ..digit.clone() };
        Some(match &self.formula.values[id].operator {
            Operator::Digits(DigitSum { input, low, weights, .. }) => self
                .digits_of_input(*input)?[*low..]
                .iter()
                .zip(weights)
                .map(|(digit, weight)| whole(digit, weight.clone()))
                .collect(),
            Operator::Modulo { radix, .. } => self.residues[&id]
                .iter()
                .map(|digit| whole(digit, BigInt::from(*radix).pow(digit.position as u32)))
                .collect(),
            _ => unreachable!("no other value is made of digits"),
        })
    }

    /// Work that begins with a value that was spread.
    pub(super) fn work_on(&self, id: ValueId, key: ChainBase) -> DigitWork {
        DigitWork::new(
            &key.base(self.formula),
            &self.labels.of_value(id),
            self.spreads[&(id, key)].to_vec(),
        )
    }

    /// It reads values just as `ledger::audit` does.
    pub(in crate::datapath::build) fn spread(&mut self, id: ValueId, key: ChainBase) -> Option<()> {
        let (base, operator) = (&key.base(self.formula), &self.formula.values[id].operator);
        let constant = |number: &BigInt| PlacedDigit::of_bit(0, number.clone(), DataBit::ONE);
        let digits = match *operator {
            Operator::Constant(ref number) => vec![constant(number)],
            Operator::Power(power) => vec![PlacedDigit::of_bit(power, BigInt::one(), DataBit::ONE)],
            Operator::Digits(_) | Operator::Modulo { .. } => self.weighted_digits(id)?,
            Operator::Numeral(Extract { input, low, bits }) => {
                let digits = &self.digits_of_input(input)?[low..low + bits];
                digits
                    .iter()
                    .map(|digit| PlacedDigit {
                        position: digit.position - low as i32,
                        ..digit.clone()
                    })
                    .collect()
            }
            _ if !self.is_positional(id, key) => {
                let claim = DigitChain {
                    purpose: ChainPurpose::Binary(id),
                    base: key,
                    steps: Vec::new(),
                    flags: None,
                };
                self.path.chains.extend(operator.is_arithmetic().then_some(claim));
                let dot = |(bit, place, is_negative)| {
                    PlacedDigit::of_bit(0, super::super::heap::power(place, is_negative), bit)
                };
                self.word(id).dots().map(dot).collect()
            }
            Operator::Sum(ref terms, ref number) => {
                let scaled = |(term, factor): &(ValueId, BigInt)| {
                    self.spreads[&(*term, key)]
                        .iter()
                        .map(|digit| PlacedDigit {
                            weight: &digit.weight * factor,
                            ..digit.clone()
                        })
                        .collect::<Vec<_>>()
                };
                terms.iter().flat_map(scaled).chain([constant(number)]).collect()
            }
            Operator::Product(one, other) => self.convolved(id, [one, other], key)?,
            Operator::Select { condition, yes, no } => {
                self.chosen(id, self.word(condition).bit(0), [yes, no], key)?
            }
            _ => self.spreads[&(operator.operands()[0], key)].to_vec(),
        };
        let digits = self.scattered(base, digits)?;
        self.spreads.insert((id, key), Rc::from(digits));
        Some(())
    }

    /// A factor of a product, with few bits at each position.
    fn factor_digits(
        &mut self,
        id: ValueId,
        reader: ValueId,
        key: ChainBase,
    ) -> Option<Vec<PlacedDigit>> {
        let mut work = self.work_on(id, key);
        if by_position(&work.digits).values().all(|digits| digits.len() == 1) {
            return Some(work.digits);
        } else if let Some(known) = self.factors.get(&(id, key)) {
            work = known.clone();
        } else {
            self.shrink(&mut work)?;
            self.single(&mut work)?;
            self.factors.insert((id, key), work.clone());
        }
        Some(self.claim_chain(work, ChainPurpose::Operand(id, reader), None))
    }

    /// Each bit of one factor times each of the other.
    fn convolved(
        &mut self,
        id: ValueId,
        factors: [ValueId; 2],
        key: ChainBase,
    ) -> Option<Vec<PlacedDigit>> {
        let (label, one) = (self.labels.of_value(id), self.factor_digits(factors[0], id, key)?);
        let other = if factors[0] == factors[1] {
            one.clone()
        } else {
            self.factor_digits(factors[1], id, key)?
        };
        let is_constant = |digits: &[PlacedDigit]| {
            digits
                .iter()
                .all(|digit| digit.bits == [DataBit::ONE] && digit.code.alphabet().size() == 1)
        };
        if let Some((constant, digits)) =
            [(&one, &other), (&other, &one)].into_iter().find(|sides| is_constant(sides.0))
        {
            let times = |factor: &PlacedDigit, digit: &PlacedDigit| PlacedDigit {
                position: factor.position + digit.position,
                weight: &factor.weight * &digit.weight,
                ..digit.clone()
            };
            self.count_dots(constant.len() * digits.len())?;
            return Some(
                constant
                    .iter()
                    .flat_map(|factor| digits.iter().map(move |digit| times(factor, digit)))
                    .collect(),
            );
        }
        let dots = |digits: &[PlacedDigit]| {
            let own = |digit: &PlacedDigit| {
                Some(
                    digit
                        .dots()?
                        .into_iter()
                        .map(|(bit, weight)| (digit.position, bit, weight))
                        .collect::<Vec<_>>(),
                )
            };
            Some(digits.iter().map(own).collect::<Option<Vec<_>>>()?.concat())
        };
        let (one, other, mut products) = (dots(&one)?, dots(&other)?, Vec::new());
        self.count_dots(one.len() * other.len())?;
        self.path.begin_paragraph(
            format!(
                "Partial products of {}: row i is each bit of one factor, and bit i of the other.",
                label.meaning
            ),
            None,
        );
        for (row, (position, select, weight)) in other.iter().enumerate() {
            self.path.named(format!("{}_pp{row}", label.name));
            products.extend(one.iter().map(|(more, bit, own)| {
                PlacedDigit::of_bit(position + more, weight * own, self.path.and(*bit, *select))
            }));
        }
        Some(products)
    }

    /// Each arm becomes one digit a position, in one code, and then the bits are chosen.
    fn chosen(
        &mut self,
        id: ValueId,
        condition: DataBit,
        arms: [ValueId; 2],
        key: ChainBase,
    ) -> Option<Vec<PlacedDigit>> {
        let [mut yes, mut no] = arms.map(|arm| self.work_on(arm, key));
        [&mut yes, &mut no].into_iter().try_for_each(|arm| self.shrink(arm))?;
        let hull = yes.hull()?.hull(no.hull()?);
        let own = yes.digits.iter().chain(&no.digits).next().and_then(|digit| digit.code.on(hull));
        let code = own
            .filter(|code| code.weights().is_some() && code.bits() <= total_code(hull).bits() + 1)
            .unwrap_or_else(|| total_code(hull));
        let mut digits = Vec::new();
        for (mut work, arm) in [yes, no].into_iter().zip(arms) {
            self.spell(&mut work, &code)?;
            digits.push(self.claim_chain(work, ChainPurpose::Operand(arm, id), None));
        }
        let mut work =
            DigitWork::new(&key.base(self.formula), &self.labels.of_value(id), Vec::new());
        // It stands above both arms, so a proof tests it first.
        let flag = PlacedDigit::of_bit(
            digits.concat().iter().map(|digit| digit.position + 1).max().unwrap_or(0),
            BigInt::one(),
            condition,
        );
        let takes = self.apart(&[&[flag], &digits[0][..], &digits[1]].concat(), &work.stem("arm"));
        let (condition, (yes, no)) = (takes[0].bits[0], takes[1..].split_at(digits[0].len()));
        let (arms, zero) = ([yes, no].map(by_position), constant_bits(code.zero(), code.bits()));
        self.path.begin_paragraph(format!("{}, digit by digit", work.label.meaning), None);
        self.path.named(format!("{}_chosen", work.label.name));
        for position in by_position(&takes[1..]).into_keys() {
            let [yes, no] = arms.each_ref().map(|arm| {
                arm.get(&position)
                    .map_or((&zero, (0..=0).into()), |own| (&own[0].bits, own[0].code.alphabet()))
            });
            let bits = yes
                .0
                .iter()
                .zip(no.0)
                .map(|(&yes, &no)| self.path.mux(condition, yes, no))
                .collect();
            let narrowed = code.on(yes.1.hull(no.1)).filter(|own: &Code| own.weights().is_some());
            work.digits.push(PlacedDigit::new(
                position,
                &Arc::new(narrowed.unwrap_or(code.clone())),
                bits,
            ));
        }
        work.steps.push(ChainStep { lemma: Lemma::Legal, takes, gives: work.digits.clone() });
        Some(self.claim_chain(work, ChainPurpose::Choice(id), None))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_weight_is_spelt_in_cheap_digits_or_in_those_of_its_sign() {
        let digits = |number: i32, radix, signed| {
            in_radix(&number.into(), radix, signed)
                .into_iter()
                .map(|(position, digit)| (position, i32::try_from(digit).unwrap()))
                .collect::<Vec<_>>()
        };
        assert_eq!(digits(4096, 10, true), [(0, -4), (2, 1), (3, 4)]);
        assert_eq!(digits(-4096, 10, false), [(0, -6), (1, -9), (3, -4)]);
        assert_eq!(digits(7, -3, true), [(0, 1), (1, -2)]);
        assert_eq!(digits(0, 10, true), []);
    }
}
