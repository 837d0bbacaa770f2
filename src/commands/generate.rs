//! `generate`: a design's files, and a report of what was chosen.

use std::path::{Path, PathBuf};

use carryfree::{Design, Error, ErrorKind, Extra, Goal, Op, Port, Result};
use carryfree_generator::internal::{FormulaPort, ManifestExt, PortExt};
use carryfree_tools::guard::Written;
use clap::Args;
use serde_json::json;

use crate::design_files::{left_over, unlisted_vhdl, write_design};
use crate::files::as_typed;
use crate::options::{DesignOptions, one_of};
use crate::output::Outcome;

/// A formula's outputs that the text lists.
const OUTPUTS_SHOWN: usize = 8;

/// Write a design's Verilog, its manifest and its test bench
#[derive(Args)]
#[command(help_template = "{about}\n\n{before-help}{usage-heading} {usage}\n\n{all-args}")]
#[command(override_usage = "\
carryfree generate --in <NAMES:TYPE> --expr <STATEMENTS> [OPTIONS]
       carryfree generate --base <B> --width <N> [OPTIONS]")]
#[command(before_help = "\
Examples:
  carryfree generate --name mac --in a,b:s16 --in c:s32 --expr \"z = a*b + c\"
  carryfree generate --in x:s8 --expr \"z:u32 = accumulate(x*x)\" --stream --for ice40 --mhz 150
  carryfree generate --in a,b:bcd8 --expr \"z:bcd8 = wrap(a + b)\" --emit vhdl
  carryfree generate --base -2 --digits -1..1 --width 64 --name adder
  carryfree generate --base 2 --op accumulate --from-digits 0..1 --width 256
  carryfree generate --base 10 --width 16 --liberty cells.lib --map")]
pub struct Generate {
    #[command(flatten)]
    design: DesignOptions,
    /// The folder for the files
    #[arg(long, value_name = "DIR", default_value = "rtl-out", help_heading = "Files")]
    out: PathBuf,
    /// Further files: VHDL, a SystemVerilog package, a FuseSoC core, a file list, a Python module, pictures
    #[arg(long, value_name = "KIND,...", value_delimiter = ',', help_heading = "Files")]
    #[arg(value_parser = one_of::<Extra>(Extra::NAMES))]
    emit: Vec<Extra>,
    /// Replace files that carryfree did not write, and keep no copy of edited ones
    #[arg(long, help_heading = "Files")]
    force: bool,
    /// It is `synth`'s, and easily taken for `--for`
    #[arg(long, hide = true)]
    target: Option<String>,
}

impl Generate {
    pub fn run(self) -> Result<Outcome> {
        if self.target.is_some() {
            return Err(Error::new(ErrorKind::Invalid, "`generate` takes no --target")
                .with_help("name the device with --for; --target only tells `synth` and `compare` where to measure"));
        }
        let request = self.design.request()?;
        let design = request.generate()?;
        let files = design.files_with(&self.emit)?;
        let manifest = format!("{}.json", design.manifest().module);
        let written = write_design(&self.out, &files, &manifest, self.force)?;
        let paths: Vec<_> =
            files.iter().map(|file| self.out.join(&file.0).display().to_string()).collect();
        let (goal, outdated) = (request.goal(), left_over(&self.out, &design, &self.emit));
        let text = report(&design, goal, &paths, &written, &outdated, &self.out.join(&manifest));
        let json = json!({
            "module": design.manifest().module,
            "manifest": self.out.join(&manifest).to_string_lossy(),
            "files": paths,
            "kept": written.kept.iter().map(|path| path.to_string_lossy()).collect::<Vec<_>>(),
            "outdated": outdated.iter().map(|path| path.to_string_lossy()).collect::<Vec<_>>(),
            "window": design.manifest().window,
            "latency": design.manifest().latency,
            "report": design.report(),
        });
        let unlisted = unlisted_vhdl(&self.out, &design, &self.emit);
        let unlisted = unlisted.filter(|path| !outdated.contains(path)).map(|path| {
            format!(
                "{} is not in the manifest, so `sim` and `prove` pass it over; add --emit vhdl",
                path.display()
            )
        });
        let warnings: Vec<_> = design.report().warnings.iter().cloned().chain(unlisted).collect();
        Ok(Outcome::done(text, json).with_warnings(&warnings))
    }
}

/// What a design for a device or a clock should reach.
pub fn clock(design: &Design) -> Option<String> {
    let clock = design.report().clock.as_ref()?;
    let caveat = if clock.is_checked { "" } else { ", which no timing analyser has checked" };
    Some(format!("about {} MHz, by a model of {}{caveat}", clock.mhz, clock.device))
}

