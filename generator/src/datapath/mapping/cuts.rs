//! Logic as ANDs and inverters, and the standard cells that can make each of its nodes.

use rustc_hash::FxHashMap;

use crate::datapath::circuit::BooleanOps;
use crate::datapath::lower::Logic;
use crate::netlist::CellKind;

const MAX_LEAVES: usize = 4;
const CUTS_KEPT: usize = 12;
/// The truth table of each leaf.
const LEAVES: [u16; MAX_LEAVES] = [0xaaaa, 0xcccc, 0xf0f0, 0xff00];

type CellFunction = fn([u16; MAX_LEAVES]) -> u16;

/// Each with its pins.
const CELLS: [(CellKind, usize, CellFunction); 13] = [
    (CellKind::Nand, 2, |[a, b, ..]| !(a & b)),
    (CellKind::Nor, 2, |[a, b, ..]| !(a | b)),
    (CellKind::And, 2, |[a, b, ..]| a & b),
    (CellKind::Or, 2, |[a, b, ..]| a | b),
    (CellKind::Xor, 2, |[a, b, ..]| a ^ b),
    (CellKind::Xor, 2, |[a, b, ..]| !(a ^ b)),
    (CellKind::Oai21, 3, |[a, b, c, _]| !((a | b) & c)),
    (CellKind::Aoi21, 3, |[a, b, c, _]| !(a & b | c)),
    (CellKind::Nand3, 3, |[a, b, c, _]| !(a & b & c)),
    (CellKind::Nor3, 3, |[a, b, c, _]| !(a | b | c)),
    (CellKind::Mux, 3, |[a, b, c, _]| !(a & b | !a & c)),
    (CellKind::Aoi22, 4, |[a, b, c, d]| !(a & b | c & d)),
    (CellKind::Aoi22, 4, |[a, b, c, d]| !((a | b) & (c | d))),
];

/// A cell on some literals. A literal is twice a node, plus one if it is inverted; node 0 is the constant.
#[derive(Clone, Copy)]
pub struct CellMatch {
    pub kind: CellKind,
    /// 0 where it has no pin.
    literals: [u32; MAX_LEAVES],
}

impl CellMatch {
    pub const PORT: Self = Self { kind: CellKind::Port, literals: [0; MAX_LEAVES] };

    pub fn inverter(literal: usize) -> Self {
        Self { kind: CellKind::Inverter, literals: [literal as u32, 0, 0, 0] }
    }

    pub fn pins(&self) -> impl Iterator<Item = usize> + use<> {
        self.literals.into_iter().take_while(|&literal| literal > 0).map(|literal| literal as usize)
    }
}

#[derive(Clone)]
struct TableCut {
    /// Nodes, in order.
    leaves: Vec<u32>,
    table: u16,
}

impl TableCut {
    /// Its table, over more leaves.
    fn over(&self, leaves: &[u32]) -> u16 {
        let columns: Vec<_> = self
            .leaves
            .iter()
            .map(|own| LEAVES[leaves.partition_point(|leaf| leaf < own)])
            .collect();
        let minterm = |row: usize| {
            columns.iter().enumerate().fold(!0, |all, (pin, &column)| {
                all & if row >> pin & 1 == 1 { column } else { !column }
            })
        };
        (0..1 << columns.len())
            .filter(|row| self.table >> row & 1 == 1)
            .fold(0, |table, row| table | minterm(row))
    }
}

/// For a number of leaves and a table: each cell that gives it, with the leaves that it takes inverted.
type CellsByTable = FxHashMap<(usize, u16), Vec<(CellKind, u32)>>;

fn cells_by_table() -> CellsByTable {
    let mut all = CellsByTable::default();
    for (kind, pins, function) in CELLS {
        for (order, inverted) in (0..1usize << (2 * pins))
            .flat_map(|order| (0..1u32 << pins).map(move |inverted| (order, inverted)))
        {
            let leaves: [usize; MAX_LEAVES] = std::array::from_fn(|pin| order >> (2 * pin) & 3);
            if (0..pins).all(|leaf| leaves[..pins].contains(&leaf)) {
                let table = function(leaves.map(|leaf| {
                    if inverted >> leaf & 1 == 1 { !LEAVES[leaf] } else { LEAVES[leaf] }
                }));
                let cells = all.entry((pins, table)).or_default();
                cells.extend((!cells.contains(&(kind, inverted))).then_some((kind, inverted)));
            }
        }
    }
    all
}

pub struct AndGraph {
    /// For each literal. An input has one as it is, and none inverted.
    pub matches: Vec<Vec<CellMatch>>,
    /// For each node.
    pub readers: Vec<u32>,
    pub outputs: Vec<usize>,
    cuts: Vec<Vec<TableCut>>,
    known: FxHashMap<(usize, usize), usize>,
    cells: CellsByTable,
}

