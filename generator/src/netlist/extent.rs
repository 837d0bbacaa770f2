//! How far a cell sees, and how many digits beyond the operands its result needs.

use std::cell::Cell;

use batsat::{BasicSolver, Lit, SolverInterface, lbool};

use super::arithmetic::blast;
use super::graph::{Bit, Graph, Operation};
use crate::numeration::{Code, Window};

/// Past either budget a digit is kept, which is safe.
const MAX_UNROLLED_NODES: i64 = 1_000_000;
const MAX_SOLVER_STEPS: u32 = 300_000;

#[derive(Clone, Copy, Debug)]
pub struct Extent {
    pub window: Window,
    /// Beyond these many cells on either side of the operands, every link is idle.
    pub cells_below: u32,
    pub cells_above: u32,
}

type Span = Option<(i32, i32)>;

fn hull(one: Span, other: Span, shift: i32) -> Span {
    let other = other.map(|(low, high)| (low + shift, high + shift));
    one.zip(other).map(|(a, b)| (a.0.min(b.0), a.1.max(b.1))).or(one).or(other)
}

impl Extent {
    pub fn of(graph: &Graph) -> Self {
        let mut spans: Vec<Span> = Vec::with_capacity(graph.node_count());
        let mut longest = 0;
        for (node, op) in graph.nodes() {
            let own = matches!(op, Operation::Input { .. }).then_some((0, 0));
            let operands = graph.operands(node);
            longest =
                operands.iter().fold(longest, |longest, bit| bit.from.unsigned_abs().max(longest));
            spans.push(
                operands
                    .iter()
                    .fold(own, |span, bit| hull(span, spans[bit.node.index()], bit.from)),
            );
        }
        let window = |spans: &mut dyn Iterator<Item = Span>| {
            let (low, high) =
                spans.flatten().fold((0, 0), |all, span| (span.0.min(all.0), span.1.max(all.1)));
            Window { memory: low.unsigned_abs(), anticipation: high.unsigned_abs() }
        };
        let result = graph.wire_bits(graph.wires.len() - 1);
        let all = window(&mut spans.iter().copied());
        Self {
            window: window(&mut result.iter().map(|node| spans[node.index()])),
            cells_below: all.anticipation,
            cells_above: all.memory.max(longest.saturating_sub(all.anticipation)),
        }
    }

    /// The operand digits that any node depends on.
    pub fn reach(&self) -> Window {
        Window { memory: self.cells_above, anticipation: self.cells_below }
    }

    /// How many result digits below and above the operands can be other than zero. `ports` has a
    /// code for each input.
    pub fn digits_beyond(&self, graph: &Graph, ports: &[Code], result: &Code) -> (u32, u32) {
        // A solver takes long over such a cell, and `prove` would have to do the same.
        if result.ring().is_some() {
            return (self.window.anticipation, self.window.memory);
        }
        let gates = blast(graph);
        let side = |side: i32, reach: u32| {
            let Some((flat, nonzero)) = unroll(&gates, ports, result, side, reach as i32) else {
                return reach;
            };
            let (mut solver, literals) = solver(&flat);
            let mut may_be_set = |bit: &Bit| {
                let literal = literals[bit.node.index()].apply_sign(!bit.inverted);
                solver.solve_limited(&[literal]) != lbool::FALSE
            };
            reach - nonzero.iter().rev().take_while(|bit| !may_be_set(bit)).count() as u32
        };
        (side(-1, self.window.anticipation), side(1, self.window.memory))
    }
}

