//! What the blocks share that are built from a formula. They are flat modules of a fixed width.

use super::kind::{BlockKind, Circuit, Settled};
use super::spec::Spec;
use super::system_cells::SystemCells;
use crate::clock::LutFabric;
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
    BlockKind { adds: false, ..BlockKind::new(title, settle) }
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
    let interface =
        spec.request.timed(Interface::of_formula(BaseRecord::of(&spec.system.base), formula));
    Ok(Settled {
        interface,
        fill: Box::new(move |interface, module| maker.circuit(interface, module, None)),
    })
}

impl<'a> DatapathMaker<'a> {
    pub fn new(spec: &'a Spec) -> Self {
        Self {
            spec,
            cells: CellStore::new(
                Some(Box::new(SystemCells::new(spec))),
                spec.request.goal(),
                spec.library(),
            ),
        }
    }

    fn order<'b>(&'b self, formula: &'b Formula) -> DatapathOrder<'b> {
        let request = &self.spec.request;
        DatapathOrder {
            formula,
            module: "",
            core: None,
            goal: request.goal(),
            effort: request.effort,
            stages: Some(0),
            mhz: None,
            time_scale: self.spec.time_scale(),
            fabric: request.shaped_for.and_then(LutFabric::of),
            controls: &[],
            has_carry_chains: matches!(request.op, Op::FromBinary | Op::ToBinary)
                && request.shaped_for.is_none()
                && !request.map,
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
        let (request, controls) = (&self.spec.request, &interface.controls);
        let (mhz, stages) = (request.mhz, Some(interface.latency as usize));
        let stages = stages.filter(|_| mhz.is_none() || request.stages > 0);
        let (module, facts) = datapath(DatapathOrder {
            module,
            stages,
            mhz,
            controls,
            wired,
            ..self.order(formula)
        })?;
        let (window, row, cell, sections) = Default::default();
        Ok(Circuit {
            netlist: Netlist { modules: vec![module] },
            window,
            row,
            cell,
            mapped_cell: None,
            sections,
            candidates: facts.candidates,
            latency: facts.stages as u32,
            period: Some(facts.period).filter(|_| request.shaped_for.is_some() && facts.stages > 0),
            datapath: Some(facts),
        })
    }
}
