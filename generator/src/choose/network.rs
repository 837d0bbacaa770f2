//! Sections joined into one cell: a chain for an adder, a tree for a sum.

use std::sync::Arc;

use super::tournament::{Chain, Section};
use crate::circuit::{Bit, Cost, Link, Netlist, Op};
use crate::numeration::Code;
use crate::plan::Run;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Port(usize),
    Part(usize),
}

#[derive(Clone)]
pub struct Part {
    pub section: Arc<Section>,
    pub takes: Vec<Source>,
    /// The most parts on a path to this one, itself included. Parts of one height never read each
    /// other, so their links can share a vector.
    pub height: usize,
}

/// The last part gives the result.
#[derive(Clone)]
pub struct Network {
    pub ports: Vec<Code>,
    pub parts: Vec<Part>,
}

impl Network {
    pub fn new(ports: Vec<Code>) -> Self {
        Self { ports, parts: Vec::new() }
    }

    /// Adds a chain, and returns what it gives.
    pub fn add(&mut self, chain: Chain, takes: &[Source]) -> Source {
        let mut takes = takes.to_vec();
        for section in chain {
            let height = |source: &Source| match *source {
                Source::Port(_) => 0,
                Source::Part(index) => self.parts[index].height,
            };
            let height = 1 + takes.iter().map(height).max().unwrap_or(0);
            self.parts.push(Part { section, takes, height });
            takes = vec![Source::Part(self.parts.len() - 1)];
        }
        takes[0]
    }

    pub fn code(&self, source: Source) -> &Code {
        match source {
            Source::Port(index) => &self.ports[index],
            Source::Part(index) => {
                let plan = &self.parts[index].section.plan;
                plan.code(plan.output)
            }
        }
    }

    pub fn result(&self) -> &Code {
        self.code(Source::Part(self.parts.len() - 1))
    }

    /// Each section once, in order of first use.
    pub fn sections(&self) -> Vec<&Arc<Section>> {
        let mut distinct: Vec<&Arc<Section>> = Vec::new();
        for part in &self.parts {
            if !distinct.iter().any(|seen| Arc::ptr_eq(seen, &part.section)) {
                distinct.push(&part.section);
            }
        }
        distinct
    }

    /// The sections' areas, and their delays along the longest path.
    pub fn cost(&self) -> Cost {
        let mut delays: Vec<f64> = Vec::new();
        for part in &self.parts {
            let ready = |source: &Source| {
                if let Source::Part(index) = *source { delays[index] } else { 0.0 }
            };
            delays.push(part.takes.iter().map(ready).fold(0.0, f64::max) + part.section.cost.delay);
        }
        let area = self.parts.iter().map(|part| part.section.cost.area).sum();
        Cost { area, delay: delays.pop().unwrap_or(0.0) }
    }

    /// The wire that a part gives.
    pub fn wire_name(&self, part: usize) -> String {
        if part + 1 == self.parts.len() { "z".into() } else { format!("w{}", part + 1) }
    }

    /// What a part's links are named with, before the name that they have in its plan.
    pub fn link_prefix(&self, part: &Part) -> String {
        if self.parts.len() == 1 { String::new() } else { format!("p{}_", part.height) }
    }

    /// The whole cell. Wire `i` is what part `i` gives; `sub` is the input after the ports.
    pub fn netlist(&self) -> Netlist {
        let mut cell = Netlist::default();
        let ports: Vec<_> =
            self.ports.iter().enumerate().map(|(i, code)| cell.input(i, code.bits())).collect();
        let sub = cell.input(ports.len(), 1);
        let mut given: Vec<Vec<Bit>> = Vec::new();
        for (index, part) in self.parts.iter().enumerate() {
            let (own, first_carry) = (&part.section.netlist, cell.carries.len());
            cell.carries.extend(own.carries.iter().map(|(_, zero)| (index, zero.clone())));
            let mut result = vec![Bit::constant(false); self.code(Source::Part(index)).bits()];
            own.copy_into(&mut cell, |cell, node, operands| match own.op(node) {
                &Op::Input { port, bit } => match part.takes.get(port) {
                    Some(&Source::Port(port)) => ports[port][bit],
                    Some(&Source::Part(part)) => given[part][bit],
                    None => sub[0],
                },
                Op::Link(link) => {
                    let carry = link.carry.map(|(carry, weight)| (first_carry + carry, weight));
                    cell.link(
                        Link { name: self.link_prefix(part) + &link.name, carry },
                        operands[0],
                    )
                }
                &Op::Wire { bit, .. } => {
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
        let last = self.parts.len() - 1;
        runs[last].codes[self.parts[last].section.plan.output].iter().copied()
    }

    /// The golden model on a ring: what each part's plan does, in order.
    pub fn run(&self, operands: &[Vec<u128>], sub: &[bool]) -> Vec<Run> {
        let mut runs: Vec<Run> = Vec::new();
        for part in &self.parts {
            let codes = |source: &Source| match *source {
                Source::Port(index) => &operands[index][..],
                Source::Part(index) => {
                    &runs[index].codes[self.parts[index].section.plan.output][..]
                }
            };
            let run = part.section.plan.run(&part.takes.iter().map(codes).collect::<Vec<_>>(), sub);
            runs.push(run);
        }
        runs
    }
}
