//! Puts registers into a cell: across it for a pipeline, or in place of its links for a serial adder.

use rustc_hash::FxHashMap;

use super::{Bit, Graph, NodeId, Operation};

/// Chains of registers, shared between readers.
#[derive(Default)]
struct Delays(FxHashMap<(Bit, u32), Bit>);

impl Delays {
    /// The bit after the registers numbered `stages`.
    fn through(
        &mut self,
        graph: &mut Graph,
        bit: Bit,
        stages: std::ops::Range<u32>,
        reset: bool,
    ) -> Bit {
        if bit.as_constant().is_some() {
            return bit;
        }
        let source = bit.invert_if(bit.inverted);
        let register = |from, stage| {
            let op = Operation::Register { stage: stage + 1, reset: reset != bit.inverted };
            *self.0.entry((source, stage)).or_insert_with(|| graph.add(op, &[from]))
        };
        stages.fold(source, register).invert_if(bit.inverted)
    }
}

/// Roughly the two-input gates on a node's longest path.
fn levels(graph: &Graph, node: NodeId) -> u32 {
    match *graph.op(node) {
        Operation::And | Operation::Xor => 1,
        Operation::Sum { width } => {
            graph.rough().sum_levels(graph.operands(node).len() / width, width)
        }
        Operation::AtLeast { .. } => 1 + graph.operands(node).len().ilog2(),
        Operation::Select { .. } => 1,
        _ => 0,
    }
}

/// Cuts the logic into slices of even depth, each followed by registers. `results` is the index of
/// the first wire that leaves the block.
pub fn pipeline(graph: &Graph, slices: u32, results: usize) -> Graph {
    let count = graph.node_count();
    let (mut starts, mut tails) = (vec![0; count], vec![0; count]);
    for (node, _) in graph.nodes() {
        let end = |bit: Bit| starts[bit.node.index()] + levels(graph, bit.node);
        starts[node.index()] = graph.operands(node).into_iter().map(end).max().unwrap_or(0);
    }
    for (node, _) in graph.nodes().rev() {
        tails[node.index()] += levels(graph, node);
        for bit in graph.operands(node) {
            tails[bit.node.index()] = tails[bit.node.index()].max(tails[node.index()]);
        }
    }
    let depth = tails.iter().copied().max().unwrap_or(0).max(1);
    // Each node may start as soon as it can or as late as it must. Either needs fewer registers.
    let late: Vec<_> = tails.iter().map(|tail| depth - tail).collect();
    let stages = |starts: &[u32]| {
        let stage = |(node, _): (NodeId, _)| {
            let middle = u64::from(2 * starts[node.index()] + levels(graph, node));
            (middle * u64::from(slices) / u64::from(2 * depth)) as u32
        };
        graph.nodes().map(stage).collect()
    };
    cheaper_cut(graph, [stages(&starts), stages(&late)], slices, results)
}

/// As [`pipeline`], for nodes so unequal that even slices would leave some idle: each slice is filled up to the
/// shortest path that the slices allow.
pub fn pipeline_by_delays(graph: &Graph, delays: &[u32], slices: u32, results: usize) -> Graph {
    // For each node: the cuts on its one side, and the time from the last of them to its other end.
    let after = |(cuts, time): (u32, u32), node: NodeId, path| match time + delays[node.index()] {
        time if time <= path => (cuts, time),
        _ => (cuts + 1, delays[node.index()]),
    };
    let early = |path| {
        let mut ends = vec![(0, 0); graph.node_count()];
        for (node, _) in graph.nodes() {
            let start = graph.operands(node).iter().map(|bit| ends[bit.node.index()]).max();
            ends[node.index()] = after(start.unwrap_or_default(), node, path);
        }
        ends.into_iter().map(|end| end.0).collect::<Vec<_>>()
    };
    let (mut least, mut path) = (delays.iter().copied().max().unwrap_or(0), delays.iter().sum());
    while least < path {
        let middle = least.midpoint(path);
        match early(middle).into_iter().all(|stage| stage < slices) {
            true => path = middle,
            false => least = middle + 1,
        }
    }
    let mut tails = vec![(0, 0); graph.node_count()];
    for (node, _) in graph.nodes().rev() {
        tails[node.index()] = after(tails[node.index()], node, path);
        for bit in graph.operands(node) {
            tails[bit.node.index()] = tails[bit.node.index()].max(tails[node.index()]);
        }
    }
    let late = tails.into_iter().map(|tail| (slices - 1).saturating_sub(tail.0)).collect();
    cheaper_cut(graph, [early(path), late], slices, results)
}

/// Each of the `choices` gives every node a stage. One that is only wiring stays with its source.
fn cheaper_cut(graph: &Graph, choices: [Vec<u32>; 2], slices: u32, results: usize) -> Graph {
    let cut = |mut stages: Vec<u32>| {
        let mut delays = Delays::default();
        graph.rebuilt(|target, node, operands| {
            let sources: Vec<_> =
                graph.operands(node).iter().map(|bit| stages[bit.node.index()]).collect();
            let stage = match *graph.op(node) {
                Operation::Wire { wire, .. } if wire >= results => slices,
                _ if levels(graph, node) == 0 => sources.first().copied().unwrap_or(0),
                _ => stages[node.index()],
            };
            stages[node.index()] = stage;
            let delayed = |(&bit, source)| delays.through(target, bit, source..stage, false);
            let operands: Vec<_> = operands.iter().zip(sources).map(delayed).collect();
            target.add(graph.op(node).clone(), &operands)
        })
    };
    choices.map(cut).into_iter().min_by_key(Graph::node_count).expect("there are two")
}

