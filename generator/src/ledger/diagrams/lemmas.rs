//! What the ledger's gates make of some legal digits, whatever those gates are.
//!
//! Each method gives `None` if its claim is false, or if the diagrams grow too large to tell.

use std::collections::{BTreeMap, VecDeque};

use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use super::amounts::{Amount, Amounts};
use super::decisions::{Decision, NO, YES};
use crate::ledger::{DataBit, Definition, PlacedDigit, SignFlags, by_position, position_ranges};
use crate::numeration::{Alphabet, Base, Code, Digit, Reckoning, SignAutomaton, Spelling};

pub struct LemmaProof<'a> {
    definitions: &'a [Definition],
    takes: &'a [PlacedDigit],
    amounts: Amounts,
    functions: FxHashMap<usize, Decision>,
    /// Where this does not hold, every digit counts as 0.
    premise: Decision,
}

impl<'a> LemmaProof<'a> {
    /// No signal may come twice. Higher positions are tested first, and within one the heavier bits.
    pub fn new(definitions: &'a [Definition], takes: &'a [PlacedDigit]) -> Option<Self> {
        let mut proof = Self {
            definitions,
            takes,
            amounts: Amounts::new(),
            functions: [(0, NO)].into_iter().collect(),
            premise: YES,
        };
        for digits in by_position(takes).into_values() {
            let weighed = |digit: &&PlacedDigit| {
                let weights = digit.code.weights().map_or(Vec::new(), |found| found.0);
                let weight = |place: usize| {
                    (&digit.weight * weights.get(place).unwrap_or(&(1 << place)))
                        .magnitude()
                        .clone()
                };
                digit
                    .bits
                    .iter()
                    .enumerate()
                    .map(|(place, bit)| (weight(place), bit.signal()))
                    .collect::<Vec<_>>()
            };
            let mut signals: Vec<_> =
                digits.iter().flat_map(weighed).filter(|bit| bit.1 > 0).collect();
            signals.sort();
            for (_, signal) in signals {
                proof
                    .functions
                    .insert(signal, proof.amounts.decisions.variable())
                    .is_none()
                    .then_some(())?;
            }
            digits.into_iter().try_for_each(|digit| proof.make_legal(digit))?;
        }
        Some(proof)
    }

    /// Each illegal code stands for one legal one, so a claim need not mention legality again.
    fn make_legal(&mut self, digit: &PlacedDigit) -> Option<()> {
        let legal = self.is_legal(digit)?;
        let (mut left, decisions) =
            (Some(legal).filter(|&legal| legal != NO)?, &mut self.amounts.decisions);
        for signal in digit.bits.iter().map(|bit| bit.signal()).filter(|&signal| signal > 0) {
            let variable = self.functions[&signal];
            let is_set = decisions.and(left, variable ^ 1)? == NO;
            left = decisions.and(left, variable ^ Decision::from(!is_set))?;
            self.functions.insert(signal, decisions.mux(legal, variable, is_set.into())?);
        }
        Some(())
    }

    fn function(&mut self, bit: DataBit) -> Option<Decision> {
        if !self.functions.contains_key(&bit.signal()) {
            let (table, inputs) = self.definitions[bit.signal()].table()?;
            let inputs =
                inputs.iter().map(|&input| self.function(input)).collect::<Option<Vec<_>>>()?;
            self.functions.insert(bit.signal(), self.amounts.decisions.table(table, &inputs)?);
        }
        Some(self.functions[&bit.signal()] ^ Decision::from(bit.is_inverted()))
    }

    /// A code's value, as functions with their weights.
    fn dots(&mut self, code: &Code, bits: &[DataBit]) -> Option<Vec<(Decision, Digit)>> {
        let bits = bits.iter().map(|&bit| self.function(bit)).collect::<Option<Vec<_>>>()?;
        let decisions = &mut self.amounts.decisions;
        match code.spelling() {
            Spelling::Weights { weights, offset } => Some(
                bits.into_iter().zip(weights.iter().copied()).chain([(YES, *offset)]).collect(),
            ),
            Spelling::SignMagnitude { magnitude_bits } => {
                let dots = (0..*magnitude_bits).flat_map(|place| [(place, 1), (place, -1)]);
                dots.map(|(place, sign)| {
                    Some((
                        decisions
                            .and(bits[place], bits[*magnitude_bits] ^ Decision::from(sign > 0))?,
                        sign << place,
                    ))
                })
                .collect()
            }
            Spelling::Table(_) => {
                let mut minterm = |(own, digit): (u128, Digit)| {
                    let holds = (0..).zip(&bits).try_fold(YES, |all, (place, bit)| {
                        decisions.and(all, bit ^ Decision::from(own >> place & 1 == 0))
                    });
                    Some((holds?, digit))
                };
                code.legal_codes()?.into_iter().map(&mut minterm).collect()
            }
        }
    }

    /// Of some digits of one position, with their weights.
    fn total(&mut self, digits: &[&PlacedDigit]) -> Option<Amount> {
        digits.iter().try_fold(Amount::ZERO, |sum, digit| {
            let value = self.value(digit)?;
            self.amounts.add(sum, value, digit.weight.to_i128()?)
        })
    }

    fn value(&mut self, digit: &PlacedDigit) -> Option<Amount> {
        self.dots(&digit.code, &digit.bits)?.into_iter().try_fold(
            Amount::ZERO,
            |sum, (function, weight)| {
                let function = self.amounts.decisions.and(function, self.premise)?;
                let count = self.amounts.count(function)?;
                self.amounts.add(sum, count, weight)
            },
        )
    }

