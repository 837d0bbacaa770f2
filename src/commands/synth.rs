//! `synth`: what a design costs on an FPGA or in standard cells.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use carryfree::{Manifest, Op, Request, Result};
use carryfree_generator::internal::ManifestExt;
use carryfree_synth::{Block, Synthesis, SynthesisReport, Target, constraints_for, synthesise};
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde_json::json;

use crate::lone_file::LoneFiles;
use crate::options::CellOptions;
use crate::output::Outcome;
use crate::subject::{LibraryUse, Subject, SubjectOptions};
use crate::tool_options::ToolOptions;

fn target() -> impl TypedValueParser<Value = Target> {
    PossibleValuesParser::new(Target::ALL.map(Target::name)).try_map(|name| name.parse::<Target>())
}

fn megahertz(text: &str) -> Result<f64, &'static str> {
    let rate = text.parse().ok().filter(|rate| Synthesis::CLOCKS_MHZ.contains(rate));
    rate.ok_or("expected a clock rate in MHz, such as 100")
}

/// The options that `compare` shares.
#[derive(Args)]
pub struct FlowOptions {
    /// What to map to [default: asic with --liberty; else the design's --for; else ice40 for synth and asic for compare]
    #[arg(long, value_parser = target())]
    target: Option<Target>,
    /// Place and route between registers, for ice40 and ecp5, and report Fmax
    #[arg(long)]
    pnr: bool,
    /// How many seeds to place and route; Fmax is their median
    #[arg(long, value_name = "K", default_value_t = 3, allow_negative_numbers = true)]
    seeds: u32,
    /// The clock in the constraint files [default: the design's --mhz, or 100]
    #[arg(long, value_name = "MHZ", value_parser = megahertz, allow_negative_numbers = true)]
    clock_mhz: Option<f64>,
    /// Where scripts, netlists and logs are kept [for synth: synth/NAME-TARGET beside the manifest]
    #[arg(long, value_name = "DIR")]
    pub keep: Option<PathBuf>,
}

impl FlowOptions {
    pub fn synthesis(
        &self,
        manifest: &Manifest,
        cells: &CellOptions,
        usual_target: &str,
    ) -> Result<Synthesis> {
        let design = &manifest.request;
        let implied = match design.fabric() {
            _ if *cells != CellOptions::default() || manifest.library().is_some() => "asic".into(),
            Some(fabric) => fabric.to_string(),
            None if self.pnr => "ice40".into(),
            None => usual_target.to_owned(),
        };
        let mut synthesis = Synthesis::new(self.target.map_or_else(|| implied.parse(), Ok)?);
        let mut parts = cells.liberty.iter().cloned();
        (synthesis.liberty, synthesis.more_liberty) = (parts.next(), parts.collect());
        (synthesis.dont_use, synthesis.pnr) = (cells.dont_use.clone(), self.pnr);
        synthesis.seeds = self.seeds;
        synthesis.clock_mhz = self.clock_mhz.or(design.clock_mhz()).unwrap_or(synthesis.clock_mhz);
        Ok(synthesis)
    }
}

/// Synthesise a design for an FPGA or for standard cells, and report its cost
#[derive(Args)]
#[command(after_help = "\
Examples:
  carryfree synth rtl-out/adder.json --target ice40
  carryfree synth rtl-out/adder.json --target ecp5 --pnr
  carryfree synth --base 10 --width 16 --target asic --liberty cells.lib")]
pub struct Synth {
    /// Only write the SDC, XDC, PCF and LPF files, into this folder; needs no tool. With --liberty, the SDC has its unit of time
    #[arg(long, value_name = "DIR", conflicts_with_all = ["target", "pnr", "keep"])]
    constraints: Option<PathBuf>,
    #[command(flatten)]
    flow: FlowOptions,
    #[command(flatten)]
    subject: SubjectOptions,
    #[command(flatten)]
    tools: ToolOptions,
}

impl Synth {
    fn write_constraints(
        &self,
        subject: &Subject,
        files: &[(String, String)],
        folder: &Path,
    ) -> Result<Outcome> {
        let files: Vec<_> =
            files.iter().map(|(name, text)| (folder.join(name), &text[..])).collect();
        let written = self.subject.lone_files(LoneFiles::CONSTRAINTS).write(&files)?;
        let paths: Vec<_> = files.iter().map(|file| file.0.display().to_string()).collect();
        let outcome =
            Outcome::done(format!("wrote {}", paths.join(", ")), json!({ "files": paths }));
        Ok(subject.told(outcome, &written.kept, &[]))
    }

