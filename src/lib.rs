//! Generates carry-free adders in Verilog.

pub use carryfree_generator::{
    Direction, Error, ErrorKind, Goal, Manifest, Method, Op, Port, Request, Result, Window,
};
