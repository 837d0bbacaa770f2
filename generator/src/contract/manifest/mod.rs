//! The manifest: all that a script, a simulator or a prover needs to know of a design.

mod check;
mod equations;
mod formula;
mod mapping;
mod points;
mod read;
mod refusal;
mod row;
#[cfg(test)]
mod tests;
mod version;

use serde::{Deserialize, Serialize};

pub use mapping::{HeldBy, LibraryRecord, MappingRecord, Reference};
pub use row::{CarryBit, CarryHint, LinkRecord, Row, SectionHint, WireHint};
pub use version::Version;

use super::interface::Interface;
use super::port::{Direction, Port};
use super::request::{Op, Request};
use crate::error::Result;
use crate::numeration::{BaseRecord, Code, Window};
use crate::seal::checksum;

const FORMAT: u32 = 1;

/// A design's description, stored beside its Verilog as JSON.
///
/// The JSON has further keys, such as `base` and `row`, which are no part of the Rust API:
///
/// ```compile_fail,E0616
/// fn is_row(manifest: &carryfree_generator::Manifest) -> bool { manifest.row.is_some() }
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Manifest {
    /// The version of this format.
    pub format: u32,
    /// The program and version that wrote it.
    pub generator: String,
    /// What the block does.
    pub op: Op,
    /// The top module.
    pub module: String,
    /// The parameter that sets the width; `None` where the width is fixed.
    pub parameter: Option<String>,
    /// How many digits one cell takes, where that is more than one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub span: Option<u32>,
    /// The design's sources, relative to the manifest.
    pub files: Vec<String>,
    /// For a design in a library's cells: the files that describe those to a simulator.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub models: Vec<String>,
    /// The test bench, relative to the manifest.
    pub testbench: String,
    /// The same design in VHDL, where that was asked for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) vhdl: Option<VhdlRecord>,
    /// Its SystemVerilog package, likewise.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) package: Option<String>,
    pub(crate) base: BaseRecord,
    /// The one-bit inputs: some of `clk`, `rst`, `en`, `clear` and `sub`, and of a stream's `in_valid`,
    /// `in_last` and `out_ready`.
    pub controls: Vec<String>,
    /// The one-bit outputs that carry no number: a stream's `in_ready` and `out_valid`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub flags: Vec<String>,
    /// The operand digits that a result digit depends on; `None` where carries propagate.
    pub window: Option<Window>,
    /// Rising clock edges from operands to result.
    pub latency: u32,
    /// For a serial adder: `z` has the weight of the operands of this many cycles earlier.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub online_delay: Option<u32>,
    /// The ports that carry numbers.
    pub ports: Vec<Port>,
    /// `None` where `op` implies them, or the request has a formula.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    equations: Option<Vec<equations::EquationRecord>>,
    /// The request, with every default filled in.
    #[serde(default)]
    pub request: Request,
    /// The standard cells that it was tuned for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) library: Option<LibraryRecord>,
    /// How the cells are joined; `None` for a block that is no row of cells.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) row: Option<Row>,
    /// What each file held when it was written, by which a later edit shows.
    #[serde(default)]
    pub(crate) checksums: std::collections::BTreeMap<String, String>,
    #[serde(default, skip_serializing_if = "Version::is_first")]
    pub(crate) plans_version: Version,
    /// The steps that the cell was built from, for `prove` to check again.
    #[serde(default, skip_serializing_if = "serde_json::Value::is_null")]
    pub(crate) plans: serde_json::Value,
    /// A datapath's partial products, counters and adders, likewise.
    #[serde(default, skip_serializing_if = "serde_json::Value::is_null")]
    pub(crate) ledger: serde_json::Value,
    /// `None` unless it is written in that library's cells.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) mapping: Option<MappingRecord>,
}

/// As the manifest's own keys of these names, for the VHDL.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct VhdlRecord {
    pub files: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub models: Vec<String>,
    pub testbench: String,
}

