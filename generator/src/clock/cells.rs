//! The clock of a row of cells.

use super::{CELL_REGISTER, LutFabric};
use crate::netlist::{Graph, Operation, blast, lut_levels, pipeline, pipeline_by_delays};

/// What a row's clock depends on, beside its cell's gates and registers.
#[derive(Clone, Copy)]
pub struct CellTiming {
    pub fabric: Option<&'static LutFabric>,
    pub cells: usize,
    /// What a two-input gate of this cell takes in standard cells.
    pub gate_delay: u32,
    /// The gates that `sub` reaches before the cell's logic, and the registers that another control does.
    pub steered_gates: usize,
    pub steered_registers: usize,
    /// Whether a choice by `clear` follows the cell.
    pub accumulates: bool,
}

/// The longest path between registers or ports.
fn longest(graph: &Graph, delay: impl Fn(&Operation, usize) -> u32) -> u32 {
    let mut times = Vec::with_capacity(graph.node_count());
    for (node, op) in graph.nodes() {
        let operands = graph.operands(node);
        let before = operands.iter().map(|bit| times[bit.node.index()]).max().unwrap_or(0);
        let is_register = matches!(op, Operation::Register { .. });
        times.push(if is_register { 0 } else { before + delay(op, operands.len()) });
    }
    times.into_iter().max().unwrap_or(0)
}

/// In standard cells: a tree of buffers.
fn buffered(readers: usize) -> u32 {
    110 * readers.max(1).ilog2()
}

/// In a cell of wide digits.
fn word_delay(fabric: &LutFabric, op: &Operation, pins: usize) -> u32 {
    let lut = fabric.route(3) + fabric.lut;
    match *op {
        Operation::And | Operation::Xor => lut / 2,
        Operation::Select { .. } => lut * (1 + u32::from(pins > fabric.lut_inputs)),
        Operation::Sum { width } => fabric.adder(width) + lut * ((pins / width).max(2).ilog2() - 1),
        Operation::AtLeast { .. } if pins <= fabric.lut_inputs => lut,
        // Yosys subtracts, and then tests the difference for zero too.
        Operation::AtLeast { .. } => fabric.adder(pins) + 2 * lut,
        _ => 0,
    }
}

/// The cell with so many registers on every path. A carry chain cannot be cut, so on an FPGA its delay places them.
pub fn staged_cell(graph: &Graph, stages: u32, fabric: Option<&LutFabric>) -> Graph {
    let result = graph.wires.len() - 1;
    match fabric.filter(|_| graph.has_words()) {
        _ if stages == 0 => graph.clone(),
        None => pipeline(graph, stages, result),
        Some(fabric) => {
            let delay = |(node, op)| word_delay(fabric, op, graph.operands(node).len());
            pipeline_by_delays(graph, &graph.nodes().map(delay).collect::<Vec<_>>(), stages, result)
        }
    }
}

pub fn cell_period(graph: &Graph, timing: CellTiming) -> u32 {
    let CellTiming { fabric, cells, gate_delay, steered_gates, steered_registers, accumulates } =
        timing;
    let Some(fabric) = fabric else {
        let gate = |op: &Operation, _| u32::from(matches!(op, Operation::And | Operation::Xor));
        let choice = if accumulates || steered_registers > 0 { 3 * gate_delay } else { 0 };
        let logic = buffered(steered_gates) + gate_delay * longest(&blast(graph).swept(), gate);
        return CELL_REGISTER + choice + logic.max(buffered(steered_registers));
    };
    let lut = fabric.route(3) + fabric.lut;
    let spreading = fabric.route(steered_gates) - fabric.route(1);
    let logic = match graph.has_words() {
        false => spreading + lut * lut_levels(graph, fabric.lut_inputs),
        true => {
            let delay = |op: &Operation, pins| match op {
                Operation::Input { .. } => spreading,
                _ => word_delay(fabric, op, pins),
            };
            longest(graph, delay) + fabric.crowding(cells * graph.node_count())
        }
    };
    let logic = logic + if accumulates { lut } else { 0 };
    let steering = fabric.route(steered_registers) + if accumulates { lut } else { 0 } + fabric.lut;
    (fabric.register + logic.max(steering)).max(fabric.least_period)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::contract::Fabric;
    use crate::netlist::testing::empty;

    #[test]
    fn stages_shorten_the_period_and_a_wide_control_lengthens_it() {
        let mut parity = empty();
        let odd = parity.input(0, 19).into_iter().reduce(|odd, bit| parity.xor(odd, bit)).unwrap();
        parity.wire("z".into(), &[odd]);
        for fabric in [None, LutFabric::of(Fabric::Ice40)] {
            let timing = CellTiming {
                fabric,
                cells: 1,
                gate_delay: 80,
                steered_gates: 0,
                steered_registers: 0,
                accumulates: false,
            };
            let period = |stages, timing| cell_period(&pipeline(&parity, stages, 0), timing);
            assert!(period(3, timing) < period(1, timing) * 2 / 3);
            assert!(period(3, CellTiming { steered_gates: 4096, ..timing }) > period(3, timing));
        }
    }
}
