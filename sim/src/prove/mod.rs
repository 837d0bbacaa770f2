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
mod row_text;
mod serial;
mod text;
mod tokens;
mod vhdl;
mod wiring;
mod witness;
mod yosys;

use std::collections::BTreeSet;
use std::sync::Arc;

use carryfree_generator::internal::{Formula, Interface, ManifestExt, Row, check_plans, handshake};
use carryfree_generator::{Error, ErrorKind, Manifest, Result, Window};
use carryfree_tools::verilog::{PortMatch, match_ports};
use carryfree_tools::{Keep, Runner, Scratch, Source, Tool};
use serde::Serialize;

use crate::failure::Failure;
use crate::operands::Operands;
use cell::Cell;
use claims::Claim;
use row_text::{RowText, row_text};
use witness::WitnessSearch;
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

/// Claims that together show that the value is kept, and their method in words.
type Argument = (Vec<Claim>, String);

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
    let is_vhdl = |source: &Source| manifest.vhdl_sources().contains(&&source.name);
    let (vhdl, sources): (Vec<_>, Vec<_>) = sources.iter().cloned().partition(is_vhdl);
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
                outcome.map_err(|stop| in_digits(interface, stop))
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

    fn serial(
        &mut self,
        module: &str,
        interface: &Interface,
        sources: &[Source],
    ) -> Result<(), Stop> {
        text::check("", module, sources)?;
        self.establish(
            "the design has no parameter, and nothing that tools read differently",
            "token by token",
        );
        let netlist = self.yosys.module("design", module, &BTreeSet::new())??;
        let (unrolled, row, cycle) = serial::unrolled(module, interface, &netlist)?;
        self.yosys.folder.write(&cycle.name, &cycle.text)?;
        self.yosys.sources = vec![cycle.name];

        let cell =
            Cell::new(&unrolled, &row, self.yosys.module("cell", &row.cell, &BTreeSet::new())??)?;
        let memory = *cell.reach().end();
        self.establish(
            format!("rst sets every register, and none remembers more than {memory} cycles, so the cycles form a row"),
            "Yosys's netlist",
        );
        self.values(&cell).map_err(|stop| match stop {
            Stop::Wrong(found) => Stop::Wrong(Box::new(serial::in_cycles(interface, *found))),
            other => other,
        })?;
        self.check_window(&cell)
    }

    /// It comes last, so that a wrong design is called wrong.
    fn check_window(&mut self, cell: &Cell) -> Result<(), Stop> {
        let (Some(stated), found) = (self.window, cell.window().spanned(cell.result.code.span()))
        else {
            return Ok(());
        };
        let told = |window: Window| {
            format!("from {} below to {} above", window.memory, window.anticipation)
        };
        if found.memory > stated.memory || found.anticipation > stated.anticipation {
            let (found, stated) = (told(found), told(stated));
            return Err(format!("the sum is right, but a digit reads the operands {found}, and the manifest's window is {stated}").into());
        }
        self.establish(
            format!("a digit reads no operand beyond the window, {}", told(stated)),
            "Yosys's netlist",
        );
        Ok(())
    }

    fn row(
        &mut self,
        module: &str,
        interface: &Interface,
        row: &Row,
        sources: &[Source],
    ) -> Result<(), Stop> {
        let runner = self.yosys.runner;
        let RowText { verilog, group } = row_text(module, interface, row)?;
        text::check(&(verilog + &self.handshake), &row.cell, sources)?;
        self.establish("the row is the one that carryfree writes", "token for token");
        self.establish(
            "the cell has no parameter, and nothing that tools read differently",
            "token by token",
        );

        runner.report("reading the cell");
        let (widths, second) = ([1, 3 * group + 5], self.yosys.clone());
        let (netlist, rows) = std::thread::scope(|scope| {
            let rows = scope.spawn(|| second.rows(module, &row.cell, &widths));
            let netlist = self.yosys.module("cell", &row.cell, &hints::inner_wires(interface, row));
            (netlist, rows.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        });
        let cell = Cell::new(interface, row, netlist??)?;
        let reach = cell.reach();
        let window = format!("{} below to {} above", -reach.start(), reach.end());
        self.establish(
            format!("no signal depends on itself; a digit depends on the cells from {window}"),
            "Yosys's netlist",
        );
        if interface.latency > 0 {
            self.establish(
                format!("every path has the same number of registers, {}", interface.latency),
                "Yosys's netlist",
            );
        }

        runner.report("checking the row's wiring");
        for (netlist, width) in rows??.iter().zip(widths) {
            wiring::check(&cell, netlist, width, group)?;
        }
        let method = format!("Yosys's netlist at 1 and {} digits", widths[1]);
        self.establish("every pin of every cell is wired as it should be", method);
        self.values(&cell)?;
        self.check_window(&cell)
    }

    /// Tries the quickest argument first. A hand edit can spoil the hints that it needs.
    fn values(&mut self, cell: &Cell) -> Result<(), Stop> {
        let ends = claims::ends(cell);
        let whole = hints::merged(cell);
        let count = cell.row.sections.len();
        let by_sections = || {
            whole.as_ref().filter(|_| count > 1 && hints::are_in_file(cell))?;
            let claims = claims::sections(cell);
            let method = format!(
                "SAT, in {count} sections ({} distinct), with the cell's carries",
                claims.len()
            );
            Some((claims, method))
        };
        let at_once = || {
            let claim = claims::section(cell, whole.as_ref()?, false, "cell");
            Some((vec![claim], "SAT, at one position, with the cell's carries".to_owned()))
        };
        let by_ports = || {
            Some((claims::from_ports(cell), "SAT, digit by digit, from the ports alone".to_owned()))
        };
        let arguments: [&dyn Fn() -> Option<Argument>; 3] = [&by_sections, &at_once, &by_ports];

        let search = WitnessSearch::new(cell);
        let mut reason = String::new();
        for (attempt, (claims, method)) in
            arguments.iter().filter_map(|argument| argument()).enumerate()
        {
            self.yosys.runner.report(&format!("proving by {method}"));
            let Some(refutation) = self
                .yosys
                .prove(&claims.iter().chain(&ends).collect::<Vec<_>>(), !cell.is_excerpted())?
            else {
                self.establish("every result code is legal, and the value is kept", method);
                let method = if ends.is_empty() { "constant propagation" } else { "SAT" };
                self.establish("nothing is lost at the row's ends", method);
                return Ok(());
            };
            let random = || (attempt == 0).then(|| search.at_random()).flatten();
            if let Some(operands) = search.around(&refutation).or_else(random) {
                return Err(Stop::Wrong(Box::new(operands)));
            }
            reason = explanation(cell, &refutation);
            if ends.iter().any(|end| end.name == refutation.claim) {
                break;
            }
        }
        Err(Stop::NotProved(reason))
    }
}

/// A row of blocks finds its faults in blocks, and perhaps at a width that the design does not have.
fn in_digits(interface: &Interface, stop: Stop) -> Stop {
    let span = interface.span() as usize;
    match stop {
        Stop::Wrong(mut found) if span > 1 => {
            found.width *= span;
            found.failure.position = found.failure.position.map(|block| block * span);
            found.failure.fault += &format!(", counted in blocks of {span} digits");
            match found.width == interface.width() {
                true => Stop::Wrong(found),
                false => Stop::NotProved(format!("its row adds wrongly at {} digits", found.width)),
            }
        }
        other => other,
    }
}

fn explanation(cell: &Cell, refutation: &yosys::FalseClaim) -> String {
    match &*refutation.claim {
        claim if refutation.is_vacuous => {
            format!("no input meets the assumptions of the claim `{claim}`")
        }
        end @ ("top" | "bottom") => {
            format!("the row's {end} does not act as if zeros lay beyond it")
        }
        _ if cell.interface.accumulates() => {
            "the cell adds wrongly to some total, though no run was found that reaches it".into()
        }
        _ => "the result depends on an X, or is wrong in a row without ends".into(),
    }
}
