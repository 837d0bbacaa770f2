//! Makes values from values. Each is made once, and whatever its range decides is a constant.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use rustc_hash::FxHashMap;

use super::ports::modulus_bound;
use super::{
    BCD_RADIX, DigitSum, Extract, NumeralType, Operator, PortType, Subformula, Total, ValueId,
    ValueRange, Vouched, WordType,
};
use crate::numeration::{Base, Digit};

#[derive(Default)]
pub struct Algebra {
    pub values: Vec<Subformula>,
    known: FxHashMap<Operator, ValueId>,
    /// An integer above the base's modulus, and whether the base is positive.
    base_bound: (Digit, bool),
}

impl Algebra {
    pub fn in_base(base: &Base) -> Self {
        Self { base_bound: (modulus_bound(base), base.is_positive()), ..Self::default() }
    }

    /// The value of a whole port.
    pub fn input(&mut self, input: usize, kind: &PortType) -> ValueId {
        match kind {
            PortType::Word(word) => self.add(Operator::Input(input), word.range()),
            PortType::Numeral(numeral) => {
                self.numeral(numeral, Extract { input, low: 0, bits: numeral.digits })
            }
        }
    }

    pub fn numeral(&mut self, numeral: &NumeralType, extract: Extract) -> ValueId {
        let Extract { input, low, bits: count } = extract;
        match numeral.base.integer().is_some() || count == 1 {
            true => self.digits(DigitSum {
                input,
                low,
                weights: numeral.weights(count),
                alphabet: numeral.code.alphabet(),
            }),
            false => self.add(Operator::Numeral(extract), numeral.range_of(count)),
        }
    }

    pub fn digits(&mut self, sum: DigitSum) -> ValueId {
        let digit = ValueRange::between(sum.alphabet.low(), sum.alphabet.high());
        let range = sum
            .weights
            .iter()
            .fold(ValueRange::between(0, 0), |all, weight| all.plus(&digit.scaled(weight)));
        self.add(Operator::Digits(sum), range)
    }

    /// Of a base that is no integer; the power is 1 or −1.
    pub fn power(&mut self, power: i32) -> ValueId {
        let (most, is_positive) = self.base_bound;
        self.add(
            Operator::Power(power),
            ValueRange::between(if is_positive { 0 } else { -most }, most),
        )
    }

    pub fn modulo(&mut self, value: ValueId, radix: Digit, digits: usize) -> ValueId {
        let modulus = BigInt::from(radix).pow(digits as u32);
        match (self.as_constant(value), ValueRange::between(0, &modulus - 1)) {
            (Some(number), _) => self.constant(number.mod_floor(&modulus)),
            (None, range) if self.range(value).lies_in(&range) => value,
            (None, range) => self.add(Operator::Modulo { value, radix, digits }, range),
        }
    }

    pub fn fit(&mut self, value: ValueId, room: ValueRange) -> ValueId {
        let own = self.range(value);
        if own.lies_in(&room) {
            return value;
        }
        let both = ValueRange::between(own.greater(&room).least, own.lesser(&room).most);
        let range = if both.least < both.most { both } else { room.clone() };
        self.add(Operator::Fit(value, Vouched::Between(room)), range)
    }

    pub fn range(&self, value: ValueId) -> &ValueRange {
        &self.values[value].range
    }

    pub fn as_constant(&self, value: ValueId) -> Option<&BigInt> {
        Some(&self.range(value).least).filter(|least| **least == self.range(value).most)
    }

    pub fn add(&mut self, operator: Operator, range: ValueRange) -> ValueId {
        let operator = if range.least == range.most {
            Operator::Constant(range.least.clone())
        } else {
            operator
        };
        *self.known.entry(operator.clone()).or_insert_with(|| {
            let is_integer = match operator {
                Operator::Numeral(_) | Operator::Power(_) => false,
                _ => {
                    !operator.is_arithmetic()
                        || operator
                            .operands()
                            .into_iter()
                            .all(|operand| self.values[operand].is_integer)
                }
            };
            self.values.push(Subformula { operator, range, is_integer, name: None });
            self.values.len() - 1
        })
    }

    pub fn constant(&mut self, number: impl Into<BigInt>) -> ValueId {
        let number = number.into();
        self.add(Operator::Constant(number.clone()), ValueRange::only(number))
    }

