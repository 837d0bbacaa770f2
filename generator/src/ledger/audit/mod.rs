//! Shows that a ledger equals its formula, as polynomials of bits.
//!
//! Where the ledger claims that some bits spell a value, the two must be equal. Later values are then
//! polynomials of those bits, so no degree grows. Gates between digits are held to decision diagrams.

mod chains;
mod results;
mod rewrite;
mod terms;

use std::rc::Rc;
use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::One;
use rustc_hash::{FxHashMap, FxHashSet};

use super::polynomial::BitPolynomial;
use super::{
    BinaryWord, ChainBase, ChainPurpose, DataBit, DigitChain, Ledger, LedgerEntry, PlacedDigit,
    input_digits, input_words,
};
use crate::formula::{DigitSum, Formula, Operator, PortType, ValueId};
use crate::numeration::Code;
use terms::{PlacedTerms, placed_terms, weighed};

/// The terms that an audit may work on: some for each signal, and some to begin with. A false ledger
/// can make a polynomial grow without bound.
const TERMS_FOR_A_SIGNAL: usize = 400;
const LEAST_TERMS: usize = 1 << 20;
/// Values, gates and diagrams are followed by recursion, as deep as they go. Little of this is ever touched.
const STACK_BYTES: usize = 1 << 29;

type Audited<T> = Result<T, String>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Thoroughness {
    /// It takes the gates between digits on trust, which is quick.
    Algebra,
    Proof,
}

/// An integer of the formula, in bits.
struct AuditedValue {
    /// As a sum reads it.
    term: BitPolynomial,
    word: Option<BinaryWord>,
}

impl AuditedValue {
    fn of(word: BinaryWord) -> Self {
        Self { term: BitPolynomial::of_word(&word), word: Some(word) }
    }

    /// As a product reads it.
    fn factor(&self) -> BitPolynomial {
        self.word.as_ref().map_or_else(|| self.term.clone(), BitPolynomial::of_word)
    }
}

struct Auditor<'a> {
    formula: &'a Formula,
    ledger: &'a Ledger,
    thoroughness: Thoroughness,
    claims: Vec<Vec<&'a LedgerEntry>>,
    chains: FxHashMap<(ChainPurpose, ChainBase), &'a DigitChain>,
    inputs: Vec<BinaryWord>,
    input_digits: Vec<Vec<PlacedDigit>>,
    /// What is shown so far: values in binary and in other bases, signs, and digits that are always legal.
    values: Vec<Option<Rc<AuditedValue>>>,
    placed: FxHashMap<(ValueId, ChainBase), Rc<PlacedTerms>>,
    signed: FxHashSet<ValueId>,
    legal: FxHashSet<(Arc<Code>, Vec<DataBit>)>,
    budget: usize,
}

/// The bits of each output, unless the ledger differs from the formula.
pub fn audit(
    formula: &Formula,
    ledger: &Ledger,
    thoroughness: Thoroughness,
) -> Audited<Vec<Vec<DataBit>>> {
    let work = || Auditor::new(formula, ledger, thoroughness).outputs();
    std::thread::scope(|scope| {
        match std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work) {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => work(),
        }
    })
}

impl<'a> Auditor<'a> {
    fn new(formula: &'a Formula, ledger: &'a Ledger, thoroughness: Thoroughness) -> Self {
        let mut claims = vec![Vec::new(); formula.values.len()];
        for entry in &ledger.entries {
            if let LedgerEntry::Match { value, .. }
            | LedgerEntry::Word { value, .. }
            | LedgerEntry::Rows { value, .. } = entry
            {
                claims[*value].push(entry);
            }
        }
        let (placed, signed, legal) = Default::default();
        Self {
            formula,
            ledger,
            thoroughness,
            claims,
            chains: ledger
                .chains
                .iter()
                .map(|chain| ((chain.purpose, chain.base), chain))
                .collect(),
            inputs: input_words(formula),
            input_digits: input_digits(formula),
            values: vec![None; formula.values.len()],
            placed,
            signed,
            legal,
            budget: LEAST_TERMS + TERMS_FOR_A_SIGNAL * ledger.definitions.len(),
        }
    }

    fn outputs(mut self) -> Audited<Vec<Vec<DataBit>>> {
        self.know_legal(&self.input_digits.concat());
        let outputs = self.formula.outputs.iter().enumerate().map(|(index, output)| {
            match output.kind {
                PortType::Word(word) => self.word(output.value).map(|own| own.resized(word.bits)),
                PortType::Numeral(_) => self.numeral_output(index),
            }
            .map_err(|why| format!("on the way to {}, {why}", output.name))
        });
        outputs.collect()
    }

    fn spend(&mut self, terms: usize) -> Audited<()> {
        self.budget = self.budget.checked_sub(terms).ok_or("the ledger's terms do not cancel")?;
        Ok(())
    }

    fn word(&mut self, value: ValueId) -> Audited<BinaryWord> {
        self.value(value)?
            .word
            .clone()
            .ok_or_else(|| "the ledger lacks a word that the formula needs".into())
    }

    fn times(&mut self, one: &BitPolynomial, other: &BitPolynomial) -> Audited<BitPolynomial> {
        self.spend(one.0.len().saturating_mul(other.0.len())).map(|()| one.times(other))
    }

