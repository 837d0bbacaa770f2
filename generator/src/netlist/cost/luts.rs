//! Maps gates to look-up tables, by priority cuts.

use crate::netlist::graph::{Bit, Graph, NodeId, Operation};

/// The cuts that the LUT mapper keeps for each node.
const CUTS_KEPT: usize = 8;

#[derive(Clone, Default)]
struct Cut {
    /// Nodes, each with the position that it is read from; sorted.
    leaves: Vec<(NodeId, i32)>,
    depth: u32,
    /// The LUTs before it, each shared out among its readers.
    flow: f64,
}

/// The LUTs and their levels: least depth first, then least area flow. A LUT may reach through a link into a neighbour's logic.
pub fn map_to_luts(graph: &Graph, inputs: usize) -> (f64, f64) {
    let (cuts, mut best) = priority_cuts(graph, inputs);
    let results = graph.wire_bits(graph.wires.len() - 1);
    let mut stack: Vec<_> = results.iter().map(|node| cuts[node.index()][0].leaves[0].0).collect();
    let depth = stack.iter().map(|node| best[node.index()].depth).max().unwrap_or(0);
    let mut luts = 0;
    while let Some(node) = stack.pop() {
        let leaves = std::mem::take(&mut best[node.index()].leaves);
        luts += u32::from(!leaves.is_empty());
        stack.extend(leaves.into_iter().map(|leaf| leaf.0));
    }
    (luts.into(), depth.into())
}

/// The most LUTs between registers or ports.
pub fn lut_levels(graph: &Graph, inputs: usize) -> u32 {
    priority_cuts(graph, inputs).1.into_iter().map(|cut| cut.depth).max().unwrap_or(0)
}

/// Each node's cuts, and its best.
fn priority_cuts(graph: &Graph, inputs: usize) -> (Vec<Vec<Cut>>, Vec<Cut>) {
    let mut cuts: Vec<Vec<Cut>> = Vec::with_capacity(graph.node_count());
    let mut best = vec![Cut::default(); graph.node_count()];
    for (node, op) in graph.nodes() {
        let read = |bit: &Bit| {
            let shifted =
                |cut: &Cut| cut.leaves.iter().map(|&(node, at)| (node, at + bit.from)).collect();
            cuts[bit.node.index()]
                .iter()
                .map(|cut| Cut { leaves: shifted(cut), ..*cut })
                .collect::<Vec<_>>()
        };
        let pins: Vec<_> = graph.operands(node).iter().map(read).collect();
        let own = Cut { leaves: vec![(node, 0)], ..Cut::default() };
        let list = match (op, &pins[..]) {
            (Operation::And | Operation::Xor, [left, right]) => {
                let pairs = left.iter().flat_map(|a| right.iter().map(move |b| (a, b)));
                let mut merged: Vec<_> =
                    pairs.filter_map(|(a, b)| merge(a, b, inputs, &best, graph)).collect();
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
            (Operation::Register { .. }, _) => vec![own],
            (_, [only]) => only.clone(),
            _ => vec![own],
        };
        cuts.push(list);
    }
    (cuts, best)
}

fn merge(a: &Cut, b: &Cut, inputs: usize, best: &[Cut], graph: &Graph) -> Option<Cut> {
    let mut leaves = [&a.leaves[..], &b.leaves].concat();
    leaves.sort_unstable();
    leaves.dedup();
    if leaves.len() > inputs {
        return None;
    }
    let before = leaves.iter().map(|leaf| (&best[leaf.0.index()], graph.readers(leaf.0) as f64));
    let depth = 1 + before.clone().map(|(cut, _)| cut.depth).max().unwrap_or(0);
    let flow = 1.0 + before.map(|(cut, readers)| cut.flow / readers).sum::<f64>();
    Some(Cut { leaves, depth, flow })
}
