//! Multiplication by constants: signed digits, equal taps, and patterns that recur (after Hartley).

use std::collections::BTreeMap;
use std::rc::Rc;

use num_bigint::BigInt;
use num_traits::Signed;

use super::heap::{HeapNumber, WeightedBits, digits_of, power};
use super::labels::Label;
use super::{Combination, DatapathBuilder};
use crate::datapath::strategy::{Patterns, Taps};
use crate::formula::{Formula, Operator, ValueId, signed_digit_count};

/// The places between a pattern's two digits.
const MAX_GAP: usize = 12;

/// A place, and whether the digit there is negative.
type SignedDigit = (usize, bool);

struct Multiple {
    number: Rc<HeapNumber>,
    factor: BigInt,
    /// `None` for a sum of taps.
    value: Option<ValueId>,
}

/// What is known of multiples that several sums may share.
pub struct Multiples {
    /// Every coefficient that the formula gives each value.
    coefficients: BTreeMap<ValueId, Vec<BigInt>>,
    /// For a value and the least number of uses, the patterns that have so many.
    wanted: BTreeMap<(ValueId, usize), Vec<u32>>,
    made: BTreeMap<(ValueId, u32), Rc<HeapNumber>>,
}

impl Multiples {
    pub fn of(formula: &Formula) -> Self {
        let mut coefficients = BTreeMap::<_, Vec<_>>::new();
        for value in &formula.values {
            if let Operator::Sum(terms, _) = &value.operator {
                terms.iter().for_each(|(term, factor)| {
                    coefficients.entry(*term).or_default().push(factor.clone())
                });
            }
        }
        Self { coefficients, wanted: BTreeMap::new(), made: BTreeMap::new() }
    }

    fn wanted(&mut self, value: ValueId, least: usize) -> Vec<u32> {
        let count = || {
            let mut digits: Vec<_> =
                self.coefficients.get(&value).into_iter().flatten().map(digits_of).collect();
            std::iter::from_fn(|| take_commonest(&mut digits, least)).map(|found| found.0).collect()
        };
        self.wanted.entry((value, least)).or_insert_with(count).clone()
    }
}

/// Two digits as an odd number at the lower one's place, such as 5 or −7.
fn pattern(low: SignedDigit, high: SignedDigit) -> Option<(u32, SignedDigit)> {
    let power = 1 << Some(high.0 - low.0).filter(|&gap| gap <= MAX_GAP)?;
    Some((if low.1 == high.1 { power + 1 } else { power - 1 }, (low.0, high.1)))
}

/// The patterns that begin at one digit, each with its other digit's index.
fn patterns_at(
    digits: &[SignedDigit],
    first: usize,
) -> impl Iterator<Item = (u32, SignedDigit, usize)> {
    (first + 1..digits.len()).map_while(move |second| {
        pattern(digits[first], digits[second]).map(|(odd, at)| (odd, at, second))
    })
}

/// Takes a pattern out of some digits, and gives where it stood.
fn take(digits: &mut Vec<SignedDigit>, wanted: u32) -> Vec<SignedDigit> {
    let (mut places, mut first) = (Vec::new(), 0);
    while first < digits.len() {
        let Some((_, at, second)) = patterns_at(digits, first).find(|found| found.0 == wanted)
        else {
            first += 1;
            continue;
        };
        digits.remove(second);
        digits.remove(first);
        places.push(at);
    }
    places
}

/// Takes out the pattern that several coefficients have most often, if that is at least `least` times.
fn take_commonest(
    all: &mut [Vec<SignedDigit>],
    least: usize,
) -> Option<(u32, Vec<Vec<SignedDigit>>)> {
    let mut counts = BTreeMap::<_, usize>::new();
    for digits in all.iter() {
        (0..digits.len())
            .flat_map(|first| patterns_at(digits, first))
            .for_each(|found| *counts.entry(found.0).or_default() += 1);
    }
    let (odd, _) =
        counts.into_iter().rev().max_by_key(|count| count.1).filter(|count| count.1 >= least)?;
    Some((odd, all.iter_mut().map(|digits| take(digits, odd)).collect()))
}

fn spelt(digits: &[SignedDigit]) -> BigInt {
    digits.iter().map(|&(place, is_negative)| power(place, is_negative)).sum()
}

