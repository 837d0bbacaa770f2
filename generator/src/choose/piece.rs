//! One section of a candidate: its plan, and its best netlist so far.

use crate::circuit::{Cost, Netlist, Optimiser, Style, lower};
use crate::numeration::Code;
use crate::plan::{self, Plan, Step};
use crate::request::Goal;

/// The most codes of a signal, and values of a carry, that are still handled as gates.
const MAX_NARROW_CODES: usize = 130;
const MAX_NARROW_CARRIES: i128 = 12;
const LUT_LOOKS: u64 = 3;

pub struct Piece {
    pub plan: Plan,
    pub netlist: Netlist,
    pub cost: Cost,
    pub optimiser: Option<Optimiser>,
}

impl Piece {
    pub fn new(plan: Plan, goal: Goal) -> Self {
        let netlist = lower(&plan, style(&plan));
        Self::from_netlist(plan, netlist, goal)
    }

    pub fn from_netlist(plan: Plan, netlist: Netlist, goal: Goal) -> Self {
        let codes = |signal| {
            plan.code(signal).legal_codes().map(|all| all.iter().map(|code| code.0).collect())
        };
        let sub = matches!(plan.steps[..], [Step::Negate { .. }]).then_some(Some(vec![0, 1]));
        let ports: Option<Vec<_>> =
            plan.inputs.iter().map(|input| codes(input.signal)).chain(sub).collect();
        let optimiser = ports.and_then(|ports| Optimiser::new(&netlist, &ports, goal, 1));
        Self { plan, cost: Cost::of(&netlist, goal), netlist, optimiser }
    }

    pub fn as_printed(plan: Plan, goal: Goal) -> Self {
        let netlist = lower(&plan, Style::Words);
        Self { plan, cost: Cost::of(&netlist, goal), netlist, optimiser: None }
    }

    pub fn fork(&self, seed: u64) -> Self {
        let optimiser = self.optimiser.as_ref().map(|optimiser| optimiser.fork(seed));
        Self { plan: self.plan.clone(), netlist: self.netlist.clone(), cost: self.cost, optimiser }
    }

    pub fn improve(&mut self, goal: Goal, work: u64, mapped: f64) {
        let Some(optimiser) = &mut self.optimiser else { return };
        // The optimiser maps to standard cells, so LUTs are counted now and then on its way.
        let for_luts = matches!(goal, Goal::Lut4 | Goal::Lut6);
        let looks = if for_luts { LUT_LOOKS } else { 1 };
        for _ in 0..looks {
            optimiser.anneal(work / looks, mapped);
            let (netlist, (area, delay)) = (optimiser.netlist(), optimiser.figures());
            let cost = if for_luts { Cost::of(&netlist, goal) } else { Cost { area, delay } };
            if cost.score(goal) <= self.cost.score(goal) {
                (self.netlist, self.cost) = (netlist, cost);
            }
        }
    }
}

pub fn is_narrow(code: &Code) -> bool {
    let is_all_free =
        || plan::Fields::of(code).is_some_and(|all| all.free_bits().len() == code.bits());
    code.legal_codes().is_some_and(|codes| {
        codes.len() <= MAX_NARROW_CODES || is_all_free() && code.alphabet().size() <= 65
    })
}

pub fn style(plan: &Plan) -> Style {
    let has_few_carries = |step: &Step| match step {
        Step::Carry { stage, .. } => {
            stage.cases.len() as i128 <= 2 * MAX_NARROW_CARRIES
                || stage.carries().size() <= MAX_NARROW_CARRIES
        }
        _ => true,
    };
    let is_unpacked = plan.steps.iter().any(|step| matches!(step, Step::Unpack(_)));
    let narrow = plan.signals.iter().all(|signal| is_narrow(&signal.code));
    if is_unpacked || narrow && plan.steps.iter().all(has_few_carries) {
        Style::Gates
    } else {
        Style::Words
    }
}
