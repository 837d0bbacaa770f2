//! A formula as a good engineer would pipeline it: trees of two-input adders on the carry chain, with
//! registers between their levels, and totals in skewed segments.

use std::collections::BTreeMap;
use std::iter::successors;

use carryfree_generator::internal::{Extract, Formula, Interface, Operator, ValueId, ValueRange};
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::plain::literal;
use super::schedule::{LEVEL, StageWriter, StagedWord, unsigned};
use super::shell;
use crate::block::Block;

pub const PIPELINED: &str = "pipelined Verilog";
pub const SKEWED: &str = "skewed total";
const TOP: &str = "carryfree__pipelined";
/// Shorter segments than 8 bits gain next to nothing.
const SHORTEST_PERIOD: u32 = LEVEL + 8;
const LONGEST_PERIOD: u32 = 1 << 16;

/// How two words are multiplied.
#[derive(Clone, Copy, PartialEq)]
enum Multiplying {
    /// By `*`, which becomes a DSP block.
    InBlock,
    /// By `*`, within one stage.
    InLogic,
    /// By a tree of adders over the partial products.
    ByRows,
}

struct ShiftedTerm {
    word: StagedWord,
    places: usize,
    is_negative: bool,
}

struct RivalPipeliner<'a> {
    formula: &'a Formula,
    writer: StageWriter<'a>,
    multiplying: Multiplying,
    values: Vec<StagedWord>,
}

/// The places of a positive number's canonical signed digits, and whether each is negative.
fn signed_digits(number: &BigInt) -> Vec<(usize, bool)> {
    let triple: BigInt = number * 3;
    let places = (1..triple.bits()).filter(|&place| triple.bit(place) != number.bit(place));
    places.map(|place| (place as usize - 1, number.bit(place))).collect()
}