    fn is_among(&mut self, amount: Amount, digits: Alphabet) -> Option<Decision> {
        let (above, beyond) = (
            self.amounts.at_least(amount, digits.low())?,
            self.amounts.at_least(amount, digits.high().checked_add(1)?)?,
        );
        self.amounts.decisions.and(above, beyond ^ 1)
    }

    fn is_legal(&mut self, digit: &PlacedDigit) -> Option<Decision> {
        if let Spelling::Table(_) = digit.code.spelling() {
            let codes = self.dots(&digit.code, &digit.bits)?;
            return codes
                .into_iter()
                .try_fold(NO, |any, (holds, _)| self.amounts.decisions.or(any, holds));
        }
        let value = self.value(digit)?;
        self.is_among(value, digit.code.alphabet())
    }

    pub fn are_legal(&mut self, digits: &[PlacedDigit]) -> Option<()> {
        digits.iter().try_for_each(|digit| {
            let legal = self.is_legal(digit)?;
            (self.amounts.decisions.and(self.premise, legal ^ 1)? == NO).then_some(())
        })
    }

    /// What each position takes, less what it gives.
    fn errors(&mut self, gives: &[PlacedDigit]) -> Option<BTreeMap<i32, Amount>> {
        let mut errors = BTreeMap::new();
        for (digits, sign) in [(self.takes, 1), (gives, -1)] {
            for (position, digits) in by_position(digits) {
                let (total, error) =
                    (self.total(&digits)?, errors.entry(position).or_insert(Amount::ZERO));
                *error = self.amounts.add(*error, total, sign)?;
            }
        }
        Some(errors)
    }

    pub fn keeps_totals(&mut self, gives: &[PlacedDigit]) -> Option<()> {
        self.errors(gives)?.into_values().all(|error| error == Amount::ZERO).then_some(())
    }

    /// Divides the errors by the base's polynomial, from the low end. Nothing may be left, or nothing below
    /// the position `below`.
    pub fn keeps_value(
        &mut self,
        gives: &[PlacedDigit],
        f: &[Digit],
        below: Option<i32>,
    ) -> Option<()> {
        let errors = self.errors(gives)?;
        let Some((&lowest, &highest)) = errors.keys().next().zip(errors.keys().last()) else {
            return Some(());
        };
        let mut carries = VecDeque::from(vec![Amount::ZERO; f.len() - 1]);
        for position in lowest..below.unwrap_or(highest + 1) {
            let own = errors.get(&position).copied().unwrap_or(Amount::ZERO);
            let rest = carries
                .iter()
                .zip(&f[1..])
                .try_fold(own, |rest, (&carry, term)| self.amounts.add(rest, carry, -term))?;
            carries.pop_back();
            carries.push_front(self.amounts.divide(rest, f[0])?);
        }
        (below.is_some() || carries.iter().all(|&carry| carry == Amount::ZERO)).then_some(())
    }

    /// Where the value is negative, and where it is 0.
    fn sign(&mut self, base: &Base) -> Option<[Decision; 2]> {
        let ((lowest, ranges), digits) = (position_ranges(self.takes)?, by_position(self.takes));
        let SignAutomaton { automaton, endings } = SignAutomaton::of(base, lowest, &ranges)?;
        let flags = |&ending| {
            [Reckoning::Negative, Reckoning::Zero].map(|own| Decision::from(own == ending))
        };
        let mut futures: Vec<_> = endings.iter().map(flags).collect();
        for (position, (step, &states)) in
            (lowest..).zip(automaton.steps.iter().zip(&automaton.states).rev())
        {
            let (total, mut earlier) = (
                self.total(digits.get(&position).map_or(&[], Vec::as_slice))?,
                vec![[NO; 2]; states],
            );
            for transition in step {
                let holds = self.is_among(total, transition.on)?;
                for (flag, later) in earlier[transition.from].iter_mut().zip(futures[transition.to])
                {
                    *flag = self.amounts.decisions.mux(holds, later, *flag)?;
                }
            }
            futures = earlier;
        }
        Some(futures[0])
    }

    pub fn tells_sign(&mut self, base: &Base, flags: &SignFlags) -> Option<()> {
        (self.sign(base)? == [self.function(flags.negative)?, self.function(flags.zero)?])
            .then_some(())
    }

    /// The flag is set just where no digit that is taken has a bit set.
    pub fn tells_all_clear(&mut self, flag: DataBit) -> Option<()> {
        let all = self.takes.iter().flat_map(|digit| &digit.bits).try_fold(YES, |all, &bit| {
            let function = self.function(bit)?;
            self.amounts.decisions.and(all, function ^ 1)
        });
        (all? == self.function(flag)?).then_some(())
    }

    /// From now on, claims are only about values that are not negative.
    pub fn assume_not_negative(&mut self, base: &Base) -> Option<()> {
        self.sign(base).map(|[negative, _]| self.premise = negative ^ 1)
    }

    /// No digit is negative, and every run of them comes before `limit` in the dictionary.
    pub fn is_greedy(&mut self, gives: &[PlacedDigit], limit: &[Digit]) -> Option<()> {
        let ((lowest, ranges), digits, size) =
            (position_ranges(gives)?, by_position(gives), limit[0] + 1);
        ranges.iter().all(|&range| Alphabet::new(0, limit[0]).holds(range)).then_some(())?;
        for top in (lowest..).take(ranges.len()) {
            let mut excess = Amount::ZERO;
            for (position, &most) in (0..).map(|below| top - below).zip(limit) {
                let own = self.total(digits.get(&position).map_or(&[], Vec::as_slice))?;
                let own = self.amounts.add(own, Amount::constant(most), -1)?;
                excess = self.amounts.add(own, excess, size)?;
            }
            (self.amounts.at_least(excess, 0)? == NO).then_some(())?;
        }
        Some(())
    }
}
