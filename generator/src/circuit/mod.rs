//! The netlist of one cell: building it from a plan, optimising, costing, timing and running it.

mod arithmetic;
mod cost;
mod extent;
mod lower;
mod netlist;
mod optimise;
mod registers;
mod simulate;
mod table;

pub use arithmetic::{blast, constant_word};
pub use cost::{Cost, objective};
pub use extent::Extent;
pub use lower::{Style, digit_from_dots, dots, lower};
pub use netlist::{Bit, Link, Netlist, NodeId, Op};
pub use optimise::Optimiser;
pub use registers::{pipeline, serialise};
pub use simulate::{Ring, idle};
