//! Keeps inversions out of trees of XORs.
//!
//! Verilator folds a wire with one reader into that reader. Where this makes a tree of XORs with some other logic
//! at a leaf, Verilator 5.006 gets an inversion in it wrong. So there an XOR with one is written as a choice.

use crate::datapath::circuit::{GateShape, LogicGate};
use crate::datapath::lower::Logic;

/// The same gates in the same order.
pub fn safe_gates(logic: &Logic) -> Vec<LogicGate> {
    let (mut readers, mut shapes) = (vec![0; logic.signals], vec![None; logic.signals]);
    let pins = logic.gates.iter().flat_map(LogicGate::pins);
    pins.chain(logic.outputs.iter().flatten()).for_each(|bit| readers[bit.signal()] += 1);
    logic.gates.iter().for_each(|gate| shapes[gate.output.signal()] = Some(gate.shape));
    let folded = |signal: usize| shapes[signal].filter(|_| readers[signal] == 1);
    let xors = || logic.gates.iter().filter(|gate| gate.shape == GateShape::Xor);

    let mut trees: Vec<_> = (0..logic.signals).collect();
    let (mut sizes, mut has_other_logic) = (vec![0; logic.signals], vec![false; logic.signals]);
    for gate in xors().rev() {
        let tree = trees[gate.output.signal()];
        sizes[tree] += 1;
        for pin in gate.pins() {
            match folded(pin.signal()) {
                Some(GateShape::Xor) => trees[pin.signal()] = tree,
                Some(_) => has_other_logic[tree] = true,
                None => {}
            }
        }
    }
    let spelt = |bundle: &[LogicGate]| {
        let (gate, tree) = (bundle[0], trees[bundle[0].output.signal()]);
        let inverts = gate.output.is_inverted()
            || gate
                .pins()
                .iter()
                .any(|pin| pin.is_inverted() || shapes[pin.signal()] == Some(GateShape::COPY));
        let is_at_risk = gate.shape == GateShape::Xor && sizes[tree] > 1 && has_other_logic[tree];
        if bundle.len() == 1 && is_at_risk && inverts {
            vec![gate.xor_as_mux()]
        } else {
            bundle.to_vec()
        }
    };
    logic.gates.chunk_by(|one, next| one.bundle == next.bundle).flat_map(spelt).collect()
}
