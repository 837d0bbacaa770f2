//! Looks for operands on which the file's gates give a wrong result. The judge has the last word on each.

use std::cell::Cell;

use batsat::{BasicSolver, Lit, SolverInterface, lbool};
use carryfree_generator::Port;
use carryfree_generator::internal::{
    Codes, Cycle, DataBit, Definition, Interface, PortExt, Reading, Referee, Stimulus, chunks,
};

use super::logic::{FileLogic, LogicNet};
use super::{Matched, Mismatch};
use crate::failure::Failure;
use crate::operands::Operands;
use crate::prove::Counterexample;
use crate::prove::gates::{NetId, Primitive};

/// Vectors are run 64 at a time, until they have passed about this many gates or bits.
const RANDOM_WORK: usize = 1 << 25;
const MAX_LISTED_BITS: usize = 8;
const MOST_VECTORS: usize = 1 << 16;
/// The solver asks whether to stop at about every decision.
const SOLVER_STEPS: usize = 2_000_000;

/// The outputs' codes, for each of up to 64 vectors.
fn run(interface: &Interface, logic: &FileLogic, vectors: &[Cycle]) -> Vec<Vec<Codes>> {
    let mut values = vec![0u64; logic.nets.len()];
    for (port, nets) in logic.inputs.iter().enumerate() {
        let places = chunks(&interface.ports[port])
            .enumerate()
            .flat_map(|(chunk, bits)| (0..bits).map(move |bit| (chunk, bit)));
        for ((chunk, bit), &net) in places.zip(nets) {
            values[net] = vectors.iter().rfold(0, |later, vector| {
                later << 1 | (vector.operands[port][chunk] >> bit) as u64 & 1
            });
        }
    }
    for &net in &logic.order {
        values[net] = match &logic.nets[net] {
            LogicNet::Constant(value) => u64::from(*value).wrapping_neg(),
            LogicNet::Gate(gate, pins) => gate.on_words(|pin| values[pins[pin]]),
            LogicNet::Input | LogicNet::Unread => continue,
        };
    }
    let outputs = |lane: usize| {
        interface
            .outputs()
            .iter()
            .map(|port| codes(port, &logic.outputs[&port.name], |net| values[net] >> lane & 1 == 1))
            .collect()
    };
    (0..vectors.len()).map(outputs).collect()
}

fn codes(port: &Port, nets: &[NetId], is_set: impl Fn(NetId) -> bool) -> Codes {
    let mut nets = nets.iter();
    chunks(port)
        .map(|size| {
            (0..size).zip(&mut nets).map(|(place, &net)| u128::from(is_set(net)) << place).sum()
        })
        .collect()
}

fn first_wrong(
    interface: &Interface,
    logic: &FileLogic,
    vectors: Vec<Cycle>,
) -> Option<Counterexample> {
    let unclocked = interface.clone().pipelined(0, false);
    let (results, mut referee) = (run(interface, logic, &vectors), Referee::new(&unclocked));
    let breach = vectors
        .into_iter()
        .zip(results)
        .find_map(|(vector, results)| referee.observe(vector, Reading::Known(results)).err())?;
    let (width, apply) =
        (interface.width(), vec![Operands::of(interface, &breach.sample.cause, interface.width())]);
    Some(Counterexample {
        width,
        apply,
        failure: Failure::of(interface, &breach, 0),
        is_of_vhdl: false,
    })
}

pub fn at_random(interface: &Interface, logic: &FileLogic) -> Option<Counterexample> {
    let work =
        logic.order.len() + 64 * interface.ports.iter().map(|port| port.bits()).sum::<usize>();
    let batches = (RANDOM_WORK / work).clamp(4, MOST_VECTORS / 64);
    let mut stimulus = Stimulus::new(interface, 1, 64 * batches as u64);
    let batches = stimulus.all().map_or(batches, |all| all.div_ceil(64) as usize);
    (0..batches)
        .find_map(|_| first_wrong(interface, logic, (0..64).map(|_| stimulus.vector()).collect()))
}

struct Miter {
    solver: BasicSolver,
}

impl Miter {
    fn fresh(&mut self) -> Lit {
        Lit::new(self.solver.new_var_default(), true)
    }

    /// A clause for each row of the table, without the pins that the row does not need.
    fn gate(&mut self, table: u64, pins: &[Lit]) -> Lit {
        let (output, value) = (self.fresh(), |row: usize| table >> row & 1 == 1);
        let mut cubes = Vec::new();
        for row in 0..1 << pins.len() {
            let is_free = |free: usize| {
                (0..1 << pins.len())
                    .all(|other| (other ^ row) & !free != 0 || value(other) == value(row))
            };
            let free = (0..pins.len())
                .fold(0, |free, pin| if is_free(free | 1 << pin) { free | 1 << pin } else { free });
            if !cubes.contains(&(row & !free, free)) {
                cubes.push((row & !free, free));
                let fixed = pins
                    .iter()
                    .enumerate()
                    .filter(|(pin, _)| free >> pin & 1 == 0)
                    .map(|(pin, literal)| literal.apply_sign(row >> pin & 1 == 0));
                self.solver
                    .add_clause_reuse(&mut fixed.chain([output.apply_sign(value(row))]).collect());
            }
        }
        output
    }

