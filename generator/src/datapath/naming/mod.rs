//! Gives the gates their nets, stage by stage, and so makes the module.
//!
//! A bundle of several gates is a vector. In a large design each paragraph is a procedure, and lone
//! gates are its own variables. An event-driven simulator passes every glitch along continuous assignments,
//! where a procedure takes each step once; and Icarus needs time that grows with the square of the names
//! in one scope.

mod nets;
mod parity;
mod registers;
mod words;

use rustc_hash::FxHashSet;

use super::DatapathOrder;
use super::circuit::{GateShape, LogicGate};
use super::lower::Logic;
use super::stages::StageSpans;
use crate::clock::LutFabric;
use crate::contract::Control;
use crate::ledger::DataBit;
use crate::netlist::module::{Expr, Module, Net, Statement, Terminal};
use nets::NetTable;

/// Lone gates times levels. Beyond this, which a product of about 100 bits reaches, glitches make Icarus
/// slower on wires than on procedures.
const MAX_PLAIN_WORK: usize = 600_000;
/// Icarus copies a whole wire for each of its parts that changes, so a wider word is put together in a procedure.
const MAX_JOINED_BITS: usize = 1024;
const MAX_STEPS: usize = 256;

pub struct NamedLogic {
    pub module: Module,
    /// What the ledger calls each signal.
    pub wires: Vec<Option<String>>,
    pub register_bits: usize,
}

struct ModuleWriter<'a> {
    logic: &'a Logic,
    spans: &'a StageSpans,
    nets: NetTable,
    statements: Vec<Statement>,
    /// For each signal: what its registers are named after, and the last gate that reads it.
    carriers: Vec<usize>,
    carrier_names: Vec<String>,
    last_readers: Vec<usize>,
    /// The bundles that have a net.
    begun: FxHashSet<usize>,
    has_procedures: bool,
    fabric: Option<&'static LutFabric>,
    /// The signals that a chain of their own stage reads.
    chained: FxHashSet<usize>,
    /// Bits of nets that are no signal.
    spare_bits: Vec<Expr>,
    /// The loops' registers in this stage, each with the signals that it takes.
    loops: Vec<(String, Vec<usize>)>,
}

