//! Asks whether two signals can differ, looking only at the gates nearest to them.

use std::cell::Cell;
use std::collections::VecDeque;

use batsat::{BasicSolver, Lit, SolverInterface, lbool};
use carryfree_mapper::{LogicBit, SubjectGate, SubjectGraph};
use rustc_hash::{FxHashMap, FxHashSet};

use super::miter::LegalDigit;

#[derive(Debug, PartialEq)]
pub enum Likeness {
    Equal,
    /// With the value of each source but the constant.
    Different(Vec<bool>),
    /// They differ if what lies further back is free, or the solver ran out of steps.
    Unknown,
}

/// How hard to try.
#[derive(Clone, Copy)]
pub struct Reach {
    pub gates: usize,
    /// The solver counts about one for each decision.
    pub steps: usize,
}

struct NearGates {
    solver: BasicSolver,
    variables: FxHashMap<usize, Lit>,
    /// The nodes that have a variable, and no clauses yet.
    open: VecDeque<usize>,
}

impl NearGates {
    fn fresh(&mut self) -> Lit {
        Lit::new(self.solver.new_var_default(), true)
    }

    fn literal(&mut self, bit: LogicBit) -> Lit {
        if !self.variables.contains_key(&bit.node()) {
            let variable = self.fresh();
            self.variables.insert(bit.node(), variable);
            self.open.push_back(bit.node());
        }
        self.variables[&bit.node()].apply_sign(!bit.is_inverted())
    }

    fn require<const N: usize>(&mut self, clauses: [&[Lit]; N]) {
        clauses
            .into_iter()
            .for_each(|clause| _ = self.solver.add_clause_reuse(&mut clause.to_vec()));
    }

    fn gate(&mut self, own: Lit, gate: SubjectGate) {
        let [a, b] = gate.operands.map(|bit| self.literal(bit));
        match gate.is_xor {
            true => self.require([&[!own, a, b], &[!own, !a, !b], &[own, !a, b], &[own, a, !b]]),
            false => self.require([&[!own, a], &[!own, b], &[own, !a, !b]]),
        }
    }

    fn legal(&mut self, digit: &LegalDigit) {
        let spelt: Vec<_> = digit.codes.iter().map(|_| self.fresh()).collect();
        for (&is_spelt, code) in spelt.iter().zip(&*digit.codes) {
            for bit in 0..digit.bits {
                let value =
                    self.literal(LogicBit::of(digit.first + bit).invert_if(code >> bit & 1 == 0));
                self.require([&[!is_spelt, value]]);
            }
        }
        self.require([&spelt]);
    }
}

/// The gates beyond the reach are left out, which can only make the two differ. So `Equal` holds for all.
pub fn compare(
    logic: &SubjectGraph,
    digits: &[LegalDigit],
    pair: [LogicBit; 2],
    reach: Reach,
) -> Likeness {
    let (mut solver, steps) = (BasicSolver::default(), Cell::new(0));
    solver.cb_mut().set_stop(move || steps.replace(steps.get() + 1) > reach.steps);
    let mut cone = NearGates { solver, variables: FxHashMap::default(), open: VecDeque::new() };
    let [no, one, other] =
        [LogicBit::constant(false), pair[0], pair[1]].map(|bit| cone.literal(bit));
    cone.require([&[!no], &[one, other], &[!one, !other]]);
    let (mut gates, mut met) = (0, FxHashSet::default());
    while let Some(node) = cone.open.pop_front() {
        if let Some(gate) = logic.gate_at(node) {
            gates += 1;
            if gates <= reach.gates {
                cone.gate(cone.variables[&node], gate);
            }
        } else if let Some(digit) =
            digits.get(digits.partition_point(|digit| digit.first + digit.bits <= node))
            && digit.first <= node
            && met.insert(digit.first)
        {
            cone.legal(digit);
        }
    }
    match cone.solver.solve_limited(&[]) {
        answer if answer == lbool::FALSE => Likeness::Equal,
        answer if answer == lbool::TRUE && gates <= reach.gates => {
            let is_set = |node| {
                cone.variables
                    .get(&node)
                    .is_some_and(|&own| cone.solver.value_lit(own) == lbool::TRUE)
            };
            let mut sources: Vec<_> = (1..logic.sources.len()).map(is_set).collect();
            for digit in digits.iter().filter(|digit| !met.contains(&digit.first)) {
                (0..digit.bits).for_each(|bit| {
                    sources[digit.first - 1 + bit] = digit.codes[0] >> bit & 1 == 1
                });
            }
            Likeness::Different(sources)
        }
        _ => Likeness::Unknown,
    }
}
