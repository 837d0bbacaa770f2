//! Reads Liberty files, and maps logic to their cells. docs/mapping.md has the method.
//!
//! This crate serves carryfree's own, and changes without notice.
#![doc(hidden)]

mod aim;
mod anneal;
mod liberty;
mod library;
mod logic;
mod network;
mod parallel;
mod patch;
mod random;
mod refusal;
mod search;
#[cfg(test)]
mod testing;
mod truth;

pub use aim::Exponents;
pub use liberty::{LibertyFiles, PlainLibrary, TimeUnit};
pub use library::{CellLibrary, FlipFlopCell, LibraryCell};
pub use logic::{LogicBit, LogicSink, LogicSource, SubjectGate, SubjectGraph};
pub use network::{AreaDelay, CellFeed, MappedNetwork, NetIndex, Tiling};
pub use parallel::in_parallel;
pub use random::Random;
pub use refusal::Refusal;
pub use search::{CellMapper, MappedCell, PeriodicCell};
pub use truth::{SumOfProducts, Truth, VARIABLES};