impl RivalPipeliner<'_> {
    fn constant(&mut self, number: &BigInt) -> StagedWord {
        self.writer.step(&[], 0, ValueRange::only(number.clone()), |_| literal(number, true))
    }

    fn raised(&mut self, word: &StagedWord, places: usize) -> StagedWord {
        let range = word.range.scaled(&(BigInt::one() << places));
        self.writer.step(&[word], 0, range, |own| format!("{} <<< {places}", own[0].signed()))
    }

    fn pair(&mut self, one: ShiftedTerm, other: ShiftedTerm) -> ShiftedTerm {
        let (low, high) = if one.places <= other.places { (one, other) } else { (other, one) };
        let (gap, subtracts) = (high.places - low.places, low.is_negative != high.is_negative);
        let word = if subtracts && low.is_negative {
            let high = self.raised(&high.word, gap);
            self.writer.add(&high, &low.word, true)
        } else if gap == 0 {
            self.writer.add(&low.word, &high.word, subtracts)
        } else {
            // The bits below the higher term pass the adder by.
            let upper = self.writer.shifted(&low.word, gap, low.word.range.floored(gap));
            let lower = self.writer.shifted(&low.word, 0, unsigned(gap));
            let sum = self.writer.add(&upper, &high.word, subtracts);
            let range = sum.range.scaled(&(BigInt::one() << gap)).plus(&lower.range);
            self.writer.step(&[&sum, &lower], 0, range, |own| {
                format!("{} <<< {gap} | {}", own[0].signed(), own[1].signed())
            })
        };
        ShiftedTerm { word, places: low.places, is_negative: low.is_negative && high.is_negative }
    }

    /// Pairs the earliest terms first, and of those the neighbours.
    fn tree(&mut self, terms: Vec<ShiftedTerm>) -> ShiftedTerm {
        let keyed =
            |(index, term): (usize, ShiftedTerm)| ((term.word.levels, term.places, index), term);
        let mut open: BTreeMap<_, _> = terms.into_iter().enumerate().map(keyed).collect();
        while let Some(((.., index), one)) = open.pop_first() {
            let Some((_, other)) = open.pop_first().filter(|_| self.writer.fits) else {
                return one;
            };
            open.extend([keyed((index, self.pair(one, other)))]);
        }
        ShiftedTerm { word: self.constant(&BigInt::ZERO), places: 0, is_negative: false }
    }

    fn added(&mut self, terms: Vec<ShiftedTerm>) -> StagedWord {
        let ShiftedTerm { mut word, places, is_negative } = self.tree(terms);
        if is_negative {
            let zero = self.constant(&BigInt::ZERO);
            word = self.writer.add(&zero, &word, true);
        }
        self.raised(&word, places)
    }

    /// Terms with like coefficients are added first, as in a symmetric filter.
    fn sum(&mut self, terms: &[(ValueId, BigInt)], constant: &BigInt) -> StagedWord {
        let mut alike: BTreeMap<BigInt, Vec<_>> = BTreeMap::new();
        for (id, factor) in terms {
            let (word, is_negative) = (self.values[*id].clone(), factor.is_negative());
            alike.entry(factor.abs()).or_default().push(ShiftedTerm {
                word,
                places: 0,
                is_negative,
            });
        }
        let mut all = alike.remove(&BigInt::one()).unwrap_or_default();
        if !constant.is_zero() {
            all.push(ShiftedTerm { word: self.constant(constant), places: 0, is_negative: false });
        }
        for (factor, terms) in alike {
            let shared = self.tree(terms);
            let copy = |(places, is_negative): (usize, bool)| ShiftedTerm {
                word: shared.word.clone(),
                places,
                is_negative: is_negative != shared.is_negative,
            };
            all.push(self.tree(signed_digits(&factor).into_iter().map(copy).collect()));
        }
        self.added(all)
    }

    fn product(&mut self, one: &StagedWord, other: &StagedWord) -> StagedWord {
        let (long, short) = if one.bits() >= other.bits() { (one, other) } else { (other, one) };
        let (range, rows) = (long.range.times(&short.range), short.bits());
        let cost = match self.multiplying {
            Multiplying::InBlock => 3 * LEVEL,
            Multiplying::InLogic => LEVEL * (1 + 2 * rows.ilog2()) + range.word().bits as u32,
            Multiplying::ByRows => {
                let row = |places: usize| {
                    let bit = self.writer.shifted(short, places, unsigned(1));
                    let range = long.range.times(&bit.range);
                    // The gates are so quick that no register is spent on them.
                    let word = self.writer.step(&[long, &bit], 1, range, |own| {
                        format!("{} ? {} : 1'sb0", own[1].name, own[0].signed())
                    });
                    let is_negative = short.range.word().signed && places + 1 == rows;
                    ShiftedTerm { word, places, is_negative }
                };
                let rows = (0..rows).map(row).collect();
                return self.added(rows);
            }
        };
        self.writer.step(&[long, short], cost, range, |own| {
            format!("{} * {}", own[0].signed(), own[1].signed())
        })
    }

    fn bits(&mut self, Extract { input, low, bits }: Extract) -> StagedWord {
        let port = &self.formula.inputs[input];
        self.writer.shifted(&StagedWord::input(&port.name, port.kind.range()), low, unsigned(bits))
    }

    /// `None` for what only numerals need.
    fn value(&mut self, id: ValueId) -> Option<StagedWord> {
        let (formula, range) = (self.formula, self.formula.values[id].range.clone());
        let operator = &formula.values[id].operator;
        let operands: Vec<_> =
            operator.operands().into_iter().map(|id| self.values[id].clone()).collect();
        let operands = Vec::from_iter(&operands);
        let word = match *operator {
            Operator::Constant(ref number) => self.constant(number),
            Operator::Input(input) => {
                let port = &formula.inputs[input];
                return Some(StagedWord::input(&port.name, port.kind.range()));
            }
            Operator::Bits(extract) => self.bits(extract),
            Operator::Popcount(extract) => {
                let bit = |low| {
                    let word = self.bits(Extract { low, bits: 1, ..extract });
                    ShiftedTerm { word, places: 0, is_negative: false }
                };
                let bits = (extract.low..).take(extract.bits).map(bit).collect();
                self.added(bits)
            }
            Operator::Sum(ref terms, ref constant) => self.sum(terms, constant),
            Operator::Product(..) => self.product(operands[0], operands[1]),
            Operator::Floor(_, places) => {
                return Some(self.writer.shifted(operands[0], places, range));
            }
            Operator::Wrap(..) => operands[0].clone(),
            Operator::IsNegative(_) => {
                self.writer.shifted(operands[0], operands[0].bits(), unsigned(1))
            }
            Operator::IsNonZero(_) => {
                let cost = LEVEL * (1 + operands[0].bits().ilog(4));
                self.writer.step(&operands, cost, unsigned(1), |own| format!("|{}", own[0].name))
            }
            Operator::Select { .. } => self.writer.step(&operands, LEVEL, range.clone(), |own| {
                format!("{} ? {} : {}", own[0].name, own[1].signed(), own[2].signed())
            }),
            Operator::Total(index) => {
                let total = &formula.totals[index];
                self.writer.total(&self.values[total.addend], total.kind.range())
            }
            _ => return None,
        };
        Some(if word.range == range { word } else { self.writer.shifted(&word, 0, range) })
    }

    /// `None` unless it keeps to its period and its latency.
    fn body(mut self) -> Option<String> {
        for id in 0..self.formula.values.len() {
            let word = self.value(id).filter(|_| self.writer.fits)?;
            self.values.push(word);
        }
        for output in &self.formula.outputs {
            self.writer.output(&output.name, &self.values[output.value]);
        }
        self.writer.fits.then_some(self.writer.text)
    }
}

/// With the shortest period that fits the interface's latency. `None` where that leaves nothing to cut.
pub fn pipelined(interface: &Interface, has_dsp: bool) -> Option<(&'static str, Block)> {
    let formula = interface.formula.as_ref().filter(|_| interface.latency > 1)?;
    let core = &interface.core();
    let ways: &[_] = if has_dsp {
        &[Multiplying::InBlock]
    } else {
        &[Multiplying::InLogic, Multiplying::ByRows]
    };
    let longer = |&period: &u32| (period < LONGEST_PERIOD).then_some(period + 1 + period / 32);
    let body = successors(Some(SHORTEST_PERIOD), longer).find_map(|period| {
        ways.iter().find_map(|&multiplying| {
            let writer = StageWriter::new(core, shell::stem(formula), period);
            RivalPipeliner { formula, writer, multiplying, values: Vec::new() }.body()
        })
    })?;
    let name = if formula.totals.is_empty() { PIPELINED } else { SKEWED };
    Some((name, shell::block(TOP, "pipelined.v", interface, &body)))
}