impl AndGraph {
    pub fn of(logic: &Logic) -> Self {
        let (matches, readers, outputs, cuts, known) = Default::default();
        let mut graph = Self { matches, readers, outputs, cuts, known, cells: cells_by_table() };
        let given: Vec<_> = (0..=logic.input_bits)
            .map(|_| graph.add(Vec::new(), [vec![CellMatch::PORT], Vec::new()]))
            .collect();
        graph.outputs = logic
            .outputs_by(&mut graph, given, |literal| literal ^ 1)
            .into_iter()
            .filter(|&literal| literal > 1)
            .collect();
        graph.outputs.iter().for_each(|&output| graph.readers[output / 2] += 1);
        graph
    }

    fn add(&mut self, mut cuts: Vec<TableCut>, matches: [Vec<CellMatch>; 2]) -> usize {
        cuts.push(TableCut { leaves: vec![self.cuts.len() as u32], table: LEAVES[0] });
        self.cuts.push(cuts);
        self.matches.extend(matches);
        self.readers.push(0);
        self.matches.len() - 2
    }

    fn cells_for(&self, cut: &TableCut, table: u16) -> impl Iterator<Item = CellMatch> {
        let literal = |inverted: u32, pin: usize| {
            cut.leaves.get(pin).map_or(0, |leaf| 2 * leaf + (inverted >> pin & 1))
        };
        let cells = self.cells.get(&(cut.leaves.len(), table)).into_iter().flatten();
        cells.map(move |&(kind, inverted)| CellMatch {
            kind,
            literals: std::array::from_fn(|pin| literal(inverted, pin)),
        })
    }

    /// None holds all the leaves of another, so a cell never reads what it could work out itself.
    fn merged_cuts(&self, one: usize, other: usize) -> Vec<TableCut> {
        let mut all = Vec::new();
        for (left, right) in self.cuts[one / 2]
            .iter()
            .flat_map(|left| self.cuts[other / 2].iter().map(move |right| (left, right)))
        {
            if left.leaves.len()
                + right.leaves.iter().filter(|leaf| !left.leaves.contains(leaf)).count()
                <= MAX_LEAVES
            {
                let mut leaves = [&left.leaves[..], &right.leaves].concat();
                leaves.sort_unstable();
                leaves.dedup();
                let table = |cut: &TableCut, literal: usize| {
                    if literal & 1 == 1 { !cut.over(&leaves) } else { cut.over(&leaves) }
                };
                all.push(TableCut { table: table(left, one) & table(right, other), leaves });
            }
        }
        all.sort_by_key(|cut| cut.leaves.len());
        let mut kept: Vec<TableCut> = Vec::new();
        for cut in all {
            if !kept
                .iter()
                .any(|smaller| smaller.leaves.iter().all(|leaf| cut.leaves.contains(leaf)))
            {
                kept.push(cut);
            }
        }
        kept.sort_by_key(|cut| self.cells_for(cut, cut.table).next().is_none());
        kept.truncate(CUTS_KEPT);
        kept
    }
}

impl BooleanOps<usize> for AndGraph {
    fn and(&mut self, one: usize, other: usize) -> usize {
        let (one, other) = (one.min(other), one.max(other));
        if one == 0 || one == other ^ 1 {
            return 0;
        } else if one == 1 || one == other {
            return other;
        } else if let Some(&literal) = self.known.get(&(one, other)) {
            return literal;
        }
        [one, other].into_iter().for_each(|literal| self.readers[literal / 2] += 1);
        let cuts = self.merged_cuts(one, other);
        let mut matches: [Vec<_>; 2] = [0, !0].map(|inversion| {
            cuts.iter().flat_map(|cut| self.cells_for(cut, cut.table ^ inversion)).collect()
        });
        // Logic that is redundant can hide the node's own two pins behind a smaller cut.
        if matches[0].is_empty() {
            matches[0].push(CellMatch {
                kind: CellKind::And,
                literals: [one as u32, other as u32, 0, 0],
            });
        }
        let literal = self.add(cuts, matches);
        self.known.insert((one, other), literal);
        literal
    }

    fn or(&mut self, one: usize, other: usize) -> usize {
        self.and(one ^ 1, other ^ 1) ^ 1
    }

    fn xor(&mut self, one: usize, other: usize) -> usize {
        self.mux(one, other ^ 1, other)
    }

    fn mux(&mut self, select: usize, yes: usize, no: usize) -> usize {
        let (yes, no) = (self.and(select, yes), self.and(select ^ 1, no));
        self.or(yes, no)
    }
}
