//! The candidates for a request, and the choice among them.

mod candidates;
mod encoding;
mod network;
mod piece;
mod tournament;
mod tree;

pub use encoding::Encoding;
pub use network::{Network, Part, Source};
pub use tournament::Chooser;
