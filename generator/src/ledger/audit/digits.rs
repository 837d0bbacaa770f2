//! Follows a chain from its value to its last digits.

use std::collections::BTreeMap;
use std::rc::Rc;

use num_bigint::BigInt;
use num_traits::{One, Zero};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Audited, Auditor, Thoroughness};
use crate::formula::{Extract, NumeralForm, Operator, ValueId, ValueRange, Vouched, WordType};
use crate::ledger::diagrams::LemmaProof;
use crate::ledger::polynomial::BitPolynomial;
use crate::ledger::{
    BinaryWord, ChainBase, ChainPurpose, ChainStep, DataBit, Definition, DigitChain, Lemma,
    PlacedDigit, SignFlags, by_position, constant_bits, position_ranges, sign_sums, sum_range,
    total_range,
};
use crate::numeration::{Alphabet, Base, Spelling, top_range};

/// What each power of the base is multiplied by.
pub type PlacedTerms = BTreeMap<i32, BitPolynomial>;

const MALFORMED: &str = "the ledger's digits are not those that its step needs";

/// What a chain has come to.
struct Reached {
    digits: Vec<PlacedDigit>,
    /// It holds only modulo this power of the base.
    below: Option<i32>,
    is_greedy: bool,
}

fn require(holds: bool) -> Audited<()> {
    holds.then_some(()).ok_or_else(|| MALFORMED.into())
}

pub fn placed_terms<'a>(digits: impl IntoIterator<Item = &'a PlacedDigit>) -> Audited<PlacedTerms> {
    let mut terms = PlacedTerms::new();
    for digit in digits {
        let term = terms.entry(digit.position).or_default();
        digit
            .dots()
            .ok_or(MALFORMED)?
            .into_iter()
            .for_each(|(bit, weight)| term.add_bit(bit, weight));
    }
    Ok(terms)
}

/// The sum of some terms, the first of which is at `lowest`, each times a weight.
pub fn weighed<'a>(
    terms: &PlacedTerms,
    lowest: i32,
    weight: impl Fn(usize) -> &'a BigInt,
) -> BitPolynomial {
    let mut sum = BitPolynomial::default();
    terms.iter().for_each(|(position, term)| sum.add(term, weight((position - lowest) as usize)));
    sum
}

