//! Runs Icarus, Verilator and the Yosys proof, from a manifest and its files alone. Nothing here
//! knows how a cell was built.

mod bits;
mod failure;
mod operands;
mod prove;
mod simulate;
#[cfg(test)]
mod testing;

pub use failure::{Failure, Shown};
pub use operands::Operands;
pub use prove::{Counterexample, Fact, ProofReport, ProofVerdict as Verdict, prove};
pub use simulate::{PortValue, Simulation, SimulationReport, Simulator, simulate};
