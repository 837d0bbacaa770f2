//! What a cell should cost.

use serde::Serialize;

use super::network::Network;
use crate::contract::Goal;
use crate::netlist::{Cost, Graph, Library, Operation, blast};

/// One digit's logic, without registers. Synthesis will differ by some percent.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// Two-input gates.
    pub gates: usize,
    /// Two-input gates on the longest path.
    pub depth: u32,
    /// Area in 0.18 µm standard cells.
    pub area_um2: f64,
    /// Delay in 0.18 µm standard cells.
    pub delay_ns: f64,
    /// Six-input LUTs under [`Goal::Lut6`], else four-input ones; without carry chains.
    pub luts: u32,
    /// Those LUTs on the longest path.
    pub lut_levels: u32,
}

impl Estimate {
    pub(crate) fn of(network: &Network, graph: &Graph, goal: Goal, library: &Library) -> Self {
        let gates = blast(graph).swept();
        let mut depths = Vec::with_capacity(gates.node_count());
        let is_gate = |op: &Operation| matches!(op, Operation::And | Operation::Xor);
        for (node, op) in gates.nodes() {
            let before = gates.operands(node).iter().map(|bit| depths[bit.node.index()]).max();
            depths.push(before.unwrap_or(0) + u32::from(is_gate(op)));
        }
        // The optimiser has already found a good mapping of a lone section.
        let is_mapped = network.members.len() == 1 && !goal.counts_luts();
        let cells =
            if is_mapped { network.cost() } else { Cost::of(&gates, Goal::Balanced, library) };
        let luts = Cost::of(&gates, if goal == Goal::Lut6 { goal } else { Goal::Lut4 }, library);
        Self {
            gates: gates.nodes().filter(|(_, op)| is_gate(op)).count(),
            depth: depths.into_iter().max().unwrap_or(0),
            area_um2: cells.area.round(),
            delay_ns: (cells.delay / 10.0).round() / 100.0,
            luts: luts.area as u32,
            lut_levels: luts.delay as u32,
        }
    }
}
