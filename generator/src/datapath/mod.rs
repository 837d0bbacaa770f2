//! From a formula to hardware. docs/datapaths.md has the method.
//!
//! `build` turns a formula and a strategy into gates and summations, and `tune` rewires those by their
//! timing. `search` lets strategies compete. The winner is lowered to gates, cut into stages and named.

mod build;
mod cells;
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

pub use build::WiredDigits;
pub use cells::{CellSource, CellStore, RowCell, RowOrder};
pub use diagram::{DotDiagram, DotKind, DotLevel};

use crate::contract::{Control, Goal};
use crate::error::{Error, Result};
use crate::formula::{Formula, FormulaPort, NumeralType, PortType, ValueId};
use crate::ledger::{self, Ledger, Thoroughness};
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
    /// Whether its adders are to be `+`.
    pub has_carry_chains: bool,
    pub cells: &'a CellStore<'a>,
    pub wired: Option<&'a WiredDigits>,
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

pub fn datapath(order: DatapathOrder) -> Result<(Module, DatapathFacts)> {
    let (winner, candidates) =
        if order.has_carry_chains { (search::plainest(order)?, 1) } else { search::best(order)? };
    // Where bits serve both as a factor and in a shared multiple, the audit may not find its way.
    let (module, facts) = match finished(winner, order) {
        Ok(found) => found,
        Err(_) => finished(search::plainest(order)?, order)
            .map_err(|why| Error::bug(&format!("the datapath differs from the formula ({why})")))?,
    };
    Ok((module, DatapathFacts { candidates, ..facts }))
}

/// Where a value has digits of this type, in a base that is no integer. The plainest answers decide, and
/// nothing that is tuned.
pub fn positions(
    order: DatapathOrder,
    name: &str,
    value: ValueId,
    numeral: &NumeralType,
) -> Result<std::ops::Range<i32>> {
    let (kind, range) = (
        PortType::Numeral(NumeralType { digits: 0, ..numeral.clone() }),
        order.formula.values[value].range.clone(),
    );
    let formula = &Formula {
        outputs: vec![FormulaPort { name: name.into(), kind, range, value }],
        ..order.formula.clone()
    };
    Ok(search::plain(DatapathOrder { formula, ..order })?.positions)
}

/// No design leaves here that `prove` would turn down for its ledger.
fn finished(datapath: Datapath, order: DatapathOrder) -> Result<(Module, DatapathFacts), String> {
    let (diagrams, mut chosen) = (diagram::of(&datapath), datapath.summary());
    let lowered = lower::lower(datapath);
    let stages = stages::assign(&lowered.logic, order.stages);
    let named = naming::name(&lowered.logic, &stages, order);
    let ledger =
        ledger::record(&lowered.entries, &lowered.chains, |signal| named.wires[signal].clone());
    drop(lowered);
    ledger::audit(order.formula, &Ledger::read(&ledger, order.formula)?, Thoroughness::Algebra)?;
    chosen.extend((order.stages > 0).then(|| format!("{} register bits", named.register_bits)));
    Ok((named.module, DatapathFacts { ledger, chosen, candidates: 0, diagrams }))
}
