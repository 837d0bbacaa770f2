//! In which forms each value is needed. That is settled first, so that all its readers agree.

use super::DatapathBuilder;
use crate::datapath::strategy::{Factor, Reuse, Selection};
use crate::formula::{Operator, signed_digit_count};

#[derive(Clone, Copy, Default)]
pub struct Need {
    /// In binary, which takes a carry.
    pub word: bool,
    /// Whether sums read that word.
    pub shares_word: bool,
    /// In carry-save.
    pub rows: bool,
    /// How often its terms would go on a heap.
    reads: usize,
}

impl DatapathBuilder<'_> {
    /// Whether a value has a word whatever the strategy.
    fn is_word(&self, id: usize) -> bool {
        !matches!(
            self.formula.values[id].operator,
            Operator::Popcount(_)
                | Operator::Sum(..)
                | Operator::Product(..)
                | Operator::Select { .. }
        )
    }

    pub(super) fn needs(&mut self) -> Vec<Need> {
        let values = &self.formula.values;
        let mut needs = vec![Need::default(); values.len()];
        self.formula.outputs.iter().for_each(|output| needs[output.value].word = true);
        for (id, value) in values.iter().enumerate().rev() {
            let need = &mut needs[id];
            if need.reads > 0
                && need.reads + usize::from(need.word || need.rows) > 1
                && !self.is_word(id)
            {
                match self.ask(id) {
                    Reuse::Resolved => (need.word, need.shares_word) = (true, true),
                    Reuse::Redundant => need.rows = true,
                    Reuse::Merged => {}
                }
            }
            match value.operator {
                Operator::Constant(_)
                | Operator::Input(_)
                | Operator::Bits(_)
                | Operator::Popcount(_) => {}
                Operator::Floor(operand, _) | Operator::IsNegative(operand) => {
                    needs[operand].word = true
                }
                Operator::IsNonZero(operand) | Operator::Wrap(operand, _) => {
                    needs[operand].reads += 1
                }
                Operator::Sum(ref terms, _) => terms
                    .iter()
                    .for_each(|(term, factor)| needs[*term].reads += signed_digit_count(factor)),
                Operator::Product(one, other) => {
                    for factor in [one, other] {
                        match self.is_word(factor) || self.ask::<Factor>(factor) == Factor::Resolved
                        {
                            true => needs[factor].word = true,
                            false => needs[factor].rows = true,
                        }
                    }
                }
                Operator::Select { condition, yes, no } => {
                    needs[condition].word = true;
                    let has_word = |arm: usize| self.is_word(arm) || needs[arm].word;
                    let takes_words = has_word(yes) && has_word(no)
                        || self.ask::<Selection>(id) == Selection::Words;
                    for arm in [yes, no] {
                        needs[arm].word |= takes_words;
                        needs[arm].reads += usize::from(!takes_words);
                    }
                }
            }
        }
        needs
    }
}