fn report(
    design: &Design,
    goal: Goal,
    paths: &[String],
    written: &Written,
    outdated: &[PathBuf],
    manifest_path: &Path,
) -> String {
    let (manifest, report) = (design.manifest(), design.report());
    let mut rows = Vec::new();
    let port = |port: &Port| match port.code() {
        Some(code) => format!(
            "{}: {} x {} bits, digits in {}",
            port.name,
            port.digits,
            code.bits(),
            code.digits_text()
        ),
        None if port.bits() == 1 => format!("{}: 1 bit", port.name),
        None => format!("{}: a word of {} bits", port.name, port.bits()),
    };
    let output = |own: &FormulaPort| match own.kind.numeral() {
        Some(numeral) if numeral.lowest < 0 => {
            format!("{}:{}, {} of them below the point", own.name, own.kind, -numeral.lowest)
        }
        Some(_) => format!("{}:{}", own.name, own.kind),
        None => format!("{}:{}, from {}", own.name, own.kind, own.range),
    };
    if let Some(formula) = manifest
        .interface()
        .ok()
        .and_then(|interface| interface.formula)
        .filter(|_| manifest.op == Op::Formula)
    {
        rows.push(("in", formula.declarations.join(" ")));
        rows.extend(formula.outputs.iter().take(OUTPUTS_SHOWN).map(|port| ("out", output(port))));
        let more = formula.outputs.len().saturating_sub(OUTPUTS_SHOWN);
        rows.extend((more > 0).then(|| ("out", format!("and {more} more"))));
        rows.extend(formula.vouched.iter().map(|what| ("vouched", what.clone())));
    } else {
        rows.extend(
            manifest.inputs().take(2).chain(manifest.outputs()).map(|each| ("port", port(each))),
        );
        rows.push(match manifest.window {
            Some(window) => (
                "window",
                format!(
                    "memory {}, anticipation {}: how far below and above a result digit looks",
                    window.memory, window.anticipation
                ),
            ),
            None => ("window", "none: carries propagate, and --stages pipelines them".into()),
        });
    }
    if !report.chosen.is_empty() {
        rows.push((
            "chosen",
            format!("{} (candidates costed: {})", report.chosen.join("; "), report.candidates),
        ));
    }
    if let Some(own) = &report.mapped {
        let count: usize = own.cells.values().sum();
        rows.push((
            "mapped",
            format!("{count} cells of {}, of {} kinds", own.library, own.cells.len()),
        ));
        rows.push((
            "estimate",
            format!("{} um^2 and {} ns in all, without wires", own.area, own.delay_ns),
        ));
    } else if let Some(cost) = report.estimate {
        let cells = manifest.library().map_or("0.18 um cells", |library| &library.name);
        let inputs = if goal == Goal::Lut6 { 6 } else { 4 };
        rows.push((
            if manifest.span.is_some() { "a block" } else { "a digit" },
            format!("{} gates, {} deep", cost.gates, cost.depth),
        ));
        rows.push((
            "estimate",
            format!(
                "{} um^2 and {} ns in {cells}; {} LUT{inputs} in {} levels",
                cost.area_um2, cost.delay_ns, cost.luts, cost.lut_levels
            ),
        ));
    }
    rows.extend(clock(design).map(|clock| ("clock", clock)));
    match manifest.latency {
        0 => {}
        1 => rows.push(("latency", "1 cycle".into())),
        cycles => rows.push(("latency", format!("{cycles} cycles"))),
    }
    rows.push((
        "checked",
        format!(
            "the netlist, on {} vectors; the Verilog is not simulated yet",
            report.checked_cases
        ),
    ));
    rows.push((if written.changed.is_empty() { "unchanged" } else { "wrote" }, paths.join(", ")));
    rows.extend(
        written
            .kept
            .iter()
            .map(|path| ("kept", format!("your edited file, as {}", path.display()))),
    );
    rows.extend(outdated.iter().map(|path| {
        ("outdated", format!("{} does not fit this design; --emit makes it again", path.display()))
    }));
    rows.extend(report.remark.iter().chain(&report.advice).map(|note| ("note", note.clone())));
    rows.push(("next", format!("carryfree sim {}", as_typed(manifest_path))));
    let rows: String = rows.iter().map(|(label, text)| format!("  {label:<10}{text}\n")).collect();
    format!("{}: {}\n{rows}", manifest.module, report.title)
}
