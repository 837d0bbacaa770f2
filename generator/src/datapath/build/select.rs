//! A choice between two values.

use super::heap::HeapNumber;
use super::{Combination, DatapathBuilder};
use crate::formula::ValueId;
use crate::ledger::{BinaryWord, DataBit};

impl DatapathBuilder<'_> {
    /// The first arm is taken where the condition is set.
    pub(super) fn select(
        &mut self,
        id: ValueId,
        condition: DataBit,
        arms: [ValueId; 2],
    ) -> Option<()> {
        let [Some(yes), Some(no)] = arms.map(|arm| self.words[arm].clone()) else {
            return self.select_heaps(id, condition, arms);
        };
        let (label, word) = (self.labels.of_value(id), self.formula.values[id].range.word());
        self.count_dots(word.bits)?;
        self.path.begin_paragraph(label.meaning, None);
        self.path.named(format!("{}_chosen", label.name));
        let bits = (0..word.bits)
            .map(|place| self.path.mux(condition, yes.bit(place), no.bit(place)))
            .collect();
        self.claim_word(id, BinaryWord { bits, signed: word.signed }, true);
        Some(())
    }

    /// Chooses between the arms' bits before they are added. What both arms have is not chosen at all, so
    /// `c ? a + b : a - b` becomes one adder with XORs before it.
    fn select_heaps(&mut self, id: ValueId, condition: DataBit, arms: [ValueId; 2]) -> Option<()> {
        let label = self.labels.of_value(id);
        let [mut yes, mut no] = arms.map(|arm| self.combinations[arm].clone());
        let mut common = Combination::of(id);
        common.terms.extend(
            yes.terms
                .iter()
                .filter(|(value, factor)| no.terms.get(value) == Some(factor))
                .map(|(value, factor)| (*value, factor.clone())),
        );
        [&mut yes, &mut no]
            .into_iter()
            .for_each(|arm| arm.terms.retain(|value, _| !common.terms.contains_key(value)));
        let (yes, no) = (
            self.heap_of(&yes, &label)?.placed(self.keeps_signs),
            self.heap_of(&no, &label)?.placed(self.keeps_signs),
        );

        let mut rest = super::heap::WeightedBits::default();
        rest.add(condition, &yes.constant - &no.constant);
        rest.constant += &no.constant;
        let (mut yes, mut no, rest) =
            (yes.into_bits(), no.into_bits(), rest.placed(self.keeps_signs));
        let (constant, mut columns) = (rest.constant.clone(), rest.into_bits());
        let width = yes.len().max(no.len()).max(columns.len());
        [&mut yes, &mut no, &mut columns]
            .into_iter()
            .for_each(|heap| heap.resize(width, Vec::new()));
        // In one order, a bit meets itself if both arms have it.
        yes.iter_mut().chain(&mut no).for_each(|column| column.sort());

        self.path.begin_paragraph(format!("{}, chosen before it is added up", label.meaning), None);
        for row in 0..yes.iter().chain(&no).map(Vec::len).max().unwrap_or(0) {
            self.path.named(format!("{}_chosen{row}", label.name));
            for (place, column) in columns.iter_mut().enumerate() {
                let [yes, no] =
                    [&yes, &no].map(|arm| arm[place].get(row).copied().unwrap_or(DataBit::ZERO));
                column.extend(
                    Some(self.path.mux(condition, yes, no)).filter(|&bit| bit != DataBit::ZERO),
                );
            }
        }
        self.settle(id, HeapNumber::of_columns(&columns, constant));
        self.combinations[id] = common;
        Some(())
    }
}