pub fn name(logic: &Logic, spans: &StageSpans, order: DatapathOrder) -> NamedLogic {
    let (DatapathOrder { formula, controls, fabric, .. }, stages) = (order, spans.stages);
    // After a core's own inputs come the controls, and then those that its links drive.
    let (own_inputs, inputs, outputs) = order.core.map_or(
        (formula.inputs.len(), &formula.inputs[..], &formula.outputs[..]),
        |core| {
            (core.inputs, &formula.inputs[..core.first_link()], &formula.outputs[..core.outputs])
        },
    );
    let ports = inputs.iter().chain(outputs).map(|port| &port.name[..]);
    let nets = NetTable::new(
        logic.signals,
        ports.chain(controls.iter().map(|control| control.name())).chain([order.module]),
    );
    let mut gates = parity::safe_gates(logic);
    gates.sort_by_key(|gate| spans.made[gate.output.signal()]);
    let mut last_readers = vec![0; logic.signals];
    gates.iter().enumerate().for_each(|(index, gate)| {
        gate.pins().iter().for_each(|pin| last_readers[pin.signal()] = index + 1)
    });
    logic.outputs.iter().flatten().for_each(|bit| last_readers[bit.signal()] = usize::MAX);
    logic.loops.iter().for_each(|bit| last_readers[bit.kept] = usize::MAX);
    let chained = gates.iter().filter(|gate| gate.shape == GateShape::ChainSum).flat_map(|gate| {
        let pins = gate.pins().iter().map(|pin| pin.signal());
        let is_within = |&pin: &usize| spans.made[pin] == spans.made[gate.output.signal()];
        pins.take(2).filter(is_within)
    });
    let is_wide = logic.outputs.iter().any(|bits| bits.len() > MAX_JOINED_BITS);
    let has_procedures = is_wide || work_on_wires(logic, spans) > MAX_PLAIN_WORK;
    let (statements, carrier_names, begun, spare_bits, loops) = Default::default();
    let mut writer = ModuleWriter {
        logic,
        spans,
        nets,
        statements,
        carriers: vec![0; logic.signals],
        carrier_names,
        last_readers,
        begun,
        has_procedures,
        fabric,
        chained: chained.collect(),
        spare_bits,
        loops,
    };

    let mut terminals: Vec<_> =
        controls.iter().map(|control| Terminal::input(Net::of(control.name(), 1))).collect();
    let (mut signals, mut unread) = (1.., Vec::new());
    for (index, input) in inputs.iter().enumerate() {
        let bits: Vec<_> = signals.by_ref().take(input.kind.bits()).collect();
        let terminal = Terminal::input(writer.nets.hold(input.name.clone(), &bits));
        terminals.extend(
            (index < own_inputs)
                .then_some(Terminal { is_signed: input.kind.is_signed(), ..terminal }),
        );
        writer.made(&bits, None, input.name.clone());
        unread.extend(
            bits.into_iter().filter(|&signal| writer.last_readers[signal] == 0).map(DataBit::of),
        );
    }
    let unread = (!unread.is_empty()).then(|| writer.nets.word(&unread));
    let has_enable = order.core.is_none() && controls.contains(&Control::Enable);
    let (mut done, mut register_bits) = (0, 0);
    for stage in 0..stages.max(1) {
        let own = &gates[done..]
            [..gates[done..].partition_point(|gate| spans.made[gate.output.signal()] == stage)];
        if stages > 1 && !own.is_empty() {
            writer.caption(&format!("---- Stage {} of {stages} ----", stage + 1));
        }
        writer.open_loops(stage);
        for paragraph in own.chunk_by(|one, next| {
            logic.bundles[one.bundle].paragraph == logic.bundles[next.bundle].paragraph
        }) {
            done += paragraph.len();
            writer.paragraph(paragraph, done);
        }
        register_bits += if stages > 0 { writer.registers(stage, has_enable) } else { 0 };
    }
    writer.statements.push(Statement::Gap);
    for (output, bits) in outputs.iter().zip(&logic.outputs) {
        terminals.push(Terminal {
            is_signed: output.kind.is_signed(),
            ..Terminal::output(Net::of(&output.name, bits.len()))
        });
        writer.output(&output.name, bits);
    }
    // Linters pass over what only a net named `unused` reads.
    let idle_controls =
        controls.iter().filter(|_| register_bits == 0).map(|control| control.name().into());
    let idle_sums =
        gates.iter().map(|gate| gate.output).filter(|bit| writer.last_readers[bit.signal()] == 0);
    let idle_sums = Some(idle_sums.collect::<Vec<_>>())
        .filter(|bits| !bits.is_empty())
        .map(|bits| writer.nets.word(&bits));
    let unread: Vec<Expr> = unread
        .into_iter()
        .chain(idle_sums)
        .chain(idle_controls)
        .chain(writer.spare_bits.drain(..))
        .collect();
    if !unread.is_empty() {
        let net = Net::of(writer.nets.free_name("unused_bits"), 1);
        writer
            .statements
            .push(Statement::Wire(net, Some(Expr::All(Box::new(Expr::joined(unread))))));
    }
    let ModuleWriter { mut statements, nets, .. } = writer;
    statements.remove(0);
    NamedLogic {
        module: Module { name: order.module.into(), terminals, statements, ..Module::default() },
        wires: nets.wires,
        register_bits,
    }
}

fn work_on_wires(logic: &Logic, spans: &StageSpans) -> usize {
    let mut levels = vec![0; logic.signals];
    for gate in &logic.gates {
        let signal = gate.output.signal();
        let own_stage = gate
            .pins()
            .iter()
            .map(|pin| pin.signal())
            .filter(|&pin| spans.made[pin] == spans.made[signal]);
        levels[signal] = 1 + own_stage.map(|pin| levels[pin]).max().unwrap_or(0);
    }
    let is_lone = |gate: &&LogicGate| {
        logic.paragraphs[logic.bundles[gate.bundle].paragraph].shared_name.is_some()
    };
    logic.gates.iter().filter(is_lone).count() * levels.into_iter().max().unwrap_or(0)
}

fn outputs(gates: &[LogicGate]) -> Vec<usize> {
    gates.iter().map(|gate| gate.output.signal()).collect()
}

