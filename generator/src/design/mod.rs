//! From a request to a design: the options are read, the interface is settled, a circuit is built to
//! fit and is checked, and its files are written out as text.

mod adder;
mod combinational;
mod device;
mod files;
mod name;
#[cfg(test)]
mod tests;
mod verify;

use serde::Serialize;

pub use adder::{Addition, Trace, TraceRow};
pub use combinational::Combinational;
pub use device::ClockEstimate;
pub use verify::verify;

use crate::blocks::{self, Circuit, Settled, Spec};
use crate::cell::Estimate;
use crate::contract::{Interface, Manifest, Request};
use crate::emit::{self, Datasheet};
use crate::error::Result;
use crate::netlist::module::Module;
use crate::plan;
use crate::seal::checksum;

/// A generated block: its Verilog, its test bench and its manifest, checked against the golden model.
#[derive(Clone)]
pub struct Design {
    manifest: Manifest,
    verilog: String,
    testbench: String,
    report: Report,
    interface: Interface,
    circuit: Circuit,
}

/// What was chosen for a design, and what it should cost.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The block in a few words.
    pub title: String,
    /// Where each of the cell's plans comes from, or how a formula was built.
    pub chosen: Vec<String>,
    /// How many candidates were costed.
    pub candidates: usize,
    /// The cost of one digit, by the optimiser's model; `None` for a converter or a formula.
    pub estimate: Option<Estimate>,
    /// The clock that it should reach, by the model of its fabric; `None` unless it has both.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub clock: Option<ClockEstimate>,
    /// Where the device's DSP blocks would do better.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub advice: Option<String>,
    /// How many vectors the netlist was checked on.
    pub checked_cases: usize,
    /// Something to know about how the request was read.
    pub remark: Option<String>,
    /// What may be a slip, such as a formula's unused input, or a design too large for its family.
    pub warnings: Vec<String>,
}

impl Request {
    /// Builds the design, and checks its netlist against the golden model.
    ///
    /// ```
    /// use carryfree_generator::Request;
    ///
    /// let design = Request::new("-2").digits("-1..1").width(64).name("adder").generate()?;
    /// assert!(design.verilog().contains("module adder"));
    /// # Ok::<(), carryfree_generator::Error>(())
    /// ```
    pub fn generate(&self) -> Result<Design> {
        Design::of(&read(self)?)
    }
}

fn read(request: &Request) -> Result<Spec> {
    let request = &request.implied();
    blocks::check_options(request)?;
    request.name.as_deref().map(name::check).transpose()?;
    blocks::read(request)
}

impl Design {
    fn of(spec: &Spec) -> Result<Self> {
        let kind = blocks::kind(spec.request.op);
        let Settled { mut interface, fill } = (kind.settle)(spec)?;
        let mut request = spec.completed(&interface);
        let module = request.name.clone().unwrap_or_else(|| name::default(&request, &spec.system));
        request.name = Some(module.clone());
        let base = if interface.formula.as_ref().is_some_and(|formula| !formula.has_numerals) {
            String::new()
        } else {
            format!(" in base {}", interface.base.text)
        };
        let title = (kind.title)(&request) + &base;

        name::check_apart(&module, &interface)?;
        let mut circuit = fill(&interface.core(), &interface.core_name(&module))?;
        circuit.netlist.modules.last_mut().into_iter().for_each(Module::give_way);
        if request.mhz.is_some() && circuit.latency > 0 {
            (request.stages, interface.latency) = (circuit.latency.into(), circuit.latency);
        }
        circuit.netlist.modules.extend(blocks::stream::module(&module, &interface));
        let mut manifest = Manifest::new(&module, request, &interface);
        (manifest.window, manifest.row) = (circuit.window, circuit.row.clone());
        plan::store(&mut manifest, circuit.sections.iter().map(|section| &section.plan));
        manifest.ledger =
            circuit.datapath.as_mut().map(|facts| facts.ledger.take()).unwrap_or_default();
        // No reader may be handed a manifest that it would refuse.
        manifest.interface()?;
        let checked_cases = verify(&interface, &circuit)?;

        let header =
            emit::header(&Datasheet { manifest: &manifest, interface: &interface, title: &title });
        let verilog =
            emit::verilog(&header, manifest.request.timescale.as_deref(), &circuit.netlist);
        let testbench = emit::testbench(&manifest, &interface);
        for (path, text) in [(&manifest.files[0], &verilog), (&manifest.testbench, &testbench)] {
            manifest.checksums.insert(path.clone(), checksum(text));
        }
        let mut chosen: Vec<_> =
            circuit.sections.iter().map(|section| section.plan.origin.clone()).collect();
        chosen.dedup();
        chosen.extend(circuit.datapath.iter().flat_map(|facts| facts.chosen.clone()));
        let mut warnings =
            interface.formula.as_ref().map_or(Vec::new(), |formula| formula.warnings.clone());
        let registers = circuit.datapath.as_ref().map_or(0, |facts| facts.register_bits);
        warnings.extend(device::overflow(&manifest.request, registers));
        let report = Report {
            title,
            chosen,
            candidates: circuit.candidates,
            estimate: circuit.cell.as_ref().map(|cell| cell.1),
            clock: circuit.period.map(|period| ClockEstimate::of(period, &manifest.request)),
            advice: device::advice(&manifest.request, &interface),
            checked_cases,
            remark: spec.system.remark.clone(),
            warnings,
        };
        Ok(Self { manifest, verilog, testbench, report, interface, circuit })
    }

    /// The design's description.
    pub fn manifest(&self) -> &Manifest {
        &self.manifest
    }

    /// One self-contained file of Verilog-2005.
    pub fn verilog(&self) -> &str {
        &self.verilog
    }

    /// What was chosen, and what it should cost.
    pub fn report(&self) -> &Report {
        &self.report
    }
}

#[cfg(test)]
impl Design {
    pub(crate) fn evaluator(self) -> (Interface, crate::netlist::Evaluator) {
        (self.interface, crate::netlist::Evaluator::new(&self.circuit.netlist, &[]).unwrap())
    }
}

impl std::fmt::Debug for Design {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("Design").field("module", &self.manifest.module).finish_non_exhaustive()
    }
}
