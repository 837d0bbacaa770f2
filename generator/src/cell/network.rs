//! Sections joined into one cell: a chain for an adder, a tree for a sum.

use std::sync::Arc;

use crate::netlist::{Bit, Cost, Graph, Link, Operation};
use crate::numeration::Code;
use crate::plan::{Plan, Run};

/// A checked plan with its gates.
pub struct Section {
    pub plan: Plan,
    pub graph: Graph,
    pub cost: Cost,
}

/// Sections in order; each after the first takes the one before.
pub type Chain = Vec<Arc<Section>>;

/// What a section takes: a port of the cell, or what an earlier member gives.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feed {
    Port(usize),
    Member(usize),
}

/// One use of a section in a cell.
#[derive(Clone)]
pub struct Member {
    pub section: Arc<Section>,
    pub takes: Vec<Feed>,
    /// The most members on a path to this one, itself included. Members of one height never read each
    /// other, so their links can share a vector.
    pub height: usize,
}

/// The last member gives the result.
#[derive(Clone)]
pub struct Network {
    pub ports: Vec<Code>,
    pub members: Vec<Member>,
}

impl Network {
    pub fn new(ports: Vec<Code>) -> Self {
        Self { ports, members: Vec::new() }
    }

    /// A chain alone, whose first section takes the ports.
    pub fn of_chain(chain: Chain) -> Self {
        let first = &chain[0].plan;
        let mut network =
            Self::new(first.inputs.iter().map(|term| first.code(term.signal).clone()).collect());
        network.add(chain, &Vec::from_iter((0..network.ports.len()).map(Feed::Port)));
        network
    }

    /// Adds a chain, and returns what it gives.
    pub fn add(&mut self, chain: Chain, takes: &[Feed]) -> Feed {
        let mut takes = takes.to_vec();
        for section in chain {
            let height = |source: &Feed| match *source {
                Feed::Port(_) => 0,
                Feed::Member(index) => self.members[index].height,
            };
            let height = 1 + takes.iter().map(height).max().unwrap_or(0);
            self.members.push(Member { section, takes, height });
            takes = vec![Feed::Member(self.members.len() - 1)];
        }
        takes[0]
    }

    pub fn code(&self, source: Feed) -> &Code {
        match source {
            Feed::Port(index) => &self.ports[index],
            Feed::Member(index) => {
                let plan = &self.members[index].section.plan;
                plan.code(plan.output)
            }
        }
    }

    pub fn result(&self) -> &Code {
        self.code(Feed::Member(self.members.len() - 1))
    }

    /// Each section once, in order of first use.
    pub fn sections(&self) -> Vec<&Arc<Section>> {
        let mut distinct: Vec<&Arc<Section>> = Vec::new();
        for member in &self.members {
            if !distinct.iter().any(|seen| Arc::ptr_eq(seen, &member.section)) {
                distinct.push(&member.section);
            }
        }
        distinct
    }

    /// The place of a member's section among [`Network::sections`].
    pub fn section_index(&self, member: &Member) -> usize {
        self.sections().iter().take_while(|own| !Arc::ptr_eq(own, &member.section)).count()
    }

    /// The sections' areas, and their delays along the longest path.
    pub fn cost(&self) -> Cost {
        let mut delays: Vec<f64> = Vec::new();
        for member in &self.members {
            let ready = |source: &Feed| {
                if let Feed::Member(index) = *source { delays[index] } else { 0.0 }
            };
            delays.push(
                member.takes.iter().map(ready).fold(0.0, f64::max) + member.section.cost.delay,
            );
        }
        let area = self.members.iter().map(|member| member.section.cost.area).sum();
        Cost { area, delay: delays.pop().unwrap_or(0.0) }
    }

    /// The wire that a member gives.
    pub fn wire_name(&self, member: usize) -> String {
        if member + 1 == self.members.len() { "z".into() } else { format!("w{}", member + 1) }
    }

    /// `inputs` names the ports.
    pub fn feed_name(&self, source: Feed, inputs: &[(String, usize)]) -> String {
        match source {
            Feed::Port(port) => inputs[port].0.clone(),
            Feed::Member(member) => self.wire_name(member),
        }
    }

    /// What a member's links are named with, before the name that they have in its plan.
    pub fn link_prefix(&self, member: &Member) -> String {
        if self.members.len() == 1 { String::new() } else { format!("p{}_", member.height) }
    }

    /// The whole cell. Wire `i` is what member `i` gives; `sub` is the input after the ports.
    pub fn graph(&self) -> Graph {
        let mut cell = self.members[0].section.graph.blank();
        let ports: Vec<_> =
            self.ports.iter().enumerate().map(|(i, code)| cell.input(i, code.bits())).collect();
        let sub = cell.input(ports.len(), 1);
        let mut given: Vec<Vec<Bit>> = Vec::new();
        for (index, member) in self.members.iter().enumerate() {
            let (own, first_carry) = (&member.section.graph, cell.carries.len());
            cell.carries.extend(own.carries.iter().map(|(_, zero)| (index, zero.clone())));
            let mut result = vec![Bit::constant(false); self.code(Feed::Member(index)).bits()];
            own.copy_into(&mut cell, |cell, node, operands| match own.op(node) {
                &Operation::Input { port, bit } => match member.takes.get(port) {
                    Some(&Feed::Port(port)) => ports[port][bit],
                    Some(&Feed::Member(member)) => given[member][bit],
                    None => sub[0],
                },
                Operation::Link(link) => {
                    let carry = link.carry.map(|(carry, weight)| (first_carry + carry, weight));
                    cell.link(
                        Link { name: self.link_prefix(member) + &link.name, carry },
                        operands[0],
                    )
                }
                &Operation::Wire { bit, .. } => {
                    result[bit] = operands[0];
                    operands[0]
                }
                op => cell.add(op.clone(), operands),
            });
            given.push(cell.wire(self.wire_name(index), &result));
        }
        cell.swept()
    }

    /// The result's codes, out of what [`Network::run`] gave.
    pub fn result_of<'a>(&self, runs: &'a [Run]) -> impl Iterator<Item = u128> + use<'a> {
        let last = self.members.len() - 1;
        runs[last].codes[self.members[last].section.plan.output].iter().copied()
    }

    /// The golden model on a ring: what each member's plan does, in order.
    pub fn run(&self, operands: &[Vec<u128>], sub: &[bool]) -> Vec<Run> {
        let mut runs: Vec<Run> = Vec::new();
        for member in &self.members {
            let codes = |source: &Feed| match *source {
                Feed::Port(index) => &operands[index][..],
                Feed::Member(index) => {
                    &runs[index].codes[self.members[index].section.plan.output][..]
                }
            };
            let run =
                member.section.plan.run(&member.takes.iter().map(codes).collect::<Vec<_>>(), sub);
            runs.push(run);
        }
        runs
    }
}
