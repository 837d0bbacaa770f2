//! Shows that a ledger equals its formula, as polynomials of bits.
//!
//! The formula's values are taken in order. Where the ledger claims that some bits spell one, their
//! difference is rewritten from the last signal backwards, each by its definition, and must come to 0.
//! Later values are then polynomials of those bits, so no degree grows.

use num_bigint::BigInt;
use num_traits::One;
use rustc_hash::FxHashSet;

use super::polynomial::{BitPolynomial, product};
use super::{BinaryWord, DataBit, Definition, Ledger, LedgerEntry, input_words};
use crate::formula::{Formula, Operator, ValueId};

/// The terms that an audit may work on: some for each signal, and some to begin with. A false ledger
/// can make a polynomial grow without bound.
const TERMS_FOR_A_SIGNAL: usize = 400;
const LEAST_TERMS: usize = 1 << 20;
/// Set in a variable that is to be rewritten, which puts it before all that are not.
const DUE: u32 = 1 << 31;

type Audited<T> = Result<T, String>;

struct Auditor<'a> {
    formula: &'a Formula,
    ledger: &'a Ledger,
    inputs: Vec<BinaryWord>,
    /// Each value as a sum reads it.
    terms: Vec<BitPolynomial>,
    words: Vec<Option<BinaryWord>>,
    budget: usize,
}

/// The bits of each output, unless the ledger differs from the formula.
pub fn audit(formula: &Formula, ledger: &Ledger) -> Audited<Vec<Vec<DataBit>>> {
    let mut claims = vec![Vec::new(); formula.values.len()];
    for entry in &ledger.entries {
        if let LedgerEntry::Match { value, .. }
        | LedgerEntry::Word { value, .. }
        | LedgerEntry::Rows { value, .. } = entry
        {
            claims[*value].push(entry);
        }
    }
    let budget = LEAST_TERMS + TERMS_FOR_A_SIGNAL * ledger.definitions.len();
    let mut auditor = Auditor {
        formula,
        ledger,
        inputs: input_words(formula),
        terms: Vec::new(),
        words: Vec::new(),
        budget,
    };
    for (id, claims) in claims.iter().enumerate() {
        let name = formula.values[id].name.as_deref().unwrap_or("an inner value");
        auditor.value(id, claims).map_err(|why| format!("at {name}, {why}"))?;
    }
    formula
        .outputs
        .iter()
        .map(|output| Ok(auditor.word(output.value)?.resized(output.word.bits)))
        .collect()
}

