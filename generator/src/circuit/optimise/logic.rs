//! A cell's gates in a form that is cheap to copy and to time, with a rough model of area and delay.

use crate::circuit::{Bit, Netlist, NodeId, Op};

/// Twice a node's index, plus one if it is inverted. Node 0 is the constant 0.
pub type Literal = u32;

// Fitted to the OSU 0.18 µm cells that the benchmark maps to: µm², and ps.
pub const AND_AREA: u32 = 19;
const XOR_AREA: u32 = 56;
const AND_DELAY: u32 = 34;
const XOR_DELAY: u32 = 75;
const AND_LOAD: u32 = 20;
const XOR_LOAD: u32 = 48;
const PORT_LOAD: u32 = 34;
/// Past this load a buffer takes over.
const BUFFERED_LOAD: u32 = 120;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gate {
    /// The constant, or a bit of an operand.
    Input,
    /// A neighbour's output.
    Read {
        output: u32,
    },
    And(Literal, Literal),
    Xor(Literal, Literal),
}

#[derive(Clone, Copy, Debug)]
pub struct Output {
    pub literal: Literal,
    /// The link or the wire in the netlist.
    pub node: NodeId,
    pub is_result: bool,
    /// A result or a carry; any other link lives only while something reads it.
    pub is_needed: bool,
}

/// What a node before the gates stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    Zero,
    Port { port: usize, bit: usize },
    Neighbour { output: usize, from: i32 },
}

#[derive(Debug)]
pub struct Logic {
    /// The first nodes.
    pub sources: std::sync::Arc<[Source]>,
    pub gates: Vec<Gate>,
    /// In order of data flow.
    pub outputs: Vec<Output>,
}

impl Clone for Logic {
    fn clone(&self) -> Self {
        Self {
            sources: self.sources.clone(),
            gates: self.gates.clone(),
            outputs: self.outputs.clone(),
        }
    }

    /// Trials are copies of one cell, so its sources stay.
    fn clone_from(&mut self, other: &Self) {
        self.gates.clone_from(&other.gates);
        self.outputs.clone_from(&other.outputs);
    }
}

impl Logic {
    pub fn of(netlist: &Netlist) -> Option<Self> {
        let mut outputs = Vec::new();
        let mut output_of = vec![0; netlist.node_count()];
        let mut sources = indexmap::IndexSet::from([Source::Zero]);
        let source = |bit: Bit, output_of: &[usize]| match *netlist.op(bit.node) {
            Op::Zero => Some(Source::Zero),
            Op::Input { port, bit } => Some(Source::Port { port, bit }),
            Op::Link(_) => {
                Some(Source::Neighbour { output: output_of[bit.node.index()], from: bit.from })
            }
            _ => None,
        };
        for (node, op) in netlist.nodes() {
            sources.extend(
                netlist.operands(node).into_iter().filter_map(|bit| source(bit, &output_of)),
            );
            let (is_result, is_needed) = match op {
                Op::Zero | Op::Input { .. } | Op::And | Op::Xor => continue,
                Op::Link(link) => (false, link.carry.is_some()),
                Op::Wire { wire, .. } if wire + 1 < netlist.wires.len() => continue,
                Op::Wire { .. } => (true, true),
                _ => return None,
            };
            output_of[node.index()] = outputs.len();
            outputs.push(Output { literal: 0, node, is_result, is_needed });
        }
        let first = |source: &Source| match *source {
            Source::Neighbour { output, .. } => Gate::Read { output: output as u32 },
            _ => Gate::Input,
        };
        let mut gates: Vec<_> = sources.iter().map(first).collect();
        let mut literals = vec![0; netlist.node_count()];
        for (node, op) in netlist.nodes() {
            let literal = |bit: Bit| {
                let found = source(bit, &output_of).and_then(|s| sources.get_index_of(&s));
                found.map_or(literals[bit.node.index()], |index| 2 * index as u32)
                    ^ u32::from(bit.inverted)
            };
            let gate = match (op, &netlist.operands(node)[..]) {
                (Op::And, &[a, b]) => Gate::And(literal(a), literal(b)),
                (Op::Xor, &[a, b]) => Gate::Xor(literal(a), literal(b)),
                (Op::Wire { wire, .. }, &[only]) if wire + 1 < netlist.wires.len() => {
                    literals[node.index()] = literal(only);
                    continue;
                }
                (_, &[only]) => {
                    outputs[output_of[node.index()]].literal = literal(only);
                    continue;
                }
                _ => continue,
            };
            literals[node.index()] = 2 * gates.len() as u32;
            gates.push(gate);
        }
        let mut logic = Self { sources: sources.into_iter().collect(), gates, outputs };
        logic.fuse_xors();
        Some(logic)
    }

    /// Three ANDs that make an XOR become one. A mapper would take an XOR cell for them anyway, so
    /// sharing one of the three saves nothing.
    pub fn fuse_xors(&mut self) {
        for node in self.sources.len()..self.gates.len() {
            if let Gate::And(a, b) = self.gates[node]
                && a & b & 1 == 1
                && let (Gate::And(p, q), Gate::And(r, s)) =
                    (self.gates[a as usize / 2], self.gates[b as usize / 2])
                && [(r, s), (s, r)].contains(&(p ^ 1, q ^ 1))
            {
                self.gates[node] = Gate::Xor(p, q);
            }
        }
    }