    /// A value that is more than a sum or a product of others, and whose claims are its own affair.
    fn own_value(&mut self, id: ValueId, claims: &[&LedgerEntry]) -> Audited<Option<AuditedValue>> {
        let (value, flag) = (&self.formula.values[id], |bit| BinaryWord::unsigned(vec![bit]));
        Ok(Some(AuditedValue::of(match (&value.operator, claims) {
            (Operator::Constant(number), _) => BinaryWord::constant(number, value.range.word()),
            (Operator::Input(input), _) => self.inputs[*input].clone(),
            (Operator::Bits(extract), _) => self.inputs[extract.input].extracted(extract),
            (&Operator::Floor(operand, places), [LedgerEntry::Rows { constant, dots, .. }]) => {
                return self.floored_rows(operand, places, constant, dots).map(Some);
            }
            (&Operator::Floor(operand, places), _) => self.word(operand)?.floored(places),
            (&Operator::IsNegative(operand), _) => match self.sign_flags(operand)? {
                Some(flags) => flag(flags.negative),
                None => flag(self.word(operand)?.sign()),
            },
            (
                &Operator::IsNonZero(operand),
                [LedgerEntry::Match { flag: matches, columns, .. }],
            ) if columns.len() >= self.formula.values[operand].range.magnitude_bits() => {
                let dots = columns.iter().enumerate().flat_map(|(place, column)| {
                    column.operands.iter().map(move |&bit| (bit, place, false))
                });
                let (claimed, wanted) = (
                    BitPolynomial::of_dots(dots.chain([(DataBit::ONE, 0, false)])),
                    self.value(operand)?,
                );
                self.equate(claimed, &wanted.term, Some(columns.len()))?;
                flag(!*matches)
            }
            (&Operator::IsNonZero(operand), []) => match self.sign_flags(operand)? {
                Some(flags) => flag(!flags.zero),
                None => return Ok(None),
            },
            (&Operator::Wrap(operand, word), [LedgerEntry::Word { bits, .. }])
                if bits.len() == word.bits =>
            {
                let (claimed, wanted) =
                    (BinaryWord { bits: bits.clone(), signed: word.signed }, self.value(operand)?);
                self.equate(BitPolynomial::of_word(&claimed), &wanted.term, Some(word.bits))?;
                claimed
            }
            _ => return Ok(None),
        })))
    }

    /// The rows are the operand's. Each place that is shifted out has one bit at most, so nothing there carries.
    fn floored_rows(
        &mut self,
        operand: ValueId,
        places: usize,
        constant: &BigInt,
        dots: &[(usize, DataBit)],
    ) -> Audited<AuditedValue> {
        let (low, high): (Vec<_>, Vec<_>) = dots.iter().copied().partition(|dot| dot.0 < places);
        if !constant.is_multiple_of(&(BigInt::one() << places))
            || low.iter().map(|dot| dot.0).collect::<FxHashSet<_>>().len() < low.len()
        {
            return Err("the ledger's rows may carry out of the bits that are dropped".into());
        }
        let wanted = self.value(operand)?;
        self.equate(
            BitPolynomial::of_rows(dots.iter().copied(), constant.clone()),
            &wanted.term,
            None,
        )?;
        Ok(AuditedValue {
            term: BitPolynomial::of_rows(
                high.into_iter().map(|(place, bit)| (place - places, bit)),
                constant >> places,
            ),
            word: None,
        })
    }

    fn polynomial(&mut self, id: ValueId) -> Audited<BitPolynomial> {
        match &self.formula.values[id].operator {
            Operator::Popcount(extract) => {
                let bits = self.inputs[extract.input].extracted(extract).bits;
                Ok(BitPolynomial::of_dots(bits.into_iter().map(|bit| (bit, 0, false))))
            }
            Operator::Digits(DigitSum { input, low, weights, .. }) => {
                let terms = placed_terms(&self.digits_of_input(*input)?[*low..][..weights.len()])?;
                Ok(weighed(&terms, *low as i32, |index| &weights[index]))
            }
            &Operator::Modulo { value, radix, digits } => self.residue(id, value, radix, digits),
            &Operator::Fit(operand, _) => Ok(self.value(operand)?.term.clone()),
            Operator::Sum(terms, constant) => {
                let mut sum = BitPolynomial::constant(constant.clone());
                for (term, factor) in terms {
                    let term = &self.value(*term)?.term;
                    self.spend(term.0.len())?;
                    sum.add(term, factor);
                }
                Ok(sum)
            }
            &Operator::Product(one, other) => {
                let (one, other) = (self.value(one)?.factor(), self.value(other)?.factor());
                self.times(&one, &other)
            }
            &Operator::Select { condition, yes, no } => {
                let (condition, arms) =
                    (self.value(condition)?.factor(), [self.value(yes)?, self.value(no)?]);
                let are_words = arms.iter().all(|arm| arm.word.is_some());
                let [yes, no] =
                    arms.map(|arm| if are_words { arm.factor() } else { arm.term.clone() });
                let mut chosen = self.times(&condition, &yes.minus(&no))?;
                chosen.add(&no, &BigInt::one());
                Ok(chosen)
            }
            _ => Err("the ledger lacks a word that the formula needs".into()),
        }
    }

    fn value(&mut self, id: ValueId) -> Audited<Rc<AuditedValue>> {
        if let Some(known) = &self.values[id] {
            return Ok(known.clone());
        }
        let claims = self.claims[id].clone();
        let value = match self.own_value(id, &claims)? {
            Some(value) => value,
            None => self.claimed_value(id, &claims)?,
        };
        Ok(self.values[id].insert(value.into()).clone())
    }

    fn claimed_value(&mut self, id: ValueId, claims: &[&LedgerEntry]) -> Audited<AuditedValue> {
        let (mut term, mut word, fitting) =
            (self.polynomial(id)?, None, self.formula.values[id].range.word());
        for claim in claims {
            match claim {
                LedgerEntry::Rows { constant, dots, .. } => {
                    let claimed = BitPolynomial::of_rows(dots.iter().copied(), constant.clone());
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
        Ok(AuditedValue { term, word })
    }
}
