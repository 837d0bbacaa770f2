//! What the blocks share that are built from a formula. They are flat modules of a fixed width.

use super::kind::{BlockKind, Circuit, Settled};
use super::options::Takes;
use super::spec::Spec;
use super::system_cells::SystemCells;
use crate::contract::{Interface, Op, Request};
use crate::datapath::{CellStore, DatapathOrder, WiredDigits, datapath, positions};
use crate::error::Result;
use crate::formula::{Formula, NumeralType, check_readable};
use crate::netlist::module::Netlist;
use crate::numeration::BaseRecord;

pub struct DatapathMaker<'a> {
    spec: &'a Spec,
    cells: CellStore<'a>,
}

/// A block that reads numerals on any digits.
pub const fn reader(
    title: fn(&Request) -> String,
    settle: fn(&Spec) -> Result<Settled<'_>>,
) -> BlockKind {
    BlockKind {
        options: &[Takes::Width, Takes::Stages],
        adds: false,
        ..BlockKind::new(title, settle)
    }
}

/// The type of such a block's operands.
pub fn operand(spec: &Spec) -> Result<NumeralType> {
    let x = NumeralType::new(&spec.system.base, &spec.code, spec.width());
    check_readable(&x).map(|()| x)
}

pub fn settle(spec: &Spec, mut formula: Formula) -> Result<Settled<'_>> {
    let (maker, open) = (DatapathMaker::new(spec), formula.clone());
    let numeral = NumeralType::new(&spec.system.base, &spec.code, 0);
    formula.settle_sizes(|size| positions(maker.order(&open), &size.name, size.value, &numeral))?;
    let interface = Interface::of_formula(BaseRecord::of(&spec.system.base), formula)
        .pipelined(spec.request.stages as u32, spec.request.enable);
    Ok(Settled {
        interface,
        fill: Box::new(move |interface, module| maker.circuit(interface, module, None)),
    })
}

impl<'a> DatapathMaker<'a> {
    pub fn new(spec: &'a Spec) -> Self {
        Self {
            spec,
            cells: CellStore::new(Some(Box::new(SystemCells::new(spec))), spec.request.optimize),
        }
    }

    fn order<'b>(&'b self, formula: &'b Formula) -> DatapathOrder<'b> {
        let request = &self.spec.request;
        DatapathOrder {
            formula,
            module: "",
            goal: request.optimize,
            stages: 0,
            controls: &[],
            has_carry_chains: matches!(request.op, Op::FromBinary | Op::ToBinary)
                && request.shaped_for.is_none(),
            cells: &self.cells,
            wired: None,
        }
    }

    pub fn circuit(
        &self,
        interface: &Interface,
        module: &str,
        wired: Option<&WiredDigits>,
    ) -> Result<Circuit> {
        let formula = &interface.specification().expect("each of these blocks has a formula");
        let (stages, controls) = (interface.latency as usize, &interface.controls);
        let (module, facts) =
            datapath(DatapathOrder { module, stages, controls, wired, ..self.order(formula) })?;
        let (window, row, cell, sections) = Default::default();
        Ok(Circuit {
            netlist: Netlist { modules: vec![module] },
            window,
            row,
            cell,
            sections,
            candidates: facts.candidates,
            datapath: Some(facts),
        })
    }
}
