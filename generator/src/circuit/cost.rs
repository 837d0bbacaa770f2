//! What a cell should cost, by a model that needs no outside tool.

use super::{Bit, Netlist, NodeId, Op, blast, optimise};
use crate::request::Goal;

/// The cuts that the LUT mapper keeps for each node.
const CUTS_KEPT: usize = 8;

/// For one digit: µm² and ps in standard cells, or LUTs and levels.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    pub area: f64,
    pub delay: f64,
}

/// What a goal makes small.
pub fn objective(goal: Goal, (area, delay): (f64, f64)) -> f64 {
    let fourth = |value: f64| value * value * value * value;
    match goal {
        Goal::Delay => area * fourth(delay) * delay,
        Goal::Area => fourth(area) * area * area * delay,
        // Of two cells with about the same product, the faster is the better.
        Goal::Balanced => area * delay * delay / delay.sqrt().sqrt(),
        Goal::Lut4 | Goal::Lut6 => area * delay,
    }
}

impl Cost {
    /// In the units that the goal cares for. The netlist has no registers.
    pub fn of(netlist: &Netlist, goal: Goal) -> Self {
        let blasted = netlist.has_words().then(|| blast(netlist).swept());
        let gates = blasted.as_ref().unwrap_or(netlist);
        match goal {
            Goal::Lut4 => map_to_luts(gates, 4),
            Goal::Lut6 => map_to_luts(gates, 6),
            _ => optimise::figures(gates)
                .map(|(area, delay)| Self { area, delay })
                .unwrap_or_default(),
        }
    }

    /// This, and then that.
    pub fn then(self, next: Self) -> Self {
        Self { area: self.area + next.area, delay: self.delay + next.delay }
    }

    pub fn score(self, goal: Goal) -> f64 {
        objective(goal, (self.area, self.delay))
    }
}

#[derive(Clone, Default)]
struct Cut {
    /// Nodes, each with the position that it is read from; sorted.
    leaves: Vec<(NodeId, i32)>,
    depth: u32,
    /// The LUTs before it, each shared out among its readers.
    flow: f64,
}

/// Least depth first, then least area flow. A LUT may reach through a link into a neighbour's logic.
fn map_to_luts(netlist: &Netlist, inputs: usize) -> Cost {
    let mut cuts: Vec<Vec<Cut>> = Vec::with_capacity(netlist.node_count());
    let mut best = vec![Cut::default(); netlist.node_count()];
    for (node, op) in netlist.nodes() {
        let read = |bit: &Bit| {
            let shifted =
                |cut: &Cut| cut.leaves.iter().map(|&(node, at)| (node, at + bit.from)).collect();
            cuts[bit.node.index()]
                .iter()
                .map(|cut| Cut { leaves: shifted(cut), ..*cut })
                .collect::<Vec<_>>()
        };
        let pins: Vec<_> = netlist.operands(node).iter().map(read).collect();
        let own = Cut { leaves: vec![(node, 0)], ..Cut::default() };
        let list = match (op, &pins[..]) {
            (Op::And | Op::Xor, [left, right]) => {
                let pairs = left.iter().flat_map(|a| right.iter().map(move |b| (a, b)));
                let mut merged: Vec<_> =
                    pairs.filter_map(|(a, b)| merge(a, b, inputs, &best, netlist)).collect();
                merged.sort_by(|a, b| {
                    (a.depth.cmp(&b.depth))
                        .then(a.flow.total_cmp(&b.flow))
                        .then(a.leaves.cmp(&b.leaves))
                });
                merged.dedup_by(|a, b| a.leaves == b.leaves);
                merged.truncate(CUTS_KEPT);
                best[node.index()] = merged[0].clone();
                [vec![own], merged].concat()
            }
            (_, [only]) => only.clone(),
            _ => vec![own],
        };
        cuts.push(list);
    }
    let results = netlist.wire_bits(netlist.wires.len() - 1);
    let mut stack: Vec<_> = results.iter().map(|node| cuts[node.index()][0].leaves[0].0).collect();
    let depth = stack.iter().map(|node| best[node.index()].depth).max().unwrap_or(0);
    let mut luts = 0;
    while let Some(node) = stack.pop() {
        let leaves = std::mem::take(&mut best[node.index()].leaves);
        luts += u32::from(!leaves.is_empty());
        stack.extend(leaves.into_iter().map(|leaf| leaf.0));
    }
    Cost { area: luts.into(), delay: depth.into() }
}

fn merge(a: &Cut, b: &Cut, inputs: usize, best: &[Cut], netlist: &Netlist) -> Option<Cut> {
    let mut leaves = [&a.leaves[..], &b.leaves].concat();
    leaves.sort_unstable();
    leaves.dedup();
    if leaves.len() > inputs {
        return None;
    }
    let before = leaves.iter().map(|leaf| (&best[leaf.0.index()], netlist.readers(leaf.0) as f64));
    let depth = 1 + before.clone().map(|(cut, _)| cut.depth).max().unwrap_or(0);
    let flow = 1.0 + before.map(|(cut, readers)| cut.flow / readers).sum::<f64>();
    Some(Cut { leaves, depth, flow })
}
