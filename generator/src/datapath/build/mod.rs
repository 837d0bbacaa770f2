//! Builds a formula's values in order, by one strategy.

mod compress;
mod constants;
mod heap;
mod labels;
mod needs;
mod products;
mod select;

use std::collections::BTreeMap;
use std::rc::Rc;

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::circuit::Datapath;
use super::strategy::{Alternative, Raised, Strategy};
use super::tune::Timer;
use crate::formula::{Formula, Operator, ValueId};
use crate::ledger::{BinaryWord, DataBit, LedgerEntry, input_words};
use heap::{HeapNumber, WeightedBits};
use labels::{Label, Labels};
use needs::Need;

/// A value as a sum reads it: other values with their coefficients, and a constant. Each of those is a
/// number, or a product whose bits are still to be made.
#[derive(Clone, Default)]
struct Combination {
    terms: BTreeMap<ValueId, BigInt>,
    constant: BigInt,
}

impl Combination {
    fn of(value: ValueId) -> Self {
        Self { terms: [(value, 1.into())].into(), constant: BigInt::ZERO }
    }

    fn add(&mut self, other: &Self, factor: &BigInt) {
        self.constant += &other.constant * factor;
        for (&value, own) in &other.terms {
            *self.terms.entry(value).or_default() += own * factor;
            if self.terms[&value] == BigInt::ZERO {
                self.terms.remove(&value);
            }
        }
    }
}

pub struct BuiltDatapath {
    pub datapath: Datapath,
    pub raised: Raised,
    /// The bits that went on heaps, which is a measure of its size.
    pub dots: usize,
}

struct DatapathBuilder<'a> {
    formula: &'a Formula,
    strategy: &'a Strategy,
    labels: Labels<'a>,
    path: Datapath,
    timer: Timer,
    raised: Raised,
    dots: usize,
    most_dots: usize,
    inputs: Vec<BinaryWord>,
    /// These three have an item for each value that is built.
    combinations: Vec<Combination>,
    numbers: Vec<Option<Rc<HeapNumber>>>,
    words: Vec<Option<BinaryWord>>,
    multiples: constants::Multiples,
    triples: FxHashMap<Vec<DataBit>, Rc<HeapNumber>>,
}

/// `None` if the strategy would put more than `most_dots` on heaps.
pub fn build(formula: &Formula, strategy: &Strategy, most_dots: usize) -> Option<BuiltDatapath> {
    let inputs = input_words(formula);
    let path = Datapath::new(inputs.iter().map(|word| word.bits.len()).sum());
    let (timer, raised, dots, combinations, numbers, words, triples) = Default::default();
    let (labels, multiples) = (Labels::of(formula), constants::Multiples::of(formula));
    let mut builder = DatapathBuilder {
        formula,
        strategy,
        labels,
        path,
        timer,
        raised,
        dots,
        most_dots,
        inputs,
        combinations,
        numbers,
        words,
        multiples,
        triples,
    };
    for (id, need) in builder.needs().into_iter().enumerate() {
        builder.value(id, need)?;
    }
    let outputs = formula
        .outputs
        .iter()
        .map(|output| builder.word(output.value).resized(output.word.bits))
        .collect();
    let DatapathBuilder { mut path, raised, dots, .. } = builder;
    (path.outputs, path.choices) = (outputs, strategy.in_words(&raised));
    path.forget_gates();
    Some(BuiltDatapath { datapath: path, raised, dots })
}

