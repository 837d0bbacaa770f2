//! The room that a cell needs in an interface.

use super::recipe::{Form, Recipe};
use crate::blocks::row::PARAMETER;
use crate::blocks::spec::Spec;
use crate::cell::Network;
use crate::contract::{Direction, Equation, Interface, Port};
use crate::netlist::{Extent, Graph, online_delay};
use crate::numeration::{Alphabet, BaseRecord, Code};

/// A cell, with what it asks of the ports and the timing.
pub struct Fit {
    pub network: Network,
    pub graph: Graph,
    pub extent: Extent,
    /// The code of each of the graph's inputs.
    pub codes: Vec<Code>,
    /// The digits of a row's result that can be other than zero, below the operands and above them.
    beyond: (u32, u32),
}

impl Fit {
    pub fn of(network: Network, recipe: &Recipe) -> Self {
        let graph = network.graph();
        let (extent, mut codes) = (Extent::of(&graph), network.ports.clone());
        codes.extend(recipe.has_sub().then(|| Code::binary(Alphabet::new(0, 1))));
        let beyond = match recipe.form {
            Form::Row => extent.digits_beyond(&graph, &codes, network.result()),
            Form::Accumulator | Form::Serial => (0, 0),
        };
        Self { network, graph, extent, codes, beyond }
    }

    /// The least interface that has room for it.
    pub fn interface(&self, spec: &Spec, recipe: &Recipe) -> Interface {
        let (width, (below, above)) = (spec.width(), self.beyond);
        let inputs = recipe.inputs.iter();
        let mut ports: Vec<_> = inputs
            .clone()
            .map(|input| Port::numeral(&input.name, Direction::Input, &input.code, width, 0))
            .collect();
        let sum = Equation::sum(inputs.map(|input| input.sign), ports.len());
        let equation = if recipe.form == Form::Accumulator { sum.accumulated() } else { sum };
        let digits = width + (below + above) as usize;
        ports.push(Port::numeral("z", Direction::Output, &recipe.result, digits, -(below as i32)));
        let interface = Interface::new(BaseRecord::of(&spec.system.base), ports, vec![equation]);
        match recipe.form {
            Form::Serial => {
                interface.serial(online_delay(&self.graph), self.extent.window.anticipation)
            }
            Form::Row | Form::Accumulator => {
                spec.request.timed(Interface { parameter: Some(PARAMETER.into()), ..interface })
            }
        }
    }

    /// Whether an interface that was settled without it has room for it.
    pub fn fits(&self, interface: &Interface) -> bool {
        let (z, anticipation) = (&interface.outputs()[0], self.extent.window.anticipation);
        let operands =
            interface.equations[0].numerals().map(|(port, _)| interface.ports[port].code());
        let has_codes = operands.eq(self.network.ports.iter().map(Some))
            && z.code() == Some(self.network.result());
        let (below, above) = room(interface);
        has_codes
            && match interface.flush() {
                Some(flush) => {
                    online_delay(&self.graph) <= interface.online_delay
                        && (interface.online_delay + anticipation) as usize <= flush
                }
                // What a total drops at its top must not reach back down.
                None if interface.accumulates() => anticipation == 0,
                None => self.beyond.0 <= below && self.beyond.1 <= above,
            }
    }

    /// The cells below and above the operands: as many as its links need, and one for each digit of `z`.
    pub fn cells_beyond(&self, interface: &Interface) -> (u32, u32) {
        let (below, above) = room(interface);
        (self.extent.cells_below.max(below), self.extent.cells_above.max(above))
    }
}

/// The result's digits below and above the operands.
fn room(interface: &Interface) -> (u32, u32) {
    let z = &interface.outputs()[0];
    (z.lowest.unsigned_abs(), z.top().unsigned_abs() - interface.width() as u32)
}