/// One end of a long row, flat. Positions from 0 towards `side` have zeros for operands. For each of
/// the first `reach`, a bit says that the operands are legal and yet its digit is not zero.
fn unroll(
    gates: &Graph,
    ports: &[Code],
    result: &Code,
    side: i32,
    reach: i32,
) -> Option<(Graph, Vec<Bit>)> {
    let outputs = gates.wire_bits(gates.wires.len() - 1);
    let mut needed: Vec<Span> = vec![None; gates.node_count()];
    let last = side * (reach - 1);
    outputs.iter().for_each(|node| needed[node.index()] = Some((last.min(0), last.max(0))));
    for (node, _) in gates.nodes().rev() {
        for bit in gates.operands(node) {
            needed[bit.node.index()] =
                hull(needed[bit.node.index()], needed[node.index()], bit.from);
        }
    }
    let size: i64 = needed.iter().flatten().map(|(low, high)| i64::from(high - low + 1)).sum();
    if reach == 0 || size > MAX_UNROLLED_NODES {
        return None;
    }
    let (mut flat, mut legal) = (gates.blank(), Vec::new());
    let mut digits = std::collections::BTreeMap::new();
    let mut copies: Vec<Vec<Bit>> = Vec::new();
    let copy = |copies: &[Vec<Bit>], bit: Bit, position: i32| {
        let first = needed[bit.node.index()].map_or(0, |span| span.0);
        copies[bit.node.index()][(position + bit.from - first) as usize].invert_if(bit.inverted)
    };
    for (node, op) in gates.nodes() {
        let (operands, (low, high)) =
            (gates.operands(node), needed[node.index()].unwrap_or((1, 0)));
        let at = |position: i32| match *op {
            Operation::Input { port, bit } if position * side >= 0 => {
                Bit::constant(ports[port].zero() >> bit & 1 == 1)
            }
            Operation::Input { port, bit } => digits.entry((port, position)).or_insert_with(|| {
                let bits = flat.input(port, ports[port].bits());
                let codes = ports[port].legal_codes();
                legal.extend(
                    codes.map(|codes| is_one_of(&mut flat, &bits, codes.iter().map(|c| c.0))),
                );
                bits
            })[bit],
            _ => {
                let operands: Vec<_> =
                    operands.iter().map(|&bit| copy(&copies, bit, position)).collect();
                if let [only] = operands[..] { only } else { flat.add(op.clone(), &operands) }
            }
        };
        let row = (low..=high).map(at).collect();
        copies.push(row);
    }
    let legal = flat.all(legal);
    let codes = result.legal_codes().unwrap_or_else(|| vec![(result.zero(), 0)]);
    let nonzero = |distance: i32| {
        let bits: Vec<_> =
            outputs.iter().map(|&node| copy(&copies, Bit::of(node), side * distance)).collect();
        let zero =
            is_one_of(&mut flat, &bits, codes.iter().filter(|code| code.1 == 0).map(|code| code.0));
        flat.and(legal, !zero)
    };
    let nonzero = (0..reach).map(nonzero).collect();
    Some((flat, nonzero))
}

fn is_one_of(graph: &mut Graph, bits: &[Bit], codes: impl Iterator<Item = u128>) -> Bit {
    let equal = |code: u128| {
        graph.all(
            bits.iter().enumerate().map(|(i, bit)| bit.invert_if(code >> i & 1 == 0)).collect(),
        )
    };
    let each = codes.map(equal).collect();
    graph.any(each)
}

fn solver(flat: &Graph) -> (BasicSolver, Vec<Lit>) {
    let mut solver = BasicSolver::default();
    let steps = Cell::new(0);
    solver.cb_mut().set_stop(move || steps.replace(steps.get() + 1) > MAX_SOLVER_STEPS);
    let mut literals: Vec<Lit> = Vec::new();
    for (node, op) in flat.nodes() {
        let out = Lit::new(solver.new_var_default(), true);
        let pins: Vec<_> = flat
            .operands(node)
            .iter()
            .map(|b| literals[b.node.index()].apply_sign(!b.inverted))
            .collect();
        let clauses = match (op, &pins[..]) {
            (Operation::And, &[a, b]) => vec![vec![!out, a], vec![!out, b], vec![out, !a, !b]],
            (Operation::Xor, &[a, b]) => {
                vec![vec![!out, a, b], vec![!out, !a, !b], vec![out, !a, b], vec![out, a, !b]]
            }
            (Operation::Zero, _) => vec![vec![!out]],
            _ => Vec::new(),
        };
        for mut clause in clauses {
            solver.add_clause_reuse(&mut clause);
        }
        literals.push(out);
    }
    (solver, literals)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::netlist::testing::graph;
    use crate::numeration::Alphabet;

    #[test]
    fn a_digit_beyond_the_operands_is_kept_only_if_legal_ones_can_set_it() {
        let cell = graph(
            "a = input 0 0; b = input 0 1; both = and a b; t = link t both; u = link u a
                  g = xor t@-2 u@1; z = wire z 0 g",
        );
        let extent = Extent::of(&cell);
        assert_eq!(extent.window, Window { memory: 2, anticipation: 1 });
        let code = |high| Code::binary(Alphabet::new(0, high));
        assert_eq!(extent.digits_beyond(&cell, &[code(3)], &code(1)), (1, 2));
        assert_eq!(extent.digits_beyond(&cell, &[code(2)], &code(1)), (1, 0));
    }
}
