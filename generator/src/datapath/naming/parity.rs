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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::datapath::circuit::Datapath;
    use crate::datapath::lower::gates_of;
    use crate::ledger::DataBit;

    /// Of `(~a ^ b & c) ^ ~d`, where the AND may be an output too.
    fn shapes(shows_the_and: bool) -> Vec<GateShape> {
        let mut path = Datapath::new(4);
        let [a, b, c, d] = [1, 2, 3, 4].map(DataBit::of);
        path.begin_paragraph(String::new(), None);
        let both = path.named("both".into()).and(b, c);
        let half = path.named("half".into()).own_gate(GateShape::Xor, &[!a, both]);
        let sum = path.named("sum".into()).own_gate(GateShape::Xor, &[half, !d]);
        path.outputs = vec![vec![sum, if shows_the_and { both } else { a }]];
        safe_gates(&gates_of(&path)).iter().map(|gate| gate.shape).collect()
    }

    #[test]
    fn only_a_tree_with_folded_logic_is_written_otherwise() {
        assert_eq!(shapes(false), [GateShape::AND, GateShape::Mux, GateShape::Mux]);
        assert_eq!(shapes(true), [GateShape::AND, GateShape::Xor, GateShape::Xor]);
    }
}
