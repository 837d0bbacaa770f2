//! One run of a flow: its options, its report, and the folder that it leaves.

use std::collections::BTreeMap;
use std::path::PathBuf;

use carryfree_generator::{Error, ErrorKind, Result};
use carryfree_tools::{Keep, Log, Runner, Scratch, Tool};
use serde::Serialize;

use crate::block::Block;
use crate::target::Target;
use crate::{asic, fpga, place};

/// How to synthesise.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Synthesis {
    /// What to map to.
    pub target: Target,
    /// The standard cells. By default, an open library that is installed.
    pub liberty: Option<PathBuf>,
    /// Whether to place and route.
    pub pnr: bool,
    /// How many times to place and route.
    pub seeds: u32,
    /// The clock in the constraint files. Figures report what is reached, whatever this is.
    pub clock_mhz: f64,
    /// Where to keep the scripts, netlists, constraints and logs.
    pub keep: Option<Keep>,
}

impl Synthesis {
    /// The clock rates that are taken.
    pub const CLOCKS_MHZ: std::ops::RangeInclusive<f64> = 0.001..=100_000.0;

    /// The defaults for a target.
    pub fn new(target: Target) -> Self {
        Self { target, liberty: None, pnr: false, seeds: 3, clock_mhz: 100.0, keep: None }
    }

    fn check(&self, runner: &Runner) -> Result<()> {
        let wrong = |message: String, help: &str| {
            Err(Error::new(ErrorKind::Invalid, message).with_help(help))
        };
        let target = self.target;
        if self.pnr && target.device().is_none() {
            return wrong(
                format!("--pnr is not offered for {target}"),
                "use --target ice40 or ecp5",
            );
        }
        if self.liberty.is_some() && target.family.is_some() {
            return wrong(format!("{target} has no use for a Liberty file"), "use --target asic");
        }
        if !(1..=100).contains(&self.seeds) {
            return wrong(format!("{} seeds are not from 1 to 100", self.seeds), "try --seeds 5");
        }
        if !Self::CLOCKS_MHZ.contains(&self.clock_mhz) {
            return wrong(format!("{} MHz is no clock", self.clock_mhz), "try --clock-mhz 100");
        }
        let placer = target.device().filter(|_| self.pnr).map(|device| device.tool);
        let tools = [Some(Tool::YOSYS), placer, target.family.is_none().then_some(Tool::STA)];
        tools.into_iter().flatten().try_for_each(|tool| runner.find(tool).map(drop))
    }
}

/// What a design costs. A figure that the flow does not give is `None`.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct SynthesisReport {
    /// The top module.
    pub module: String,
    /// The target's name.
    pub target: &'static str,
    /// Look-up tables, of any size.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub luts: Option<u64>,
    /// Cells of the carry chain.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub carries: Option<u64>,
    /// Register bits.
    pub flip_flops: u64,
    /// The most cells on a path between ports or registers; on an FPGA, LUTs and carry cells.
    pub depth: u64,
    /// In the Liberty file's unit, which is usually the square micrometre.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub area: Option<f64>,
    /// The longest path, with a register's own delay and setup time where it has them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub delay_ns: Option<f64>,
    /// Where that path starts and ends.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub critical_path: Option<String>,
    /// The library of standard cells, or the device that was routed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub technology: Option<String>,
    /// The median of [`SynthesisReport::fmax_by_seed_mhz`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fmax_mhz: Option<f64>,
    /// The routed clock rate for each seed, from 1.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub fmax_by_seed_mhz: Vec<f64>,
    /// The slowest way from a control's pin to a register, which Fmax leaves out: its median.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub control_delay_ns: Option<f64>,
    /// How many cells there are of each type.
    pub cells: BTreeMap<String, u64>,
}

/// A flow in progress.
pub struct Flow<'a> {
    pub block: &'a Block,
    pub options: &'a Synthesis,
    pub runner: &'a Runner,
    pub folder: Scratch,
    pub sources: String,
    /// The commands so far, for `run.sh`.
    commands: Vec<String>,
}

impl Flow<'_> {
    pub fn run(&mut self, tool: Tool, arguments: &[&str], log: &str) -> Result<Log> {
        let program = self.runner.find(tool)?;
        let name = program
            .file_name()
            .and_then(|name| name.to_str())
            .filter(|name| name.starts_with("yowasp-"));
        let name = name.filter(|name| name.parse::<Tool>().is_ok()).unwrap_or(tool.name());
        self.commands.push(format!("{name} {} > {log} 2>&1\n", arguments.join(" ")));
        self.runner.run(tool, arguments, &self.folder, log)
    }

    pub fn yosys(&mut self, name: &str, script: &str) -> Result<Log> {
        let file = format!("{name}.ys");
        self.folder.write(&file, script)?;
        self.run(Tool::YOSYS, &["-s", &file], &format!("{name}.log"))?.checked()
    }
}

/// Synthesises a block, and if asked places and routes it.
pub fn synthesise(block: &Block, options: &Synthesis, runner: &Runner) -> Result<SynthesisReport> {
    options.check(runner)?;
    let folder = Scratch::new()?;
    let sources = folder.add_sources(&block.sources)?.join(" ");
    let mut flow = Flow { block, options, runner, folder, sources, commands: vec![] };
    runner.report(&format!("synthesising {} for {}", block.top, options.target));
    let report = match options.target.family {
        None => asic::synthesise(&mut flow),
        Some(family) => {
            fpga::synthesise(&mut flow, family).and_then(|report| match &family.device {
                Some(device) if options.pnr => place::and_route(&mut flow, family, device, report),
                _ => Ok(report),
            })
        }
    };
    let named = |report| SynthesisReport {
        module: block.top.clone(),
        target: options.target.name(),
        ..report
    };
    let Some(keep) = options.keep.as_ref().filter(|_| !flow.commands.is_empty()) else {
        return report.map(named);
    };
    let script = format!(
        "# Runs the flow again: sh run.sh\nset -e\ncd \"$(dirname \"$0\")\"\n{}",
        flow.commands.concat()
    );
    let kept = flow.folder.write("run.sh", script).and_then(|()| flow.folder.keep(keep));
    match report {
        Err(error)
            if kept.is_ok() && error.kind() == ErrorKind::Tool && runner.may_go_on().is_ok() =>
        {
            Err(error.with_help(format!("the whole log is in {}", keep.folder.display())))
        }
        report => report.and_then(|report| kept.map(|()| named(report))),
    }
}
