//! Simulation: vectors go through a simulator in batches, and every result is judged by its value.

mod harness;
mod outcome;
mod pace;
mod simulator;
mod vhdl_driver;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use carryfree_generator::internal::{
    Cycle, Interface, ManifestExt, Referee, Row, Stimulus, applied,
};
use carryfree_generator::{Error, ErrorKind, Manifest, Port, Result};
use carryfree_tools::verilog::{PortMatch, by_language, match_ports};
use carryfree_tools::{Runner, Scratch, Source};
use serde::Serialize;

use crate::failure::Failure;
use crate::operands::Operands;
pub use outcome::PortValue;
use pace::{Pace, cycles_to_first_result, line_counter};
use simulator::Compilation;
pub use simulator::Simulator;
pub(crate) use simulator::blames_design;

/// This much [`work`] takes each simulator a few seconds.
const ICARUS_WORK: u64 = 1 << 20;
const VERILATOR_WORK: u64 = 1 << 25;
/// The work of one batch, which bounds the memory and the files.
const BATCH_WORK: u64 = 1 << 23;

/// What to simulate.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Simulation {
    /// By default, one that is installed.
    pub simulator: Option<Simulator>,
    /// How many vectors at most. By default, a few seconds' worth at the rate that they pass.
    pub vectors: Option<u64>,
    /// The seed of the random vectors.
    pub seed: u64,
    /// Where to write a VCD: of the batch that failed, or else of the last one.
    pub waves: Option<PathBuf>,
    /// Operands to apply, one cycle each, in place of all other vectors.
    pub apply: Vec<Operands>,
}

/// What a simulation found.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SimulationReport {
    /// The top module.
    pub module: String,
    /// The simulator that ran.
    pub simulator: Simulator,
    /// Whether every result was right.
    pub passed: bool,
    /// The vectors whose results were right. For a serial adder, each is a word.
    pub vectors: u64,
    /// Whether those were all the legal inputs that there are.
    pub exhaustive: bool,
    /// The seed of the random vectors.
    pub seed: u64,
    /// The VCD file that was written.
    pub waves: Option<String>,
    /// For each right result of [`Simulation::apply`], its operands and then its outputs.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub results: Vec<Vec<PortValue>>,
    /// The first fault.
    pub failure: Option<Failure>,
}