impl DatapathBuilder<'_> {
    /// The one heap of a combination.
    pub(super) fn heap_of(
        &mut self,
        combination: &Combination,
        label: &Label,
    ) -> Option<WeightedBits> {
        let (mut heap, mut multiples) = (WeightedBits::default(), Vec::new());
        heap.constant += &combination.constant;
        for (&value, factor) in &combination.terms {
            let number = match (self.numbers[value].clone(), &digits_of(factor)[..]) {
                (Some(number), [_]) => self.add(&mut heap, &number, factor).map(|()| None)?,
                (Some(number), _) => Some(number),
                (None, &[digit]) => self.add_product(&mut heap, value, digit).map(|()| None)?,
                (None, _) => {
                    let mut product = WeightedBits::default();
                    self.add_product(&mut product, value, (0, false))?;
                    let (resolves, label) =
                        (self.order.fabric.is_some(), self.labels.of_value(value));
                    Some(Rc::new(self.exact(product, resolves, &label)))
                }
            };
            let value = self.numbers[value].as_ref().map(|_| value);
            multiples.extend(number.map(|number| Multiple {
                number,
                factor: factor.clone(),
                value,
            }));
        }
        let multiples = self.folded(multiples, label)?;
        let mut digits: Vec<_> =
            multiples.iter().map(|multiple| digits_of(&multiple.factor)).collect();
        match if multiples.is_empty() { Patterns::Apart } else { self.ask(label.value) } {
            Patterns::Apart => {}
            Patterns::Factored => {
                self.factor_out(&mut heap, &multiples, &mut digits, false, label)?
            }
            Patterns::FactoredResolved => {
                self.factor_out(&mut heap, &multiples, &mut digits, true, label)?
            }
            Patterns::Multiples => self.share_multiples(&mut heap, &multiples, &mut digits, 2)?,
            Patterns::FrequentMultiples => {
                self.share_multiples(&mut heap, &multiples, &mut digits, 4)?
            }
        }
        multiples.iter().zip(&digits).try_for_each(|(multiple, digits)| {
            self.add(&mut heap, &multiple.number, &spelt(digits))
        })?;
        Some(heap)
    }

    pub(super) fn add(
        &mut self,
        heap: &mut WeightedBits,
        number: &HeapNumber,
        factor: &BigInt,
    ) -> Option<()> {
        self.count_dots(number.dots().count() * signed_digit_count(factor))
            .map(|()| heap.add_number(number, factor))
    }

    /// Adds up the numbers that have one odd factor.
    fn folded(&mut self, multiples: Vec<Multiple>, label: &Label) -> Option<Vec<Multiple>> {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for multiple in multiples {
            groups
                .entry(multiple.factor.abs() >> multiple.factor.trailing_zeros().unwrap_or(0))
                .or_default()
                .push(multiple);
        }
        let mut folded = Vec::new();
        for (odd, group) in groups {
            let taps = if group.len() > 1 { self.ask(label.value) } else { Taps::Apart };
            let least_digits = match taps {
                Taps::Resolved => 2,
                Taps::ResolvedFromThree => 3,
                Taps::ResolvedFromFour => 4,
                Taps::Redundant | Taps::Apart => usize::MAX,
            };
            let (resolves, rows) = (
                signed_digit_count(&odd) >= least_digits,
                group.iter().map(|tap| tap.number.rows.len()).sum::<usize>(),
            );
            if taps == Taps::Apart || !resolves && rows < 3 {
                folded.extend(group);
                continue;
            }
            let mut inner = WeightedBits::default();
            group
                .iter()
                .try_for_each(|tap| self.add(&mut inner, &tap.number, &(&tap.factor / &odd)))?;
            let label = match odd.bits() {
                ..=32 => label
                    .inner(&format!("taps{odd}"), &format!("the terms that have the factor {odd}")),
                _ => label.inner(&format!("taps{}", folded.len()), "terms that have one factor"),
            };
            folded.push(Multiple {
                number: Rc::new(self.exact(inner, resolves, &label)),
                factor: odd,
                value: None,
            });
        }
        Some(folded)
    }

    fn factor_out(
        &mut self,
        heap: &mut WeightedBits,
        multiples: &[Multiple],
        digits: &mut [Vec<SignedDigit>],
        resolves: bool,
        label: &Label,
    ) -> Option<()> {
        while let Some((odd, places)) = take_commonest(digits, if resolves { 2 } else { 3 }) {
            let mut inner = WeightedBits::default();
            multiples.iter().zip(&places).try_for_each(|(multiple, places)| {
                self.add(&mut inner, &multiple.number, &spelt(places))
            })?;
            let label = label.inner(
                &format!("by{odd}"),
                &format!("the parts of the terms that have the factor {odd}"),
            );
            let number = self.exact(inner, resolves, &label);
            self.add(heap, &number, &odd.into())?;
        }
        Some(())
    }

    fn share_multiples(
        &mut self,
        heap: &mut WeightedBits,
        multiples: &[Multiple],
        digits: &mut [Vec<SignedDigit>],
        least: usize,
    ) -> Option<()> {
        for (multiple, digits) in multiples.iter().zip(digits) {
            let Some(value) = multiple.value else { continue };
            for odd in self.multiples.wanted(value, least) {
                let places = take(digits, odd);
                if places.is_empty() {
                    continue;
                } else if !self.multiples.made.contains_key(&(value, odd)) {
                    let mut inner = WeightedBits::default();
                    self.add(&mut inner, &multiple.number, &odd.into())?;
                    let label = self.labels.of_value(value).inner(
                        &format!("times{odd}"),
                        &format!("which is {odd}*{}", self.labels.operand(value)),
                    );
                    let number = Rc::new(self.exact(inner, true, &label));
                    self.multiples.made.insert((value, odd), number);
                }
                self.add(heap, &self.multiples.made[&(value, odd)].clone(), &spelt(&places))?;
            }
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_commonest_pattern_is_taken_out_and_the_value_kept() {
        let numbers = [3, -12, 11, 105, 5].map(BigInt::from);
        let mut digits: Vec<_> = numbers.iter().map(digits_of).collect();
        let (odd, places) = take_commonest(&mut digits, 2).unwrap();
        assert_eq!((odd, places.concat().len()), (3, 4));
        for ((number, rest), places) in numbers.iter().zip(&digits).zip(&places) {
            assert_eq!(spelt(rest) + spelt(places) * odd, *number);
        }
        assert_eq!(take_commonest(&mut digits, 2), None);
    }
}
