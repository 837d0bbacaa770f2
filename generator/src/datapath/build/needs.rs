//! In which forms each value is needed. That is settled first, so that all its readers agree.

use super::DatapathBuilder;
use super::digits::is_decided_at_the_top;
use crate::datapath::strategy::{Alternative, Factor, Reuse, Selection, SignSource};
use crate::formula::{Formula, Operator, PortType, ValueId, signed_digit_count};
use crate::ledger::ChainBase;

#[derive(Clone, Default)]
pub struct Need {
    /// In binary, which takes a carry.
    pub word: bool,
    /// Whether sums read that word.
    pub shares_word: bool,
    /// In carry-save.
    pub rows: bool,
    /// How often its terms would go on a heap.
    reads: usize,
    /// As digits in these bases.
    pub bases: Vec<ChainBase>,
}

impl Need {
    pub fn is_binary(&self) -> bool {
        self.word || self.rows || self.reads > 0
    }

    fn in_base(&mut self, base: ChainBase) {
        self.bases.extend((!self.bases.contains(&base)).then_some(base));
    }
}

/// For each value, the base of the numerals that it is a sum or a product of, if it is one.
pub fn homes(formula: &Formula) -> Vec<Option<ChainBase>> {
    let mut homes: Vec<Option<ChainBase>> = Vec::new();
    for value in &formula.values {
        homes.push(match value.operator {
            _ if !value.is_integer => Some(ChainBase::Beta),
            Operator::Digits(ref sum) => {
                Some(ChainBase::of(&formula.numeral_input(sum.input).base))
            }
            Operator::Modulo { radix, .. } => Some(ChainBase::Integer(radix)),
            Operator::Floor(operand, _) => homes[operand].filter(|home| has_shifts(*home)),
            Operator::Select { yes, no, .. } => homes[yes].or(homes[no]),
            ref operator => operator
                .operands()
                .into_iter()
                .find_map(|operand| homes[operand])
                .filter(|_| operator.is_arithmetic()),
        });
    }
    homes
}

fn has_shifts(base: ChainBase) -> bool {
    matches!(base, ChainBase::Integer(radix) if radix.unsigned_abs().is_power_of_two())
}

