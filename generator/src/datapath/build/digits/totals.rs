//! Adds up each position in binary, makes the totals small, and spells them in a code.

use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::{One, ToPrimitive};

use super::DigitWork;
use super::copies::{Lookup, can_list};
use crate::datapath::build::DatapathBuilder;
use crate::datapath::build::heap::WeightedBits;
use crate::datapath::cells::SmallFunction;
use crate::formula::WordType;
use crate::ledger::{BinaryWord, DataBit, Lemma, PlacedDigit, by_position, total_range};
use crate::numeration::{Alphabet, Code, Digit, Spelling};

/// A total of more values is not split by a table.
const MAX_SPLIT: Digit = 1024;
/// A sum of more combinations than these is quicker on an adder than in a table.
const MAX_TABLED_BITS: usize = 7;

/// Binary, with the weights turned over where no value is above 0, so that no bit has a sign that they lack.
pub fn total_code(range: Alphabet) -> Code {
    let mirrored = Code::binary(-range).weights().filter(|_| range.high() <= 0 && range.low() < 0);
    let mirrored = mirrored.and_then(|(weights, _)| {
        Code::new(
            range,
            Spelling::Weights { weights: weights.iter().map(|own| -own).collect(), offset: 0 },
        )
        .ok()
    });
    mirrored.unwrap_or_else(|| Code::binary(range))
}

/// The sign of a code's first weight, and its offset, if an adder's sum bits can be its bits.
fn as_word(code: &Code) -> Option<(Digit, Digit)> {
    let Spelling::Weights { weights, offset } = code.spelling() else { return None };
    let is_binary = (0..).zip(weights).all(|(place, &weight)| {
        weight == weights[0] << place
            || place + 1 == weights.len() && weight == -weights[0] << place
    });
    (is_binary && weights[0].abs() == 1).then_some((weights[0], *offset))
}

pub fn narrowed(code: &Code, range: Alphabet) -> Arc<Code> {
    code.on(range).unwrap_or_else(|| code.clone()).into()
}

/// The total of some digits in a code, if their own bits and constants will do.
fn wired(digits: &[&PlacedDigit], code: &Code) -> Option<Vec<DataBit>> {
    let Spelling::Weights { weights, offset } = code.spelling() else { return None };
    let (mut bits, mut rest) = (vec![None; weights.len()], -offset);
    for (bit, weight) in
        digits.iter().map(|digit| digit.dots()).collect::<Option<Vec<_>>>()?.concat()
    {
        let (weight, slots) = (weight.to_i128()?, 0..weights.len());
        let free = |wanted: Digit| {
            slots.clone().find(|&slot| bits[slot].is_none() && weights[slot] == wanted)
        };
        if bit != DataBit::ONE {
            let slot = free(weight).or_else(|| free(-weight))?;
            bits[slot] = Some(bit.invert_if(weights[slot] != weight));
            rest -= if weights[slot] == weight { weight } else { 0 };
        }
        rest += weight;
    }
    let free: Vec<_> = (0..weights.len()).filter(|&slot| bits[slot].is_none()).collect();
    let sum = |set: &usize| {
        free.iter()
            .enumerate()
            .filter(|(index, _)| set >> index.min(&9) & 1 == 1)
            .map(|(_, &slot)| weights[slot])
            .sum::<Digit>()
    };
    let set = (0..1 << free.len().min(8)).find(|set| sum(set) == rest)?;
    free.iter().enumerate().for_each(|(index, &slot)| {
        bits[slot] = Some(DataBit::ZERO.invert_if(set >> index.min(9) & 1 == 1))
    });
    bits.into_iter().collect()
}

