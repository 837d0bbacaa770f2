//! Follows a chain from its value to its last digits.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::One;
use rustc_hash::{FxHashMap, FxHashSet};

use super::terms::{PlacedTerms, placed_terms};
use super::{Audited, Auditor, Thoroughness};
use crate::formula::{Operator, ValueId, ValueRange, Vouched};
use crate::ledger::diagrams::LemmaProof;
use crate::ledger::{
    ChainBase, ChainPurpose, ChainStep, DataBit, Definition, DigitChain, Lemma, PlacedDigit,
    by_position, total_range,
};
use crate::numeration::{Alphabet, Base, Spelling, top_range};

pub const MALFORMED: &str = "the ledger's digits are not those that its step needs";

/// What a chain has come to.
pub struct Reached {
    pub digits: Vec<PlacedDigit>,
    /// It holds only modulo this power of the base.
    pub below: Option<i32>,
    pub is_greedy: bool,
}

pub fn require(holds: bool) -> Audited<()> {
    holds.then_some(()).ok_or_else(|| MALFORMED.into())
}

/// Each side without the digits that both have.
fn changed(one: Vec<PlacedDigit>, mut other: Vec<PlacedDigit>) -> [Vec<PlacedDigit>; 2] {
    let mut counts = FxHashMap::<_, isize>::default();
    one.iter().for_each(|digit| *counts.entry(digit.clone()).or_default() += 1);
    other.retain(|digit| {
        counts.get_mut(digit).filter(|count| **count > 0).map(|count| *count -= 1).is_none()
    });
    let is_left = |digit: &PlacedDigit| {
        counts.get_mut(digit).is_some_and(|count| std::mem::replace(count, *count - 1) > 0)
    };
    [one.into_iter().filter(is_left).collect(), other]
}