impl DatapathBuilder<'_> {
    /// Whether a value has a word whatever the strategy.
    fn is_word(&self, id: usize) -> bool {
        let operator = &self.formula.values[id].operator;
        !(operator.is_arithmetic()
            || matches!(
                operator,
                Operator::Popcount(_) | Operator::Digits(_) | Operator::Modulo { .. }
            )
            || self.floors_rows(id))
    }

    /// Whether a value is a shifted sum of numerals, which needs no carry.
    pub(super) fn floors_rows(&self, id: ValueId) -> bool {
        matches!(self.formula.values[id].operator, Operator::Floor(..)) && self.homes[id].is_some()
    }

    /// Whether a value's digits in a base come from those of its operands, and not from its word.
    pub(super) fn is_positional(&self, id: ValueId, base: ChainBase) -> bool {
        self.formula.values[id].operator.is_arithmetic()
            && match (self.homes[id], base) {
                (Some(ChainBase::Integer(home)), ChainBase::Integer(radix)) => {
                    home.abs() == radix.abs()
                }
                (home, _) => home == Some(base),
            }
    }

    /// The base whose digits give a value's sign, unless binary does that better.
    pub(super) fn sign_base(&self, id: ValueId) -> Option<ChainBase> {
        let (value, home) = (&self.formula.values[id], self.homes[id]?);
        let is_plain = matches!(&value.operator, Operator::Digits(sum) if is_decided_at_the_top(&home.base(self.formula), sum.alphabet));
        let is_positional = is_plain || !has_shifts(home) || self.reads_sign_after_cells(id);
        (!value.is_integer || home != ChainBase::Beta && is_positional).then_some(home)
    }

    /// Whether a value is a sum of numerals in the request's base, which its cells could add.
    fn is_sum_for_cells(&self, id: ValueId) -> bool {
        self.order.cells.source.is_some()
            && self.homes[id] == Some(ChainBase::of(&self.formula.base))
            && matches!(self.formula.values[id].operator, Operator::Sum(..))
    }

    pub(super) fn reads_sign_after_cells(&self, id: ValueId) -> bool {
        self.is_sum_for_cells(id)
            && SignSource::ALL[self.strategy.answer(SignSource::QUESTION, Some(id))]
                == SignSource::Cells
    }

    pub(super) fn needs(&mut self) -> Vec<Need> {
        let values = &self.formula.values;
        let mut needs = vec![Need::default(); values.len()];
        for output in self.formula.outputs.iter().filter(|_| self.order.wired.is_none()) {
            match &output.kind {
                PortType::Word(_) => needs[output.value].word = true,
                PortType::Numeral(numeral) if self.takes_heap(output.value, numeral) => {
                    needs[output.value].reads += 1
                }
                PortType::Numeral(numeral) => {
                    needs[output.value].in_base(ChainBase::of(&numeral.base))
                }
            }
        }
        for id in (0..values.len()).rev() {
            for base in needs[id].bases.clone() {
                match values[id].operator {
                    Operator::Constant(_)
                    | Operator::Power(_)
                    | Operator::Digits(_)
                    | Operator::Numeral(_)
                    | Operator::Modulo { .. } => {}
                    _ if !self.is_positional(id, base) => needs[id].word = true,
                    Operator::Select { condition, yes, no } => {
                        needs[condition].word = true;
                        [yes, no].into_iter().for_each(|arm| needs[arm].in_base(base));
                    }
                    ref operator => operator
                        .operands()
                        .into_iter()
                        .for_each(|operand| needs[operand].in_base(base)),
                }
            }
            match values[id].operator {
                Operator::Modulo { value, radix, .. }
                    if needs[id].is_binary() || !needs[id].bases.is_empty() =>
                {
                    needs[value].in_base(ChainBase::Integer(radix))
                }
                _ if needs[id].is_binary() => self.binary_needs(id, &mut needs),
                _ => {}
            }
        }
        needs
    }

    fn binary_needs(&mut self, id: ValueId, needs: &mut [Need]) {
        let (need, operator) = (&mut needs[id], &self.formula.values[id].operator);
        let is_given =
            matches!(operator, Operator::Digits(_)) && self.homes[id].is_some_and(has_shifts);
        if need.reads > 0
            && need.reads + usize::from(need.word || need.rows) > 1
            && !self.is_word(id)
            && !is_given
        {
            match self.ask(id) {
                Reuse::Resolved => (need.word, need.shares_word) = (true, true),
                Reuse::Redundant => need.rows = true,
                Reuse::Merged => {}
            }
        }
        if let Operator::IsNegative(operand) | Operator::IsNonZero(operand) = *operator
            && self.is_sum_for_cells(operand)
        {
            self.ask::<SignSource>(operand);
        }
        match *operator {
            Operator::IsNegative(operand) | Operator::IsNonZero(operand)
                if self.sign_base(operand).is_some() =>
            {
                self.sign_base(operand).into_iter().for_each(|base| needs[operand].in_base(base));
            }
            Operator::Floor(operand, _) if self.floors_rows(id) && !needs[id].word => {
                needs[operand].reads += 1
            }
            Operator::Floor(operand, _) | Operator::IsNegative(operand) => {
                needs[operand].word = true
            }
            Operator::IsNonZero(operand)
            | Operator::Wrap(operand, _)
            | Operator::Fit(operand, _) => needs[operand].reads += 1,
            Operator::Sum(ref terms, _) => terms
                .iter()
                .for_each(|(term, factor)| needs[*term].reads += signed_digit_count(factor)),
            Operator::Product(one, other) => {
                for factor in [one, other] {
                    match self.is_word(factor) || self.ask::<Factor>(factor) == Factor::Resolved {
                        true => needs[factor].word = true,
                        false => needs[factor].rows = true,
                    }
                }
            }
            Operator::Select { condition, yes, no } => {
                needs[condition].word = true;
                let has_word = |arm: usize| self.is_word(arm) || needs[arm].word;
                let takes_words =
                    has_word(yes) && has_word(no) || self.ask::<Selection>(id) == Selection::Words;
                for arm in [yes, no] {
                    needs[arm].word |= takes_words;
                    needs[arm].reads += usize::from(!takes_words);
                }
            }
            _ => {}
        }
    }
}
