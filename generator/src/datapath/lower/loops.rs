//! Spells a core's links in gates, and so closes its loops.

use rustc_hash::FxHashMap;

use crate::datapath::circuit::{Datapath, DatapathStep, GateShape, LogicGate};
use crate::formula::{CoreFormula, LinkPin, LoopLink};
use crate::ledger::{DataBit, input_words};

/// One register of a loop: `before` is what `kept` was for the cycle before.
#[derive(Clone, Copy)]
pub struct LoopBit {
    pub before: usize,
    pub kept: usize,
    /// It names `before`.
    pub bundle: usize,
}

#[derive(Default)]
pub struct Closed {
    pub loops: Vec<LoopBit>,
    pub shown: Vec<usize>,
    pub late_inputs: Vec<usize>,
}

/// A choice with a constant is an AND or an OR. As a `?:` it would become a register's own reset, which
/// breaks an iCE40's chain.
fn choice([select, yes, no]: [DataBit; 3]) -> (GateShape, Vec<DataBit>) {
    match (select, yes, no) {
        (DataBit::ZERO, ..) => (GateShape::COPY, vec![no]),
        _ if select == DataBit::ONE || yes == no => (GateShape::COPY, vec![yes]),
        _ if yes.is_constant() && no.is_constant() => {
            (GateShape::COPY, vec![select.invert_if(no == DataBit::ONE)])
        }
        (_, _, DataBit::ZERO) => (GateShape::AND, vec![yes, select]),
        (_, DataBit::ZERO, _) => (GateShape::AND, vec![no, !select]),
        (_, DataBit::ONE, _) => (GateShape::OR, vec![no, select]),
        (_, _, DataBit::ONE) => (GateShape::OR, vec![yes, !select]),
        _ => (GateShape::Mux, vec![select, yes, no]),
    }
}

/// All steps are gates. Afterwards each still comes after those that it reads, and the outputs are the design's.
pub fn close(path: &mut Datapath, core: &CoreFormula) -> Closed {
    let (words, first_step, mut closed) =
        (input_words(&core.formula), path.steps.len(), Closed::default());
    for (port, links) in (core.first_link()..).zip(&core.links) {
        path.begin_paragraph(core.captions[port - core.first_link()].into(), None);
        path.named(core.formula.inputs[port].name.clone());
        for (&own, link) in words[port].bits.iter().zip(links) {
            match *link {
                LoopLink::Choice(pins) => {
                    let (shape, pins) = choice(pins.map(|pin| match pin {
                        LinkPin::Constant(value) => DataBit::ZERO.invert_if(value),
                        LinkPin::Input(port, bit) => words[port].bits[bit],
                        LinkPin::Output(port, bit) => path.outputs[port][bit],
                    }));
                    path.drive(own, shape, &pins);
                }
                LoopLink::Earlier(port, bit) => closed.loops.push(LoopBit {
                    before: own.signal(),
                    kept: words[port].bits[bit].signal(),
                    bundle: path.bundles.len() - 1,
                }),
            }
        }
    }
    path.outputs.truncate(core.outputs);
    let signals = |port: usize| words[port].bits.iter().map(|bit| bit.signal());
    closed.shown = core.shown.iter().copied().flat_map(signals).collect();
    let controls = (core.inputs..core.first_link()).filter(|_| !core.shown.is_empty());
    closed.late_inputs = controls.flat_map(signals).collect();
    let count = path.steps.len() - first_step;
    path.steps.rotate_right(count);
    sort(path, count);
    closed
}

/// The first steps are so many links, which alone may read a later step. A gate's round counts such links on
/// the way to it, and the gates of a chain share one.
fn sort(path: &mut Datapath, links: usize) {
    let gate =
        |step: &DatapathStep| if let DatapathStep::Gate(gate) = step { Some(*gate) } else { None };
    let gates: Vec<LogicGate> = path.steps.iter().filter_map(gate).collect();
    let (mut rounds, mut has_changed) = (vec![0; path.signals()], true);
    let mut bundles = FxHashMap::default();
    while std::mem::take(&mut has_changed) {
        for (index, gate) in gates.iter().enumerate() {
            let is_back = |pin: &DataBit| index < links && pin.signal() > path.input_bits;
            let pins =
                gate.pins().iter().map(|pin| rounds[pin.signal()] + usize::from(is_back(pin)));
            let mut round = pins.max().unwrap_or(0);
            if index < links || gate.shape.is_on_chain() {
                let shared = bundles.entry(gate.bundle).or_insert(round);
                has_changed |= round > *shared;
                *shared = round.max(*shared);
                round = *shared;
            }
            has_changed |= std::mem::replace(&mut rounds[gate.output.signal()], round) != round;
        }
    }
    path.steps.sort_by_key(|step| gate(step).map(|gate| rounds[gate.output.signal()]));
}
