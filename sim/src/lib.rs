//! Runs Icarus, Verilator and the Yosys proof, from a manifest and its files alone. Nothing here
//! knows how a cell was built.

mod cycle;
mod prove;
mod referee;
mod simulate;
mod stimulus;

pub use cycle::Operands;
pub use prove::{Counterexample, Fact, ProofReport, Verdict, prove};
pub use referee::{Failure, Shown};
pub use simulate::{Simulation, SimulationReport, Simulator, simulate};