    /// `template` is the netlist that this was made from, and gives the links and wires.
    pub fn netlist(&self, template: &Netlist) -> Netlist {
        let mut netlist = template.emptied();
        let mut bits = vec![Bit::constant(false); self.gates.len()];
        let mut made = vec![None; self.outputs.len()];
        let bit =
            |bits: &[Bit], literal: Literal| bits[literal as usize / 2].invert_if(literal & 1 == 1);
        let mut output = |netlist: &mut Netlist, bits: &[Bit], index: usize| {
            let Output { literal, node, .. } = self.outputs[index];
            *made[index].get_or_insert_with(|| {
                netlist.add(template.op(node).clone(), &[bit(bits, literal)])
            })
        };
        for (node, &source) in self.sources.iter().enumerate() {
            if let Source::Port { port, bit } = source {
                bits[node] = netlist.add(Op::Input { port, bit }, &[]);
            }
        }
        for &node in &Timing::of(self).order {
            bits[node] = match (self.gates[node], self.sources.get(node)) {
                (Gate::And(a, b), _) => netlist.and(bit(&bits, a), bit(&bits, b)),
                (Gate::Xor(a, b), _) => netlist.xor(bit(&bits, a), bit(&bits, b)),
                (_, Some(&Source::Neighbour { output: index, from })) => {
                    output(&mut netlist, &bits, index).at(from)
                }
                _ => continue,
            };
        }
        for index in (0..self.outputs.len()).filter(|&index| self.outputs[index].is_needed) {
            output(&mut netlist, &bits, index);
        }
        netlist.swept()
    }
}

/// The latest arrival, with some of the mean to reward a move that shortens one of two equally
/// long paths.
pub fn blend(arrivals: impl Iterator<Item = f64>) -> f64 {
    let add = |(latest, sum, count): (f64, f64, f64), arrival| {
        (latest.max(arrival), sum + arrival, count + 1.0)
    };
    let (latest, sum, count) = arrivals.fold((0.0, 0.0, 0.0), add);
    0.8 * latest + 0.2 * sum / count
}

/// The live nodes in order of data flow, across cells too, and a quick count of their cost.
#[derive(Clone, Default)]
pub struct Timing {
    pub order: Vec<usize>,
    pub live: Vec<bool>,
    /// Whether each output is needed or read.
    pub live_outputs: Vec<bool>,
    /// How many gates and results read each node, in any cell.
    pub readers: Vec<u32>,
    sources: usize,
    loads: Vec<u32>,
    arrivals: Vec<u32>,
    area: u32,
    delay: f64,
}

impl Timing {
    pub fn of(logic: &Logic) -> Self {
        let mut timing = Self::default();
        timing.update(logic);
        timing
    }

    pub fn figures(&self) -> (f64, f64) {
        (f64::from(self.area), self.delay)
    }

    pub fn gates(&self) -> impl Iterator<Item = usize> {
        self.order.iter().copied().filter(|&node| node >= self.sources)
    }

    pub fn update(&mut self, logic: &Logic) {
        let count = logic.gates.len();
        self.sources = logic.sources.len();
        self.order.clear();
        self.live.clear();
        self.live.resize(count, false);
        self.live_outputs.clear();
        self.live_outputs.extend(logic.outputs.iter().map(|output| output.is_needed));
        self.readers.clear();
        self.readers.resize(count, 0);
        self.loads.clear();
        self.loads.resize(count, 0);
        self.arrivals.resize(count, 0);
        self.area = 1;
        for output in logic.outputs.iter().filter(|output| output.is_needed) {
            self.visit(logic, output.literal, if output.is_result { PORT_LOAD } else { 0 });
        }
        for &node in &self.order {
            let at = |literal: Literal| self.arrivals[literal as usize / 2];
            let load = self.loads[node];
            let drive = load.min(BUFFERED_LOAD + load.saturating_sub(BUFFERED_LOAD) / 4);
            self.arrivals[node] = match logic.gates[node] {
                Gate::Input => drive,
                Gate::Read { output } => at(logic.outputs[output as usize].literal),
                Gate::And(a, b) => at(a).max(at(b)) + AND_DELAY + drive,
                Gate::Xor(a, b) => at(a).max(at(b)) + XOR_DELAY + drive,
            };
        }
        let results = logic.outputs.iter().filter(|output| output.is_result);
        self.delay = blend(results.map(|output| self.arrivals[output.literal as usize / 2].into()));
    }

    fn visit(&mut self, logic: &Logic, literal: Literal, load: u32) {
        let node = literal as usize / 2;
        let first = !std::mem::replace(&mut self.live[node], true);
        self.loads[node] += load;
        self.readers[node] += u32::from(load > 0);
        match logic.gates[node] {
            // What reads a neighbour loads this cell's own output, since all cells are alike.
            Gate::Read { output } => {
                self.live_outputs[output as usize] = true;
                self.visit(logic, logic.outputs[output as usize].literal, load);
            }
            Gate::And(a, b) if first => {
                self.area += AND_AREA;
                self.visit(logic, a, AND_LOAD);
                self.visit(logic, b, AND_LOAD);
            }
            Gate::Xor(a, b) if first => {
                self.area += XOR_AREA;
                self.visit(logic, a, XOR_LOAD);
                self.visit(logic, b, XOR_LOAD);
            }
            _ => {}
        }
        if first {
            self.order.push(node);
        }
    }
}
