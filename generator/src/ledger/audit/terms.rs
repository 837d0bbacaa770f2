//! Writes a value as a sum of powers of a base, each times a polynomial of bits.

use std::collections::BTreeMap;
use std::rc::Rc;

use num_bigint::BigInt;
use num_traits::One;

use super::chains::{MALFORMED, require};
use super::{Audited, Auditor};
use crate::formula::{Extract, Operator, ValueId};
use crate::ledger::polynomial::BitPolynomial;
use crate::ledger::{ChainBase, ChainPurpose, PlacedDigit};
use crate::numeration::Base;

/// What each power of the base is multiplied by.
pub type PlacedTerms = BTreeMap<i32, BitPolynomial>;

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

impl Auditor<'_> {
    /// Fails unless the two have one value in this base.
    pub(super) fn equate_placed(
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
    pub(super) fn placed(&mut self, id: ValueId, base: ChainBase) -> Audited<Rc<PlacedTerms>> {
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
}