impl<'a> Auditor<'a> {
    pub(super) fn chain(&self, purpose: ChainPurpose, base: ChainBase) -> Option<&'a DigitChain> {
        self.chains.get(&(purpose, base)).copied()
    }

    pub(super) fn any_chain(&self, purpose: ChainPurpose) -> Option<&'a DigitChain> {
        self.ledger.chains.iter().find(|chain| chain.purpose == purpose)
    }

    /// The digit that this one is a copy of.
    fn original(&self, digit: &PlacedDigit) -> PlacedDigit {
        let copied = |bit: &DataBit| match &self.ledger.definitions[bit.signal()] {
            Definition::Gate { table: 0b10, inputs } if inputs.len() == 1 => {
                Some(inputs[0].invert_if(bit.is_inverted()))
            }
            _ => None,
        };
        let bits =
            digit.bits.iter().filter_map(|&bit| std::iter::successors(Some(bit), copied).last());
        PlacedDigit { bits: bits.collect(), ..digit.clone() }
    }

    fn originals(&self, digits: &[PlacedDigit]) -> Vec<PlacedDigit> {
        digits.iter().map(|digit| self.original(digit)).collect()
    }

    pub(super) fn know_legal(&mut self, digits: &[PlacedDigit]) {
        self.legal.extend(self.originals(digits).into_iter().map(|digit| (digit.code, digit.bits)));
    }

    fn require_legal(&self, digits: &[PlacedDigit]) -> Audited<()> {
        let is_legal = |PlacedDigit { code, bits, .. }: PlacedDigit| {
            let ones =
                bits.iter().rfold(0, |ones, &bit| ones << 1 | u128::from(bit == DataBit::ONE));
            match &bits[..] {
                _ if bits.iter().all(|bit| bit.is_constant()) => code.decode(ones).is_some(),
                [_] if code.decode(0).and(code.decode(1)).is_some() => true,
                _ => self.legal.contains(&(code, bits)),
            }
        };
        digits
            .iter()
            .all(|digit| is_legal(self.original(digit)))
            .then_some(())
            .ok_or_else(|| "a digit of the ledger may have an illegal code".into())
    }

    /// An input's digits, in a code with weights if the ledger gives one.
    pub(super) fn digits_of_input(&mut self, input: usize) -> Audited<Vec<PlacedDigit>> {
        if let Some(chain) = self.chains.remove(&(
            ChainPurpose::Input(input),
            ChainBase::of(&self.formula.numeral_input(input).base),
        )) {
            let ([step], digits) = (&chain.steps[..], &self.input_digits[input]) else {
                return Err(MALFORMED.into());
            };
            let is_in_place = step
                .gives
                .iter()
                .map(|digit| digit.position)
                .eq(digits.iter().map(|digit| digit.position));
            require(step.lemma == Lemma::Respell && step.takes == *digits && is_in_place)?;
            self.by_diagrams(step, &self.formula.base)?;
            self.know_legal(&step.gives);
            self.input_digits[input] = step.gives.clone();
        }
        Ok(self.input_digits[input].clone())
    }

    pub(super) fn exactly(
        &mut self,
        chain: &DigitChain,
        id: ValueId,
        start: &PlacedTerms,
    ) -> Audited<Vec<PlacedDigit>> {
        let reached = self.follow(chain, id, start)?;
        require(reached.below.is_none()).map(|()| reached.digits)
    }

    pub(super) fn follow(
        &mut self,
        chain: &DigitChain,
        id: ValueId,
        start: &PlacedTerms,
    ) -> Audited<Reached> {
        let (base, mut digits, mut below, mut is_greedy) =
            (&chain.base.base(self.formula), None, None::<i32>, false);
        for step @ ChainStep { lemma, takes, gives } in &chain.steps {
            self.require_legal(takes)?;
            match digits.as_deref() {
                _ if *lemma == Lemma::Legal => {}
                None => self.equate_placed(&placed_terms(takes)?, start, base)?,
                Some(before) => {
                    let [takes, before] = changed(self.originals(takes), self.originals(before));
                    self.equate_placed(&placed_terms(&takes)?, &placed_terms(&before)?, base)?;
                }
            }
            match *lemma {
                Lemma::Same => require(takes == gives)?,
                Lemma::Drop(top) => {
                    require(takes.iter().filter(|digit| digit.position < top).eq(gives))?
                }
                Lemma::Totals => self.totals(step, &BTreeMap::new())?,
                Lemma::Top(position) => {
                    require(below.is_none())?;
                    self.totals(
                        step,
                        &self.top_ranges(id, base, position, takes).ok_or(MALFORMED)?,
                    )?;
                }
                Lemma::Greedy => {
                    let range = &self.formula.values[id].range;
                    require(below.is_none() && base.is_pisot() && range.least >= BigInt::ZERO)?;
                    self.by_diagrams(step, base)?;
                }
                Lemma::Respell | Lemma::Recode | Lemma::RecodeBelow(_) | Lemma::Legal => {
                    self.by_diagrams(step, base)?
                }
            }
            if let Lemma::Drop(top) | Lemma::RecodeBelow(top) = *lemma {
                below = Some(below.map_or(top, |below| below.min(top)));
            }
            self.know_legal(gives);
            if *lemma != Lemma::Legal {
                (digits, is_greedy) = (Some(gives.clone()), *lemma == Lemma::Greedy);
            }
        }
        Ok(Reached { digits: digits.ok_or(MALFORMED)?, below, is_greedy })
    }

    fn by_diagrams(
        &self,
        ChainStep { lemma, takes, gives }: &ChainStep,
        base: &Base,
    ) -> Audited<()> {
        let [takes, gives] = match lemma {
            Lemma::Legal | Lemma::Greedy => [takes.clone(), gives.clone()],
            _ => changed(takes.clone(), gives.clone()),
        };
        let f = base.polynomial();
        self.decide(&takes, |proof| {
            match *lemma {
                Lemma::Greedy => {
                    proof.assume_not_negative(base)?;
                    proof.is_greedy(&gives, &base.expansion_of_one().ok()?)?;
                    proof.keeps_value(&gives, f, None)?;
                }
                Lemma::Recode => proof.keeps_value(&gives, f, None)?,
                Lemma::RecodeBelow(top) => proof.keeps_value(&gives, f, Some(top))?,
                Lemma::Respell => proof.keeps_totals(&gives)?,
                _ => {}
            }
            proof.are_legal(&gives)
        })
    }

    pub(super) fn decide(
        &self,
        takes: &[PlacedDigit],
        claim: impl FnOnce(&mut LemmaProof) -> Option<()>,
    ) -> Audited<()> {
        let decided = || claim(&mut LemmaProof::new(&self.ledger.definitions, takes)?);
        (self.thoroughness == Thoroughness::Algebra || decided().is_some())
            .then_some(())
            .ok_or_else(|| "some gates between digits do not do what the ledger says, or have decision diagrams that are too large".into())
    }

    /// What the value's range leaves for the totals from a position up.
    fn top_ranges(
        &self,
        id: ValueId,
        base: &Base,
        position: i32,
        takes: &[PlacedDigit],
    ) -> Option<BTreeMap<i32, Alphabet>> {
        takes.iter().all(|digit| digit.position < position + base.degree() as i32).then_some(())?;
        let low = takes.iter().filter(|digit| digit.position < position);
        let low =
            low.map(|digit| Some((digit.position, digit.range()?))).collect::<Option<Vec<_>>>()?;
        match (&self.formula.values[id], base.integer()) {
            (value, Some(radix)) => {
                let (least, most) = top_range(
                    radix,
                    &(value.range.least.clone(), value.range.most.clone()),
                    position,
                    &low,
                )?;
                let [least, most] = [least, most].map(|end| {
                    end.clamp((-1i128 << 110).into(), (1i128 << 110).into()).try_into().ok()
                });
                Some([(position, Alphabet::new(least?, most?))].into())
            }
            (value, None) => {
                let Operator::Fit(_, Vouched::Norm(norm)) = &value.operator else { return None };
                Some((position..).zip(base.top_box(norm, position, &low)?).collect())
            }
        }
    }

    /// Each position gives one digit. It is congruent to the total modulo a power of two that is beyond both ranges.
    fn totals(
        &mut self,
        ChainStep { takes, gives, .. }: &ChainStep,
        known: &BTreeMap<i32, Alphabet>,
    ) -> Audited<()> {
        let (takes, gives) = (by_position(takes), by_position(gives));
        for position in takes.keys().chain(gives.keys()).copied().collect::<FxHashSet<_>>() {
            let [takes, gives] =
                [&takes, &gives].map(|side| side.get(&position).map_or(&[][..], Vec::as_slice));
            let digit = match gives {
                _ if takes == gives => continue,
                [digit]
                    if digit.weight.is_one()
                        && matches!(digit.code.spelling(), Spelling::Weights { .. }) =>
                {
                    digit
                }
                _ => return Err(MALFORMED.into()),
            };
            let digits = digit.code.alphabet();
            let ranges = || total_range(takes).into_iter().chain(known.get(&position).copied());
            require(
                ranges().any(|range| range.low() >= digits.low())
                    && ranges().any(|range| range.high() <= digits.high()),
            )?;
            let [claimed, wanted] = [gives, takes].map(|side| {
                placed_terms(side.iter().copied())
                    .map(|mut terms| terms.remove(&position).unwrap_or_default())
            });
            let both = claimed
                .as_ref()?
                .nominal_range()
                .union(&ValueRange::between(digits.low(), digits.high()));
            self.equate(claimed?, &wanted?, Some((both.most - both.least).bits() as usize))?;
        }
        Ok(())
    }
}
