//! Compares two polynomials. Their difference is rewritten from the last signal backwards, each by its
//! definition, and must come to 0.

use num_bigint::BigInt;
use rustc_hash::FxHashSet;

use super::{Audited, Auditor};
use crate::ledger::polynomial::{BitPolynomial, product};
use crate::ledger::{DataBit, Definition};

/// Set in a variable that is to be rewritten, which puts it before all that are not.
const DUE: u32 = 1 << 31;

impl Auditor<'_> {
    /// Fails unless the two are equal, or agree in so many low bits.
    pub(super) fn equate(
        &mut self,
        claimed: BitPolynomial,
        wanted: &BitPolynomial,
        bits: Option<usize>,
    ) -> Audited<()> {
        // A factor's bits should cancel as they are. To rewrite one early would multiply its whole adder out.
        let factors: FxHashSet<_> =
            wanted.0.keys().filter(|monomial| monomial.len() > 1).flatten().copied().collect();
        let rest = self.rewritten(claimed.minus(wanted), &factors, bits)?;
        match self.rewritten(rest, &FxHashSet::default(), bits)?.0.is_empty() {
            true => Ok(()),
            false => Err("the ledger's bits add up to something else".into()),
        }
    }

    fn definition(&self, signal: u32) -> Option<BitPolynomial> {
        match &self.ledger.definitions[signal as usize] {
            Definition::Parity(inputs) => {
                let carry = (DataBit::of(signal as usize - 1), 1, true);
                Some(BitPolynomial::of_dots(
                    inputs.iter().map(|&bit| (bit, 0, false)).chain([carry]),
                ))
            }
            other => other.table().map(|(table, inputs)| BitPolynomial::of_table(table, inputs)),
        }
    }

    /// What is left when every signal that has a definition and is not `kept` has been replaced.
    fn rewritten(
        &mut self,
        start: BitPolynomial,
        kept: &FxHashSet<u32>,
        bits: Option<usize>,
    ) -> Audited<BitPolynomial> {
        let definitions = &self.ledger.definitions;
        let marked = |monomial: &[u32]| {
            let is_due = |signal: u32| {
                !kept.contains(&signal) && definitions[signal as usize].table().is_some()
            };
            monomial
                .iter()
                .map(|&signal| if is_due(signal) { signal | DUE } else { signal })
                .collect::<Vec<_>>()
        };
        let vanishes =
            |factor: &BigInt| bits.is_some_and(|bits| factor.trailing_zeros() >= Some(bits as u64));
        let mut sum = BitPolynomial(
            start
                .0
                .into_iter()
                .map(|(monomial, factor)| (product(&marked(&monomial), &[]), factor))
                .collect(),
        );
        let mut replacement = (0, Vec::new());
        while let Some(term) =
            sum.0.last_entry().filter(|term| term.key().first().is_some_and(|&lead| lead >= DUE))
        {
            let (monomial, factor) = term.remove_entry();
            if vanishes(&factor) {
                continue;
            }
            if replacement.0 != monomial[0] {
                let terms = self.definition(monomial[0] ^ DUE).unwrap_or_default().0.into_iter();
                replacement =
                    (monomial[0], terms.map(|(monomial, own)| (marked(&monomial), own)).collect());
            }
            self.spend(replacement.1.len() * monomial.len())?;
            replacement.1.iter().for_each(|(other, own)| {
                sum.add_term(product(other, &monomial[1..]), own * &factor)
            });
        }
        sum.0.retain(|_, factor| !vanishes(factor));
        Ok(sum)
    }
}
