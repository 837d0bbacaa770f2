//! The manifest's account of a cell: its links, and the hints that `prove` starts from.

use crate::choose::{Network, Source};
use crate::circuit::{Extent, Netlist, Op};
use crate::emit::Links;
use crate::manifest::{CarryBit, CarryHint, Row, Section, Wire};
use crate::plan::Step;

/// The cell module's name is left empty.
pub fn describe(
    network: &Network,
    cell: &Netlist,
    links: &Links,
    inputs: &[(String, usize)],
    extent: Extent,
) -> Row {
    let mut codes = Vec::new();
    let mut wire = |source: Source| {
        let code = network.code(source);
        let index = codes.iter().position(|known| known == code).unwrap_or_else(|| {
            codes.push(code.clone());
            codes.len() - 1
        });
        let name = match source {
            Source::Port(port) => inputs[port].0.clone(),
            Source::Part(part) => network.wire_name(part),
        };
        Wire { name, code: index, negated: false, negated_by_sub: false }
    };
    let mut sections = Vec::new();
    for (index, part) in network.parts.iter().enumerate() {
        let plan = &part.section.plan;
        let negated_by_sub = matches!(plan.steps[..], [Step::Negate { .. }]);
        let takes = part.takes.iter().zip(&plan.inputs);
        let takes = takes
            .map(|(&source, input)| Wire {
                negated: input.weight < 0,
                negated_by_sub,
                ..wire(source)
            })
            .collect();
        sections.push(Section { takes, gives: wire(Source::Part(index)), carries: Vec::new() });
    }
    let mut bits = vec![Vec::new(); cell.carries.len()];
    for (node, op) in cell.nodes() {
        if let Op::Link(link) = op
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
    let (below, above) = (extent.cells_below, extent.cells_above);
    Row { cell: String::new(), below, above, links: links.ports.clone(), codes, sections }
}
