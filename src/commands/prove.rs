//! `prove`: the Verilog on disk is right for every input, at every width.

use std::path::PathBuf;

use carryfree::{Manifest, Op, Result};
use carryfree_generator::internal::ManifestExt;
use carryfree_sim::{ProofReport, prove};
use clap::Args;
use serde_json::json;

use crate::output::Outcome;
use crate::subject::{LibraryUse, SubjectOptions, VhdlUse};
use crate::tool_options::ToolOptions;

/// The facts of one part that the text lists; the JSON has all.
const FACTS_SHOWN: usize = 12;

/// Prove a design's Verilog right for every input, at every width, and any VHDL equal to it
#[derive(Args)]
#[command(after_help = "\
A cell or a formula's gates may be edited by hand; a row of cells may not.

Examples:
  carryfree prove rtl-out/adder.json
  carryfree prove rtl-out/adder.json --keep proof && cd proof && yosys -s prove.ys
  carryfree prove --base phi --width 16")]
pub struct Prove {
    /// Keep the proof's files here; they run with Yosys alone
    #[arg(long, value_name = "DIR")]
    keep: Option<PathBuf>,
    #[command(flatten)]
    subject: SubjectOptions,
    #[command(flatten)]
    tools: ToolOptions,
}

impl Prove {
    pub fn run(self) -> Result<Outcome> {
        let subject = self.subject.load_with(LibraryUse::Tuning, VhdlUse::IfListed)?;
        let keep = self.keep.clone().map(|folder| self.subject.keep(folder));
        let report = self
            .tools
            .run(|runner| prove(&subject.manifest, &subject.sources, keep.as_ref(), runner))?;
        let kept = self.keep.map(|folder| format!("\nkept: {}", folder.display()));
        let has_vhdl = !subject.manifest.vhdl_sources().is_empty();
        let text = facts(&report)
            + &verdict(&report, &self.subject.as_typed(), &subject.manifest)
            + if has_vhdl && report.proved {
                "; its VHDL equals its Verilog, as stated above"
            } else {
                ""
            }
            + &kept.unwrap_or_default();
        Ok(subject.told(
            Outcome { text, failed: !report.proved, json: json!(report) },
            &report.kept,
            &[],
        ))
    }
}

fn facts(report: &ProofReport) -> String {
    let mut text = String::new();
    for facts in report.facts.chunk_by(|one, next| one.part == next.part) {
        text += &format!("The {}\n", facts[0].part);
        for fact in facts.iter().take(FACTS_SHOWN) {
            text += &format!("  {} [{}]\n", fact.claim, fact.method);
        }
        if facts.len() > FACTS_SHOWN {
            text += &format!("  and {} more, which --json lists\n", facts.len() - FACTS_SHOWN);
        }
    }
    if report.proved && !report.left_out.is_empty() {
        text += &format!("Left out\n  {}\n", report.left_out.join("\n  "));
    }
    text
}

fn verdict(report: &ProofReport, design: &str, manifest: &Manifest) -> String {
    let (module, has_width) =
        (&report.module, !manifest.has_ledger() && manifest.mapping().is_none());
    match (&report.counterexample, &report.reason) {
        (Some(found), _) => {
            let apply: String =
                found.apply.iter().map(|cycle| format!(" --apply {cycle}")).collect();
            let (failure, width) = (
                &found.failure,
                if has_width { format!(" at width {}", found.width) } else { String::new() },
            );
            let (place, simulator) = match found.is_of_vhdl {
                true => (" in VHDL", " --simulator ghdl"),
                false => (&*width, ""),
            };
            format!(
                "{module}: WRONG{place}: {failure}\nreplay: carryfree sim {design}{simulator}{apply}"
            )
        }
        (None, Some(reason)) => {
            format!("{module}: NOT PROVED: {reason}\nhelp: `carryfree sim` can still test it")
        }
        (None, None) if has_width => {
            format!("{module}: proved for every legal input, at every width")
        }
        (None, None) if manifest.op != Op::Formula => {
            format!("{module}: proved for every legal input")
        }
        (None, None) if report.facts.iter().any(|fact| fact.method == "fit") => {
            format!("{module}: proved equal to its formula for every input within the range of fit")
        }
        (None, None) => format!("{module}: proved equal to its formula for every input"),
    }
}
