//! `synth`: what a design costs on an FPGA or in standard cells.

use std::path::{Path, PathBuf};

use carryfree::Result;
use carryfree_synth::{
    Block, CONSTRAINTS_MARK, Synthesis, SynthesisReport, Target, constraints, synthesise,
};
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde_json::json;

use crate::files::write_file;
use crate::output::Outcome;
use crate::subject::SubjectOptions;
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
    /// What to map to [default: ice40 for synth; asic for compare, or with --liberty]
    #[arg(long, value_parser = target())]
    target: Option<Target>,
    /// Your standard cells [default: an open library that is installed]
    #[arg(long, value_name = "FILE")]
    liberty: Option<PathBuf>,
    /// Place and route between registers, for ice40 and ecp5, and report Fmax
    #[arg(long)]
    pnr: bool,
    /// How many seeds to place and route; Fmax is their median
    #[arg(long, value_name = "K", default_value_t = 3, allow_negative_numbers = true)]
    seeds: u32,
    /// The clock in the constraint files
    #[arg(long, value_name = "MHZ", default_value_t = 100.0, value_parser = megahertz, allow_negative_numbers = true)]
    clock_mhz: f64,
    /// Where scripts, netlists and logs are kept [for synth: synth/NAME-TARGET beside the manifest]
    #[arg(long, value_name = "DIR")]
    pub keep: Option<PathBuf>,
}

impl FlowOptions {
    pub fn synthesis(&self, usual_target: &str) -> Result<Synthesis> {
        let implied = match (&self.liberty, self.pnr) {
            (Some(_), _) => "asic",
            (None, true) => "ice40",
            (None, false) => usual_target,
        };
        let mut synthesis = Synthesis::new(self.target.map_or_else(|| implied.parse(), Ok)?);
        (synthesis.liberty, synthesis.pnr) = (self.liberty.clone(), self.pnr);
        (synthesis.seeds, synthesis.clock_mhz) = (self.seeds, self.clock_mhz);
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
    /// Only write the SDC, XDC, PCF and LPF files, into this folder; needs no tool
    #[arg(long, value_name = "DIR", conflicts_with_all = ["target", "pnr", "liberty", "keep"])]
    constraints: Option<PathBuf>,
    #[command(flatten)]
    flow: FlowOptions,
    #[command(flatten)]
    subject: SubjectOptions,
    #[command(flatten)]
    tools: ToolOptions,
}

impl Synth {
    fn write_constraints(&self, block: &Block, folder: &Path) -> Result<Outcome> {
        let files = constraints(block, self.flow.clock_mhz);
        let paths: Vec<_> = files.iter().map(|file| folder.join(&file.0)).collect();
        paths.iter().try_for_each(|path| self.subject.may_replace(path, &[CONSTRAINTS_MARK]))?;
        paths.iter().zip(&files).try_for_each(|(path, file)| write_file(path, &file.1))?;
        let paths: Vec<_> = paths.iter().map(|path| path.display().to_string()).collect();
        Ok(Outcome::done(format!("wrote {}", paths.join(", ")), json!({ "files": paths })))
    }

    pub fn run(self) -> Result<Outcome> {
        let subject = self.subject.load()?;
        let block = Block::new(&subject.manifest, subject.sources)?;
        if let Some(folder) = &self.constraints {
            return self.write_constraints(&block, folder);
        }
        let mut synthesis = self.flow.synthesis("ice40")?;
        let name = format!("{}-{}", subject.manifest.module, synthesis.target);
        let folder =
            self.flow.keep.unwrap_or_else(|| self.subject.folder().join("synth").join(name));
        synthesis.keep = Some(self.subject.keep(folder.clone()));
        let report = self.tools.run(|runner| synthesise(&block, &synthesis, runner))?;
        let mut json = json!(report);
        json["folder"] = folder.to_string_lossy().into();
        let kept = format!("{} (sh run.sh there runs it again)", folder.display());
        Ok(Outcome::done(text(&report, kept), json))
    }
}

fn text(report: &SynthesisReport, kept: String) -> String {
    let seeds: Vec<_> = report.fmax_by_seed_mhz.iter().map(|mhz| format!("{mhz:.1}")).collect();
    let path =
        report.critical_path.as_ref().map(|path| format!(", from {path}")).unwrap_or_default();
    let unit = match report.carries {
        None => "cells",
        Some(0) => "LUTs",
        Some(_) => "LUTs and carry cells",
    };
    let rows = [
        ("LUTs", report.luts.map(|count| count.to_string())),
        ("carry cells", report.carries.map(|count| count.to_string())),
        ("area", report.area.map(|area| format!("{area} um^2"))),
        ("flip-flops", Some(report.flip_flops.to_string())),
        ("depth", Some(format!("{} {unit}", report.depth))),
        ("delay", report.delay_ns.map(|delay| format!("{delay:.3} ns{path}"))),
        (
            "Fmax",
            report.fmax_mhz.map(|mhz| format!("{mhz:.1} MHz, the median of {}", seeds.join(", "))),
        ),
        (
            "controls",
            report
                .control_delay_ns
                .map(|delay| format!("{delay:.2} ns from their pins; not in Fmax")),
        ),
        ("kept in", Some(kept)),
    ];
    let row = |(label, text): (&str, Option<String>)| Some(format!("  {label:<13}{}\n", text?));
    let technology =
        report.technology.as_ref().map(|name| format!(" ({name})")).unwrap_or_default();
    let rows: String = rows.into_iter().filter_map(row).collect();
    format!("{} on {}{technology}\n{rows}", report.module, report.target)
}
