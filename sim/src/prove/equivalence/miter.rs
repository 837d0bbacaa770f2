//! Two netlists as one graph, on the same inputs and the same state.

use std::collections::BTreeMap;

use carryfree_generator::internal::{Control, HeldBy, Interface, PortExt};
use carryfree_mapper::{LogicBit, LogicSource, SubjectGraph};

use crate::prove::gates::{Driver, GateList, NetId, Primitive};

/// Some sources that spell one digit, and the codes that they may have.
pub struct LegalDigit {
    pub first: usize,
    pub bits: usize,
    pub codes: std::rc::Rc<[u128]>,
}

/// If every pair is equal, then each run of the file is a run of the reference: the one whose registers
/// start as the hints say.
pub struct StateMiter {
    /// Its first sources are the operands' bits.
    pub logic: SubjectGraph,
    /// A name, the file's function, and the reference's.
    pub pairs: Vec<(String, LogicBit, LogicBit)>,
    /// In the order of their sources.
    pub digits: Vec<LegalDigit>,
}

pub struct MiterSide<'a> {
    gates: &'a GateList,
    pub literals: Vec<Option<LogicBit>>,
}

impl<'a> MiterSide<'a> {
    pub fn new(gates: &'a GateList) -> Self {
        Self { gates, literals: vec![None; gates.drivers.len()] }
    }

    fn registers(&self) -> impl Iterator<Item = NetId> + use<'a> {
        let drivers = &self.gates.drivers;
        (0..drivers.len()).filter(|&net| matches!(drivers[net], Driver::Register { .. }))
    }

    /// The register behind a wire's bit, and the net that it takes.
    fn register(&self, wire: &str, bit: usize) -> Option<(NetId, NetId)> {
        let net = self.gates.origin(*self.gates.wires.get(wire)?.get(bit)?)?;
        if let Driver::Register { next, .. } = self.gates.drivers[net] {
            Some((net, next))
        } else {
            None
        }
    }

    fn check_clocks(&self) -> Result<(), String> {
        let own = self.gates.inputs.get(Control::Clock.name());
        let is_other = |driver: &Driver| matches!(*driver, Driver::Register { clock, .. } if own.is_none_or(|own| own != self.gates.origin(clock).as_slice()));
        match self.gates.drivers.iter().any(is_other) {
            true => Err("the design has a register that clk does not clock".into()),
            false => Ok(()),
        }
    }

    pub fn literal(&mut self, root: NetId, logic: &mut SubjectGraph) -> Result<LogicBit, String> {
        let mut stack = vec![root];
        while let Some(&net) = stack.last() {
            let pins = match &self.gates.drivers[net] {
                _ if self.literals[net].is_some() => &[][..],
                Driver::Buffer(source) => std::slice::from_ref(source),
                Driver::Gate(_, pins) => pins,
                Driver::Constant(Some(_)) => &[],
                Driver::Outside => {
                    return Err("logic reads clk, or a port that the manifest lacks".into());
                }
                _ => {
                    return Err(
                        "an output depends on an X, or on a wire that nothing drives".into()
                    );
                }
            };
            if let Some(&pin) = pins.iter().find(|&&pin| self.literals[pin].is_none()) {
                // The stack is one path, which can be no longer than this without a loop.
                if stack.len() > self.literals.len() {
                    return Err("a signal of the design depends on itself".into());
                }
                stack.push(pin);
                continue;
            }
            let pins: Vec<_> = pins.iter().filter_map(|&pin| self.literals[pin]).collect();
            self.literals[net]
                .get_or_insert_with(|| function(&self.gates.drivers[net], &pins, logic));
            stack.pop();
        }
        Ok(self.literals[root].expect("the root left the stack last"))
    }
}

fn function(driver: &Driver, pins: &[LogicBit], logic: &mut SubjectGraph) -> LogicBit {
    match *driver {
        Driver::Constant(value) => LogicBit::constant(value == Some(true)),
        Driver::Gate(Primitive::Not, _) => !pins[0],
        Driver::Gate(Primitive::And, _) => logic.and(pins[0], pins[1]),
        Driver::Gate(Primitive::Or, _) => !logic.and(!pins[0], !pins[1]),
        Driver::Gate(Primitive::Xor, _) => logic.xor(pins[0], pins[1]),
        Driver::Gate(Primitive::Xnor, _) => !logic.xor(pins[0], pins[1]),
        Driver::Gate(Primitive::Mux, _) => {
            let (yes, no) = (logic.and(pins[2], pins[1]), logic.and(!pins[2], pins[0]));
            !logic.and(!yes, !no)
        }
        _ => pins[0],
    }
}