impl DatapathBuilder<'_> {
    fn ask<A: Alternative>(&mut self, value: ValueId) -> A {
        self.raised.entry(A::QUESTION).or_default().insert(value);
        A::ALL[self.strategy.answer(A::QUESTION, Some(value))]
    }

    fn count_dots(&mut self, dots: usize) -> Option<()> {
        self.dots += dots;
        (self.dots <= self.most_dots).then_some(())
    }

    fn word(&self, value: ValueId) -> &BinaryWord {
        self.words[value].as_ref().expect("whatever is read as a word has one")
    }

    fn heap_of_value(&mut self, value: ValueId, label: &Label) -> Option<WeightedBits> {
        self.heap_of(&self.combinations[value].clone(), label)
    }

    /// From now on sums read this number, and not the value's terms.
    fn settle(&mut self, id: ValueId, number: HeapNumber) {
        (self.combinations[id], self.numbers[id]) = (Combination::of(id), Some(Rc::new(number)));
    }

    fn settle_word(&mut self, id: ValueId, word: BinaryWord) {
        self.settle(id, HeapNumber::of(word.clone()));
        self.words[id] = Some(word);
    }

    fn claim_word(&mut self, id: ValueId, word: BinaryWord, is_shared: bool) {
        self.path.claims.push(LedgerEntry::Word { value: id, bits: word.bits.clone(), is_shared });
        if is_shared { self.settle_word(id, word) } else { self.words[id] = Some(word) }
    }

    /// It reads values just as `ledger::audit` does.
    fn value(&mut self, id: ValueId, need: Need) -> Option<()> {
        let (value, label) = (&self.formula.values[id], self.labels.of_value(id));
        self.combinations.push(Combination::of(id));
        self.numbers.push(None);
        self.words.push(None);
        match value.operator {
            Operator::Constant(ref number) => {
                self.words[id] = Some(BinaryWord::constant(number, value.range.word()));
                self.combinations[id] =
                    Combination { terms: BTreeMap::new(), constant: number.clone() };
            }
            Operator::Input(input) => self.settle_word(id, self.inputs[input].clone()),
            Operator::Bits(extract) => {
                self.settle_word(id, self.inputs[extract.input].extracted(&extract))
            }
            Operator::Floor(operand, places) => {
                self.settle_word(id, self.word(operand).floored(places))
            }
            Operator::IsNegative(operand) => {
                self.settle_word(id, BinaryWord::unsigned(vec![self.word(operand).sign()]))
            }
            Operator::IsNonZero(operand) => {
                let (heap, bits) = (
                    self.heap_of_value(operand, &label)?,
                    self.formula.values[operand].range.magnitude_bits(),
                );
                let is_zero = self.is_zero(heap, bits, &label);
                self.settle_word(id, BinaryWord::unsigned(vec![!is_zero]));
            }
            Operator::Wrap(operand, word) => {
                let heap = self.heap_of_value(operand, &label)?;
                let word = self.resolved(heap, word, &label);
                self.claim_word(id, word, true);
            }
            Operator::Popcount(extract) => self.settle(
                id,
                HeapNumber::of_columns(
                    &[self.inputs[extract.input].extracted(&extract).bits],
                    BigInt::ZERO,
                ),
            ),
            Operator::Sum(ref terms, ref constant) => {
                let mut sum = Combination { terms: BTreeMap::new(), constant: constant.clone() };
                terms.iter().for_each(|(term, factor)| sum.add(&self.combinations[*term], factor));
                self.combinations[id] = sum;
            }
            Operator::Product(..) => {}
            Operator::Select { condition, yes, no } => {
                self.select(id, self.word(condition).bit(0), [yes, no])?
            }
        }
        if self.words[id].is_none() && need.rows {
            let heap = self.heap_of_value(id, &label)?;
            let number = self.exact(heap, false, &label);
            self.path.claims.push(LedgerEntry::Rows {
                value: id,
                constant: number.constant.clone(),
                dots: number.dots().map(|dot| (dot.1, dot.0)).collect(),
            });
            self.settle(id, number);
        }
        if self.words[id].is_none() && need.word {
            let heap = self.heap_of_value(id, &label)?;
            let word = self.resolved(heap, value.range.word(), &label);
            self.claim_word(id, word, need.shares_word);
        }
        Some(())
    }
}
