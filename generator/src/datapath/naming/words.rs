//! A bundle's gates as one expression: like neighbours become an operation on words.

use super::nets::NetTable;
use crate::datapath::circuit::{BooleanOps, GateShape, LogicGate};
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
