//! Names for a cell's gates. After annealing no gate knows where it came from, so the gates and the golden model
//! run side by side, and a gate takes the name of a signal that it follows, or whose inverse it is.

use rustc_hash::FxHashMap;

use super::network::{Member, Network};
use crate::netlist::{GateName, Graph, NodeId, Operation};
use crate::numeration::{Alphabet, Code, Digit};
use crate::plan::{Run, Step, Sum};
use crate::random::Random;

/// The positions that both are run on.
const POSITIONS: usize = 4096;
/// A larger tree would take long to run, and repeats its names anyway.
const MAX_MEMBERS: usize = 8;
/// A signal with more digits than this is not compared with each of them.
const MAX_THRESHOLDS: Digit = 64;

/// The first name of each sequence of values.
#[derive(Default)]
struct KnownSignals(FxHashMap<Vec<bool>, GateName>);

impl KnownSignals {
    fn add(&mut self, name: String, values: impl Iterator<Item = bool>) {
        let values: Vec<_> = values.collect();
        // What is nearly constant is too easily mistaken for something else.
        let ones = values.iter().filter(|&&value| value).count();
        if ones.min(values.len() - ones) >= POSITIONS / 256 {
            let inverse = values.iter().map(|value| !value).collect();
            self.0
                .entry(inverse)
                .or_insert_with(|| GateName { name: name.clone(), inverted: true });
            self.0.entry(values).or_insert(GateName { name, inverted: false });
        }
    }

    /// `s_ge3` is 1 where `s` is at least 3, as a link of that name is.
    fn add_digits(&mut self, name: &str, digits: &[Digit], range: Alphabet) {
        if range == Alphabet::new(0, 1) {
            return self.add(name.into(), digits.iter().map(|&digit| digit == 1));
        }
        for least in range.digits().skip(1).take_while(|_| range.size() <= MAX_THRESHOLDS) {
            let least_text = least.to_string().replace('-', "m");
            self.add(format!("{name}_ge{least_text}"), digits.iter().map(|&digit| digit >= least));
        }
        self.add(format!("{name}_odd"), digits.iter().map(|digit| digit & 1 == 1));
    }

    fn add_member(&mut self, member: &Member, run: &Run, prefix: &str, gives: &str, sub: &[bool]) {
        let plan = &member.section.plan;
        for (step, carries) in plan.steps.iter().zip(&run.carries) {
            for (name, digits) in plan.carry_names(step).iter().zip(carries) {
                let range = Alphabet::holding(digits.iter().copied());
                self.add_digits(&format!("{prefix}{name}"), digits, range);
            }
            if let (Step::Annealed(_), Some(sum)) = (step, Sum::of(plan)) {
                let operands: Vec<_> = plan
                    .inputs
                    .iter()
                    .map(|term| plan.digits(term.signal, &run.codes[term.signal]))
                    .collect();
                let totals: Vec<_> = (0..POSITIONS)
                    .map(|j| sum.total(operands.iter().map(|digits| digits[j]), sub[j]))
                    .collect();
                let range = Alphabet::holding(totals.iter().copied());
                self.add_digits(&format!("{prefix}s0"), &totals, range);
            }
            // The parts of a digit are only wires.
            for signal in step
                .gives()
                .iter()
                .map(|term| term.signal)
                .filter(|_| !matches!(step, Step::Unpack(_)))
            {
                let name = if signal == plan.output {
                    gives.into()
                } else {
                    format!("{prefix}{}", plan.signals[signal].name)
                };
                self.add_digits(
                    &name,
                    &plan.digits(signal, &run.codes[signal]),
                    plan.range(signal),
                );
                for bit in 0..plan.code(signal).bits() {
                    self.add(
                        format!("{name}_bit{bit}"),
                        run.codes[signal].iter().map(|code| code >> bit & 1 == 1),
                    );
                }
            }
        }
    }
}

impl Network {
    /// `cell` is this network's graph, perhaps with a pipeline's registers. `inputs` names its ports.
    pub fn gate_names(
        &self,
        cell: &Graph,
        inputs: &[(String, usize)],
    ) -> FxHashMap<NodeId, GateName> {
        let legal: Option<Vec<_>> = self.ports.iter().map(Code::legal_codes).collect();
        let Some(legal) = legal.filter(|_| {
            self.members.len() <= MAX_MEMBERS && !cell.has_words() && self.result().ring().is_none()
        }) else {
            return FxHashMap::default();
        };
        let (mut random, mut known) = (Random::new(1), KnownSignals::default());
        let mut operands = Vec::new();
        for ((legal, code), (name, _)) in legal.iter().zip(&self.ports).zip(inputs) {
            let (codes, digits): (Vec<_>, Vec<_>) =
                (0..POSITIONS).map(|_| random.pick(legal)).unzip();
            known.add_digits(name, &digits, code.alphabet());
            operands.push(codes);
        }
        let sub: Vec<_> = (0..POSITIONS).map(|_| random.percent(50)).collect();
        for (index, (member, run)) in self.members.iter().zip(self.run(&operands, &sub)).enumerate()
        {
            known.add_member(member, &run, &self.link_prefix(member), &self.wire_name(index), &sub);
        }
        operands.push(sub.into_iter().map(u128::from).collect());
        let values = cell.on_ring(&operands.iter().map(Vec::as_slice).collect::<Vec<_>>());
        let gates = cell.nodes().filter(|(_, op)| matches!(op, Operation::And | Operation::Xor));
        gates
            .filter_map(|(node, _)| Some((node, known.0.get(&values[node.index()])?.clone())))
            .collect()
    }
}