/// The cycles that each node waits when one cell serves every position. Reading a lower neighbour
/// means waiting for it.
fn lags(graph: &Graph) -> Vec<i32> {
    let mut lags = vec![0; graph.node_count()];
    for (node, _) in graph.nodes() {
        let wait = |bit: &Bit| lags[bit.node.index()] - bit.from;
        lags[node.index()] = graph.operands(node).iter().map(wait).fold(0, i32::max);
    }
    lags
}

/// The least delay that [`serialise`] can give.
pub fn online_delay(graph: &Graph) -> u32 {
    let lags = lags(graph);
    graph.wire_bits(graph.wires.len() - 1).iter().map(|node| lags[node.index()]).fold(0, i32::max)
        as u32
}

/// One cell that serves every position in turn, most significant first. Its result lags by `delay`
/// cycles, which is at least [`online_delay`]. `idle` has each node's value after a reset.
pub fn serialise(graph: &Graph, idle: &[u128], delay: u32) -> Graph {
    let (mut lags, result) = (lags(graph), graph.wires.len() - 1);
    graph.wire_bits(result).iter().for_each(|node| lags[node.index()] = delay as i32);
    let (mut serial, mut delays) = (graph.blank(), Delays::default());
    serial.wires.push(graph.wires[result].clone());
    graph.copy_into(&mut serial, |target, node, operands| {
        let delayed = |(bit, old): (&Bit, Bit)| {
            let cycles = (lags[node.index()] - lags[old.node.index()] + old.from) as u32;
            let reset = (idle[old.node.index()] & 1 == 1) != old.inverted;
            // Each register is numbered from its own source, which may be a register too.
            (0..cycles).fold(bit.at(0), |bit, _| delays.through(target, bit, 0..1, reset))
        };
        let operands: Vec<_> = operands.iter().zip(graph.operands(node)).map(delayed).collect();
        match *graph.op(node) {
            Operation::Wire { wire, bit } if wire == result => {
                target.add(Operation::Wire { wire: 0, bit }, &operands)
            }
            Operation::Wire { .. } | Operation::Link(_) => operands[0],
            ref op => target.add(op.clone(), &operands),
        }
    });
    serial.swept()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::contract::Control;
    use crate::netlist::idle;
    use crate::netlist::testing::{apply, evaluator, graph};

    #[test]
    fn a_pipeline_is_cut_evenly_and_delays_every_path_alike() {
        let chain = graph(
            "a = input 0 0; b = input 0 1; c = input 0 2; g = and a b; h = xor g c; z = wire z 0 h",
        );
        assert_eq!(
            pipeline(&chain, 2, 0).to_string(),
            "n1 = input 0 0\nn2 = input 0 1\nn3 = input 0 2\nn4 = and n1 n2\nn5 = register 1 0 n3\nn6 = register 1 0 n4\n\
             n7 = xor n5 n6\nn8 = register 2 0 n7\nn9 = wire z 0 n8\n"
        );
        for stages in 1..5 {
            let mut evaluator = evaluator(&pipeline(&chain, stages, 0), &[Control::Clock]);
            for x in 0..16 {
                let (z, earlier) = (apply(&mut evaluator, x), x.saturating_sub(stages.into()));
                assert_eq!(z, earlier & earlier >> 1 & 1 ^ earlier >> 2 & 1);
                evaluator.tick();
            }
        }
    }

    #[test]
    fn a_slow_node_gets_a_slice_to_itself_and_quick_ones_share_one() {
        let chain = graph(
            "a = input 0 0; b = input 0 1; c = input 0 2; g = and a b; h = xor g c; k = and h a; z = wire z 0 k",
        );
        let cut = |slow: usize, slices| {
            let mut delays = [0, 0, 0, 0, 1, 1, 1, 0];
            delays[slow] = 9;
            pipeline_by_delays(&chain, &delays, slices, 0)
        };
        assert!(cut(4, 2).to_string().contains("n4 = and n1 n2\nn5 = register 1"), "{}", cut(4, 2));
        assert!(cut(6, 2).to_string().contains("n4 = and n1 n2\nn5 = xor"), "{}", cut(6, 2));
        for (slow, slices) in [(4, 1), (4, 2), (5, 2), (5, 3), (6, 5)] {
            let mut evaluator = evaluator(&cut(slow, slices), &[Control::Clock]);
            for x in 0..16 {
                let (z, earlier) = (apply(&mut evaluator, x), x.saturating_sub(slices.into()));
                assert_eq!(z, earlier & (earlier >> 1 ^ earlier >> 2) & 1);
                evaluator.tick();
            }
        }
    }

    #[test]
    fn a_serial_cell_waits_for_its_lower_neighbour_and_longer_on_request() {
        let cell = graph("a = input 0 0; t = link t !a; g = and a t@-1; z = wire z 0 g");
        assert_eq!(online_delay(&cell), 1);
        for delay in [1, 3] {
            let mut evaluator = evaluator(
                &serialise(&cell, &idle(&cell, &[0]), delay),
                &[Control::Clock, Control::Reset],
            );
            let mut cycle = |x| (apply(&mut evaluator, x), evaluator.tick()).0;
            let given: Vec<_> = [1, 1, 0, 1, 0, 0, 0].map(&mut cycle).into();
            assert_eq!(given[delay as usize..][..4], [0, 1, 0, 1]);
        }
    }
}
