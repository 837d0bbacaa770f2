//! How a value becomes digits: a chain of steps, each of which takes some digits and gives others of the
//! same value.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use num_bigint::BigInt;
use num_traits::{One, ToPrimitive};
use serde::{Deserialize, Serialize};

use super::{BinaryWord, DataBit, input_words};
use crate::formula::{Formula, ValueId};
use crate::numeration::{Alphabet, Base, Code, Digit};

/// What a chain's positions count in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ChainBase {
    Integer(Digit),
    /// The formula's base, where that is no integer.
    Beta,
}

impl ChainBase {
    pub fn of(base: &Base) -> Self {
        base.integer().map_or(Self::Beta, Self::Integer)
    }

    pub fn base(self, formula: &Formula) -> Base {
        match self {
            Self::Integer(radix) if formula.base.integer() != Some(radix) => {
                Base::of_integer(radix)
            }
            _ => formula.base.clone(),
        }
    }
}

/// A digit, times an integer and a power of the base.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct PlacedDigit {
    pub position: i32,
    pub weight: BigInt,
    pub code: Arc<Code>,
    pub bits: Vec<DataBit>,
}

static ONE_BIT: LazyLock<Arc<Code>> = LazyLock::new(|| Code::binary(Alphabet::new(0, 1)).into());
static ONE: LazyLock<Arc<Code>> = LazyLock::new(|| Code::binary(Alphabet::new(1, 1)).into());

impl PlacedDigit {
    pub fn new(position: i32, code: &Arc<Code>, bits: Vec<DataBit>) -> Self {
        Self { position, weight: BigInt::one(), code: code.clone(), bits }
    }

    /// The constant 1 is a digit that has no other value.
    pub fn of_bit(position: i32, weight: BigInt, bit: DataBit) -> Self {
        Self {
            position,
            weight,
            code: Arc::clone(if bit == DataBit::ONE { &ONE } else { &ONE_BIT }),
            bits: vec![bit],
        }
    }

    /// Its bits with their weights, and the constant 1 with its; `None` unless its code has weights.
    pub fn dots(&self) -> Option<Vec<(DataBit, BigInt)>> {
        let (weights, offset) = self.code.weights()?;
        let dots = self.bits.iter().copied().zip(weights).chain([(DataBit::ONE, offset)]);
        Some(
            dots.filter(|dot| dot.0 != DataBit::ZERO && dot.1 != 0)
                .map(|(bit, own)| (bit, &self.weight * own))
                .collect(),
        )
    }

    /// With its weight; `None` if that is huge.
    pub fn range(&self) -> Option<Alphabet> {
        let digits = self.code.alphabet();
        let end =
            |end: Digit| (&self.weight * end).to_i128().filter(|end| end.unsigned_abs() < 1 << 104);
        Some(Alphabet::new(end(digits.low())?, end(digits.high())?))
    }

    /// Whether it stands as it is in a port of this code.
    pub fn is_in(&self, code: &Code) -> bool {
        self.weight.is_one()
            && self.code.spelling() == code.spelling()
            && code.alphabet().holds(self.code.alphabet())
    }
}

/// The bits of one code, as constants.
pub fn constant_bits(code: u128, bits: usize) -> Vec<DataBit> {
    (0..bits).map(|bit| DataBit::ZERO.invert_if(code >> bit & 1 == 1)).collect()
}

pub fn by_position(digits: &[PlacedDigit]) -> BTreeMap<i32, Vec<&PlacedDigit>> {
    let mut all = BTreeMap::<_, Vec<_>>::new();
    digits.iter().for_each(|digit| all.entry(digit.position).or_default().push(digit));
    all
}

/// What the digits of one position can add up to.
pub fn total_range(digits: &[&PlacedDigit]) -> Option<Alphabet> {
    digits.iter().try_fold(Alphabet::new(0, 0), |sum, digit| Some(sum + digit.range()?))
}

/// The lowest position, and the range at each from there up to the highest.
pub fn position_ranges(digits: &[PlacedDigit]) -> Option<(i32, Vec<Alphabet>)> {
    let all = by_position(digits);
    let [lowest, highest] =
        [all.first_key_value(), all.last_key_value()].map(|end| end.map_or(0, |end| *end.0));
    let range = |position| total_range(all.get(&position).map_or(&[], Vec::as_slice));
    Some((lowest, (lowest..=highest).map(range).collect::<Option<_>>()?))
}

