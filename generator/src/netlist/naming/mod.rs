//! From a graph to a module: which gates get names, how bits are bundled into vectors, and what the
//! terminals are.

mod gates;
mod links;
mod nets;

use std::collections::BTreeMap;

pub use links::Links;
use rustc_hash::FxHashMap;

use super::graph::{Bit, Graph, NodeId, Operation};
use super::module::{BitPattern, Clocked, Expr, Module, Net, Statement, Terminal};
use crate::contract::Control;
use gates::Places;
use nets::Pin;

const MAX_REGISTER_BITS: usize = 256;

/// What a module needs beside its graph, whose last wire is the output.
pub struct Frame<'a> {
    pub name: &'a str,
    /// The inputs that only registers read: the clock, and perhaps a reset or an enable.
    pub clocking: Vec<Control>,
    /// The graph's input ports, each a name and a width.
    pub inputs: &'a [(String, usize)],
    pub links: &'a Links,
    /// A comment before each wire's logic, where there is one.
    pub captions: &'a [String],
    pub names: &'a FxHashMap<NodeId, GateName>,
}

/// The signal that a gate gives.
#[derive(Clone, Debug, PartialEq)]
pub struct GateName {
    pub name: String,
    /// Whether the signal is the gate's inverse.
    pub inverted: bool,
}

struct Namer<'a> {
    graph: &'a Graph,
    frame: &'a Frame<'a>,
    places: Places<'a>,
    /// Each wire's net, and its bits so far.
    wires: Vec<(usize, Vec<Bit>)>,
    registers: Vec<(usize, Vec<NodeId>)>,
    /// The single bits and the words that have been named.
    counts: [usize; 2],
    statements: Vec<Statement>,
}

impl Frame<'_> {
    pub fn module(&self, graph: &Graph) -> Module {
        let (wires, registers, counts, statements) = Default::default();
        let places = Places::new(graph, self.links, self.names);
        let mut namer = Namer { graph, frame: self, places, wires, registers, counts, statements };
        namer.declare();
        namer.caption(0);
        graph.nodes().for_each(|(node, operation)| namer.node(node, operation));
        namer.clock();
        namer.sink_unread();
        let terminals = namer.terminals();
        Module {
            name: self.name.into(),
            terminals,
            statements: namer.statements,
            ..Module::default()
        }
    }
}

