//! What `generate` checks by itself: the netlist that it is about to print has the interface's ports,
//! keeps the equations cycle by cycle, and gives the golden model's codes.

use std::collections::BTreeMap;

use crate::blocks::Circuit;
use crate::cell::Network;
use crate::contract::{
    Codes, Cycle, Direction, Interface, Port, Protocol, Reading, Referee, Sample, Stimulus, chunks,
};
use crate::emit::{Transcript, TranscriptLine};
use crate::error::{Error, Result};
use crate::netlist::{Evaluator, Waveform};
use crate::numeration::Window;

const MAX_VECTORS: usize = 64;
/// A row is checked at this width whatever its own, since its cells are alike.
const ROW_DIGITS: usize = 24;
/// A cell of many sections gets fewer vectors and digits, so that a sum of 1,024 stays quick.
const SECTION_RUNS: usize = 256;

/// A transcript has about this many bits. A row is run at a width that keeps one cycle within the second.
const TRANSCRIPT_BITS: usize = 1 << 17;
const TRANSCRIPT_LINE_BITS: usize = 1 << 13;

fn bug(what: &str) -> Error {
    Error::bug(&format!("the netlist {what}"))
}

/// Returns the number of vectors.
pub fn verify(interface: &Interface, circuit: &Circuit) -> Result<usize> {
    let model = circuit.cell.as_ref().map(|cell| &cell.0).zip(circuit.window);
    let share = SECTION_RUNS / model.map_or(1, |(network, _)| network.members.len());
    let (vectors, width) = (share.clamp(4, MAX_VECTORS), share.clamp(3, ROW_DIGITS));
    let run = judged(interface, circuit, width, |interface| {
        Stimulus::new(interface, 1, 0).run(vectors as u64)
    })?;
    let differs = |sample| model.is_some_and(|model| !follows(model, &run.interface, sample));
    match run.samples.iter().flatten().any(differs) {
        true => Err(bug("differs from the golden model")),
        false => Ok(run.passed as usize),
    }
}

/// What a test bench can hold another printing of the netlist to.
pub fn transcript(interface: &Interface, circuit: &Circuit) -> Result<Transcript> {
    let digit_bits: usize = interface.ports.iter().map(Port::digit_bits).sum();
    let width = interface.width().min((TRANSCRIPT_LINE_BITS / digit_bits).max(3));
    let JudgedRun { interface, cycles, samples, passed } =
        judged(interface, circuit, width, |interface| {
            let bits: usize = interface.ports.iter().map(Port::bits).sum();
            let most = if interface.flush().is_some() { 40 } else { 200 };
            let vectors = (TRANSCRIPT_BITS / bits).clamp(16, most) as u64;
            let mut stimulus = Stimulus::new(interface, 1, vectors);
            stimulus.run(stimulus.all().unwrap_or(vectors))
        })?;
    let line = |((cycle, mut results), sample): ((Cycle, Vec<_>), Option<_>)| {
        let flags = results.split_off(interface.outputs().len()).concat();
        // A serial word is judged only at its end.
        let is_due = sample.is_some() || interface.flush().is_some() && cycle.en && !cycle.rst;
        TranscriptLine { cycle, results: is_due.then_some(results), flags }
    };
    let lines = cycles.into_iter().zip(samples).map(line).collect();
    Ok(Transcript { interface, vectors: passed, lines })
}

/// Cycles that the referee has passed.
struct JudgedRun {
    interface: Interface,
    /// Each with its outputs, and with the result that those complete.
    cycles: Vec<(Cycle, Vec<Codes>)>,
    samples: Vec<Option<Sample>>,
    passed: u64,
}

/// `width` is for a netlist that has a parameter.
fn judged(
    interface: &Interface,
    circuit: &Circuit,
    width: usize,
    stimulus: impl Fn(&Interface) -> Vec<Cycle>,
) -> Result<JudgedRun> {
    let parameters: Vec<_> =
        interface.parameter.iter().map(|name| (&name[..], width as i64)).collect();
    let interface =
        if parameters.is_empty() { interface.clone() } else { interface.resized(width) };
    let mut evaluator = Evaluator::new(&circuit.netlist, &parameters)
        .map_err(|why| bug(&format!("is malformed ({why})")))?;
    if !has_the_ports(&evaluator, &interface) {
        return Err(bug("has other ports than were settled"));
    }
    let (mut referee, cycles) = (Referee::new(&interface), stimulus(&interface));
    let batches = cycles.chunks(Waveform::BITS as usize);
    let results: Vec<_> =
        batches.flat_map(|batch| run(&mut evaluator, &interface, batch)).collect();
    let cycles: Vec<_> = cycles.into_iter().zip(results).collect();
    let observe = |(cycle, results)| referee.observe(cycle, Reading::Known(results));
    let samples = cycles.iter().cloned().map(observe).collect::<Result<_, _>>();
    let samples = samples.map_err(|breach| bug(&format!("is wrong ({})", breach.fault)))?;
    let passed = referee.passed;
    Ok(JudgedRun { interface, cycles, samples, passed })
}

