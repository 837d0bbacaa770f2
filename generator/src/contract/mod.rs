//! What a design promises, and how a result is held to it. Nothing here knows how a circuit is made.

mod command;
mod control;
mod cycle;
mod equation;
mod formulas;
mod handshake;
mod interface;
mod judge;
mod manifest;
mod port;
mod referee;
mod request;
#[cfg(test)]
pub mod samples;
mod stimulus;

pub use control::Control;
pub use cycle::{Codes, Cycle, chunks};
pub use equation::{Equation, Quantity, Sign, Summand};
pub use formulas::coordinate_names;
#[cfg(test)]
pub use handshake::Handshake;
pub use interface::{Interface, Protocol};
pub use judge::Exchange;
pub use manifest::{
    CarryBit, CarryHint, HeldBy, LibraryRecord, LinkRecord, Manifest, ManifestExt, MappingRecord,
    Reference, Row, SectionHint, Version, VhdlRecord, WireHint,
};
pub use port::{Direction, Port, PortExt, PortFormat};
pub use referee::{Breach, Reading, Referee, Sample};
pub use request::{Effort, Extra, Fabric, Goal, Method, Op, Request};
pub use stimulus::{Stimulus, applied};
