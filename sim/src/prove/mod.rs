//! The proof that the Verilog on disk is right for every input, at every width. docs/trust.md has
//! the argument; each module here checks some of its premises.

mod cell;
mod claims;
mod cone;
mod datapath;
mod equivalence;
mod gates;
mod harness;
mod hints;
mod linear;
mod mapped;
mod row;
mod row_text;
mod serial;
mod text;
mod tokens;
mod vhdl;
mod wiring;
mod witness;
mod yosys;

use std::sync::Arc;

use carryfree_generator::internal::{Formula, Interface, ManifestExt, check_plans, handshake};
use carryfree_generator::{Error, ErrorKind, Manifest, Result, Window};
use carryfree_tools::verilog::{PortMatch, by_language, match_ports};
use carryfree_tools::{Keep, Runner, Scratch, Source, Tool};
use serde::Serialize;

use crate::failure::Failure;
use crate::operands::Operands;
use yosys::Yosys;

/// How a proof ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ProofVerdict {
    /// Right for every legal input, at every width.
    Proved,
    /// Some operands give a wrong result.
    Wrong,
    /// A premise of the proof does not hold. The design may still be right.
    NotProved,
}

/// Something that was established.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Fact {
    /// `"mathematics"`, `"file"`, `"VHDL"`, or for a mapped design `"reference"`.
    pub part: &'static str,
    /// What holds.
    pub claim: String,
    /// How that is known.
    pub method: String,
}

/// Operands on which a design is wrong.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Counterexample {
    /// The operands' digits: the file's own, if the fault shows there. A binary word is one digit.
    pub width: usize,
    /// What [`Simulation::apply`](crate::Simulation::apply) needs to show it again.
    pub apply: Vec<Operands>,
    /// The fault.
    pub failure: Failure,
    /// Whether it is the VHDL that is wrong, and not the Verilog.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_of_vhdl: bool,
}

/// What a proof found.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ProofReport {
    /// The top module.
    pub module: String,
    /// Whether the verdict is [`Verdict::Proved`](crate::Verdict::Proved).
    pub proved: bool,
    /// How it ended.
    pub verdict: ProofVerdict,
    /// What was established, in order.
    pub facts: Vec<Fact>,
    /// What a proof of such a design does not cover.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub left_out: Vec<String>,
    /// Why the design is not proved.
    pub reason: Option<String>,
    /// Why it is wrong.
    pub counterexample: Option<Counterexample>,
    /// Where edited files of the kept folder now are.
    pub kept: Vec<String>,
}

/// Why a proof stopped.
enum Stop {
    Wrong(Box<Counterexample>),
    NotProved(String),
    Error(Error),
}

