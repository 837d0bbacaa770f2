//! Decision diagrams, and the lemmas about digits that they decide.

mod amounts;
mod decisions;
mod lemmas;

pub use decisions::{Decision, Decisions, NO, YES};
pub use lemmas::LemmaProof;
