//! Whether two netlists do the same, cycle by cycle.

mod miter;
mod pairing;
mod solver;
mod sweep;

pub use miter::StateMiter;
pub use sweep::first_difference;