fn digits(interface: &Interface) -> Vec<LegalDigit> {
    let (mut digits, mut first) = (Vec::new(), 1);
    for port in interface.inputs() {
        let (bits, legal) = (port.digit_bits(), port.code().and_then(|code| code.legal_codes()));
        if let Some(legal) = legal.filter(|legal| bits > 16 || legal.len() < 1 << bits) {
            let codes: std::rc::Rc<[_]> = legal.iter().map(|entry| entry.0).collect();
            digits.extend((0..port.digits).map(|digit| LegalDigit {
                first: first + digit * bits,
                bits,
                codes: codes.clone(),
            }));
        }
        first += port.bits();
    }
    digits
}

impl StateMiter {
    pub fn of<'a>(
        file: &GateList,
        reference: &GateList,
        interface: &Interface,
        hints: impl Iterator<Item = (&'a String, &'a HeldBy)>,
        on_legal_digits: bool,
    ) -> Result<Self, String> {
        let mut sides = [MiterSide::new(file), MiterSide::new(reference)];
        sides.iter().try_for_each(MiterSide::check_clocks)?;
        let lacks = |name: &str| format!("{name} is not as the manifest has it");
        let controls = interface.controls.iter().filter(|&&control| control != Control::Clock);
        let inputs = interface.inputs().iter().map(|port| (&port.name[..], port.bits()));
        let mut count = 0;
        for (name, bits) in inputs.chain(controls.map(|control| (control.name(), 1))) {
            for side in &mut sides {
                let nets = side
                    .gates
                    .inputs
                    .get(name)
                    .filter(|nets| nets.len() == bits)
                    .ok_or_else(|| lacks(name))?;
                (count + 1..)
                    .zip(nets)
                    .for_each(|(node, &net)| side.literals[net] = Some(LogicBit::of(node)));
            }
            count += bits;
        }
        for side in &mut sides {
            for net in side.registers() {
                count += 1;
                side.literals[net] = Some(LogicBit::of(count));
            }
        }
        let [mut own, mut wanted] = sides;

        // Each of the reference's registers that has a hint: its name, and what both sides take next.
        let mut shared = BTreeMap::new();
        for (name, held_by) in hints {
            let place = name.strip_suffix(']').and_then(|name| name.rsplit_once('['));
            let register = place.and_then(|(wire, bit)| wanted.register(wire, bit.parse().ok()?));
            let (net, next) =
                register.ok_or_else(|| format!("the reference has no register {name:?}"))?;
            let (held, own_next) = match held_by {
                &HeldBy::Constant(value) => (Some(LogicBit::constant(value)), NetId::from(value)),
                HeldBy::Instance(instance) => {
                    let register = own.register(&format!("{instance}.{}", HeldBy::STATE), 0);
                    let (net, next) = register
                        .ok_or_else(|| format!("the design has no flip-flop {instance:?}"))?;
                    (own.literals[net], next)
                }
            };
            wanted.literals[net] = held;
            shared.insert(net, (format!("the register {name:?}"), own_next, next));
        }
        let mut nets = Vec::new();
        let outputs = interface.outputs().iter().map(|port| (&port.name[..], port.bits()));
        for (name, bits) in outputs.chain(interface.flags().iter().map(|&flag| (flag, 1))) {
            let [ours, theirs] = [file, reference]
                .map(|gates| gates.outputs.get(name).filter(|nets| nets.len() == bits));
            let (ours, theirs) = ours.zip(theirs).ok_or_else(|| lacks(name))?;
            nets.extend((0..bits).map(|bit| (format!("{name}[{bit}]"), ours[bit], theirs[bit])));
        }
        nets.extend(shared.into_values());

        // The reference comes first, so that the file's gates are merged into its own.
        let mut logic = SubjectGraph::new(vec![LogicSource::Operand; count]);
        let theirs = nets
            .iter()
            .map(|pair| wanted.literal(pair.2, &mut logic))
            .collect::<Result<Vec<_>, _>>()?;
        let pair = |((name, net, _), theirs)| Ok((name, own.literal(net, &mut logic)?, theirs));
        let pairs = nets.into_iter().zip(theirs).map(pair).collect::<Result<_, String>>()?;
        Ok(Self {
            logic,
            pairs,
            digits: if on_legal_digits { digits(interface) } else { Vec::new() },
        })
    }
}
