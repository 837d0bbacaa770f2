//! The manifest's account of a cell: its links, and the hints that `prove` starts from.

use crate::cell::{Feed, Network};
use crate::contract::{CarryBit, CarryHint, Interface, Row, SectionHint, WireHint};
use crate::netlist::{Graph, Links, Operation};

/// `name` is the cell module's, and `beyond` counts the cells below and above the operands.
pub fn describe(
    name: String,
    interface: &Interface,
    network: &Network,
    cell: &Graph,
    links: &Links,
    inputs: &[(String, usize)],
    (below, above): (u32, u32),
) -> Row {
    let mut codes = Vec::new();
    let mut wire = |source: Feed| {
        let code = network.code(source);
        let index = codes.iter().position(|known| known == code).unwrap_or_else(|| {
            codes.push(code.clone());
            codes.len() - 1
        });
        let name = network.feed_name(source, inputs);
        WireHint { name, code: index, negated: false, negated_by_sub: false }
    };
    let mut sections = Vec::new();
    for (index, member) in network.members.iter().enumerate() {
        let plan = &member.section.plan;
        let takes = member.takes.iter().zip(&plan.inputs);
        let takes = takes
            .map(|(&source, input)| WireHint {
                negated: input.weight < 0,
                negated_by_sub: plan.has_sub() && Some(input) == plan.inputs.last(),
                ..wire(source)
            })
            .collect();
        sections.push(SectionHint { takes, gives: wire(Feed::Member(index)), carries: Vec::new() });
    }
    let mut bits = vec![Vec::new(); cell.carries.len()];
    for (node, op) in cell.nodes() {
        if let Operation::Link(link) = op
            && let Some((carry, weight)) = link.carry
        {
            let (port, bit) = links.places[&node];
            bits[carry].push(CarryBit { link: links.ports[port].name.clone(), bit, weight });
        }
    }
    for ((section, zero), bits) in
        cell.carries.iter().zip(bits).filter(|(_, bits)| !bits.is_empty())
    {
        sections[*section].carries.push(CarryHint { zero: zero.clone(), bits });
    }

    Row {
        version: super::version(interface),
        cell: name,
        below,
        above,
        links: links.ports.clone(),
        codes,
        sections,
    }
}
