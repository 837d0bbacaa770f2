//! Finds and runs an outside program.