impl From<String> for Stop {
    fn from(reason: String) -> Self {
        Self::NotProved(reason)
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

/// Proves a design's sources; any of them that the manifest lists as VHDL is proved equal to the Verilog. A design that is wrong, or not proved, is no error.
pub fn prove(
    manifest: &Manifest,
    sources: &[Source],
    keep: Option<&Keep>,
    runner: &Runner,
) -> Result<ProofReport> {
    let (module, interface) = (&manifest.module, &manifest.interface()?);
    let portable = manifest.of_reference()?;
    if portable.row().is_none()
        && interface.flush().is_none()
        && formula(&portable, interface).is_none()
    {
        return Err(no_row(interface));
    }
    runner.require(Tool::YOSYS)?;
    let (sources, vhdl) = by_language(manifest, sources);
    let sources = &sources[..];
    if !vhdl.is_empty() {
        runner.require(Tool::GHDL)?;
    }
    let folder = Scratch::new()?;
    let reference = manifest.mapping().map(|mapping| Source {
        name: format!("{module}_reference.v"),
        text: mapping.reference.verilog.join("\n") + "\n",
    });
    let all: Vec<_> = sources.iter().chain(&reference).cloned().collect();
    let yosys = Yosys {
        runner,
        folder: &folder,
        sources: folder.add_sources(&all)?,
        elaboration: String::new(),
    };
    let verilog = Yosys { sources: yosys.sources[..sources.len()].into(), ..yosys.clone() };
    let mut proof = Proof {
        yosys,
        window: manifest.window,
        handshake: handshake(module, &portable.interface()?),
        facts: vec![],
    };
    let outcome = match reference {
        Some(reference) => proof.mapped(manifest, sources, &portable, reference),
        None => proof.portable(manifest, sources),
    };
    let outcome = outcome
        .and_then(|()| if vhdl.is_empty() { Ok(()) } else { proof.vhdl(manifest, verilog, &vhdl) });
    let kept = keep.map_or(Ok(Vec::new()), |keep| folder.keep_with_edits(keep))?;
    let (verdict, reason, counterexample) = match outcome {
        Ok(()) => (ProofVerdict::Proved, None, None),
        Err(Stop::Wrong(operands)) => (ProofVerdict::Wrong, None, Some(*operands)),
        Err(Stop::NotProved(reason)) => (ProofVerdict::NotProved, Some(reason), None),
        Err(Stop::Error(error)) => return Err(error),
    };
    Ok(ProofReport {
        module: manifest.module.clone(),
        proved: verdict == ProofVerdict::Proved,
        verdict,
        facts: proof.facts,
        left_out: left_out(manifest, interface, !vhdl.is_empty()),
        reason,
        counterexample,
        kept,
    })
}

/// That of a design that is proved by its ledger.
fn formula(manifest: &Manifest, interface: &Interface) -> Option<Arc<Formula>> {
    interface.specification().filter(|_| interface.formula.is_some() || manifest.has_ledger())
}

fn left_out(manifest: &Manifest, interface: &Interface, has_vhdl: bool) -> Vec<String> {
    let totals = interface.formula.iter().flat_map(|formula| &formula.totals);
    let has_digits = totals.into_iter().any(|total| total.kind.numeral().is_some());
    let gaps = [
        (
            interface.has_handshake(),
            "that this handshake keeps AXI4-Stream's rules is argued in docs/trust.md, and `sim` tests it; no solver is asked",
        ),
        (
            has_digits,
            "a total in BCD is taken to hold legal digits before its first restart too; `sim` starts it from X",
        ),
        (
            manifest.mapping().is_some(),
            "each cell is taken to do what its model says, which is the function in its library",
        ),
        (
            has_vhdl,
            "the VHDL is taken to mean what GHDL's synthesis makes of it; `sim --simulator ghdl` runs its own text",
        ),
        (
            has_vhdl && interface.parameter.is_some(),
            "the VHDL's row is compared at those widths alone",
        ),
    ];
    gaps.into_iter().filter(|gap| gap.0).map(|gap| gap.1.into()).collect()
}

fn no_row(interface: &Interface) -> Error {
    match interface.specification() {
        Some(_) => Error::new(
            ErrorKind::Invalid,
            "`prove` needs a ledger, and a converter of version 0.1 has none",
        )
        .with_help("generate it again, which keeps its ports, or check it with `carryfree sim`"),
        None => Error::new(
            ErrorKind::Invalid,
            "`prove` needs a row of cells, and this manifest describes none",
        )
        .with_help("check the design with `carryfree sim`"),
    }
}

struct Proof<'a> {
    yosys: Yosys<'a>,
    /// As the manifest states it.
    window: Option<Window>,
    /// The module that must stand around the block, if it is a stream.
    handshake: String,
    facts: Vec<Fact>,
}

impl Proof<'_> {
    fn establish(&mut self, claim: impl Into<String>, method: impl Into<String>) {
        self.facts.push(Fact { part: "file", claim: claim.into(), method: method.into() });
    }

    fn portable(&mut self, manifest: &Manifest, sources: &[Source]) -> Result<(), Stop> {
        let (module, interface) = (&manifest.module, &manifest.interface()?);
        self.mathematics(manifest, interface)?;
        match (match_ports(manifest, sources), &formula(manifest, interface), manifest.row()) {
            (PortMatch::Different(how), ..) => Err(how.into()),
            (_, Some(formula), _) => self.datapath(manifest, interface, formula, sources),
            (_, _, Some(row)) => {
                let outcome =
                    self.row(&interface.core_name(module), &interface.core(), row, sources);
                outcome.map_err(|stop| row::in_digits(interface, stop))
            }
            (_, None, None) => self.serial(module, interface, sources),
        }?;
        if interface.has_handshake() {
            self.establish(
                "the handshake around it is the one that carryfree writes",
                "token for token",
            );
        }
        Ok(())
    }

    fn mathematics(&mut self, manifest: &Manifest, interface: &Interface) -> Result<(), Stop> {
        if !interface.base.is_consistent() {
            return Err("the text, the polynomial and the root of the manifest's base disagree"
                .to_owned()
                .into());
        }
        let claims = check_plans(manifest).map_err(|error| match error.kind() {
            ErrorKind::Failed => Stop::NotProved(format!("the mathematics is false: {error}")),
            _ => Stop::Error(error),
        })?;
        let fact = |claim| Fact { part: "mathematics", claim, method: "exact arithmetic".into() };
        self.facts.extend(claims.into_iter().map(fact));
        Ok(())
    }
}