    pub fn run(self) -> Result<Outcome> {
        let subject = self.subject.load(LibraryUse::Measuring)?;
        let block = Block::new(&subject.manifest, subject.sources.clone())?;
        let mut synthesis =
            self.flow.synthesis(&subject.manifest, self.subject.cells(), "ice40")?;
        if let Some(folder) = &self.constraints {
            return self.write_constraints(&subject, &constraints_for(&block, &synthesis)?, folder);
        }
        let name = format!("{}-{}", subject.manifest.module, synthesis.target);
        let folder =
            self.flow.keep.unwrap_or_else(|| self.subject.folder().join("synth").join(name));
        synthesis.keep = Some(self.subject.keep(folder.clone()));
        let report = self.tools.run(|runner| synthesise(&block, &synthesis, runner))?;
        let mut json = json!(report);
        json["folder"] = folder.to_string_lossy().into();
        let kept = format!("{} (sh run.sh there runs it again)", folder.display());
        let outcome = Outcome::done(text(&report, &subject.manifest, kept), json);
        Ok(subject.told(outcome, &report.kept, &report.warnings))
    }
}

fn median(mhz: Option<f64>, by_seed: &[f64]) -> Option<String> {
    let seeds: Vec<_> = by_seed.iter().map(|mhz| format!("{mhz:.1}")).collect();
    let of = (seeds.len() > 1).then(|| format!(", the median of {}", seeds.join(", ")));
    Some(format!("{:.1} MHz{}", mhz?, of.unwrap_or_default()))
}

/// Whether the design reaches the clock that it was generated for.
fn clock(report: &SynthesisReport, design: &Request) -> Option<String> {
    let (asked, reached) = (report.asked_mhz?, report.reached_mhz()?);
    let other = design.fabric().filter(|fabric| fabric.to_string() != report.target);
    let wish = format!(
        "the {asked} MHz that it was generated for{}",
        other.map(|fabric| format!(" on {fabric}")).unwrap_or_default()
    );
    Some(match report.reaches_asked_mhz? {
        true => format!("reaches {wish}"),
        false => format!("MISSES {wish}, by {:.1}%", 100.0 * (1.0 - reached / asked)),
    })
}

fn text(report: &SynthesisReport, manifest: &Manifest, kept: String) -> String {
    let whole = median(report.whole_fmax_mhz, &report.whole_fmax_by_seed_mhz);
    let datapath = median(report.fmax_mhz, &report.fmax_by_seed_mhz)
        .filter(|_| whole.is_none() || report.control_delay_ns.is_some());
    let path =
        report.critical_path.as_ref().map(|path| format!(", from {path}")).unwrap_or_default();
    let unit = match report.carries {
        None => "cells",
        Some(0) => "LUTs",
        Some(_) => "LUTs and carry cells",
    };
    let listed = |items: Vec<String>| (!items.is_empty()).then(|| items.join(", "));
    let shifting = report.shift_registers.map(|count| format!(", {count} of them shift registers"));
    let given_up =
        BTreeSet::from_iter(report.seeds_given_up.iter().chain(&report.whole_seeds_given_up));
    let given_up = listed(given_up.into_iter().map(u32::to_string).collect());
    let rows_of_cells = [Op::Add, Op::Sub, Op::AddSub, Op::Neg, Op::Sum, Op::Accumulate];
    let left_out = (whole.is_some() && rows_of_cells.contains(&manifest.op))
        .then(|| "the way back to binary, which `carryfree compare` adds".into());
    let rows = [
        ("Fmax", whole.map(|rate| format!("{rate}; every path counts"))),
        ("clock", clock(report, &manifest.request)),
        ("left out", left_out),
        ("logic cells", report.logic_cells.map(|count| count.to_string())),
        ("LUTs", report.luts.map(|count| format!("{count}{}", shifting.unwrap_or_default()))),
        ("carry cells", report.carries.map(|count| count.to_string())),
        ("area", report.area.map(|area| format!("{area} um^2"))),
        ("flip-flops", Some(report.flip_flops.to_string())),
        (
            "other cells",
            listed(
                report.other_cells.iter().map(|(kind, count)| format!("{count} {kind}")).collect(),
            ),
        ),
        ("depth", Some(format!("{} {unit}", report.depth))),
        ("delay", report.delay_ns.map(|delay| format!("{delay:.3} ns{path}"))),
        ("datapath", datapath.map(|rate| format!("{rate}; the controls do not count"))),
        ("controls", report.control_delay_ns.map(|delay| format!("{delay:.2} ns from their pins"))),
        ("given up", given_up.map(|seeds| format!("seed {seeds}: the router came to no end"))),
        ("kept in", Some(kept)),
    ];
    let row = |(label, text): (&str, Option<String>)| Some(format!("  {label:<13}{}\n", text?));
    let technology =
        report.technology.as_ref().map(|name| format!(" ({name})")).unwrap_or_default();
    let rows: String = rows.into_iter().filter_map(row).collect();
    format!("{} on {}{technology}\n{rows}", report.module, report.target)
}