impl DatapathBuilder<'_> {
    /// The total of some digits, which is one of the code's.
    pub(super) fn total(
        &mut self,
        work: &DigitWork,
        digits: &[&PlacedDigit],
        code: Arc<Code>,
    ) -> Option<PlacedDigit> {
        let ((sign, offset), mut heap, position) =
            (as_word(&code)?, WeightedBits::default(), digits[0].position);
        for digit in digits {
            heap.add_digit(digit, &sign.into())?;
        }
        heap.constant -= offset * sign;
        // The bits above those of its range are copies of its sign.
        let range = code.alphabet().shifted(-offset).scaled(sign);
        let word =
            WordType { bits: Code::binary(range).bits().min(code.bits()), signed: range.low() < 0 };
        let place = if position < 0 { format!("m{}", -position) } else { position.to_string() };
        let label = work.label.inner(
            &format!("total{}_at{place}", work.steps.len() + 1),
            &format!("what stands at position {position} of {}", work.label.subject),
        );
        let word: BinaryWord = self.resolved(heap, word, &label);
        Some(PlacedDigit::new(position, &code, word.resized(code.bits())))
    }

    /// Adds up each position for which `code_for` gives a code.
    pub(super) fn totals(
        &mut self,
        work: &mut DigitWork,
        code_for: impl Fn(&[&PlacedDigit], Alphabet) -> Option<Arc<Code>>,
    ) -> Option<()> {
        let mut gives = Vec::new();
        for digits in by_position(&work.digits).into_values() {
            match code_for(&digits, total_range(&digits)?) {
                Some(code) if !matches!(digits[..], [only] if only.is_in(&code)) => {
                    gives.push(self.total(work, &digits, code)?)
                }
                _ => gives.extend(digits.into_iter().cloned()),
            }
        }
        if by_position(&gives) != by_position(&work.digits) {
            work.step(Lemma::Totals, work.digits.clone(), gives);
        }
        Some(())
    }

    /// Leaves one digit at each position, of weight 1.
    pub(super) fn single(&mut self, work: &mut DigitWork) -> Option<()> {
        self.totals(work, |digits, range| {
            (!matches!(digits, [only] if only.weight.is_one())).then(|| total_code(range).into())
        })
    }

    /// Leaves one digit at each position, in a code that has them all.
    pub(super) fn spell(&mut self, work: &mut DigitWork, code: &Code) -> Option<()> {
        self.totals(work, |digits, range| {
            let bits = digits
                .iter()
                .flat_map(|digit| &digit.bits)
                .filter(|bit| !bit.is_constant())
                .count();
            let is_quick =
                bits <= MAX_TABLED_BITS && can_list(digits) || wired(digits, code).is_some();
            match as_word(code) {
                _ if is_quick || digits.iter().any(|digit| digit.dots().is_none()) => None,
                Some(_) => Some(narrowed(code, range)),
                None => (digits.len() > 1).then(|| total_code(range).into()),
            }
        })?;
        self.respell(work, code)
    }

    /// The same, by gates alone.
    pub(super) fn respell(&mut self, work: &mut DigitWork, code: &Code) -> Option<()> {
        let is_done = |digits: &[&PlacedDigit]| matches!(digits, [only] if only.is_in(code));
        if by_position(&work.digits).values().all(|digits| is_done(digits)) {
            return Some(());
        }
        let stem = work.stem("spelt");
        let (takes, mut gives, mut lookups, mut open) =
            (self.apart(&work.digits, &stem), Vec::new(), Vec::new(), Vec::new());
        for (position, digits) in by_position(&takes) {
            if is_done(&digits) {
                gives.push(digits[0].clone());
                continue;
            }
            let (bits, weights) = (
                wired(&digits, code),
                digits.iter().map(|digit| digit.weight.to_i128()).collect::<Option<Vec<_>>>()?,
            );
            if bits.is_none() {
                let spelt = |digits: &[Digit]| {
                    code.encode(
                        digits.iter().zip(&weights).map(|(digit, weight)| digit * weight).sum(),
                    )
                    .unwrap_or(0)
                };
                open.push(gives.len());
                lookups.push(match can_list(&digits) {
                    true => Lookup::listed(&digits, code.bits(), spelt),
                    false => {
                        Lookup::new(&digits, SmallFunction::Sum { weights, result: code.clone() })
                    }
                });
            }
            let own =
                Some(narrowed(code, total_range(&digits)?)).filter(|own| own.weights().is_some());
            gives.push(PlacedDigit::new(
                position,
                &own.unwrap_or_else(|| code.clone().into()),
                bits.unwrap_or_default(),
            ));
        }
        let results = self.looked_up(
            &lookups,
            &stem,
            &format!("Each digit of {} is spelt anew: {code}.", work.label.subject),
        )?;
        open.into_iter().zip(results).for_each(|(index, bits)| gives[index].bits = bits);
        work.step(Lemma::Respell, takes, gives);
        Some(())
    }

    /// Spreads the totals over their neighbours, for as long as that makes them much smaller.
    pub(super) fn shrink(&mut self, work: &mut DigitWork) -> Option<()> {
        let mut before = Digit::MAX;
        loop {
            work.trim();
            let (hull, radix) = (work.hull()?, work.base.integer());
            // Where neighbours have opposite signs, a round that looks good may gain nothing.
            if hull.size() >= before || radix.is_some_and(|radix| hull.size() <= 3 * radix.abs()) {
                return Some(());
            }
            before = hull.size();
            let (weights, _) = total_code(hull).weights()?;
            let size: BigInt = weights
                .iter()
                .flat_map(|&weight| self.numeral_of(&work.base, &weight.into()))
                .map(|own| BigInt::from(own.1.magnitude().clone()))
                .sum();
            let gains = 5 * size < BigInt::from(4 * (hull.size() - 1));
            match radix.filter(|radix| {
                hull.size() <= MAX_SPLIT && (!gains || hull.size() <= 2 * radix * radix)
            }) {
                Some(radix) => self.split(work, radix, hull)?,
                None if !gains => return Some(()),
                None => {
                    self.totals(work, |_, range| Some(total_code(range).into()))?;
                    let dots = |digit: &PlacedDigit| {
                        Some(
                            digit
                                .dots()?
                                .into_iter()
                                .map(|(bit, weight)| {
                                    PlacedDigit::of_bit(digit.position, weight, bit)
                                })
                                .collect::<Vec<_>>(),
                        )
                    };
                    let dots = work.digits.iter().map(dots).collect::<Option<Vec<_>>>()?;
                    work.digits = self.scattered(&work.base, dots.concat())?;
                }
            }
        }
    }

    /// Divides each total by an integer base, in a table.
    fn split(&mut self, work: &mut DigitWork, radix: Digit, hull: Alphabet) -> Option<()> {
        let parts = |total: Digit| {
            let rest = if hull.high() == 0 {
                -(-total).rem_euclid(radix)
            } else {
                total.rem_euclid(radix)
            };
            [rest, (total - rest) / radix]
        };
        let ranges = |totals: Alphabet| {
            [0, 1].map(|part| {
                totals
                    .digits()
                    .map(|total| Alphabet::new(parts(total)[part], parts(total)[part]))
                    .reduce(Alphabet::hull)
                    .unwrap_or(totals)
            })
        };
        let (whole, codes) = (total_code(hull), ranges(hull).map(total_code));
        self.totals(work, |_, range| Some(narrowed(&whole, range)))?;
        let stem = work.stem("split");
        let takes = self.apart(&work.digits, &stem);
        let spelt = |total: &[Digit]| {
            let [rest, quotient] =
                [0, 1].map(|part| codes[part].encode(parts(total[0])[part]).unwrap_or(0));
            rest | quotient << codes[0].bits()
        };
        // All that have as many bits share a table.
        let lookup = |digit: &PlacedDigit| {
            let (least, most) =
                Code::binary(digit.code.alphabet()).weights().map_or((0, 0), |(weights, _)| {
                    (
                        weights.iter().filter(|own| **own < 0).sum(),
                        weights.iter().filter(|own| **own > 0).sum(),
                    )
                });
            let shared = PlacedDigit {
                code: narrowed(&whole, Alphabet::new(hull.low().max(least), hull.high().min(most))),
                ..digit.clone()
            };
            Lookup::listed(&[&shared], codes[0].bits() + codes[1].bits(), spelt)
        };
        let caption = format!(
            "Each total of {} is divided by {radix}. The remainder stays, and the quotient goes up.",
            work.label.subject
        );
        let (results, mut gives) = (
            self.looked_up(&takes.iter().map(lookup).collect::<Vec<_>>(), &stem, &caption)?,
            Vec::new(),
        );
        for (digit, bits) in takes.iter().zip(results) {
            let (rest, quotient) = bits.split_at(codes[0].bits());
            for (part, (bits, range)) in
                [rest, quotient].into_iter().zip(ranges(digit.code.alphabet())).enumerate()
            {
                gives.extend((range != Alphabet::new(0, 0)).then(|| {
                    PlacedDigit::new(
                        digit.position + part as i32,
                        &narrowed(&codes[part], range),
                        bits.to_vec(),
                    )
                }));
            }
        }
        work.step(Lemma::Recode, takes, gives);
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bits_are_wired_into_a_code_where_inversions_and_constants_will_do() {
        let (a, b) = (DataBit::of(1), DataBit::of(2));
        let code =
            Code::new(Alphabet::new(-1, 1), Spelling::Weights { weights: vec![1, -1], offset: 0 })
                .unwrap();
        let wire = |dots: &[(DataBit, i32)]| {
            let digits: Vec<_> = dots
                .iter()
                .map(|&(bit, weight)| PlacedDigit::of_bit(0, weight.into(), bit))
                .collect();
            wired(&digits.iter().collect::<Vec<_>>(), &code)
        };
        assert_eq!(wire(&[(a, 1), (b, 1), (DataBit::ONE, -1)]), Some(vec![a, !b]));
        assert_eq!(wire(&[(a, 1), (DataBit::ONE, -1)]), Some(vec![a, DataBit::ONE]));
        assert_eq!(wire(&[(a, 2), (DataBit::ONE, -1)]), None);
    }
}
