//! Builds a formula's values in order, by one strategy.

mod chains;
mod compress;
mod constants;
mod digits;
mod heap;
mod labels;
mod needs;
mod products;
mod select;

use std::collections::BTreeMap;
use std::rc::Rc;

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

pub use digits::WiredDigits;

use super::DatapathOrder;
use super::circuit::Datapath;
use super::strategy::{Alternative, Raised, Strategy};
use super::tune::Timer;
use crate::error::{Error, Result};
use crate::formula::{Formula, Operator, PortType, ValueId};
use crate::ledger::{
    BinaryWord, ChainBase, DataBit, LedgerEntry, PlacedDigit, input_digits, input_words,
};
use digits::DigitWork;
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
    /// Whether a redundant numeral took a carry all the same.
    pub propagates: bool,
    /// Where the last numeral that it gives has digits.
    pub positions: std::ops::Range<i32>,
}

impl BuiltDatapath {
    /// What another strategy for the same formula may put on heaps.
    pub fn most_rival_dots(&self) -> usize {
        3 * self.dots + 4096
    }
}

struct DatapathBuilder<'a> {
    formula: &'a Formula,
    order: DatapathOrder<'a>,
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
    /// For a signal that a chain gives, the chains on the way to it.
    adder_levels: FxHashMap<usize, usize>,
    /// What there is of values as digits.
    homes: Vec<Option<ChainBase>>,
    input_digits: Vec<Vec<PlacedDigit>>,
    spreads: FxHashMap<(ValueId, ChainBase), Rc<[PlacedDigit]>>,
    factors: FxHashMap<(ValueId, ChainBase), DigitWork>,
    residues: FxHashMap<ValueId, Vec<PlacedDigit>>,
    signs: FxHashMap<ValueId, [DataBit; 2]>,
    /// Whether an output's digits have just one sign. Then no weight is spelt with both.
    keeps_signs: bool,
    propagates: bool,
    refusal: Option<Error>,
}

/// Fails too if the strategy would put more than `most_dots` on heaps.
pub fn build(order: DatapathOrder, strategy: &Strategy, most_dots: usize) -> Result<BuiltDatapath> {
    let (formula, inputs) = (order.formula, input_words(order.formula));
    let mut path = Datapath::new(inputs.iter().map(|word| word.bits.len()).sum());
    (path.fabric, path.has_carry_chains) =
        (order.fabric, order.has_carry_chains || order.fabric.is_some());
    let (timer, raised, dots, combinations, numbers, words, triples) = Default::default();
    let (spreads, factors, residues, signs, propagates, refusal) = Default::default();
    let (labels, multiples) = (Labels::of(formula), constants::Multiples::of(formula));
    let keeps_signs =
        formula.outputs.iter().filter_map(|output| output.kind.numeral()).any(|numeral| {
            let digits = numeral.code.alphabet();
            let is_redundant = numeral.base.integer().is_none_or(|radix| digits.size() > radix);
            numeral.base.has_positive_conjugate()
                && is_redundant
                && (digits.low() == 0 || digits.high() == 0)
        });
    let mut builder = DatapathBuilder {
        formula,
        order,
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
        adder_levels: FxHashMap::default(),
        homes: needs::homes(formula),
        input_digits: input_digits(formula),
        spreads,
        factors,
        residues,
        signs,
        keeps_signs,
        propagates,
        refusal,
    };
    let Some((outputs, positions)) = builder.outputs() else {
        return Err(match builder.refusal {
            _ if builder.dots > most_dots => {
                Error::too_large(format!("the design has more than {most_dots} bits to add"))
                    .with_help("use fewer digits, or split it into several designs")
            }
            Some(refusal) => refusal,
            None => Error::too_large(
                "the digits on the way to a result are too wide, or their automaton too large",
            )
            .with_help("use smaller digits, or smaller constants"),
        });
    };
    let DatapathBuilder { mut path, raised, dots, propagates, .. } = builder;
    (path.outputs, path.choices) = (outputs, strategy.in_words(&raised));
    path.forget_gates();
    Ok(BuiltDatapath { datapath: path, raised, dots, propagates, positions })
}

impl DatapathBuilder<'_> {
    fn outputs(&mut self) -> Option<(Vec<Vec<DataBit>>, std::ops::Range<i32>)> {
        for (id, need) in self.needs().into_iter().enumerate() {
            let steps = self.path.steps.len();
            self.value(id, &need)?;
            if self.path.steps.len() == steps {
                self.labels.mark_gateless(id);
            }
            need.bases.iter().try_for_each(|&base| self.spread(id, base))?;
        }
        let (mut outputs, mut positions) = (Vec::new(), 0..0);
        for (index, output) in self.formula.outputs.iter().enumerate() {
            let bits;
            (bits, positions) = match &output.kind {
                PortType::Word(word) => (self.word(output.value).resized(word.bits), positions),
                PortType::Numeral(numeral) => self.numeral_output(index, numeral)?,
            };
            outputs.push(bits);
        }
        Some((outputs, positions))
    }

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
    fn value(&mut self, id: ValueId, need: &Need) -> Option<()> {
        let value = &self.formula.values[id];
        self.combinations.push(Combination::of(id));
        self.numbers.push(None);
        self.words.push(None);
        if let Operator::Modulo { value, radix, digits } = value.operator
            && (need.is_binary() || !need.bases.is_empty())
        {
            self.residue(id, value, radix, digits)?;
        }
        if !need.is_binary() {
            return Some(());
        }
        let label = self.labels.of_value(id);
        match value.operator {
            Operator::Numeral(_) | Operator::Power(_) => {
                unreachable!("only an integer is needed in binary")
            }
            Operator::Total(_) => unreachable!("a datapath is built from a formula's core"),
            Operator::Digits(_) | Operator::Modulo { .. } => {
                let mut heap = WeightedBits::default();
                for digit in self.weighted_digits(id)? {
                    heap.add_digit(&digit, &1.into())?;
                }
                let heap = heap.placed(self.keeps_signs);
                let constant = heap.constant.clone();
                self.settle(id, HeapNumber::of_columns(&heap.into_bits(), constant));
            }
            Operator::Fit(operand, _) => self.combinations[id] = self.combinations[operand].clone(),
            Operator::Floor(operand, places) if self.floors_rows(id) && !need.word => {
                let heap = self.heap_of_value(operand, &label)?;
                let (columns, constant) = self.shifted_rows(heap, places, &label);
                let dots = (0..)
                    .zip(&columns)
                    .flat_map(|(place, bits)| bits.iter().map(move |&bit| (place, bit)));
                self.path.claims.push(LedgerEntry::Rows {
                    value: id,
                    constant: constant.clone(),
                    dots: dots.collect(),
                });
                self.settle(
                    id,
                    HeapNumber::of_columns(
                        columns.get(places..).unwrap_or_default(),
                        constant >> places,
                    ),
                );
                return Some(());
            }
            Operator::IsNegative(operand) | Operator::IsNonZero(operand)
                if self.sign_base(operand).is_some() =>
            {
                let [negative, zero] = self.sign_flags(operand, self.sign_base(operand)?)?;
                let flag = if matches!(value.operator, Operator::IsNegative(_)) {
                    negative
                } else {
                    !zero
                };
                self.settle_word(id, BinaryWord::unsigned(vec![flag]));
            }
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
