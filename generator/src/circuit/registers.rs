//! Puts registers into a cell: across it for a pipeline, or in place of its links for a serial adder.

use rustc_hash::FxHashMap;

use super::{Bit, Netlist, NodeId, Op};

/// Chains of registers, shared between readers.
#[derive(Default)]
struct Delays(FxHashMap<(Bit, u32), Bit>);

impl Delays {
    /// The bit after the registers numbered `stages`.
    fn through(
        &mut self,
        netlist: &mut Netlist,
        bit: Bit,
        stages: std::ops::Range<u32>,
        reset: bool,
    ) -> Bit {
        if bit.as_constant().is_some() {
            return bit;
        }
        let source = bit.invert_if(bit.inverted);
        let register = |from, stage| {
            let op = Op::Register { stage: stage + 1, reset: reset != bit.inverted };
            *self.0.entry((source, stage)).or_insert_with(|| netlist.add(op, &[from]))
        };
        stages.fold(source, register).invert_if(bit.inverted)
    }
}

/// Roughly the two-input gates on a node's longest path.
fn levels(netlist: &Netlist, node: NodeId) -> u32 {
    match *netlist.op(node) {
        Op::And | Op::Xor => 1,
        Op::Sum { width } => 2 * (netlist.operands(node).len() / width) as u32 + width as u32 / 2,
        Op::AtLeast { .. } => 1 + netlist.operands(node).len().ilog2(),
        Op::Select { .. } => 1,
        _ => 0,
    }
}

/// Cuts the logic into slices of even depth, each followed by registers. `results` is the index of
/// the first wire that leaves the block.
pub fn pipeline(netlist: &Netlist, slices: u32, results: usize) -> Netlist {
    let count = netlist.node_count();
    let (mut starts, mut tails) = (vec![0; count], vec![0; count]);
    for (node, _) in netlist.nodes() {
        let end = |bit: Bit| starts[bit.node.index()] + levels(netlist, bit.node);
        starts[node.index()] = netlist.operands(node).into_iter().map(end).max().unwrap_or(0);
    }
    for (node, _) in netlist.nodes().rev() {
        tails[node.index()] += levels(netlist, node);
        for bit in netlist.operands(node) {
            tails[bit.node.index()] = tails[bit.node.index()].max(tails[node.index()]);
        }
    }
    let depth = tails.iter().copied().max().unwrap_or(0).max(1);
    // Each node may start as soon as it can or as late as it must. Either needs fewer registers.
    let late: Vec<_> = tails.iter().map(|tail| depth - tail).collect();
    let cut = |starts: &[u32]| {
        let (mut stages, mut delays) = (vec![0; count], Delays::default());
        netlist.rebuilt(|target, node, operands| {
            let sources: Vec<_> =
                netlist.operands(node).iter().map(|bit| stages[bit.node.index()]).collect();
            let middle = u64::from(2 * starts[node.index()] + levels(netlist, node));
            let stage = match *netlist.op(node) {
                Op::Wire { wire, .. } if wire >= results => slices,
                _ if levels(netlist, node) == 0 => sources.first().copied().unwrap_or(0),
                _ => (middle * u64::from(slices) / u64::from(2 * depth)) as u32,
            };
            stages[node.index()] = stage;
            let delayed = |(&bit, source)| delays.through(target, bit, source..stage, false);
            let operands: Vec<_> = operands.iter().zip(sources).map(delayed).collect();
            target.add(netlist.op(node).clone(), &operands)
        })
    };
    [cut(&starts), cut(&late)].into_iter().min_by_key(Netlist::node_count).expect("there are two")
}

/// One cell that serves every position in turn, most significant first, and the cycles by which
/// its result lags. Reading a lower neighbour means waiting for it. `idle` has each node's value
/// after a reset.
pub fn serialise(netlist: &Netlist, idle: &[u128]) -> (Netlist, u32) {
    let mut lags = vec![0; netlist.node_count()];
    for (node, _) in netlist.nodes() {
        let wait = |bit: &Bit| lags[bit.node.index()] - bit.from;
        lags[node.index()] = netlist.operands(node).iter().map(wait).fold(0, i32::max);
    }
    let result = netlist.wires.len() - 1;
    let outputs = netlist.wire_bits(result);
    let delay = outputs.iter().map(|node| lags[node.index()]).fold(0, i32::max);
    outputs.iter().for_each(|node| lags[node.index()] = delay);

    let (mut serial, mut delays) = (Netlist::default(), Delays::default());
    serial.wires.push(netlist.wires[result].clone());
    netlist.copy_into(&mut serial, |target, node, operands| {
        let delayed = |(bit, old): (&Bit, Bit)| {
            let cycles = (lags[node.index()] - lags[old.node.index()] + old.from) as u32;
            let reset = (idle[old.node.index()] & 1 == 1) != old.inverted;
            // Each register is numbered from its own source, which may be a register too.
            (0..cycles).fold(bit.at(0), |bit, _| delays.through(target, bit, 0..1, reset))
        };
        let operands: Vec<_> = operands.iter().zip(netlist.operands(node)).map(delayed).collect();
        match *netlist.op(node) {
            Op::Wire { wire, bit } if wire == result => {
                target.add(Op::Wire { wire: 0, bit }, &operands)
            }
            Op::Wire { .. } | Op::Link(_) => operands[0],
            ref op => target.add(op.clone(), &operands),
        }
    });
    (serial.swept(), delay as u32)
}
