//! An adder as `+`, for a carry chain: whole, or in segments whose carries are looked ahead.

use super::GateWriter;
use crate::datapath::circuit::{GateShape, HeapLabel, PrefixNetwork, Summation};
use crate::ledger::{DataBit, LedgerEntry};

/// On an FPGA, entering and leaving a chain takes longer than this many columns do in LUTs.
const MOST_LUT_COLUMNS: usize = 2;

type ColumnBits = [DataBit; 2];

impl GateWriter {
    pub(super) fn takes_chain(&self, sum: &Summation) -> bool {
        let has_two_ones =
            || sum.columns[0].rest.iter().filter(|bit| bit.is_constant()).count() > 1;
        self.path.has_carry_chains
            && (self.path.fabric.is_none()
                || sum.columns.len() > MOST_LUT_COLUMNS
                || has_two_ones())
    }

    pub(super) fn carry_chain(&mut self, sum: &Summation, sums: &[DataBit], label: &HeapLabel) {
        let (columns, stem) = (Self::columns(sum), &label.name);
        self.path.begin_paragraph(format!("{}, on a carry chain.", label.meaning), None);
        self.path.named(format!("{stem}_inverted"));
        let mut operand = |place: usize, row: usize| {
            self.upright(columns[place].operands.get(row).copied().unwrap_or(DataBit::ZERO))
        };
        let operands: Vec<_> =
            (0..sums.len()).map(|place| [0, 1].map(|row| operand(place, row))).collect();
        let carry = operand(0, 2);
        match self.path.lookahead.filter(|&size| sums.len() > 2 * size) {
            Some(size) => self.in_segments(&operands, carry, sums, (size, stem)),
            None => _ = self.chain(&operands, carry, sums, format!("{stem}_bits")),
        }
        self.entries.push(LedgerEntry::Adder { sums: sums.to_vec(), columns });
    }

    /// A chain cannot invert an operand. As a gate of its own, that can move to before a register.
    fn upright(&mut self, bit: DataBit) -> DataBit {
        if !bit.is_inverted() || bit.is_constant() || self.path.fabric.is_none() {
            return bit;
        }
        *self
            .inverters
            .entry(bit.signal())
            .or_insert_with(|| self.path.own_gate(GateShape::COPY, &[bit]))
    }

    /// Returns the carry out.
    fn chain(
        &mut self,
        operands: &[ColumnBits],
        mut carry: DataBit,
        sums: &[DataBit],
        name: String,
    ) -> DataBit {
        self.path.named(name);
        for (&[one, other], &output) in operands.iter().zip(sums) {
            self.path.drive(output, GateShape::ChainSum, &[one, other, carry]);
            carry = self.path.own_gate(GateShape::ChainCarry, &[one, other, carry]);
        }
        carry
    }

    fn all_set(&mut self, mut bits: Vec<DataBit>, name: &str) -> DataBit {
        while bits.len() > 1 {
            self.path.named(format!("{name}_of{}", bits.len()));
            bits = bits.chunks(2).map(|two| self.path.any_of(&[two])).collect();
        }
        bits.pop().unwrap_or(DataBit::ONE)
    }

    /// What is left to add in a segment, and whether it generates and propagates a carry.
    fn segment(&mut self, operands: &[ColumnBits], name: &str) -> (Vec<ColumnBits>, [DataBit; 2]) {
        let ([one, other], rest) = (operands[0], &operands[1..]);
        if rest.iter().all(|column| column[1] == DataBit::ZERO) {
            let ones = self
                .all_set(rest.iter().map(|column| column[0]).collect(), &format!("{name}_ones"));
            let generates = self.path.named(format!("{name}_g")).any_of(&[&[one, other, ones]]);
            let propagates =
                self.path.named(format!("{name}_p")).any_of(&[&[one, ones], &[other, ones]]);
            return (operands.into(), [generates, propagates]);
        }
        let sums: Vec<_> = operands.iter().map(|_| self.path.fresh_signal()).collect();
        let generates = self.chain(operands, DataBit::ZERO, &sums, format!("{name}_own"));
        let left = sums.iter().map(|&sum| [sum, DataBit::ZERO]).collect();
        (left, [generates, self.all_set(sums, &format!("{name}_p"))])
    }

    fn in_segments(
        &mut self,
        operands: &[ColumnBits],
        carry: DataBit,
        sums: &[DataBit],
        (size, stem): (usize, &str),
    ) {
        self.path.forget_gates();
        self.path.begin_paragraph(format!("It is cut every {size} columns. Each segment generates a carry (g), or propagates one (p)."), None);
        let segments = operands.chunks(size).enumerate();
        let (left, mut spans): (Vec<_>, Vec<_>) =
            segments.map(|(index, own)| self.segment(own, &format!("{stem}_part{index}"))).unzip();
        spans[0][0] = self
            .path
            .named(format!("{stem}_g_in"))
            .any_of(&[&[spans[0][0]], &[spans[0][1], carry]]);
        let network = PrefixNetwork::ladner_fischer(spans.len() - 1, 0);
        self.path
            .begin_paragraph("Segments i down to j generate gi_j and propagate pi_j.".into(), None);
        self.path.join_spans(&network, network.in_order(), &mut spans, (stem, 0));
        self.path.begin_paragraph("Each segment takes the carry from all below.".into(), None);
        for (index, (operands, sums)) in left.iter().zip(sums.chunks(size)).enumerate() {
            let below = index.checked_sub(1).and_then(|top| network.find(top, 0));
            self.chain(
                operands,
                below.map_or(carry, |node| spans[node][0]),
                sums,
                format!("{stem}_bits{index}"),
            );
        }
    }
}