/// Each input's digits; a word has none.
pub fn input_digits(formula: &Formula) -> Vec<Vec<PlacedDigit>> {
    let digits = |(port, word): (&crate::formula::FormulaPort, BinaryWord)| {
        let Some(numeral) = port.kind.numeral() else { return Vec::new() };
        let code = Arc::new(numeral.code.clone());
        (0..)
            .zip(word.bits.chunks(code.bits()))
            .map(|(position, bits)| PlacedDigit::new(position, &code, bits.to_vec()))
            .collect()
    };
    formula.inputs.iter().zip(input_words(formula)).map(digits).collect()
}

/// What a chain is for. That tells which value it begins with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum ChainPurpose {
    /// An input, in a code that has weights.
    Input(usize),
    /// A value is taken in binary, and not from its operands. It needs no step.
    Binary(ValueId),
    /// A value, as the product or the choice with this id reads it.
    Operand(ValueId, ValueId),
    /// A choice, whose digits are chosen between its arms'.
    Choice(ValueId),
    /// The digits of a `Modulo`.
    Residue(ValueId),
    /// Whether a value is negative, and whether it is 0.
    Sign(ValueId),
    Output(usize),
    /// An output, from the value's binary heap.
    OutputOfHeap(usize),
}

/// Why a step keeps the value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Lemma {
    /// It gives what it takes.
    Same,
    /// Counters and an adder give each position's total.
    Totals,
    /// The same. The totals from this position up are as small as the value's range makes them.
    Top(i32),
    /// It leaves out the positions from this one up, so the chain holds only modulo that power.
    Drop(i32),
    /// Gates give each position's total.
    Respell,
    /// Gates give the same value.
    Recode,
    /// The same, modulo this power.
    RecodeBelow(i32),
    /// Gates give the greedy numeral of a value that is not negative.
    Greedy,
    /// It stands aside from the chain, and shows only that gates give legal digits.
    Legal,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ChainStep {
    pub lemma: Lemma,
    pub takes: Vec<PlacedDigit>,
    pub gives: Vec<PlacedDigit>,
}

/// The flags of a chain for a sign.
#[derive(Clone, Debug, PartialEq)]
pub struct SignFlags {
    pub negative: DataBit,
    pub zero: DataBit,
    /// Signed words: the digits' sum by `sign_weights` in a real base, and else their coordinates. Without
    /// them, gates read the digits as the sign automaton does.
    pub words: Vec<Vec<DataBit>>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct DigitChain {
    pub purpose: ChainPurpose,
    pub base: ChainBase,
    pub steps: Vec<ChainStep>,
    pub flags: Option<SignFlags>,
}

impl DigitChain {
    pub fn bits(&self) -> impl Iterator<Item = DataBit> {
        let digits = self.steps.iter().flat_map(|step| step.takes.iter().chain(&step.gives));
        let flags = self
            .flags
            .iter()
            .flat_map(|flags| flags.words.iter().flatten().chain([&flags.negative, &flags.zero]));
        digits.flat_map(|digit| &digit.bits).chain(flags).copied()
    }
}

/// The integers that weigh some positions in each word of [`SignFlags`], each with a constant; and how many of
/// a word's low bits may be set though the value is 0.
pub fn sign_sums(
    base: &Base,
    lowest: i32,
    ranges: &[Alphabet],
) -> (Vec<(Vec<BigInt>, BigInt)>, usize) {
    if base.is_real() {
        let largest = ranges.iter().map(|range| range.high().max(-range.low())).max().unwrap_or(0);
        let sign = base.sign_weights(lowest, ranges.len(), &largest.into());
        return (vec![(sign.weights, sign.offset)], sign.zero_bits);
    }
    let powers = base.power_coordinates(ranges.len());
    let part =
        |part: usize| (powers.iter().map(|power| power[part].clone()).collect(), BigInt::ZERO);
    ((0..base.degree()).map(part).collect(), 0)
}

/// The least and the greatest that such a word can be.
pub fn sum_range(
    (weights, constant): &(Vec<BigInt>, BigInt),
    ranges: &[Alphabet],
) -> crate::formula::ValueRange {
    let term = |(weight, range): (&BigInt, &Alphabet)| {
        crate::formula::ValueRange::between(range.low(), range.high()).scaled(weight)
    };
    weights
        .iter()
        .zip(ranges)
        .map(term)
        .fold(crate::formula::ValueRange::only(constant.clone()), |sum, term| sum.plus(&term))
}
