//! The calls that answer questions about a number system, and their reports.

mod explain;
mod numerals;
mod plane;
mod ring;
mod search;

use serde::Serialize;

pub use explain::{Explanation, LowerBound, Verdict, explain};
pub use numerals::{NumeralReport, decode, encode};
pub use plane::PLANE_MARK;
pub use ring::{RingStageSummary, RingSummary};
pub use search::{Exhausted, Preference, SearchOptions, SearchProgress, SearchReport, search};

use crate::json;
use crate::numeration::{Alphabet, Base, Window};
use crate::rule::{Rule, RuleFile, length};

/// An alphabet: the integers from `min` to `max`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct DigitRange {
    /// The least digit.
    #[serde(with = "json::digit")]
    pub min: i128,
    /// The greatest digit.
    #[serde(with = "json::digit")]
    pub max: i128,
}

impl DigitRange {
    fn of(alphabet: Alphabet) -> Self {
        Self { min: alphabet.low(), max: alphabet.high() }
    }
}

impl std::fmt::Display for DigitRange {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}..{}", self.min, self.max)
    }
}

/// One stage of a rule, in words.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct StageSummary {
    /// The digits that it takes.
    pub input: DigitRange,
    /// The digits that it gives.
    pub output: DigitRange,
    /// The input digits that an output digit depends on.
    pub window: Window,
    /// How the carry is chosen, and the formula for the output digit.
    pub formulas: Vec<String>,
}

/// A checked rule.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct RuleSummary {
    /// Where it comes from.
    pub origin: String,
    /// The digits that it gives.
    pub digits: DigitRange,
    /// The input digits that an output digit depends on.
    pub window: Window,
    /// Its stages, in order.
    pub stages: Vec<StageSummary>,
    /// The text of its rule file, which [`Request::rule`](crate::Request::rule) takes.
    #[serde(skip)]
    pub file: String,
}

impl RuleSummary {
    fn of(base: &Base, digits: Alphabet, rule: &Rule) -> Self {
        let stages = rule.stages.iter().map(|stage| StageSummary {
            input: DigitRange::of(stage.input),
            output: DigitRange::of(stage.output),
            window: stage.window(),
            formulas: stage.describe(),
        });
        Self {
            origin: rule.origin.clone(),
            digits: DigitRange::of(digits),
            window: rule.window(),
            stages: stages.collect(),
            file: RuleFile { base: base.clone(), digits, rule: rule.clone() }.text(),
        }
    }

    /// The number of stages and the window, in one line.
    pub fn headline(&self) -> String {
        headline(self.stages.len(), self.window)
    }
}

fn headline(stages: usize, window: Window) -> String {
    let (plural, Window { memory, anticipation }) = (if stages == 1 { "" } else { "s" }, window);
    format!(
        "{stages} stage{plural}, window {} (memory {memory}, anticipation {anticipation})",
        length(window)
    )
}
