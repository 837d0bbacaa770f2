//! How each simulator compiles a design and runs it.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use carryfree_generator::internal::{Control, Interface};
use carryfree_generator::{Error, ErrorKind, Result};
use carryfree_tools::{Log, Runner, Scratch, Source, Tool};
use serde::Serialize;

use super::harness::{self, DRIVER, HARNESS};
use super::vhdl_driver;

/// A simulator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Simulator {
    /// Icarus Verilog: it starts at once, and sees X and Z.
    Icarus,
    /// Verilator: it compiles for some seconds, and then runs far faster.
    Verilator,
    /// GHDL, which runs the design's VHDL.
    Ghdl,
}

impl fmt::Display for Simulator {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Icarus => "Icarus",
            Self::Verilator => "Verilator",
            Self::Ghdl => "GHDL",
        })
    }
}

impl FromStr for Simulator {
    type Err = Error;
    fn from_str(name: &str) -> Result<Self> {
        match name {
            "icarus" | "iverilog" => Ok(Self::Icarus),
            "verilator" => Ok(Self::Verilator),
            "ghdl" => Ok(Self::Ghdl),
            _ => Err(Error::new(
                ErrorKind::Invalid,
                format!("{name:?} is not icarus, verilator or ghdl"),
            )),
        }
    }
}

pub struct Compilation<'a> {
    pub interface: &'a Interface,
    pub module: &'a str,
    pub sources: &'a [Source],
    /// Whether the design's parameter is given the interface's width.
    pub sets_width: bool,
    pub waves: bool,
    /// Whether the run is long enough to repay the C++ compiler's optimiser.
    pub is_long: bool,
}

const STANDARD: &str = "--std=08";

/// Whether a tool's log points at a line of Verilog or VHDL.
pub fn blames_design(log: &Log) -> bool {
    log.text.contains(".v:") || log.text.contains(".vhd:")
}

fn complaint(log: &Log) -> Result<Option<String>> {
    if blames_design(log) { Ok(Some(log.excerpt())) } else { Err(log.failure()) }
}

/// As [`Simulator::compile`], for GHDL.
fn analyse(build: &Compilation, folder: &Scratch, runner: &Runner) -> Result<Option<String>> {
    let sources = folder.add_vhdl(build.sources)?;
    folder.write(
        "driver.vhd",
        vhdl_driver::driver(build.module, build.interface, build.sets_width),
    )?;
    let files = sources.iter().map(String::as_str).chain(["driver.vhd"]);
    let analysis: Vec<_> = ["-a", STANDARD].into_iter().chain(files).collect();
    for arguments in [&analysis[..], &["-e", STANDARD, vhdl_driver::ENTITY]] {
        let log = runner.run(Tool::GHDL, arguments, folder, "compile.log")?;
        if !log.succeeded() {
            return complaint(&log);
        }
    }
    Ok(None)
}

impl Simulator {
    /// The installed one that suits the run.
    pub(super) fn installed(runner: &Runner, is_long: bool) -> Result<Self> {
        let mut choices = [(Self::Icarus, Tool::IVERILOG), (Self::Verilator, Tool::VERILATOR)];
        if is_long {
            choices.reverse();
        }
        let mut too_old = None;
        for (simulator, tool) in choices.into_iter().filter(|choice| runner.find(choice.1).is_ok())
        {
            match runner.require(tool) {
                Ok(()) => return Ok(simulator),
                Err(error) => too_old = Some(error),
            }
        }
        let none = || {
            Error::new(ErrorKind::Tool, "no simulator is installed: neither iverilog nor verilator")
        };
        let install = Tool::IVERILOG.install();
        Err(match too_old {
            Some(error) => {
                error.with_help(format!("install Icarus with `{install}`, or a later Verilator"))
            }
            None => none().with_help(format!("install one with `{install}`")),
        })
    }

