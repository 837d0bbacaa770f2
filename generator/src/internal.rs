//! What the other carryfree crates and their tests need. It is no part of the API, and changes
//! without notice.

pub use crate::choose::Variation;
pub use crate::contract::{
    Breach, CarryHint, Codes, Control, Cycle, HeldBy, Interface, LibraryRecord, LinkRecord,
    ManifestExt, PortExt, Protocol, Reading, Referee, Row, Sample, SectionHint, Sign, Stimulus,
    Version, WireHint, applied, chunks,
};
pub use crate::design::{Combinational, by_first_round, extra_paths, manifest_with};
pub use crate::emit::vhdl_instance;
pub use crate::formula::{
    CoreFormula, Extract, Formula, FormulaPort, LinkPin, LoopLink, Operator, Surroundings, ValueId,
    ValueRange, WordType,
};
pub use crate::ledger::{
    AdderColumn, DataBit, Decision, Decisions, Definition, Ledger, LedgerEntry, NO, Thoroughness,
    YES, audit, input_words, stored_core, stored_ledger,
};
pub use crate::netlist::module::given_way;
pub use crate::numeration::{Alphabet, Base, Code, Digit, Spelling};
pub use crate::plan::check_plans;
pub use crate::report::PLANE_MARK;
pub use crate::seal::{BLANK_SEAL, checksum, is_intact, sealed};
pub use crate::technology::library_checksum;

use crate::contract::{Direction, Manifest, Op, Port, Request};
use crate::plan::PlanRecord;
use crate::{blocks, emit};

/// The Verilog around a manifest's cell; empty unless it describes a sound row.
pub fn row(manifest: &Manifest) -> String {
    let (Ok(interface), Some(row)) = (manifest.interface(), &manifest.row) else {
        return String::new();
    };
    emit::verilog_modules(&blocks::row::modules(
        &interface.core_name(&manifest.module),
        &interface.core(),
        row,
    ))
}

/// The Verilog of the handshake around a block; empty if it has none.
pub fn handshake(module: &str, interface: &Interface) -> String {
    emit::verilog_modules(blocks::stream::module(module, interface).as_slice())
}

/// An unsigned binary word.
pub fn word_port(name: &str, direction: Direction, bits: usize) -> Port {
    Port::word(name, direction, bits, false)
}

/// A request with just the base, the digits and the code of a manifest's.
pub fn same_numerals(manifest: &Manifest) -> Request {
    let Request { base, digits, encoding, .. } = manifest.request.clone();
    Request { base, digits, encoding, ..Request::default() }
}

/// A manifest's test bench; empty if it is broken.
pub fn testbench(manifest: &Manifest) -> String {
    manifest.interface().map(|interface| emit::testbench(manifest, &interface)).unwrap_or_default()
}

/// The cells that one search leaves for an adder or an `addsub`: each one's plans, and its row `m` in Verilog.
pub fn finalists(request: &Request, variation: Variation) -> crate::Result<Vec<serde_json::Value>> {
    let spec = blocks::read(request)?;
    let recipe =
        if request.op == Op::AddSub { blocks::addsub::recipe } else { blocks::add::recipe };
    let record = |circuit: blocks::Circuit| {
        let plans: Vec<_> =
            circuit.sections.iter().map(|section| PlanRecord::from(&section.plan)).collect();
        let verilog = emit::verilog_modules(&circuit.netlist.modules);
        serde_json::json!({ "plans": plans, "verilog": verilog, "polynomial": spec.system.base.polynomial() })
    };
    Ok(blocks::Choice::finalists(&spec, recipe(&spec), variation, "m")?
        .into_iter()
        .map(record)
        .collect())
}
