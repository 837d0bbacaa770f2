//! Generates carry-free adders in Verilog.

pub use carryfree_generator::{
    DigitRange, Exhausted, Explanation, LowerBound, NumeralReport, Preference, RuleSummary,
    SearchOptions, SearchProgress, SearchReport, StageSummary, Verdict, decode, encode, explain,
    search,
};
pub use carryfree_generator::{
    Direction, Error, ErrorKind, Goal, Manifest, Method, Op, Port, Request, Result, Window,
};
