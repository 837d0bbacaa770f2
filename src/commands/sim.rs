//! `sim`: runs a design in a simulator, and judges every result.

use std::path::PathBuf;

use carryfree::Result;
use carryfree_generator::internal::{BLANK_SEAL, sealed};
use carryfree_sim::{PortValue, Shown, Simulation, SimulationReport, Simulator, simulate};
use carryfree_tools::Scratch;
use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use serde_json::json;

use crate::lone_file::LoneFiles;
use crate::output::Outcome;
use crate::subject::{LibraryUse, SubjectOptions, VhdlUse};
use crate::tool_options::ToolOptions;

fn simulator() -> impl TypedValueParser<Value = Simulator> {
    let names = [
        PossibleValue::new("icarus").alias("iverilog"),
        PossibleValue::new("verilator"),
        PossibleValue::new("ghdl"),
    ];
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Simulator>())
}

/// Simulate a design's Verilog or VHDL, and check every result by its value
#[derive(Args)]
#[command(after_help = "\
Examples:
  carryfree sim rtl-out/adder.json
  carryfree sim rtl-out/adder.json --simulator verilator --vectors 1000000
  carryfree sim rtl-out/adder.json --simulator ghdl
  carryfree sim rtl-out/adder.json --apply x=1f,y=2a --waves adder.vcd
  carryfree sim --base 10 --width 16 --stages 2")]
pub struct Sim {
    /// The simulator; ghdl runs the VHDL [default: icarus or verilator, as installed]
    #[arg(long, value_parser = simulator())]
    simulator: Option<Simulator>,
    /// How many vectors; fewer if that is all there are [default: a few seconds' worth]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    vectors: Option<u64>,
    /// The seed of the random vectors
    #[arg(long, value_name = "S", default_value_t = 1, allow_negative_numbers = true)]
    seed: u64,
    /// Write a VCD file
    #[arg(long, value_name = "FILE")]
    waves: Option<PathBuf>,
    /// Apply only these operands, in hexadecimal or as digits, "x=[1 0 -1]", and show the results; repeat it for more cycles
    #[arg(long, value_name = "x=HEX,y=HEX", conflicts_with = "vectors")]
    apply: Vec<String>,
    #[command(flatten)]
    subject: SubjectOptions,
    #[command(flatten)]
    tools: ToolOptions,
}

impl Sim {
    pub fn run(self) -> Result<Outcome> {
        let vhdl =
            if self.simulator == Some(Simulator::Ghdl) { VhdlUse::Always } else { VhdlUse::Never };
        let subject = self.subject.load_with(LibraryUse::Tuning, vhdl)?;
        let files = self.subject.lone_files(LoneFiles::WAVES);
        self.waves.iter().try_for_each(|path| files.claim(path))?;
        let mut simulation = Simulation::default();
        (simulation.simulator, simulation.vectors) = (self.simulator, self.vectors);
        simulation.seed = self.seed;
        simulation.apply = self.apply.into_iter().map(Into::into).collect();
        let (report, kept) = self.tools.run(|runner| {
            let folder = Scratch::new()?;
            simulation.waves = self.waves.as_ref().map(|_| folder.path().join("waves.vcd"));
            let mut report = simulate(&subject.manifest, &subject.sources, &simulation, runner)?;
            let Some((path, told)) = self.waves.zip(report.waves.as_mut()) else {
                return Ok((report, Vec::new()));
            };
            *told = path.display().to_string();
            let waves =
                sealed(folder.read("waves.vcd")? + &format!("$comment seal: {BLANK_SEAL} $end\n"));
            Ok((report, files.write(&[(path, &waves)])?.kept))
        })?;
        let noun = if subject.manifest.online_delay.is_some() { "word" } else { "vector" };
        let outcome =
            Outcome { text: text(&report, noun), failed: !report.passed, json: json!(report) };
        Ok(subject.told(outcome, &kept, &[]))
    }
}

fn result(ports: &[PortValue]) -> String {
    let width = ports.iter().map(|port| port.held.name.len()).max().unwrap_or(0);
    let line = |PortValue { held: Shown { name, hex, digits, .. }, value, .. }: &PortValue| {
        let value = value.iter().map(|value| format!("{value} = ")).collect::<String>();
        let digits = digits.iter().map(|digits| format!("[{digits}] = ")).collect::<String>();
        format!("{name:width$} = {value}{digits}'h{hex}\n")
    };
    ports.iter().map(line).collect()
}

fn text(report: &SimulationReport, noun: &str) -> String {
    let SimulationReport { module, simulator, vectors, seed, .. } = report;
    let count = format!("{vectors} {noun}{}", if *vectors == 1 { "" } else { "s" });
    let verdict = match &report.failure {
        Some(failure) => {
            format!("FAILED in {simulator}, at {noun} {vectors} of seed {seed}\n{failure}")
        }
        None if report.exhaustive => {
            format!("passed in {simulator}: {count}, which is every legal input")
        }
        None => format!("passed in {simulator}: {count}, seed {seed}"),
    };
    let waves = report.waves.as_ref().map(|path| format!("\nwaves: {path}"));
    let results: String = report.results.iter().map(|ports| result(ports) + "\n").collect();
    format!("{results}{module}: {verdict}{}", waves.unwrap_or_default())
}
