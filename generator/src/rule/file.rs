//! The rule file: a base, an alphabet and stages, as JSON that a person can write.

use serde::{Deserialize, Serialize};

use super::{RingRuleFile, Rule, Stage, StageRecord};
use crate::error::{Error, ErrorKind, Result};
use crate::numeration::{Alphabet, Base};
use crate::seal::{BLANK_SEAL, sealed};

const FORMAT: u64 = 1;
const MAX_BYTES: usize = 4 << 20;
const MAX_STAGES: usize = 128;
pub(super) const HELP: &str =
    "`carryfree explain --base 2 --out rule.json` writes a rule file to start from";

#[derive(Serialize, Deserialize)]
struct RuleRecord {
    format: u64,
    base: String,
    digits: Alphabet,
    #[serde(default)]
    origin: String,
    stages: Vec<StageRecord>,
}

/// A rule that has passed its check.
#[derive(Clone, Debug)]
pub struct RuleFile {
    pub base: Base,
    pub digits: Alphabet,
    pub rule: Rule,
}

pub(super) fn unreadable(error: &serde_json::Error) -> Error {
    let what = if error.is_eof() { "is cut short" } else { "is malformed" };
    let why: String = error.to_string().chars().filter(|c| !c.is_control()).take(400).collect();
    Error::invalid(format!("the rule file {what}: {why}")).with_help(HELP)
}

pub(super) fn one_line(value: &impl Serialize) -> String {
    let text = serde_json::to_string(value).expect("a rule has only string keys");
    text.replace("\":", "\": ").replace(",\"", ", \"")
}

impl Rule {
    /// Checks each stage, that each takes what the one before gives, and that the last gives `to`.
    pub fn check(&self, base: &Base, to: Alphabet) -> Result<()> {
        for (index, stage) in self.stages.iter().enumerate() {
            let next = self.stages.get(index + 1).map(|next| next.input);
            let joined = || match next {
                _ if next.unwrap_or(to).holds(stage.output) => Ok(()),
                Some(next) => {
                    Err(format!("it gives {}, and the next stage takes only {next}", stage.output))
                }
                None => Err(format!("it gives {}, and the rule's digits are {to}", stage.output)),
            };
            let checked = stage
                .check(base.polynomial())
                .and_then(|()| joined().map_err(|why| Error::new(ErrorKind::Failed, why)));
            checked.map_err(|error| {
                let verdict = if error.kind() == ErrorKind::Failed {
                    "is wrong"
                } else {
                    "cannot be checked"
                };
                Error::new(
                    error.kind(),
                    format!("stage {} of the rule {verdict}: {error}", index + 1),
                )
                .with_help(error.help().unwrap_or(
                    "z[k] is the stage's input digit k places more significant, and q[k] its carry",
                ))
            })?;
        }
        Ok(())
    }
}

/// A rule file of either format.
pub enum AnyRuleFile {
    Integers(RuleFile),
    Ring(RingRuleFile),
}

impl AnyRuleFile {
    pub fn parse(text: &str) -> Result<Self> {
        let text = text.trim_start_matches('\u{feff}');
        if text.trim().is_empty() {
            return Err(Error::invalid("the rule file is empty").with_help(HELP));
        } else if text.len() > MAX_BYTES {
            return Err(Error::too_large(format!(
                "a rule file has at most {} MiB",
                MAX_BYTES >> 20
            )));
        }
        #[derive(Deserialize)]
        #[serde(expecting = "an object with the keys format, base, digits and stages")]
        struct RuleFileHead {
            format: u64,
            module: Option<serde::de::IgnoredAny>,
        }
        let RuleFileHead { format, module } =
            serde_json::from_str(text).map_err(|error| unreadable(&error))?;
        if module.is_some() {
            return Err(
                Error::invalid("this is a design's manifest, not a rule file").with_help(HELP)
            );
        }
        match format {
            FORMAT => RuleFile::parse(text).map(Self::Integers),
            RingRuleFile::FORMAT => RingRuleFile::parse(text).map(Self::Ring),
            _ => Err(Error::invalid(format!(
                "the rule file has format {format}, and this version reads the formats {FORMAT} and {}",
                RingRuleFile::FORMAT
            ))
            .with_help(if format > FORMAT { "install a newer carryfree" } else { HELP })),
        }
    }
}

impl RuleFile {
    /// Reads a file of the first format, and checks its rule.
    pub fn parse(text: &str) -> Result<Self> {
        let record: RuleRecord = serde_json::from_str(text).map_err(|error| unreadable(&error))?;
        let alphabets = record.stages.iter().flat_map(|stage| [stage.input, stage.output]);
        if record.stages.len() > MAX_STAGES {
            return Err(Error::too_large(format!("a rule has at most {MAX_STAGES} stages")));
        } else if !Alphabet::new(-1 << 110, 1 << 110)
            .holds(alphabets.fold(record.digits, Alphabet::hull))
        {
            return Err(Error::too_large("a digit in the rule file is beyond 2^110"));
        } else if !record.digits.contains(0) {
            return Err(Error::invalid(format!("the rule file's digits {} lack 0", record.digits))
                .with_help(HELP));
        }
        let base = Base::parse(&record.base)?;
        let rule = Rule {
            origin: "a rule file".into(),
            stages: record.stages.into_iter().map(Stage::from).collect(),
        };
        rule.check(&base, record.digits)?;
        Ok(Self { base, digits: record.digits, rule })
    }

    /// The file's text, with one case a line.
    pub fn text(&self) -> String {
        let stage = |stage: &Stage| {
            let stage = StageRecord::from(stage);
            let cases: Vec<_> =
                stage.cases.iter().map(|case| format!("\n        {}", one_line(case))).collect();
            format!(
                "\n    {{\n      \"input\": {},\n      \"output\": {},\n      \"zero\": {},\n      \"cases\": [{}\n      ]\n    }}",
                one_line(&stage.input),
                one_line(&stage.output),
                one_line(&stage.zero),
                cases.join(",")
            )
        };
        sealed(format!(
            "{{\n  \"format\": {FORMAT},\n  \"generator\": \"carryfree {}\",\n  \"base\": {},\n  \"digits\": {},\n  \"origin\": {},\n  \"stages\": [{}\n  ],\n  \"seal\": \"{BLANK_SEAL}\"\n}}\n",
            env!("CARGO_PKG_VERSION"),
            one_line(&self.base.text()),
            one_line(&self.digits),
            one_line(&self.rule.origin),
            self.rule.stages.iter().map(stage).collect::<Vec<_>>().join(",")
        ))
    }
}