impl Namer<'_> {
    fn terminals(&self) -> Vec<Terminal> {
        let Frame { clocking, inputs, links, .. } = self.frame;
        let controls = clocking.iter().map(|control| Net::of(control.name(), 1));
        let operands = inputs.iter().map(|(name, bits)| Net::of(name, *bits));
        let neighbours = links
            .ports
            .iter()
            .flat_map(|link| link.from.iter().map(|&from| Net::of(link.input(from), link.bits)));
        let own = links.ports.iter().map(|link| Net::of(&link.name, link.bits));
        let result = self.wires.last().map(|wire| self.places.nets.declaration(wire.0));
        let inputs = controls.chain(operands).chain(neighbours).map(Terminal::input);
        inputs.chain(own.chain(result).map(Terminal::output)).collect()
    }

    fn declare(&mut self) {
        let Frame { inputs, links, .. } = *self.frame;
        let Places { nets, pins, link_nets, .. } = &mut self.places;
        for (name, bits) in inputs {
            nets.declare(name.clone(), *bits);
        }
        for (index, link) in links.ports.iter().enumerate() {
            link_nets.insert((index, 0), nets.declare_output(link.name.clone(), link.bits));
            for &from in &link.from {
                link_nets.insert((index, from), nets.declare(link.input(from), link.bits));
            }
        }
        let mut widths = vec![0; self.graph.wires.len()];
        let mut stages = BTreeMap::<u32, Vec<NodeId>>::new();
        for (node, operation) in self.graph.nodes() {
            match *operation {
                Operation::Wire { wire, .. } => widths[wire] += 1,
                Operation::Register { stage, .. } => stages.entry(stage).or_default().push(node),
                _ => {}
            }
        }
        for (index, (name, bits)) in self.graph.wires.iter().cloned().zip(widths).enumerate() {
            let net = if index + 1 < self.graph.wires.len() {
                nets.declare(name, bits)
            } else {
                nets.declare_output(name, bits)
            };
            self.wires.push((net, Vec::with_capacity(bits)));
        }
        for (stage, nodes) in stages {
            for (index, nodes) in nodes.chunks(MAX_REGISTER_BITS).enumerate() {
                let name = if index == 0 {
                    format!("r{stage}")
                } else {
                    format!("r{stage}_{}", index + 1)
                };
                let net = nets.declare(name, nodes.len());
                self.statements.push(Statement::Register(nets.declaration(net)));
                for (bit, node) in nodes.iter().enumerate() {
                    pins[node.index()] = Some(Pin::Of { net, bit, inverted: false });
                }
                self.registers.push((net, nodes.to_vec()));
            }
        }
    }

    fn caption(&mut self, wire: usize) {
        if let Some(caption) = self.frame.captions.get(wire) {
            self.statements.extend([Statement::Gap, Statement::Comment(caption.clone())]);
        }
    }

    fn node(&mut self, node: NodeId, operation: &Operation) {
        let (operands, places) = (self.graph.operands(node), &mut self.places);
        let whole = |net, bit| Pin::Of { net, bit, inverted: false };
        let pin = match *operation {
            Operation::Zero => Pin::Constant(false),
            Operation::Input { port, bit } => whole(port, bit),
            Operation::And | Operation::Xor if places.inline[node.index()] => return,
            Operation::And | Operation::Xor if self.frame.names.contains_key(&node) => {
                let GateName { name, inverted } = &self.frame.names[&node];
                let gate = places.gate(Bit::of(node).invert_if(*inverted));
                let name = places.nets.unused_name(name);
                self.define_as(name, 1, gate).invert_if(*inverted)
            }
            Operation::And | Operation::Xor => {
                // An AND of inverted operands is named as the OR that it inverts.
                let inverted = *operation == Operation::And
                    && operands.iter().all(|&bit| places.reads_inverted(bit));
                let gate = places.gate(Bit::of(node).invert_if(inverted));
                self.define(1, gate).invert_if(inverted)
            }
            Operation::Sum { width } => {
                let addends = operands.chunks(width).map(|word| places.word(word)).collect();
                self.define(width, Expr::Sum(addends))
            }
            Operation::AtLeast { threshold, signed } => {
                let (word, threshold) = (
                    Box::new(places.word(&operands)),
                    BitPattern::number(operands.len(), threshold),
                );
                self.define(1, Expr::AtLeast { word, threshold, signed })
            }
            Operation::Select { width, ref values } => {
                let value = |index: usize| Expr::Constant(BitPattern::number(width, values[index]));
                let arms = operands
                    .iter()
                    .enumerate()
                    .map(|(index, &holds)| [places.word(&[holds]), value(index)])
                    .collect();
                self.define(
                    width,
                    Expr::Select { arms, otherwise: Box::new(value(operands.len())) },
                )
            }
            Operation::Pick(bit) => match places.pin(operands[0]) {
                Pin::Of { net, .. } => whole(net, bit),
                constant => constant,
            },
            Operation::Link(_) => {
                let (port, bit) = self.frame.links.places[&node];
                return self.assign(self.places.link_nets[&(port, 0)], bit, operands[0]);
            }
            Operation::Wire { wire, bit } => self.wire(wire, bit, operands[0]),
            Operation::Register { .. } => return,
        };
        self.places.pins[node.index()] = Some(pin);
    }

    fn define(&mut self, bits: usize, value: Expr) -> Pin {
        let is_word = usize::from(bits > 1);
        self.counts[is_word] += 1;
        self.define_as(format!("{}{}", ["n", "v"][is_word], self.counts[is_word]), bits, value)
    }

    fn define_as(&mut self, name: String, bits: usize, value: Expr) -> Pin {
        let nets = &mut self.places.nets;
        let net = nets.declare(name, bits);
        self.statements.push(Statement::Wire(nets.declaration(net), Some(value)));
        Pin::Of { net, bit: 0, inverted: false }
    }

    fn assign(&mut self, net: usize, place: usize, bit: Bit) {
        let value = self.places.expression(bit);
        self.statements.push(Statement::Assign(self.places.nets.slice(net, place, place), value));
    }

    /// A wire is assigned once all of its bits are known.
    fn wire(&mut self, wire: usize, bit: usize, source: Bit) -> Pin {
        let (net, sources) = &mut self.wires[wire];
        sources.resize(sources.len().max(bit + 1), source);
        sources[bit] = source;
        let net = *net;
        if bit + 1 == self.places.nets.bits(net) {
            let sources = std::mem::take(sources);
            if wire + 1 < self.graph.wires.len() {
                self.statements.push(Statement::Wire(self.places.nets.declaration(net), None));
            }
            if sources.iter().any(|source| self.places.inline[source.node.index()]) {
                sources
                    .into_iter()
                    .enumerate()
                    .for_each(|(place, bit)| self.assign(net, place, bit));
            } else {
                for (index, chunk) in sources.chunks(MAX_REGISTER_BITS).enumerate() {
                    let low = index * MAX_REGISTER_BITS;
                    let slice = self.places.nets.slice(net, low + chunk.len() - 1, low);
                    self.statements.push(Statement::Assign(slice, self.places.word(chunk)));
                }
            }
            self.caption(wire + 1);
        }
        Pin::Of { net, bit, inverted: false }
    }

    fn clock(&mut self) {
        let (graph, clocking) = (self.graph, &self.frame.clocking);
        if self.registers.is_empty() {
            // A constant result, or a serial adder without memory.
            return clocking
                .iter()
                .for_each(|control| _ = self.places.nets.declare(control.to_string(), 1));
        }
        let names: Vec<_> = self
            .registers
            .iter()
            .map(|register| self.places.nets.name(register.0).to_owned())
            .collect();
        let mut words = |bit: &dyn Fn(NodeId) -> Bit| {
            let word = |(_, nodes): &(_, Vec<NodeId>)| {
                self.places.word(&nodes.iter().map(|&node| bit(node)).collect::<Vec<_>>())
            };
            self.registers.iter().map(word).collect::<Vec<_>>()
        };
        let net = |control: Control| clocking.contains(&control).then(|| control.to_string());
        let after_reset =
            |node| Bit::constant(matches!(graph.op(node), Operation::Register { reset: true, .. }));
        let clocked = Clocked {
            clock: Control::Clock.to_string(),
            reset: net(Control::Reset).map(|reset| (reset, words(&after_reset))),
            enable: net(Control::Enable),
            loads: names.into_iter().zip(words(&|node| graph.operands(node)[0])).collect(),
        };
        self.statements.extend([Statement::Gap, Statement::Clocked(clocked)]);
    }

    /// Linters pass over what only a net named `unused` reads.
    fn sink_unread(&mut self) {
        let unread = self.places.nets.unread();
        if !unread.is_empty() {
            let bits = Expr::Joined(vec![Expr::code(1, 0), self.places.nets.word(&unread)]);
            self.statements
                .push(Statement::Wire(Net::of("unused_bits", 1), Some(Expr::All(Box::new(bits)))));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::netlist::module::Bitwise;
    use crate::netlist::testing::{graph, module};

    #[test]
    fn ors_and_multiplexers_are_told_from_their_ands() {
        let text = "s = input 0 0; a = input 0 1; b = input 0 2; p = and s a; q = and !s b; m = and !p !q; o = and !a !b
            y = wire z 0 !m; z = wire z 1 !o";
        let [s, a, b] = [0, 1, 2].map(|bit| Expr::bit("x", bit));
        let or = Expr::Bitwise(Bitwise::Or, Box::new([a.clone(), b.clone()]));
        let wanted = [
            Statement::Assign(Expr::bit("z", 0), Expr::mux(s, a, b)),
            Statement::Assign(Expr::bit("z", 1), or),
        ];
        assert_eq!(module(&graph(text), &[]).statements, wanted);
    }

    #[test]
    fn a_shared_gate_is_named_and_an_unread_bit_is_sunk() {
        let text = "a = input 0 0; b = input 0 2; g = xor a b; y = wire z 0 g; z = wire z 1 !g";
        let named = module(&graph(text), &[]);
        assert!(named.net_names().eq(["x", "z", "n1", "unused_bits"]));
    }

    #[test]
    fn links_of_one_name_share_a_port_unless_one_comes_through_another() {
        let text = "a = input 0 0; b = input 0 1; t = link t a; u = link t !b; g = and t@-1 u@-1; v = link t g; z = wire z 0 v@-1";
        let named = module(&graph(text), &[]);
        let nets: Vec<_> = named.terminals.into_iter().map(|terminal| terminal.net).collect();
        let wanted = [("x", 2), ("t_lo1", 2), ("t_2_lo1", 1), ("t", 2), ("t_2", 1), ("z", 1)];
        assert_eq!(nets, wanted.map(|(name, bits)| Net::of(name, bits)));
    }
}