    /// A value as a multiple of another.
    fn as_multiple(&self, value: ValueId) -> (ValueId, BigInt) {
        match &self.values[value].operator {
            Operator::Sum(terms, constant) if terms.len() == 1 && constant.is_zero() => {
                terms[0].clone()
            }
            _ => (value, BigInt::one()),
        }
    }

    pub fn sum(
        &mut self,
        terms: impl IntoIterator<Item = (ValueId, BigInt)>,
        constant: impl Into<BigInt>,
    ) -> ValueId {
        let (mut merged, mut constant) = (BTreeMap::<_, BigInt>::new(), constant.into());
        for (value, factor) in terms {
            if let Some(number) = self.as_constant(value) {
                constant += number * factor;
            } else {
                let (value, own) = self.as_multiple(value);
                *merged.entry(value).or_default() += own * factor;
            }
        }
        let terms: Vec<_> = merged.into_iter().filter(|term| !term.1.is_zero()).collect();
        if let [(only, factor)] = &terms[..]
            && factor.is_one()
            && constant.is_zero()
        {
            return *only;
        }
        let range =
            terms.iter().fold(ValueRange::only(constant.clone()), |sum, (value, factor)| {
                sum.plus(&self.range(*value).scaled(factor))
            });
        self.add(Operator::Sum(terms, constant), range)
    }

    pub fn scaled(&mut self, value: ValueId, factor: impl Into<BigInt>) -> ValueId {
        self.sum([(value, factor.into())], 0)
    }

    pub fn difference(&mut self, one: ValueId, other: ValueId) -> ValueId {
        self.sum([(one, 1.into()), (other, (-1).into())], 0)
    }

    /// Signs and powers of two cost nothing on a heap, so they move out of the factors.
    pub fn product(&mut self, one: ValueId, other: ValueId) -> ValueId {
        for (value, factor) in [(one, other), (other, one)] {
            if let Some(factor) = self.as_constant(factor).cloned() {
                return self.scaled(value, factor);
            }
        }
        let mut outside = BigInt::one();
        let [one, other] = [one, other].map(|value| {
            let (value, factor) = self.as_multiple(value);
            let free = factor.signum() << factor.trailing_zeros().unwrap_or(0);
            outside *= &free;
            self.scaled(value, factor / free)
        });
        let range = match self.range(one) {
            range if one == other => range.absolute().times(&range.absolute()),
            range => range.times(self.range(other)),
        };
        let product = self.add(Operator::Product(one.min(other), one.max(other)), range);
        self.scaled(product, outside)
    }

    pub fn floor(&mut self, value: ValueId, places: usize) -> ValueId {
        if places == 0 {
            return value;
        }
        self.add(Operator::Floor(value, places), self.range(value).floored(places))
    }

    pub fn is_less(&mut self, one: ValueId, other: ValueId) -> ValueId {
        let difference = self.difference(one, other);
        let ValueRange { least, most } = self.range(difference);
        let range =
            ValueRange::between(u8::from(most.is_negative()), u8::from(least.is_negative()));
        self.add(Operator::IsNegative(difference), range)
    }

    pub fn is_non_zero(&mut self, value: ValueId) -> ValueId {
        let Subformula { range, is_integer, .. } = &self.values[value];
        if *is_integer && range.lies_in(&ValueRange::between(0, 1)) {
            return value;
        }
        let is_always = *is_integer && !ValueRange::between(0, 0).lies_in(range);
        self.add(Operator::IsNonZero(value), ValueRange::between(u8::from(is_always), 1))
    }

    /// Of a value that is 0 or 1.
    pub fn opposite(&mut self, condition: ValueId) -> ValueId {
        self.sum([(condition, (-1).into())], 1)
    }

    pub fn select(&mut self, condition: ValueId, yes: ValueId, no: ValueId) -> ValueId {
        let range = self.range(yes).union(self.range(no));
        self.select_within(condition, yes, no, &range)
    }

    /// The caller knows that the result lies in `range`.
    fn select_within(
        &mut self,
        condition: ValueId,
        yes: ValueId,
        no: ValueId,
        range: &ValueRange,
    ) -> ValueId {
        let condition = self.is_non_zero(condition);
        match self.as_constant(condition) {
            Some(number) if number.is_zero() => no,
            None if yes != no => self.add(Operator::Select { condition, yes, no }, range.clone()),
            _ => yes,
        }
    }

