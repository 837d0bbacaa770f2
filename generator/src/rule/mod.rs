//! Rules: the mathematics of a constant-time conversion from one alphabet to another.

mod condition;
mod stage;

pub use condition::{Condition, z};
pub use stage::{Case, Rule, Stage};
