//! Generates carry-free adders in Verilog.

pub use carryfree_generator::{
    Addition, Design, Direction, Error, ErrorKind, Estimate, Goal, Manifest, Method, Op, Port,
    Report, Request, Result, Trace, TraceRow, Window,
};
pub use carryfree_generator::{
    DigitRange, Exhausted, Explanation, LowerBound, NumeralReport, Preference, RuleSummary,
    SearchOptions, SearchProgress, SearchReport, StageSummary, Verdict, decode, encode, explain,
    search,
};