    pub fn least(&mut self, one: ValueId, other: ValueId) -> ValueId {
        let (is_less, range) =
            (self.is_less(one, other), self.range(one).lesser(self.range(other)));
        self.select_within(is_less, one, other, &range)
    }

    pub fn greatest(&mut self, one: ValueId, other: ValueId) -> ValueId {
        let (is_less, range) =
            (self.is_less(one, other), self.range(one).greater(self.range(other)));
        self.select_within(is_less, other, one, &range)
    }

    pub fn absolute(&mut self, value: ValueId) -> ValueId {
        let (zero, negated) = (self.constant(0), self.scaled(value, -1));
        let (is_negative, range) = (self.is_less(value, zero), self.range(value).absolute());
        self.select_within(is_negative, negated, value, &range)
    }

    pub fn wrap(&mut self, value: ValueId, word: WordType) -> ValueId {
        match self.as_constant(value) {
            Some(number) => self.constant(word.wrapped(number)),
            None if self.range(value).lies_in(&word.range()) => value,
            None => self.add(Operator::Wrap(value, word), word.range()),
        }
    }

    /// To a word or to BCD.
    pub fn wrap_to(&mut self, value: ValueId, kind: &PortType) -> ValueId {
        match kind {
            PortType::Word(word) => self.wrap(value, *word),
            PortType::Numeral(numeral) => self.modulo(value, BCD_RADIX, numeral.digits),
        }
    }

    /// Both comparisons read the value itself, so neither waits for the other.
    pub fn saturate(&mut self, value: ValueId, ends: &ValueRange) -> ValueId {
        let capped = self.range(value).lesser(&ValueRange::only(ends.most.clone()));
        let clamped = capped.greater(&ValueRange::only(ends.least.clone()));
        let (least, most) = (self.constant(ends.least.clone()), self.constant(ends.most.clone()));
        let (is_over, is_under) = (self.is_less(most, value), self.is_less(value, least));
        let inner = self.select_within(is_over, most, value, &capped);
        self.select_within(is_under, least, inner, &clamped)
    }

    /// Keeps the values that `roots` need, and gives the new id of each old one that stays.
    pub fn needed_by(
        self,
        roots: impl Iterator<Item = ValueId>,
        totals: &[Total],
    ) -> (Vec<Subformula>, Vec<Option<ValueId>>) {
        let mut is_needed = vec![false; self.values.len()];
        roots.for_each(|root| is_needed[root] = true);
        for (id, value) in self.values.iter().enumerate().rev() {
            if is_needed[id] {
                value.operator.operands().into_iter().for_each(|operand| is_needed[operand] = true);
                if let Operator::Total(index) = value.operator {
                    is_needed[totals[index].addend] = true;
                }
            }
        }
        let (mut kept, mut moved) = (Vec::new(), Vec::<Option<ValueId>>::new());
        for (mut value, is_needed) in self.values.into_iter().zip(is_needed) {
            moved.push(is_needed.then_some(kept.len()));
            if is_needed {
                for operand in value.operator.operands_mut() {
                    *operand = moved[*operand].expect("a needed value's operands are needed");
                }
                kept.push(value);
            }
        }
        (kept, moved)
    }
}

impl Operator {
    pub(super) fn operands_mut(&mut self) -> Vec<&mut ValueId> {
        match self {
            Self::Constant(_)
            | Self::Input(_)
            | Self::Bits(_)
            | Self::Popcount(_)
            | Self::Digits(_)
            | Self::Numeral(_)
            | Self::Power(_)
            | Self::Total(_) => Vec::new(),
            Self::Sum(terms, _) => terms.iter_mut().map(|term| &mut term.0).collect(),
            Self::Product(one, other) => vec![one, other],
            Self::Floor(value, _)
            | Self::IsNegative(value)
            | Self::IsNonZero(value)
            | Self::Wrap(value, _)
            | Self::Modulo { value, .. }
            | Self::Fit(value, _) => vec![value],
            Self::Select { condition, yes, no } => vec![condition, yes, no],
        }
    }
}