fn add_terms(sum: &mut PlacedTerms, terms: &PlacedTerms, factor: &BigInt) {
    terms.iter().for_each(|(&position, term)| sum.entry(position).or_default().add(term, factor));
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
    fn chain(&self, purpose: ChainPurpose, base: ChainBase) -> Option<&'a DigitChain> {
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

    /// Fails unless the two have one value in this base.
    fn equate_placed(
        &mut self,
        claimed: &PlacedTerms,
        wanted: &PlacedTerms,
        base: &Base,
    ) -> Audited<()> {
        let positions = || claimed.keys().chain(wanted.keys()).copied();
        let Some((lowest, highest)) = positions().min().zip(positions().max()) else {
            return Ok(());
        };
        self.spend((highest - lowest) as usize * base.degree())?;
        let powers = base.power_coordinates((highest - lowest + 1) as usize);
        (0..base.degree()).try_for_each(|part| {
            let [claimed, wanted] =
                [claimed, wanted].map(|terms| weighed(terms, lowest, |power| &powers[power][part]));
            self.equate(claimed, &wanted, None)
        })
    }

    /// A value as a sum of powers of a base.
    fn placed(&mut self, id: ValueId, base: ChainBase) -> Audited<Rc<PlacedTerms>> {
        if let Some(known) = self.placed.get(&(id, base)) {
            return Ok(known.clone());
        }
        let (value, mut sum) = (&self.formula.values[id], PlacedTerms::new());
        require(value.is_integer || base == ChainBase::Beta)?;
        match value.operator {
            Operator::Numeral(Extract { input, low, bits }) => {
                let digits = self.digits_of_input(input)?;
                sum = placed_terms(&digits[low..low + bits])?
                    .into_iter()
                    .map(|(position, term)| (position - low as i32, term))
                    .collect();
            }
            Operator::Power(power) => _ = sum.insert(power, BitPolynomial::constant(BigInt::one())),
            Operator::Digits(_) | Operator::Modulo { .. } => {
                _ = sum.insert(0, self.value(id)?.term.clone())
            }
            _ if !value.operator.is_arithmetic()
                || self.chain(ChainPurpose::Binary(id), base).is_some() =>
            {
                sum.insert(0, self.value(id)?.factor());
            }
            Operator::Sum(ref terms, ref constant) => {
                sum.insert(0, BitPolynomial::constant(constant.clone()));
                for (term, factor) in terms {
                    let term = self.placed(*term, base)?;
                    self.spend(term.values().map(|own| own.0.len()).sum())?;
                    add_terms(&mut sum, &term, factor);
                }
            }
            Operator::Product(one, other) => {
                let (one, other) = (self.operand(one, id, base)?, self.operand(other, id, base)?);
                sum = self.convolved(&one, &other)?;
            }
            Operator::Select { condition, yes, no } => {
                let (mut difference, no) = (
                    Rc::unwrap_or_clone(self.operand(yes, id, base)?),
                    self.operand(no, id, base)?,
                );
                add_terms(&mut difference, &no, &-BigInt::one());
                let condition = PlacedTerms::from([(0, self.value(condition)?.factor())]);
                sum = self.convolved(&condition, &difference)?;
                add_terms(&mut sum, &no, &BigInt::one());
                if let Some(chain) = self.chain(ChainPurpose::Choice(id), base) {
                    sum = placed_terms(&self.exactly(chain, id, &sum)?)?;
                }
            }
            _ => return self.placed(value.operator.operands()[0], base),
        }
        Ok(self.placed.entry((id, base)).or_insert(sum.into()).clone())
    }

    fn convolved(&mut self, one: &PlacedTerms, other: &PlacedTerms) -> Audited<PlacedTerms> {
        let mut product = PlacedTerms::new();
        for ((position, one), (more, other)) in
            one.iter().flat_map(|one| other.iter().map(move |other| (one, other)))
        {
            let position = position
                .checked_add(*more)
                .filter(|sum| sum.unsigned_abs() < 1 << 16)
                .ok_or(MALFORMED)?;
            product.entry(position).or_default().add(&self.times(one, other)?, &BigInt::one());
        }
        Ok(product)
    }

    fn operand(
        &mut self,
        id: ValueId,
        reader: ValueId,
        base: ChainBase,
    ) -> Audited<Rc<PlacedTerms>> {
        let terms = self.placed(id, base)?;
        match self.chain(ChainPurpose::Operand(id, reader), base) {
            Some(chain) => Ok(placed_terms(&self.exactly(chain, id, &terms)?)?.into()),
            None => Ok(terms),
        }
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

    fn exactly(
        &mut self,
        chain: &DigitChain,
        id: ValueId,
        start: &PlacedTerms,
    ) -> Audited<Vec<PlacedDigit>> {
        let reached = self.follow(chain, id, start)?;
        require(reached.below.is_none()).map(|()| reached.digits)
    }

    fn follow(&mut self, chain: &DigitChain, id: ValueId, start: &PlacedTerms) -> Audited<Reached> {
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

    fn decide(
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

    /// The digits of a `Modulo`, as a polynomial.
    pub(super) fn residue(
        &mut self,
        id: ValueId,
        operand: ValueId,
        radix: i128,
        count: usize,
    ) -> Audited<BitPolynomial> {
        let chain =
            self.chain(ChainPurpose::Residue(id), ChainBase::Integer(radix)).ok_or(MALFORMED)?;
        let start = self.placed(operand, chain.base)?;
        let Reached { digits, below, .. } = self.follow(chain, operand, &start)?;
        let (lowest, ranges) = position_ranges(&digits).ok_or(MALFORMED)?;
        let are_ordinary = ranges.iter().all(|&range| Alphabet::new(0, radix - 1).holds(range));
        require(
            are_ordinary
                && lowest >= 0
                && lowest as usize + ranges.len() <= count
                && below.is_none_or(|below| below >= count as i32),
        )?;
        let powers = chain.base.base(self.formula).power_coordinates(count);
        Ok(weighed(&placed_terms(&digits)?, 0, |power| &powers[power][0]))
    }

    /// The flags of a value, if a chain gives them.
    pub(super) fn sign_flags(&mut self, id: ValueId) -> Audited<Option<&'a SignFlags>> {
        let Some((chain, flags)) = self
            .any_chain(ChainPurpose::Sign(id))
            .and_then(|chain| Some((chain, chain.flags.as_ref()?)))
        else {
            return Ok(None);
        };
        if !self.signed.insert(id) {
            return Ok(Some(flags));
        }
        let (start, base) = (self.placed(id, chain.base)?, &chain.base.base(self.formula));
        let digits = self.exactly(chain, id, &start)?;
        if flags.words.is_empty() {
            return self
                .decide(&digits, |proof| proof.tells_sign(base, flags))
                .map(|()| Some(flags));
        }
        let ((lowest, ranges), terms) =
            (position_ranges(&digits).ok_or(MALFORMED)?, placed_terms(&digits)?);
        let (sums, zero_bits) = sign_sums(base, lowest, &ranges);
        require(
            sums.len() == flags.words.len()
                && (!base.is_real() || flags.words[0].last() == Some(&flags.negative)),
        )?;
        for (sum, bits) in sums.iter().zip(&flags.words) {
            require(
                bits.len() > zero_bits
                    && sum_range(sum, &ranges)
                        .lies_in(&WordType { bits: bits.len(), signed: true }.range()),
            )?;
            let mut wanted = weighed(&terms, lowest, |power| &sum.0[power]);
            wanted.add_bit(DataBit::ONE, sum.1.clone());
            self.equate(
                BitPolynomial::of_word(&BinaryWord { bits: bits.clone(), signed: true }),
                &wanted,
                Some(bits.len()),
            )?;
        }
        let mut tested: Vec<_> =
            flags.words.iter().flat_map(|word| &word[zero_bits..]).copied().collect();
        tested.sort();
        tested.dedup();
        if tested.windows(2).any(|two| two[0] == !two[1]) {
            return require(flags.zero == DataBit::ZERO).map(|()| Some(flags));
        }
        let tested: Vec<_> = (0..)
            .zip(tested)
            .map(|(place, bit)| PlacedDigit::of_bit(place, BigInt::one(), bit))
            .collect();
        self.decide(&tested, |proof| proof.tells_all_clear(flags.zero)).map(|()| Some(flags))
    }

    /// The bits of an output that is a numeral.
    pub(super) fn numeral_output(&mut self, output: usize) -> Audited<Vec<DataBit>> {
        let port = &self.formula.outputs[output];
        let numeral = port.kind.numeral().ok_or(MALFORMED)?;
        let base = ChainBase::of(&numeral.base);
        let (chain, start) = match self.chain(ChainPurpose::OutputOfHeap(output), base) {
            Some(chain) => {
                (chain, PlacedTerms::from([(0, self.value(port.value)?.term.clone())]).into())
            }
            None => (
                self.chain(ChainPurpose::Output(output), base).ok_or(MALFORMED)?,
                self.placed(port.value, base)?,
            ),
        };
        let Reached { digits, below, is_greedy } = self.follow(chain, port.value, &start)?;
        require(below.is_none_or(|below| numeral.wraps && below >= numeral.positions().end))?;
        require(is_greedy || !matches!(numeral.form, NumeralForm::Greedy(_)))?;
        let digits = by_position(&digits);
        require(digits.keys().all(|position| numeral.positions().contains(position)))?;
        let bits = |position| match digits.get(&position).map(Vec::as_slice) {
            None if numeral
                .code
                .decode(numeral.code.zero())
                .is_some_and(|digit| digit.is_zero()) =>
            {
                Ok(constant_bits(numeral.code.zero(), numeral.code.bits()))
            }
            Some([digit]) if digit.is_in(&numeral.code) => Ok(digit.bits.clone()),
            _ => Err(MALFORMED.to_owned()),
        };
        Ok(numeral.positions().map(bits).collect::<Audited<Vec<_>>>()?.concat())
    }
}
