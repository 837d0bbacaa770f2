//! One section of a candidate: its plan, and its best graph so far.

use super::effort::Yardstick;
use crate::cell::{Grain, lower};
use crate::netlist::{Cost, Graph, Optimiser};
use crate::numeration::Code;
use crate::plan::{self, Plan, Step};

/// The most codes of a signal, and values of a carry, that are still handled as gates.
const MAX_NARROW_CODES: usize = 130;
const MAX_NARROW_CARRIES: i128 = 12;
const LUT_LOOKS: u64 = 3;

pub struct Contender {
    pub plan: Plan,
    pub graph: Graph,
    pub cost: Cost,
    pub optimiser: Option<Optimiser>,
}

impl Contender {
    pub fn new(plan: Plan, by: Yardstick) -> Self {
        let graph = lower(&plan, grain(&plan), by.library);
        Self::from_graph(plan, graph, by)
    }

    pub fn from_graph(plan: Plan, graph: Graph, by: Yardstick) -> Self {
        let codes = |signal| {
            plan.code(signal).legal_codes().map(|all| all.iter().map(|code| code.0).collect())
        };
        let sub = matches!(plan.steps[..], [Step::Negate { .. }]).then_some(Some(vec![0, 1]));
        let ports: Option<Vec<_>> =
            plan.inputs.iter().map(|input| codes(input.signal)).chain(sub).collect();
        let optimiser = ports.and_then(|ports| Optimiser::new(&graph, &ports, by.goal, by.library));
        Self { plan, cost: by.cost(&graph), graph, optimiser }
    }

    pub fn as_printed(plan: Plan, by: Yardstick) -> Self {
        let graph = lower(&plan, Grain::Words, by.library);
        Self { plan, cost: by.cost(&graph), graph, optimiser: None }
    }

    pub fn fork(&self, seed: u64) -> Self {
        let optimiser = self.optimiser.as_ref().map(|optimiser| optimiser.fork(seed));
        Self { plan: self.plan.clone(), graph: self.graph.clone(), cost: self.cost, optimiser }
    }

    pub fn improve(&mut self, by: Yardstick, work: u64, mapped: f64) {
        let Some(optimiser) = &mut self.optimiser else { return };
        // The optimiser maps to standard cells, so LUTs are counted now and then on its way.
        let for_luts = by.goal.counts_luts();
        let looks = if for_luts { LUT_LOOKS } else { 1 };
        for _ in 0..looks {
            optimiser.anneal(work / looks, mapped);
            let (graph, (area, delay)) = (optimiser.graph(), optimiser.figures());
            let cost = if for_luts { by.cost(&graph) } else { Cost { area, delay } };
            if cost.score(by.goal) <= self.cost.score(by.goal) {
                (self.graph, self.cost) = (graph, cost);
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

pub fn grain(plan: &Plan) -> Grain {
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
        Grain::Gates
    } else {
        Grain::Words
    }
}