impl ModuleWriter<'_> {
    fn caption(&mut self, text: &str) {
        self.statements.push(Statement::Gap);
        self.statements.extend(text.lines().map(|line| Statement::Comment(line.into())));
    }

    /// These signals now have their nets, perhaps inside a procedure, and are to share registers.
    fn made(&mut self, signals: &[usize], scope: Option<&str>, carrier: String) {
        for &signal in signals {
            self.nets.record(signal, scope);
            self.carriers[signal] = self.carrier_names.len();
        }
        self.carrier_names.push(carrier);
    }

    /// Some of a bundle may be in an earlier stage.
    fn bundle_name(&mut self, bundle: usize, stage: usize) -> String {
        let ending =
            if self.begun.insert(bundle) { String::new() } else { format!("_stage{}", stage + 1) };
        self.nets.free_name(&(self.logic.bundles[bundle].name.clone() + &ending))
    }

    fn bundle(&mut self, gates: &[LogicGate]) -> (Net, Expr, Vec<usize>) {
        let feeds_chain = || gates.iter().any(|gate| self.chained.contains(&gate.output.signal()));
        let (value, mut signals) = match (gates[0].shape, self.fabric) {
            (GateShape::ChainSum, None) => words::of_chain(gates, &self.nets),
            (GateShape::ChainSum, Some(fabric)) => {
                words::of_lut_chain(gates, &self.nets, fabric, feeds_chain())
            }
            _ => (words::of_gates(gates, &self.nets), outputs(gates)),
        };
        let name = self.bundle_name(gates[0].bundle, self.spans.made[gates[0].output.signal()]);
        let net = self.nets.hold(name, &signals);
        if signals[0] == 0 {
            self.spare_bits.push(Expr::bit(&net.name, signals.remove(0)));
        }
        (net, value, signals)
    }

    /// `end` counts the gates up to its last.
    fn paragraph(&mut self, gates: &[LogicGate], end: usize) {
        let paragraph = &self.logic.paragraphs[self.logic.bundles[gates[0].bundle].paragraph];
        self.caption(&paragraph.caption);
        // A procedure that reads only constants would never run.
        let in_procedures =
            self.has_procedures && gates.iter().all(|gate| !gate.pins()[0].is_constant());
        if let Some(name) = paragraph.shared_name.as_ref().filter(|_| in_procedures) {
            for (index, part) in gates.chunks(MAX_STEPS).enumerate() {
                let name =
                    if index == 0 { name.clone() } else { format!("{name}_part{}", index + 1) };
                self.procedure(part, name, end - gates.len() + index * MAX_STEPS + part.len());
            }
            return;
        }
        let bundles: Vec<_> = gates.chunk_by(|one, next| one.bundle == next.bundle).collect();
        for part in bundles.chunks(MAX_STEPS) {
            let mut steps = Vec::new();
            for bundle in part {
                let (net, value, signals) = self.bundle(bundle);
                self.made(&signals, None, net.name.clone());
                if in_procedures {
                    steps.push(Statement::Assign(net.name[..].into(), value));
                    self.statements.push(Statement::Register(net));
                } else {
                    self.statements.push(Statement::Wire(net, Some(value)));
                }
            }
            let label = in_procedures.then(|| {
                self.nets
                    .free_name(&format!("to_{}", self.carrier_names[self.carrier_names.len() - 1]))
            });
            self.statements.extend(label.map(|label| Statement::Procedure { label, steps }));
        }
    }

    /// What others read of it leaves in one vector.
    fn procedure(&mut self, gates: &[LogicGate], name: String, end: usize) {
        let (label, mut signals) = (self.nets.free_name(&name), outputs(gates));
        let mut steps: Vec<_> = gates
            .chunks(1)
            .map(|gate| self.bundle(gate))
            .map(|(net, value, _)| Statement::Wire(net, Some(value)))
            .collect();
        self.made(&signals, Some(&label), name);
        signals.retain(|&signal| {
            self.last_readers[signal] > end
                || self.spans.last_read[signal] > self.spans.made[signal]
        });
        let (value, vector) = (
            self.nets.word(&signals.iter().copied().map(DataBit::of).collect::<Vec<_>>()),
            self.nets.free_name(&format!("{label}_out")),
        );
        steps.push(Statement::Assign(vector[..].into(), value));
        self.statements.extend([
            Statement::Register(self.nets.hold(vector, &signals)),
            Statement::Procedure { label, steps },
        ]);
    }

    fn output(&mut self, port: &str, bits: &[DataBit]) {
        let mut value = self.nets.word(bits);
        if bits.len() > MAX_JOINED_BITS && bits.iter().any(|bit| !bit.is_constant()) {
            let [name, label] = [format!("{port}_joined"), format!("to_{port}")]
                .map(|name| self.nets.free_name(&name));
            let steps = vec![Statement::Assign(name[..].into(), value)];
            value = name[..].into();
            self.statements.extend([
                Statement::Register(Net::of(name, bits.len())),
                Statement::Procedure { label, steps },
            ]);
        }
        self.statements.push(Statement::Assign(port.into(), value));
    }
}
