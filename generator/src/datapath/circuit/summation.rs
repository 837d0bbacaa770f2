//! A compressor tree, and what takes its two rows.

use std::ops::Range;

use super::PrefixNetwork;
use crate::formula::ValueId;
use crate::ledger::DataBit;

/// A full adder's first two pins are slow, and its third is quick. The kinds differ in its carry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CounterKind {
    /// `a ^ b ? c : a`, the smallest.
    Mux,
    /// `a & b | (a ^ b) & c`.
    AndOr,
    /// `a & b | (a | b) & c`, the quickest.
    Majority,
    /// Its first pin is a pair's `half`, and it has no second.
    Paired,
    Half,
    /// A full adder of two bits and the constant 1.
    HalfPlusOne,
}

impl CounterKind {
    pub const ALL: [Self; 6] =
        [Self::Mux, Self::AndOr, Self::Majority, Self::Paired, Self::Half, Self::HalfPlusOne];
    /// Any of these can stand for another.
    pub const PLAIN_FULL: [Self; 3] = [Self::Mux, Self::AndOr, Self::Majority];

    pub fn is_full(self) -> bool {
        !matches!(self, Self::Half | Self::HalfPlusOne)
    }
}

/// Two partial products of one weight, whose XOR and AND are cheaper to make than they are themselves.
#[derive(Clone, Copy, Debug)]
pub struct ProductPair {
    /// Both are inverted, or neither.
    pub members: [DataBit; 2],
    /// Of the members without that inversion.
    pub half: DataBit,
    pub both: DataBit,
}

#[derive(Clone, Copy, Debug)]
pub struct Counter {
    pub kind: CounterKind,
    /// A pin that it lacks is constant.
    pub pins: [DataBit; 3],
    pub pair: Option<ProductPair>,
    pub sum: DataBit,
    pub carry: DataBit,
}

impl Counter {
    /// The bits that it counts.
    pub fn addends(&self) -> Vec<DataBit> {
        match self.pair {
            Some(pair) => vec![pair.members[0], pair.members[1], self.pins[2]],
            None => self.pins.into_iter().filter(|&pin| pin != DataBit::ZERO).collect(),
        }
    }
}

#[derive(Clone, Default)]
pub struct HeapColumn {
    /// Each comes after those whose sums it reads.
    pub counters: Vec<Counter>,
    /// What they leave: two bits at most, or three where an adder begins. A constant comes last.
    pub rest: Vec<DataBit>,
}

#[derive(Clone)]
pub struct CarryAdder {
    /// Over all columns but the last.
    pub network: PrefixNetwork,
    pub sums: Vec<DataBit>,
}

#[derive(Clone)]
pub enum SummationEnd {
    /// The two rows stay as they are.
    Rows,
    Adder(CarryAdder),
    /// The flag tells whether they add up to −1, which takes no carry. See `LedgerEntry::Match`.
    Match {
        value: ValueId,
        flag: DataBit,
    },
}

#[derive(Clone)]
pub struct Summation {
    pub heap: usize,
    /// The place of its first column.
    pub first_place: usize,
    pub columns: Vec<HeapColumn>,
    pub end: SummationEnd,
    /// The signals that its counters give.
    pub inner: Range<usize>,
}

impl Summation {
    /// Every bit that a counter or the end reads, but the constants.
    pub fn reads(&self) -> impl Iterator<Item = DataBit> {
        let pins = self
            .columns
            .iter()
            .flat_map(|column| column.counters.iter().flat_map(|counter| &counter.pins));
        let rests = self
            .columns
            .iter()
            .filter(|_| !matches!(self.end, SummationEnd::Rows))
            .flat_map(|column| &column.rest);
        pins.chain(rests).copied().filter(|bit| !bit.is_constant())
    }

    /// Those of them that come from outside.
    pub fn inputs(&self) -> impl Iterator<Item = DataBit> {
        self.reads().filter(|bit| !self.inner.contains(&bit.signal()))
    }

    pub fn outputs(&self) -> Vec<DataBit> {
        match &self.end {
            SummationEnd::Rows => self
                .columns
                .iter()
                .flat_map(|column| &column.rest)
                .copied()
                .filter(|bit| self.inner.contains(&bit.signal()))
                .collect(),
            SummationEnd::Adder(adder) => adder.sums.clone(),
            SummationEnd::Match { flag, .. } => {
                Some(*flag).filter(|flag| !flag.is_constant()).into_iter().collect()
            }
        }
    }
}
