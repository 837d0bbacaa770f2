//! From a formula to hardware. docs/datapaths.md has the method.
//!
//! `build` turns a formula and a strategy into gates and summations, and `tune` rewires those by their
//! timing. `search` lets strategies compete. The winner is lowered to gates, cut into stages and named.

mod build;
mod circuit;
mod diagram;
mod lower;
mod mapping;
mod model;
mod naming;
mod search;
mod stages;
mod strategy;
#[cfg(test)]
mod tests;
mod tune;

pub use diagram::{DotDiagram, DotKind, DotLevel};

use crate::contract::{Control, Goal};
use crate::formula::Formula;
use crate::ledger::{self, Ledger};
use crate::netlist::module::Module;
use circuit::Datapath;

/// What is asked of a formula's hardware.
#[derive(Clone, Copy)]
pub struct DatapathOrder<'a> {
    pub formula: &'a Formula,
    pub module: &'a str,
    pub goal: Goal,
    pub stages: usize,
    pub controls: &'a [Control],
}

/// What there is to tell of a datapath, beside its netlist.
#[derive(Clone, Default)]
pub struct DatapathFacts {
    /// As the manifest stores it.
    pub ledger: serde_json::Value,
    /// What was built, in words.
    pub chosen: Vec<String>,
    pub candidates: usize,
    pub diagrams: Vec<DotDiagram>,
}

/// Fails, with the reason, only by a fault of ours.
pub fn datapath(order: DatapathOrder) -> Result<(Module, DatapathFacts), String> {
    let (winner, candidates) = search::best(order.formula, order.goal);
    // Where bits serve both as a factor and in a shared multiple, the audit may not find its way.
    let (module, facts) = finished(winner, order)
        .or_else(|_| finished(search::plainest(order.formula, order.goal), order))?;
    Ok((module, DatapathFacts { candidates, ..facts }))
}

/// No design leaves here that `prove` would turn down for its ledger.
fn finished(datapath: Datapath, order: DatapathOrder) -> Result<(Module, DatapathFacts), String> {
    let (diagrams, mut chosen) = (diagram::of(&datapath), datapath.summary());
    let lowered = lower::lower(datapath);
    let stages = stages::assign(&lowered.logic, order.stages);
    let named = naming::name(&lowered.logic, &stages, order);
    let ledger = ledger::record(&lowered.entries, |signal| named.wires[signal].clone());
    drop(lowered);
    ledger::audit(order.formula, &Ledger::read(&ledger, order.formula)?)?;
    chosen.extend((order.stages > 0).then(|| format!("{} register bits", named.register_bits)));
    Ok((named.module, DatapathFacts { ledger, chosen, candidates: 0, diagrams }))
}
