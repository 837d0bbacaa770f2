//! What a chain's last digits give: a residue, a sign, or an output's numeral.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::chains::{MALFORMED, Reached, require};
use super::terms::{PlacedTerms, placed_terms, weighed};
use super::{Audited, Auditor};
use crate::formula::{NumeralForm, ValueId, WordType};
use crate::ledger::polynomial::BitPolynomial;
use crate::ledger::{
    BinaryWord, ChainBase, ChainPurpose, DataBit, PlacedDigit, SignFlags, by_position,
    constant_bits, position_ranges, sign_sums, sum_range,
};
use crate::numeration::Alphabet;

impl<'a> Auditor<'a> {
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
