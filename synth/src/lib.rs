//! Runs Yosys, nextpnr and OpenSTA, and reads their reports. A [`Block`] is any Verilog module with
//! known ports, so a generated design and the binary adder beside it go through the same flow.

mod asic;
mod block;
mod census;
mod compare;
mod constraints;
mod flow;
mod fpga;
mod harness;
mod liberty;
mod options;
mod place;
mod report;
mod synthesise;
mod target;

pub use block::Block;
pub use compare::{Comparison, Figures, PLOT_MARK, Point, compare};
pub use constraints::{CONSTRAINTS_MARK, constraints, constraints_for};
pub use liberty::find_liberty;
pub use options::Synthesis;
pub use report::{Mapping, SynthesisReport};
pub use synthesise::synthesise;
pub use target::Target;
