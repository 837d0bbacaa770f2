//! Copies a small graph to many positions. Each of its gates becomes one vector.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::datapath::build::DatapathBuilder;
use crate::datapath::cells::{CellKey, SmallFunction, Urgency, combinations};
use crate::datapath::circuit::GateShape;
use crate::ledger::{DataBit, PlacedDigit};
use crate::netlist::{Bit, Graph, Operation};
use crate::numeration::Digit;

/// More combinations than these are not listed.
const MAX_LISTED: usize = 1024;

/// One use of a small function: what it is, and each input's bits.
pub struct Lookup(CellKey, Vec<Vec<DataBit>>);

pub fn can_list(digits: &[&PlacedDigit]) -> bool {
    let times = |count: usize, digit: &&PlacedDigit| {
        Some(count * digit.code.legal_codes()?.len()).filter(|&count| count <= MAX_LISTED)
    };
    digits.iter().try_fold(1, times).is_some()
        && digits.iter().map(|digit| digit.bits.len()).sum::<usize>() <= 32
}

impl Lookup {
    pub fn new(digits: &[&PlacedDigit], function: SmallFunction) -> Self {
        let (codes, bits) =
            digits.iter().map(|digit| (digit.code.clone(), digit.bits.clone())).unzip();
        Self((codes, function, Urgency::Unknown), bits)
    }

    pub fn with(mut self, urgency: Urgency) -> Self {
        self.0.2 = urgency;
        self
    }

    /// `function` gets the digits without their weights, and gives so many bits.
    pub fn listed(
        digits: &[&PlacedDigit],
        bits: usize,
        function: impl Fn(&[Digit]) -> u128,
    ) -> Self {
        let codes: Vec<_> = digits.iter().map(|digit| digit.code.clone()).collect();
        let rows = combinations(&codes).iter().map(|row| function(&row.1)).collect();
        Self::new(digits, SmallFunction::Listed { rows, bits })
    }
}

impl DatapathBuilder<'_> {
    /// The gates that follow read these digits and nothing else. A proof gives each of their bits a variable,
    /// so one that comes twice is copied.
    pub(super) fn apart(&mut self, digits: &[PlacedDigit], stem: &str) -> Vec<PlacedDigit> {
        self.path.begin_paragraph("Bits that stand in more than one place.".into(), None);
        self.path.named(format!("{stem}_again")).forget_gates();
        let (mut seen, mut digits) = (FxHashSet::default(), digits.to_vec());
        for bit in digits.iter_mut().flat_map(|digit| &mut digit.bits) {
            if !bit.is_constant() && !seen.insert(bit.signal()) {
                *bit = self.path.own_gate(GateShape::COPY, &[*bit]);
            }
        }
        digits
    }

    /// `ring` has each position's inputs, and its last position is next to its first. Gives each one's result.
    pub(super) fn copied(
        &mut self,
        graph: &Graph,
        ring: &[&[Vec<DataBit>]],
        stem: &str,
    ) -> Option<Vec<Vec<DataBit>>> {
        self.count_dots(graph.node_count() * ring.len() / 4)?;
        let (mut copies, mut gates) = (Vec::<Vec<DataBit>>::new(), 0);
        for (node, operation) in graph.nodes() {
            if matches!(operation, Operation::And | Operation::Xor) {
                gates += 1;
                self.path.named(format!("{stem}_{gates}"));
            }
            let operands = graph.operands(node);
            let at = |position: usize| {
                let read = |bit: &Bit| {
                    copies[bit.node.index()]
                        [(position as i32 + bit.from).rem_euclid(ring.len() as i32) as usize]
                        .invert_if(bit.inverted)
                };
                match *operation {
                    Operation::Zero => DataBit::ZERO,
                    Operation::Input { port, bit } => ring[position][port][bit],
                    Operation::And => self.path.and(read(&operands[0]), read(&operands[1])),
                    Operation::Xor => self.path.xor(read(&operands[0]), read(&operands[1])),
                    Operation::Link(_) | Operation::Wire { .. } => read(&operands[0]),
                    _ => unreachable!("a cell here is in gates, and has no register"),
                }
            };
            let row = (0..ring.len()).map(at).collect();
            copies.push(row);
        }
        let result = graph.wire_bits(graph.wires.len() - 1);
        Some(
            (0..ring.len())
                .map(|position| result.iter().map(|node| copies[node.index()][position]).collect())
                .collect(),
        )
    }

    /// Each one's result. Those of one function share their vectors.
    pub(super) fn looked_up(
        &mut self,
        lookups: &[Lookup],
        stem: &str,
        caption: &str,
    ) -> Option<Vec<Vec<DataBit>>> {
        let mut groups = IndexMap::<_, Vec<_>, FxBuildHasher>::default();
        lookups
            .iter()
            .enumerate()
            .for_each(|(index, lookup)| groups.entry(&lookup.0).or_default().push(index));
        self.path.begin_paragraph(caption.into(), None);
        let (mut results, is_one) = (vec![Vec::new(); lookups.len()], groups.len() == 1);
        for (group, (key, members)) in groups.into_iter().enumerate() {
            let ring: Vec<_> = members.iter().map(|&index| &lookups[index].1[..]).collect();
            let stem = if is_one { stem.into() } else { format!("{stem}_kind{group}") };
            let given = self.copied(&self.order.cells.cell(key, members.len()), &ring, &stem)?;
            members.into_iter().zip(given).for_each(|(index, bits)| results[index] = bits);
        }
        Some(results)
    }
}