    /// A wide digit is left free, and is looked at afterwards.
    fn require_legal(&mut self, port: &Port, bits: &[Lit]) {
        let Some(code) = port.code().filter(|code| code.bits() <= MAX_LISTED_BITS) else { return };
        for illegal in (0..1 << code.bits()).filter(|&bits| code.decode(bits).is_none()) {
            for digit in bits.chunks(code.bits()) {
                self.solver.add_clause_reuse(
                    &mut (0..)
                        .zip(digit)
                        .map(|(bit, literal)| literal.apply_sign(illegal >> bit & 1 == 0))
                        .collect(),
                );
            }
        }
    }

    fn require_a_difference(&mut self, pairs: impl Iterator<Item = [Lit; 2]>) {
        let mut differences: Vec<_> =
            pairs.filter(|pair| pair[0] != pair[1]).map(|pair| self.gate(0b0110, &pair)).collect();
        self.solver.add_clause_reuse(&mut differences);
    }
}

/// Sets the file beside the ledger, which shares all of it that is proved, and asks for operands that
/// make them differ both at the mismatch and at an output.
pub fn by_solver(
    interface: &Interface,
    matched: &Matched,
    outputs: &[Vec<DataBit>],
    mismatch: &Mismatch,
) -> Option<Counterexample> {
    let (mut solver, steps, logic) = (BasicSolver::default(), Cell::new(0), matched.logic);
    solver.cb_mut().set_stop(move || steps.replace(steps.get() + 1) > SOLVER_STEPS);
    let no = Lit::new(solver.new_var_default(), true);
    solver.add_clause_reuse(&mut vec![!no]);
    let (mut miter, mut nets) = (Miter { solver }, vec![no; logic.nets.len()]);
    logic.inputs.iter().flatten().for_each(|&net| nets[net] = miter.fresh());
    for (port, own) in interface.inputs().iter().zip(&logic.inputs) {
        miter.require_legal(port, &own.iter().map(|&net| nets[net]).collect::<Vec<_>>());
    }
    for &net in &logic.order {
        nets[net] = match &logic.nets[net] {
            LogicNet::Constant(value) => no.apply_sign(!value),
            LogicNet::Gate(Primitive::Not, pins) => !nets[pins[0]],
            LogicNet::Gate(gate, pins) => miter.gate(
                gate.on_words(|pin| [0xaa, 0xcc, 0xf0][pin]),
                &pins.iter().map(|&pin| nets[pin]).collect::<Vec<_>>(),
            ),
            LogicNet::Input | LogicNet::Unread => continue,
        };
    }
    let mut signals: Vec<Lit> = Vec::new();
    let of = |signals: &[Lit], bit: &DataBit| signals[bit.signal()].apply_sign(!bit.is_inverted());
    for (signal, (definition, net)) in
        matched.ledger.definitions.iter().zip(&matched.nets).enumerate()
    {
        let mut gate = |table: u64, bits: &[DataBit]| {
            miter.gate(table, &bits.iter().map(|bit| of(&signals, bit)).collect::<Vec<_>>())
        };
        signals.push(
            match (definition, net.filter(|_| signal < mismatch.proved_below), definition.table()) {
                (_, Some(net), _) => nets[net],
                (_, _, Some((table, inputs))) => gate(table, inputs),
                (Definition::AllOdd(columns), ..) => {
                    let odds: Vec<_> = columns.iter().map(|column| gate(0b0110, column)).collect();
                    odds.into_iter().fold(!no, |all, odd| miter.gate(0b1000, &[all, odd]))
                }
                _ => net.map_or(no, |net| nets[net]),
            },
        );
    }
    miter.require_a_difference(
        mismatch.suspects.iter().map(|(net, bit)| [nets[*net], of(&signals, bit)]),
    );
    let results = interface
        .outputs()
        .iter()
        .flat_map(|port| &logic.outputs[&port.name])
        .zip(outputs.iter().flatten());
    miter.require_a_difference(results.map(|(&net, bit)| [nets[net], of(&signals, bit)]));
    (miter.solver.solve_limited(&[]) == lbool::TRUE).then_some(())?;
    let bits =
        logic.inputs.iter().flatten().map(|&net| miter.solver.value_lit(nets[net]) == lbool::TRUE);
    with_bits(interface, logic, &bits.collect::<Vec<_>>())
}

/// Tries these bits of the inputs, in order.
pub fn with_bits(
    interface: &Interface,
    logic: &FileLogic,
    bits: &[bool],
) -> Option<Counterexample> {
    let mut places = 0..;
    let operand = |port: &Port| {
        codes(port, &Vec::from_iter(places.by_ref().take(port.bits())), |place| bits[place])
    };
    let operands: Vec<_> = interface.inputs().iter().map(operand).collect();
    let is_legal = |(port, own): (&Port, &Codes)| {
        port.code().is_none_or(|code| own.iter().all(|&bits| code.decode(bits).is_some()))
    };
    interface.inputs().iter().zip(&operands).all(is_legal).then_some(())?;
    first_wrong(interface, logic, vec![Cycle::of(operands)])
}
