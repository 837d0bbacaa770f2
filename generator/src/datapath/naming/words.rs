//! A bundle's gates as one expression: like neighbours become an operation on words.

use super::nets::NetTable;
use crate::clock::LutFabric;
use crate::datapath::circuit::{BooleanOps, GateShape, LogicGate};
use crate::ledger::DataBit;
use crate::netlist::module::{Bitwise, Expr};

struct Expressions;

impl BooleanOps<Expr> for Expressions {
    fn and(&mut self, one: Expr, other: Expr) -> Expr {
        Expr::Bitwise(Bitwise::And, Box::new([one, other]))
    }

    fn or(&mut self, one: Expr, other: Expr) -> Expr {
        Expr::Bitwise(Bitwise::Or, Box::new([one, other]))
    }

    fn xor(&mut self, one: Expr, other: Expr) -> Expr {
        Expr::Bitwise(Bitwise::Xor, Box::new([one, other]))
    }

    fn mux(&mut self, select: Expr, yes: Expr, no: Expr) -> Expr {
        Expr::mux(select, yes, no)
    }
}

/// Some columns of a carry chain as `+`, and the signals of its result: the sum bits, and perhaps the carry out.
pub fn of_chain(gates: &[LogicGate], nets: &NetTable) -> (Expr, Vec<usize>) {
    let sums = || gates.iter().filter(|gate| gate.shape == GateShape::ChainSum);
    let out = gates.last().filter(|gate| gate.shape == GateShape::ChainCarry);
    let signals: Vec<_> = sums().chain(out).map(|gate| gate.output.signal()).collect();
    let row = |pin: usize| {
        let mut bits: Vec<_> = sums()
            .take(if pin == 2 { 1 } else { usize::MAX })
            .map(|gate| gate.pins()[pin])
            .collect();
        bits.resize(signals.len(), DataBit::ZERO);
        (pin == 0 || bits.iter().any(|&bit| bit != DataBit::ZERO)).then(|| nets.word(&bits))
    };
    let mut rows: Vec<_> = (0..3).filter_map(row).collect();
    (if rows.len() == 1 { rows.remove(0) } else { Expr::Sum(rows) }, signals)
}

/// The same, written so that an FPGA's tools make just one chain of it. Its result may begin with a bit that is
/// no signal, which is given as signal 0.
pub fn of_lut_chain(
    gates: &[LogicGate],
    nets: &NetTable,
    fabric: &LutFabric,
    feeds_chain: bool,
) -> (Expr, Vec<usize>) {
    let sums = || gates.iter().filter(|gate| gate.shape == GateShape::ChainSum);
    let out = gates.last().filter(|gate| gate.shape == GateShape::ChainCarry);
    let mut signals: Vec<_> = sums().chain(out).map(|gate| gate.output.signal()).collect();
    let mut columns: Vec<_> = sums().map(|gate| [gate.pins()[0], gate.pins()[1]]).collect();
    columns.resize(signals.len(), [DataBit::ZERO; 2]);
    // A carry in is a column of its own. So is none before another chain, or Yosys joins the two by full adders.
    let carry = gates[0].pins()[2];
    if carry != DataBit::ZERO || feeds_chain {
        columns.insert(0, [DataBit::ZERO.invert_if(carry != DataBit::ZERO), carry]);
        signals.insert(0, 0);
    }
    // A bit that is added and taken away again leaves the carry out as it is, but in a logic cell with its
    // register. Added to itself it would do so too, but one net at two pins can hang nextpnr's router.
    let any = columns.iter().flatten().rfind(|bit| !bit.is_constant()).copied();
    let is_bare = fabric.has_logic_cells && columns.last() == Some(&[DataBit::ZERO; 2]);
    let (mut borrowed, top) = (vec![DataBit::ZERO; columns.len()], columns.len() - 1);
    if let Some(bit) = any.filter(|_| is_bare) {
        (columns[top][0], borrowed[top]) = (bit, bit);
    }
    let row = |pin: usize| nets.word(&columns.iter().map(|column| column[pin]).collect::<Vec<_>>());
    let sum = Expr::Sum(vec![row(0), row(1)]);
    match borrowed[top] {
        DataBit::ZERO => (sum, signals),
        _ => (Expressions.xor(sum, nets.word(&borrowed)), signals),
    }
}

/// The first gate is the lowest bit.
pub fn of_gates(gates: &[LogicGate], nets: &NetTable) -> Expr {
    let run = |gates: &[LogicGate]| {
        let (first, pin) = (gates[0], |pin: usize| gates.iter().map(move |gate| gate.pins()[pin]));
        let word = |bits: &mut dyn Iterator<Item = _>| nets.word(&bits.collect::<Vec<_>>());
        let mut pins: Vec<_> = (0..first.shape.pins()).map(|index| word(&mut pin(index))).collect();
        let mut shape = first.shape;
        if shape == GateShape::Mux && pin(0).all(|select| select == first.pins()[0]) {
            pins[0] = nets.word(&first.pins()[..1]);
        } else if shape == GateShape::Mux {
            // `?:` has one condition for a whole word.
            pins.insert(2, word(&mut pin(0).map(|select| !select)));
            shape = GateShape::Products([2, 2, 0]);
        }
        shape.apply(&pins, &mut Expressions).invert_if(first.output.is_inverted())
    };
    let runs = gates.chunk_by(|one, next| {
        one.shape == next.shape && one.output.is_inverted() == next.output.is_inverted()
    });
    Expr::joined(runs.rev().map(run))
}
