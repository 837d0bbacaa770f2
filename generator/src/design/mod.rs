//! From a request to a design: the options are read, the interface is settled, a circuit is built to
//! fit and is checked, and its files are written out as text.

mod adder;
mod combinational;
mod device;
mod files;
mod mapped;
mod name;
mod report;
mod ring_adder;
#[cfg(test)]
mod tests;
mod verify;

pub use adder::{Addition, Trace, TraceRow};
pub use combinational::Combinational;
pub use device::ClockEstimate;
pub use files::{extra_paths, manifest_with};
pub use mapped::MappedFigures;
pub use report::Report;
pub use verify::verify;

use crate::blocks::{self, Circuit, Settled, Spec};
use crate::clock::MAX_STAGES;
use crate::contract::{Interface, Manifest, Request};
use crate::emit::{self, Datasheet, Language};
use crate::error::Result;
use crate::netlist::module::Module;
use crate::plan;
use crate::seal::checksum;

/// How often a mapped pipeline that misses its clock is tried with more stages.
const RESTAGINGS: usize = 2;

/// A generated block: its Verilog, its test bench and its manifest, checked against the golden model.
#[derive(Clone)]
pub struct Design {
    manifest: Manifest,
    verilog: String,
    testbench: String,
    /// Those of a library's cells.
    models: Option<String>,
    report: Report,
    interface: Interface,
    circuit: Circuit,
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
        let mut spec = read(self)?;
        let mut design = Design::of(&spec)?;
        // A model chooses the stages, and only a mapping shows whether they were enough.
        for _ in 0..if self.stages == 0 { RESTAGINGS } else { 0 } {
            let Some(stages) = design.stages_for_its_clock() else { break };
            (spec.request.stages, spec.request.name) =
                (stages, Some(design.manifest.module.clone()));
            let delay = |design: &Design| design.report.mapped.as_ref().map(|own| own.delay_ns);
            let Some(faster) = Design::of(&spec).ok().filter(|other| delay(other) < delay(&design))
            else {
                break;
            };
            design = faster;
        }
        Ok(design)
    }
}

/// The design with the first round's cells, which are those that version 0.1.0 built.
pub fn by_first_round(request: &Request) -> Result<Design> {
    let mut spec = read(request)?;
    spec.rounds.truncate(1);
    spec.rounds[0].is_refined = false;
    Design::of(&spec)
}

fn read(request: &Request) -> Result<Spec> {
    let request = &request.implied();
    blocks::check_options(request)?;
    request.name.as_deref().map(name::check).transpose()?;
    blocks::read(request)
}

/// The models of a library's cells, and the design's own modules.
fn parted<'a>(circuit: &'a Circuit, manifest: &Manifest) -> (&'a [Module], &'a [Module]) {
    let modules = &circuit.netlist.modules;
    modules.split_at(if manifest.mapping.is_some() { modules.len() - 1 } else { 0 })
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
        manifest.library = spec.technology.as_ref().map(|own| own.record.clone());
        let mapped = mapped::map(spec, &mut manifest, &mut interface, &mut circuit)?;
        // No reader may be handed a manifest that it would refuse.
        manifest.interface()?;
        let checked_cases = verify(&interface, &circuit)?;

        let sheet = Datasheet { manifest: &manifest, interface: &interface, title: &title };
        let (header, timescale) =
            (emit::header(&sheet, Language::Verilog), manifest.request.timescale.as_deref());
        let (cells, own) = parted(&circuit, &manifest);
        let verilog = emit::verilog(&header, timescale, own);
        let models = mapped
            .as_ref()
            .map(|_| emit::verilog_models(&emit::models_header(&manifest), timescale, cells));
        let testbench = emit::testbench(&manifest, &interface);
        let texts = [(&manifest.files[0], &verilog), (&manifest.testbench, &testbench)];
        for (path, text) in texts.into_iter().chain(manifest.models.iter().zip(&models)) {
            manifest.checksums.insert(path.clone(), checksum(text));
        }
        let report = Report::of(spec, &interface, &circuit, (title, checked_cases), mapped);
        Ok(Self { manifest, verilog, testbench, models, report, interface, circuit })
    }

    /// `None` unless it is a mapped pipeline that misses its clock.
    fn stages_for_its_clock(&self) -> Option<u64> {
        let excess = self.report.mapped.as_ref()?.delay_ns * self.manifest.request.mhz? / 1e3;
        // A register takes its part of every stage, so the others must shrink by more.
        let stages = (f64::from(self.manifest.latency) * excess * excess).ceil();
        (excess > 1.0 && stages > 0.0).then_some((stages as u64).min(MAX_STAGES as u64))
    }

    /// The design's description.
    pub fn manifest(&self) -> &Manifest {
        &self.manifest
    }

    /// One file of Verilog-2005. It needs no other, unless it is mapped.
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