/// Simulates a design's sources: its VHDL in GHDL, and its Verilog in the others. A design that fails, or does not compile, is no error.
pub fn simulate(
    manifest: &Manifest,
    sources: &[Source],
    simulation: &Simulation,
    runner: &Runner,
) -> Result<SimulationReport> {
    let stated = manifest.interface()?;
    if simulation.vectors == Some(0) {
        return Err(Error::new(ErrorKind::Invalid, "no vectors would check nothing")
            .with_help("give --vectors 1 or more"));
    }
    let width = simulation.apply.first().map_or(Ok(None), |first| first.width(&stated))?;
    // The limits on a manifest hold at the user's width too.
    let mut resized = manifest.clone();
    resized.ports = stated.resized(width.unwrap_or(stated.width())).ports;
    let interface = &resized.interface()?;
    let own: Vec<_> = simulation
        .apply
        .iter()
        .map(|text| text.cycle(interface, &manifest.module))
        .collect::<Result<_>>()?;

    let sources = &in_language(manifest, sources, simulation.simulator)?;
    let work = work(interface, manifest.row(), sources);
    let exceeds = |limit: u64| simulation.vectors.is_some_and(|count| count > limit / work);
    let simulator = match simulation.simulator {
        Some(simulator) => simulator,
        None => Simulator::installed(runner, exceeds(8 * ICARUS_WORK))?,
    };
    let usual = if simulator == Simulator::Verilator { VERILATOR_WORK } else { ICARUS_WORK };
    let usual =
        if simulation.waves.is_some() { (ICARUS_WORK / work).min(200) } else { usual / work };
    let budget = simulation.vectors.unwrap_or(usual.clamp(24, 200_000));
    let mut stimulus = Stimulus::new(interface, simulation.seed, budget);

    let folder = Scratch::new()?;
    let (waves, is_long) = (simulation.waves.is_some(), exceeds(VERILATOR_WORK));
    let (module, sets_width) = (&*manifest.module, width.is_some());
    let build = Compilation { interface, module, sources, sets_width, waves, is_long };
    // GHDL itself holds every port to its type.
    let ports = (simulator != Simulator::Ghdl).then(|| match_ports(manifest, sources));
    runner.report(&format!("compiling with {simulator}"));
    let start = Instant::now();
    let complaint = match (simulator.compile(&build, &folder, runner)?, ports) {
        (Some(lines), _) => Some(format!("the design does not compile:{lines}")),
        (None, Some(PortMatch::Different(how))) => Some(how),
        (None, _) => None,
    };
    let mut bench = Compiled {
        interface,
        simulator,
        runner,
        folder: &folder,
        referee: Referee::new(interface),
        start,
        compiling: start.elapsed(),
        // A VCD would be left without its end.
        may_cut: simulation.vectors.is_none() && own.is_empty() && !waves,
        was_cut: false,
        waves,
        results: (!own.is_empty()).then(Vec::new),
    };
    let has_run = complaint.is_none();
    let failure = match complaint {
        Some(fault) => Some(bench.stopped(fault, None)),
        None => {
            let failure = match own.is_empty() {
                true => {
                    let total = stimulus.all().unwrap_or(budget);
                    bench.batches(&mut stimulus, total, (BATCH_WORK / work).max(32))?
                }
                false => bench.batch(applied(interface, own))?,
            };
            if let Some(path) = &simulation.waves {
                folder.export("waves.vcd", path)?;
            }
            failure
        }
    };
    if failure.is_none()
        && bench.referee.passed == 0
        && interface.formula.as_ref().is_some_and(|formula| !formula.vouched.is_empty())
    {
        return Err(Error::new(
            ErrorKind::Invalid,
            "no operands were found within the range of fit, so nothing was checked",
        )
        .with_help("give some with --apply, or use a wider type"));
    }
    Ok(SimulationReport {
        module: manifest.module.clone(),
        simulator,
        passed: failure.is_none(),
        vectors: bench.referee.passed,
        exhaustive: failure.is_none()
            && simulation.apply.is_empty()
            && !bench.was_cut
            && stimulus.all().is_some(),
        seed: simulation.seed,
        waves: simulation.waves.as_ref().filter(|_| has_run).map(|path| path.display().to_string()),
        results: bench.results.unwrap_or_default(),
        failure,
    })
}

/// The sources that a simulator takes.
fn in_language(
    manifest: &Manifest,
    sources: &[Source],
    simulator: Option<Simulator>,
) -> Result<Vec<Source>> {
    match (by_language(manifest, sources), simulator) {
        ((_, vhdl), Some(Simulator::Ghdl)) if vhdl.is_empty() => Err(Error::new(
            ErrorKind::Invalid,
            format!("{} has no VHDL for GHDL to run", manifest.module),
        )
        .with_help("generate it again with --emit vhdl")),
        ((_, vhdl), Some(Simulator::Ghdl)) => Ok(vhdl),
        ((verilog, _), _) => Ok(verilog),
    }
}

/// What one vector costs: its bits, or where the logic is heavy half of its gates.
fn work(interface: &Interface, row: Option<&Row>, sources: &[Source]) -> u64 {
    let bits: usize = interface.ports.iter().map(Port::bits).sum();
    let code = sources
        .iter()
        .flat_map(|source| source.text.lines())
        .filter_map(|line| line.split("//").next()?.split("--").next());
    let is_gate = |word: &&str| ["and", "or", "xor", "when"].contains(word);
    let in_words = |line: &str| line.split(' ').filter(is_gate).count();
    let gates: usize =
        code.map(|line| line.matches(['&', '|', '^', '?']).count() + in_words(line)).sum();
    let cells = row.map_or(1, |row| interface.width() + (row.below + row.above) as usize);
    let cycles = if interface.flush().is_some() { 32 } else { 1 };
    cycles * bits.max(cells * gates / 2).max(32) as u64
}