fn has_the_ports(evaluator: &Evaluator, interface: &Interface) -> bool {
    let controls = interface.controls.iter().map(|control| (control.name(), (Direction::Input, 1)));
    let ports = interface.ports.iter().map(|port| (&port.name[..], (port.direction, port.bits())));
    let controls =
        controls.chain(interface.flags().iter().map(|&flag| (flag, (Direction::Output, 1))));
    let terminals = evaluator.terminals().map(|(name, direction, bits)| (name, (direction, bits)));
    BTreeMap::from_iter(terminals) == controls.chain(ports).collect()
}

/// Each cycle's outputs, just before the clock rises.
fn run(evaluator: &mut Evaluator, interface: &Interface, cycles: &[Cycle]) -> Vec<Vec<Codes>> {
    let waveform = |bit: &dyn Fn(&Cycle) -> bool| {
        cycles.iter().rfold(0, |later, cycle| later << 1 | Waveform::from(bit(cycle)))
    };
    for (index, port) in interface.inputs().iter().enumerate() {
        let places = chunks(port)
            .enumerate()
            .flat_map(|(chunk, bits)| (0..bits).map(move |bit| (chunk, bit)));
        let bits = places
            .map(|(chunk, bit)| waveform(&|cycle| cycle.operands[index][chunk] >> bit & 1 == 1));
        evaluator.set_waveforms(&port.name, cycles.len(), bits);
    }
    for &control in &interface.controls {
        evaluator.set_waveforms(
            control.name(),
            cycles.len(),
            [waveform(&|cycle| cycle.is_set(control))],
        );
    }
    let outputs: Vec<_> =
        interface.outputs().iter().map(|port| (port, evaluator.waveforms(&port.name))).collect();
    let flags: Vec<_> =
        interface.flags().iter().flat_map(|flag| evaluator.waveforms(flag)).collect();
    let flags =
        |cycle: usize| Some(flags.iter().map(|flag| u128::from(flag >> cycle & 1)).collect());
    evaluator.tick();
    let read = |port: &Port, bits: &[Waveform], cycle: usize| {
        let mut bits = bits.iter().map(|bit| u128::from(bit >> cycle & 1));
        chunks(port)
            .map(|size| (0..size).zip(&mut bits).map(|(place, bit)| bit << place).sum())
            .collect()
    };
    let reading = |cycle| {
        let ports = outputs.iter().map(|(port, bits)| read(port, bits, cycle));
        ports.chain(flags(cycle).filter(|_| interface.has_handshake())).collect()
    };
    (0..cycles.len()).map(reading).collect()
}

/// Whether a result is, code for code, what the cell's plans give.
fn follows(
    (network, window): (&Network, Window),
    interface: &Interface,
    Sample { cause, results }: &Sample,
) -> bool {
    if interface.accumulates() && (cause.rst || !cause.en)
        || interface.protocol == Protocol::Packets
    {
        return true;
    }
    if let Some(code) = interface.ports[0].code().filter(|_| interface.block.is_some()) {
        let blocks =
            |ports: &[Codes]| ports.iter().map(|own| code.blocks(own, interface.span())).collect();
        let sample = Sample { cause: Cycle::of(blocks(&cause.operands)), results: blocks(results) };
        return follows((network, window), &interface.core(), &sample);
    }
    // With this many zeros, no digit of the result sees the operands from their other end.
    let lowest = i64::from(interface.outputs()[0].lowest) + i64::from(interface.online_delay);
    let length =
        results[0].len() + (interface.online_delay + window.memory + window.anticipation) as usize;
    let mut rings = cause.operands.clone();
    rings.iter_mut().zip(&network.ports).for_each(|(ring, code)| ring.resize(length, code.zero()));
    let sub: Vec<_> =
        (0..length).map(|position| cause.sub && position < cause.operands[0].len()).collect();
    let model: Vec<_> = network.result_of(&network.run(&rings, &sub)).collect();
    (lowest..)
        .zip(&results[0])
        .all(|(position, &code)| model[position.rem_euclid(length as i64) as usize] == code)
}
