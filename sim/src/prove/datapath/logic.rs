//! A pipeline as plain logic. Every path has the same number of registers, so each can be read as a wire.

use carryfree_generator::internal::{Control, Interface};

use crate::prove::gates::{Driver, GateList, NetId, Pins, Primitive};

/// What a net that some output depends on is. Buffers and registers are gone.
#[derive(Clone, Debug, PartialEq)]
pub enum LogicNet {
    Unread,
    Constant(bool),
    Input,
    Gate(Primitive, Vec<NetId>),
}

pub struct FileLogic {
    pub nets: Vec<LogicNet>,
    /// Those that are read, each after its sources.
    pub order: Vec<NetId>,
    /// The bits of each port, in the interface's order.
    pub inputs: Vec<Vec<NetId>>,
    pub outputs: Pins,
    /// For each net of the file, the one that it copies.
    origins: Vec<NetId>,
    wires: Pins,
}

struct RegisterReader<'a> {
    gates: &'a GateList,
    interface: &'a Interface,
}

impl RegisterReader<'_> {
    /// Behind buffers, unless they form a loop.
    fn origin(&self, net: NetId) -> Option<NetId> {
        let copied = |net: &NetId| {
            if let Driver::Buffer(source) = self.gates.drivers[*net] { Some(source) } else { None }
        };
        std::iter::successors(Some(net), copied)
            .take(self.gates.drivers.len())
            .last()
            .filter(|last| copied(last).is_none())
    }

    fn is(&self, net: NetId, control: Control) -> bool {
        self.interface.has(control)
            && self
                .gates
                .inputs
                .get(control.name())
                .is_some_and(|bits| self.origin(net).as_slice() == bits)
    }

    /// The nets that one is made from. For a register, that is what it takes at an enabled edge.
    fn sources(&self, net: NetId) -> Result<Vec<NetId>, String> {
        match &self.gates.drivers[net] {
            Driver::Nothing | Driver::Constant(None) => {
                Err("an output depends on an X, or on a wire that nothing drives".into())
            }
            Driver::Constant(_) | Driver::Outside => Ok(Vec::new()),
            Driver::Buffer(source) => Ok(vec![*source]),
            Driver::Gate(_, pins) => Ok(pins.clone()),
            &Driver::Register { clock, .. } if !self.is(clock, Control::Clock) => {
                Err("the design has a register that clk does not clock".into())
            }
            &Driver::Register { next, .. } => {
                match self.origin(next).map(|next| &self.gates.drivers[next]) {
                    _ if !self.interface.has(Control::Enable) => Ok(vec![next]),
                    Some(Driver::Gate(Primitive::Mux, pins))
                        if self.is(pins[2], Control::Enable)
                            && self.origin(pins[0]) == Some(net) =>
                    {
                        Ok(vec![pins[1]])
                    }
                    _ => {
                        Err("the design has a register that is not of the form `if (en) r <= ...`"
                            .into())
                    }
                }
            }
        }
    }
}

impl FileLogic {
    pub fn of(gates: GateList, interface: &Interface) -> Result<Self, String> {
        let (reader, size) = (RegisterReader { gates: &gates, interface }, gates.drivers.len());
        let port = |pins: &Pins, port: &carryfree_generator::Port| {
            pins.get(&port.name)
                .filter(|bits| bits.len() == port.bits())
                .cloned()
                .ok_or(format!("{} is not as the manifest has it", port.name))
        };
        let inputs = interface
            .inputs()
            .iter()
            .map(|input| port(&gates.inputs, input))
            .collect::<Result<Vec<_>, _>>()?;
        let outputs = interface
            .outputs()
            .iter()
            .map(|output| port(&gates.outputs, output))
            .collect::<Result<Vec<_>, _>>()?;
        let (mut nets, mut order, mut origins) =
            (vec![LogicNet::Unread; size], Vec::new(), vec![NetId::MAX; size]);
        // The registers on the way to each net; `None` for a constant.
        let (mut depths, mut is_entered) = (vec![None; size], vec![false; size]);
        for &net in inputs.iter().flatten() {
            (nets[net], origins[net], depths[net]) = (LogicNet::Input, net, Some(0));
        }
        let mut stack: Vec<_> = outputs.iter().flatten().map(|&net| (net, false)).collect();
        while let Some((net, is_leaving)) = stack.pop() {
            if origins[net] != NetId::MAX {
                continue;
            }
            let sources = reader.sources(net)?;
            if !is_leaving && std::mem::replace(&mut is_entered[net], true) {
                return Err("a signal of the design depends on itself".into());
            } else if !is_leaving {
                stack.push((net, true));
                stack.extend(sources.into_iter().map(|source| (source, false)));
                continue;
            }
            let mut known = sources.iter().filter_map(|&source| depths[source]);
            let first = known.next();
            if known.any(|depth| Some(depth) != first) {
                return Err("two paths to one gate have different numbers of registers".into());
            }
            (origins[net], depths[net]) = (net, first);
            nets[net] = match gates.drivers[net] {
                Driver::Constant(Some(value)) => LogicNet::Constant(value),
                Driver::Gate(gate, _) => {
                    LogicNet::Gate(gate, sources.iter().map(|&source| origins[source]).collect())
                }
                Driver::Buffer(_) | Driver::Register { .. } => {
                    origins[net] = origins[sources[0]];
                    if matches!(gates.drivers[net], Driver::Register { .. }) {
                        depths[net] = Some(depths[net].unwrap_or(0) + 1);
                    }
                    continue;
                }
                _ => {
                    return Err(
                        "an output depends on a control, or on a port that the manifest lacks"
                            .into(),
                    );
                }
            };
            order.push(net);
        }
        if let Some(depth) = outputs
            .iter()
            .flatten()
            .filter_map(|&net| depths[net])
            .find(|&depth| depth != interface.latency)
        {
            return Err(format!(
                "a path to an output has {depth} registers, and the manifest's latency is {}",
                interface.latency
            ));
        }
        // A procedure's own steps read a value past the variable that is named for it.
        for net in 0..size {
            if origins[net] == NetId::MAX {
                origins[net] = reader.origin(net).map_or(NetId::MAX, |origin| origins[origin]);
            }
        }
        let outputs = interface
            .outputs()
            .iter()
            .zip(outputs)
            .map(|(port, bits)| {
                (port.name.clone(), bits.into_iter().map(|net| origins[net]).collect())
            })
            .collect();
        let mut wires = gates.wires;
        // The ledger's first signals are the ports' own bits, whatever their ranges are declared as.
        wires.extend(interface.inputs().iter().map(|port| port.name.clone()).zip(inputs.clone()));
        Ok(Self { nets, order, inputs, outputs, origins, wires })
    }

    /// The net of a wire such as `s5` or `pp2[7]`, if some output depends on it or it is an input.
    pub fn net(&self, wire: &str) -> Option<NetId> {
        let (name, bit) =
            wire.strip_suffix(']').and_then(|wire| wire.split_once('[')).unwrap_or((wire, "0"));
        let net = self.wires.get(name)?.get(bit.parse::<usize>().ok()?)?;
        self.origins.get(*net).copied().filter(|&origin| origin != NetId::MAX)
    }
}