    /// Gives the compiler's complaint if it is the design that does not compile.
    pub(super) fn compile(
        self,
        build: &Compilation,
        folder: &Scratch,
        runner: &Runner,
    ) -> Result<Option<String>> {
        let Compilation { module, interface, sets_width, .. } = *build;
        let clocked = format!("-DCLOCKED={}", u8::from(build.interface.has(Control::Clock)));
        let mut arguments = Vec::new();
        let tool = match self {
            Self::Ghdl => return analyse(build, folder, runner),
            Self::Icarus => {
                folder.write("driver.v", harness::driver(build.interface, build.waves))?;
                arguments.extend(["-o", "design.vvp", "-s", DRIVER]);
                Tool::IVERILOG
            }
            Self::Verilator => {
                runner.find(Tool::VERILATOR)?;
                runner.require(Tool::VERILATOR).map_err(|error| {
                    error.with_help("use --simulator icarus, or install a later Verilator")
                })?;
                folder.write("driver.cpp", include_str!("driver.cpp"))?;
                arguments.extend([
                    "--cc",
                    "--exe",
                    "--prefix",
                    "Vharness",
                    "--top-module",
                    HARNESS,
                ]);
                arguments.extend(["-Wno-fatal", "-Wno-lint", "-Wno-style", "--no-timing"]);
                // Verilator has no X, so every X and every register starts as a random value.
                arguments.extend(["--x-assign", "unique", "--x-initial", "unique"]);
                // Several versions get some trees of XORs wrong when they merge them.
                arguments.push("-fno-const-bit-op-tree");
                arguments.extend(["--unroll-count", "256", "-CFLAGS", &clocked]);
                arguments.extend(build.waves.then_some("--trace"));
                Tool::VERILATOR
            }
        };
        folder.write("harness.v", harness::harness(module, interface, sets_width))?;
        let sources = folder.add_sources(build.sources)?;
        arguments.extend(sources.iter().map(String::as_str));
        arguments
            .extend(["harness.v", if self == Self::Icarus { "driver.v" } else { "driver.cpp" }]);
        let log = runner.run(tool, &arguments, folder, "compile.log")?;
        if !log.succeeded() {
            return complaint(&log);
        }
        if self == Self::Verilator {
            let jobs = format!("-j{}", std::thread::available_parallelism().map_or(1, usize::from));
            let fast = if build.is_long { "OPT_FAST=-O1" } else { "OPT_FAST=-O0" };
            let arguments = ["-C", "obj_dir", "-f", "Vharness.mk", &jobs, fast, "OPT_GLOBAL=-O0"];
            let install = format!("Verilator needs a C++ compiler: `{}`", Tool::MAKE.install());
            let log = runner.run(Tool::MAKE, &arguments, folder, "make.log")?;
            log.checked().map_err(|error| error.with_help(install))?;
        }
        Ok(None)
    }

    /// Turns `stimulus.hex` into `response.hex`, until `is_enough` says so of the time that it has had.
    pub(super) fn run(
        self,
        folder: &Scratch,
        runner: &Runner,
        waves: bool,
        is_enough: &mut dyn FnMut(Duration) -> bool,
    ) -> Result<Log> {
        let (tool, program, arguments) = match self {
            Self::Icarus => (Tool::VVP, runner.find(Tool::VVP)?, vec!["-n", "design.vvp"]),
            Self::Ghdl => {
                // Its own limits are too low for a deep datapath, and for a wide port.
                let limits = ["--stop-delta=100000", "--max-stack-alloc=0"];
                let mut arguments = [&["-r", STANDARD, vhdl_driver::ENTITY][..], &limits].concat();
                arguments.extend(waves.then_some("--vcd=waves.vcd"));
                (Tool::GHDL, runner.find(Tool::GHDL)?, arguments)
            }
            Self::Verilator => (
                Tool::VERILATOR,
                folder.path().join("obj_dir/Vharness"),
                vec!["+verilator+rand+reset+2", "+verilator+seed+1"],
            ),
        };
        runner.run_until(tool, program, &arguments, folder, "run.log", is_enough)
    }
}