impl Auditor<'_> {
    fn spend(&mut self, terms: usize) -> Audited<()> {
        self.budget = self.budget.checked_sub(terms).ok_or("the ledger's terms do not cancel")?;
        Ok(())
    }

    fn word(&self, value: ValueId) -> Audited<&BinaryWord> {
        self.words[value]
            .as_ref()
            .ok_or_else(|| "the ledger lacks a word that the formula needs".into())
    }

    fn factor(&self, value: ValueId) -> BitPolynomial {
        self.words[value].as_ref().map_or_else(|| self.terms[value].clone(), BitPolynomial::of_word)
    }

    fn times(&mut self, one: &BitPolynomial, other: &BitPolynomial) -> Audited<BitPolynomial> {
        self.spend(one.0.len().saturating_mul(other.0.len())).map(|()| one.times(other))
    }

    /// A value's word, where its operator gives one without any arithmetic.
    fn own_word(&mut self, id: ValueId, claims: &[&LedgerEntry]) -> Audited<Option<BinaryWord>> {
        let value = &self.formula.values[id];
        Ok(Some(match (&value.operator, claims) {
            (Operator::Constant(number), _) => BinaryWord::constant(number, value.range.word()),
            (Operator::Input(input), _) => self.inputs[*input].clone(),
            (Operator::Bits(extract), _) => self.inputs[extract.input].extracted(extract),
            (&Operator::Floor(operand, places), _) => self.word(operand)?.floored(places),
            (&Operator::IsNegative(operand), _) => {
                BinaryWord::unsigned(vec![self.word(operand)?.sign()])
            }
            (&Operator::IsNonZero(operand), [LedgerEntry::Match { flag, columns, .. }])
                if columns.len() >= self.formula.values[operand].range.magnitude_bits() =>
            {
                let dots = columns.iter().enumerate().flat_map(|(place, column)| {
                    column.operands.iter().map(move |&bit| (bit, place, false))
                });
                let claimed = BitPolynomial::of_dots(dots.chain([(DataBit::ONE, 0, false)]));
                self.equate(claimed, &self.terms[operand].clone(), Some(columns.len()))?;
                BinaryWord::unsigned(vec![!*flag])
            }
            (&Operator::Wrap(operand, word), [LedgerEntry::Word { bits, .. }])
                if bits.len() == word.bits =>
            {
                let claimed = BinaryWord { bits: bits.clone(), signed: word.signed };
                self.equate(
                    BitPolynomial::of_word(&claimed),
                    &self.terms[operand].clone(),
                    Some(word.bits),
                )?;
                claimed
            }
            _ => return Ok(None),
        }))
    }

    fn polynomial(&mut self, id: ValueId) -> Audited<BitPolynomial> {
        match &self.formula.values[id].operator {
            Operator::Popcount(extract) => {
                let bits = self.inputs[extract.input].extracted(extract).bits;
                Ok(BitPolynomial::of_dots(bits.into_iter().map(|bit| (bit, 0, false))))
            }
            Operator::Sum(terms, constant) => {
                let mut sum = BitPolynomial::constant(constant.clone());
                for (term, factor) in terms {
                    self.spend(self.terms[*term].0.len())?;
                    sum.add(&self.terms[*term], factor);
                }
                Ok(sum)
            }
            &Operator::Product(one, other) => self.times(&self.factor(one), &self.factor(other)),
            &Operator::Select { condition, yes, no } => {
                let are_words = self.words[yes].is_some() && self.words[no].is_some();
                let [yes, no] = [yes, no]
                    .map(|arm| if are_words { self.factor(arm) } else { self.terms[arm].clone() });
                let mut chosen = self.times(&self.factor(condition), &yes.minus(&no))?;
                chosen.add(&no, &BigInt::one());
                Ok(chosen)
            }
            _ => Err("the ledger lacks a word that the formula needs".into()),
        }
    }

    fn value(&mut self, id: ValueId, claims: &[&LedgerEntry]) -> Audited<()> {
        let mut word = self.own_word(id, claims)?;
        let mut term = word
            .as_ref()
            .map_or_else(|| self.polynomial(id), |word| Ok(BitPolynomial::of_word(word)))?;
        let (fitting, is_own) = (self.formula.values[id].range.word(), word.is_some());
        for claim in claims.iter().filter(|_| !is_own) {
            match claim {
                LedgerEntry::Rows { constant, dots, .. } => {
                    let mut claimed = BitPolynomial::of_dots(
                        dots.iter().map(|&(place, bit)| (bit, place, false)),
                    );
                    claimed.add_term(Vec::new(), constant.clone());
                    self.equate(claimed.clone(), &term, None)?;
                    term = claimed;
                }
                // The word holds the value's whole range, so its low bits settle it.
                LedgerEntry::Word { bits, is_shared, .. } if bits.len() == fitting.bits => {
                    let claimed =
                        word.insert(BinaryWord { bits: bits.clone(), signed: fitting.signed });
                    self.equate(BitPolynomial::of_word(claimed), &term, Some(bits.len()))?;
                    if *is_shared {
                        term = BitPolynomial::of_word(claimed);
                    }
                }
                _ => return Err("the ledger's word does not fit the formula".into()),
            }
        }
        self.terms.push(term);
        self.words.push(word);
        Ok(())
    }

    /// Fails unless the two are equal, or agree in so many low bits.
    fn equate(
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