/// What the other carryfree crates see of a manifest.
#[doc(hidden)]
pub trait ManifestExt {
    /// What it promises, unless it is broken.
    fn interface(&self) -> Result<Interface>;
    /// `None` for a block that is no row of cells.
    fn row(&self) -> Option<&Row>;
    /// The sources of its VHDL, in the order in which they are analysed; empty if it has none.
    fn vhdl_sources(&self) -> Vec<&String>;
    /// Whether it has a datapath's ledger.
    fn has_ledger(&self) -> bool;
    /// The standard cells that it was tuned for.
    fn library(&self) -> Option<&LibraryRecord>;
    /// `None` unless it is written in those.
    fn mapping(&self) -> Option<&MappingRecord>;
    /// The manifest of a mapped design's reference.
    fn of_reference(&self) -> Result<Self>
    where
        Self: Sized;
    /// Whether one of the design's files still holds what was generated.
    fn is_unedited(&self, path: &str, bytes: &[u8]) -> bool;
    /// The manifest of the same design as gates in other files, with no cells and no parameter.
    fn flattened(&self, files: &[&str]) -> Self;
}

impl ManifestExt for Manifest {
    fn interface(&self) -> Result<Interface> {
        Manifest::interface(self)
    }

    fn row(&self) -> Option<&Row> {
        self.row.as_ref()
    }

    fn vhdl_sources(&self) -> Vec<&String> {
        self.vhdl.iter().flat_map(|vhdl| vhdl.models.iter().chain(&vhdl.files)).collect()
    }

    fn has_ledger(&self) -> bool {
        !self.ledger.is_null()
    }

    fn library(&self) -> Option<&LibraryRecord> {
        self.library.as_ref()
    }

    fn mapping(&self) -> Option<&MappingRecord> {
        self.mapping.as_ref()
    }

    fn of_reference(&self) -> Result<Self> {
        let mut manifest = Self { models: Vec::new(), ..self.clone() };
        if let Some(MappingRecord { version, reference, .. }) = manifest.mapping.take() {
            (version == Version::FIRST)
                .then_some(())
                .ok_or_else(|| version.unknown("a mapping"))?;
            (manifest.parameter, manifest.row) = (reference.parameter, reference.row);
        }
        manifest.interface().map(|_| manifest)
    }

    fn is_unedited(&self, path: &str, bytes: &[u8]) -> bool {
        self.checksums.get(path) == Some(&checksum(bytes))
    }

    fn flattened(&self, files: &[&str]) -> Self {
        let files = files.iter().map(|&file| file.into()).collect();
        Self {
            files,
            models: Vec::new(),
            parameter: None,
            row: None,
            vhdl: None,
            package: None,
            mapping: None,
            ..self.clone()
        }
    }
}

impl Manifest {
    /// States an interface. What the circuit tells of itself is still to be filled in.
    pub(crate) fn new(module: &str, request: Request, interface: &Interface) -> Self {
        let (window, equations, row, checksums, plans_version, plans, ledger) = Default::default();
        let manifest = Self {
            format: FORMAT,
            generator: format!("carryfree {}", env!("CARGO_PKG_VERSION")),
            op: request.op,
            module: module.into(),
            parameter: interface.parameter.clone(),
            span: interface.block.as_ref().map(Code::span),
            files: vec![format!("{module}.v")],
            models: Vec::new(),
            vhdl: None,
            package: None,
            library: None,
            mapping: None,
            testbench: format!("tb/{module}_tb.v"),
            base: interface.base.clone(),
            controls: interface.controls.iter().map(ToString::to_string).collect(),
            flags: interface.flags().iter().map(ToString::to_string).collect(),
            latency: interface.latency,
            online_delay: interface.flush().map(|_| interface.online_delay),
            ports: interface.ports.clone(),
            request,
            window,
            equations,
            row,
            checksums,
            plans_version,
            plans,
            ledger,
        };
        Self { equations: equations::write(&manifest, &interface.equations), ..manifest }
    }

    /// Whether the design has this one-bit input.
    pub fn has_control(&self, name: &str) -> bool {
        self.controls.iter().any(|control| control == name)
    }

    /// The ports that carry operands.
    pub fn inputs(&self) -> impl Iterator<Item = &Port> {
        self.ports.iter().filter(|port| port.direction == Direction::Input)
    }

    /// The ports that carry the result.
    pub fn outputs(&self) -> impl Iterator<Item = &Port> {
        self.ports.iter().filter(|port| port.direction == Direction::Output)
    }
}
