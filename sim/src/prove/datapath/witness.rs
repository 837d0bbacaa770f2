//! Looks for operands on which the file's gates give a wrong result. The judge has the last word on each.

use std::cell::Cell;

use batsat::{BasicSolver, Lit, SolverInterface, lbool};
use carryfree_generator::internal::{
    Codes, Cycle, DataBit, Definition, Interface, Reading, Referee, Stimulus,
};

use super::logic::{FileLogic, LogicNet};
use super::{Matched, Mismatch};
use crate::failure::Failure;
use crate::operands::Operands;
use crate::prove::Counterexample;
use crate::prove::gates::{NetId, Primitive};

/// Vectors are run 64 at a time, until they have passed about this many gates or bits.
const RANDOM_WORK: usize = 1 << 25;
const MOST_VECTORS: usize = 1 << 16;
/// The solver asks whether to stop at about every decision.
const SOLVER_STEPS: usize = 2_000_000;

/// The outputs' limbs, for each of up to 64 vectors.
fn run(interface: &Interface, logic: &FileLogic, vectors: &[Cycle]) -> Vec<Vec<Codes>> {
    let mut values = vec![0u64; logic.nets.len()];
    for (port, nets) in logic.inputs.iter().enumerate() {
        for (bit, &net) in nets.iter().enumerate() {
            values[net] = vectors.iter().rfold(0, |later, vector| {
                later << 1 | (vector.operands[port][bit / 128] >> (bit % 128)) as u64 & 1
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
    let limbs = |nets: &[NetId], lane: usize| {
        nets.chunks(128)
            .map(|limb| {
                limb.iter().rfold(0, |high, &net| high << 1 | u128::from(values[net] >> lane & 1))
            })
            .collect()
    };
    (0..vectors.len())
        .map(|lane| {
            interface.outputs().iter().map(|port| limbs(&logic.outputs[&port.name], lane)).collect()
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
    Some(Counterexample { width, apply, failure: Failure::of(interface, &breach, 0) })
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
    no: Lit,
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
    let (mut miter, mut nets) = (Miter { solver, no }, vec![no; logic.nets.len()]);
    logic.inputs.iter().flatten().for_each(|&net| nets[net] = miter.fresh());
    for &net in &logic.order {
        nets[net] = match &logic.nets[net] {
            LogicNet::Constant(value) => miter.no.apply_sign(!value),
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
    let limb = |limb: &[NetId]| {
        limb.iter().rfold(0, |high, &net| {
            high << 1 | u128::from(miter.solver.value_lit(nets[net]) == lbool::TRUE)
        })
    };
    let operands = logic.inputs.iter().map(|port| port.chunks(128).map(limb).collect()).collect();
    first_wrong(interface, logic, vec![Cycle::of(operands)])
}