/// A compiled design.
struct Compiled<'a> {
    interface: &'a Interface,
    simulator: Simulator,
    runner: &'a Runner,
    folder: &'a Scratch,
    referee: Referee<'a>,
    start: Instant,
    compiling: Duration,
    /// Whether the vectors end when their time is up, and whether they have.
    may_cut: bool,
    was_cut: bool,
    waves: bool,
    /// Kept only of the user's own operands.
    results: Option<Vec<Vec<PortValue>>>,
}

impl Compiled<'_> {
    fn stopped(&self, fault: String, at: Option<Cycle>) -> Failure {
        Failure::stopped(self.interface, fault, at, self.referee.passed)
    }

    fn batches(
        &mut self,
        stimulus: &mut Stimulus,
        total: u64,
        size: u64,
    ) -> Result<Option<Failure>> {
        for done in (0..total).step_by(size as usize) {
            self.runner.report(&format!("simulating: {done} of {total} vectors"));
            let failure = self.batch(stimulus.run(size.min(total - done)))?;
            if failure.is_some() || self.was_cut {
                return Ok(failure);
            }
        }
        Ok(None)
    }

    fn batch(&mut self, cycles: Vec<Cycle>) -> Result<Option<Failure>> {
        self.folder.write("stimulus.hex", harness::stimulus(self.interface, &cycles))?;
        self.folder.write("response.hex", "")?;
        // Verilator writes its results late, and is quick.
        let is_watched = self.simulator != Simulator::Verilator;
        let delay = self.may_cut.then(|| cycles_to_first_result(self.interface, &cycles));
        let mut pace = Pace::new(self.compiling, self.start.elapsed(), delay);
        let mut lines = line_counter(&self.folder.path().join("response.hex"));
        let mut is_enough = |elapsed| is_watched && pace.is_enough(elapsed, lines());
        let began = Instant::now();
        let log = self.simulator.run(self.folder, self.runner, self.waves, &mut is_enough)?;
        self.was_cut = log.was_cut_short() && pace.has_had_its_time(began.elapsed());
        let response = self.folder.read("response.hex")?;
        if log.was_cut_short() && !self.was_cut {
            let message = format!(
                "{} came to a halt after {} cycles",
                self.simulator,
                response.lines().count()
            );
            return Err(Error::new(ErrorKind::Tool, message)
                .with_help("look for a loop that has no register in it"));
        } else if !log.succeeded() && !self.was_cut && !blames_design(&log) {
            return Err(log.failure());
        }
        let mut readings =
            response.lines().map_while(|line| harness::reading(self.interface, line));
        let expected = cycles.len();
        self.referee.restart();
        for (index, cycle) in cycles.into_iter().enumerate() {
            let Some(reading) = readings.next() else {
                if self.was_cut && self.referee.passed > 0 {
                    return Ok(None);
                }
                let fault = format!("too few results: {index} of {expected} came{}", log.excerpt());
                return Ok(Some(self.stopped(fault, Some(cycle))));
            };
            match (self.referee.observe(cycle, reading), &mut self.results) {
                (Err(breach), _) => {
                    return Ok(Some(Failure::of(self.interface, &breach, self.referee.passed)));
                }
                (Ok(Some(sample)), Some(results))
                    if sample.cause.counts || self.interface.has_handshake() =>
                {
                    results.push(outcome::outcome(self.interface, &sample))
                }
                _ => {}
            }
        }
        let fault = || format!("the design stopped the simulator:{}", log.excerpt());
        Ok((!log.succeeded() && !self.was_cut).then(|| self.stopped(fault(), None)))
    }
}
