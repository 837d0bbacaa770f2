//! Rules that `search` found and that take too long to find on each run. Each file's `origin` is
//! the command that finds it again. They are checked on loading, like any other rule file.

use super::{RuleFile, Stage};
use crate::numeration::{Base, Digit};

/// Each file, under its base's minimal polynomial.
const FILES: &[(&[Digit], &str)] = &[];

/// The shipped stages that serve a base, directly or through one of its powers.
pub fn stages(base: &Base) -> Vec<Stage> {
    let powers = base.powers().iter().filter(|power| (2..=16).contains(&power.spread)).take(1);
    let powers = powers.map(|power| (power.spread as i32, &power.polynomial[..]));
    let mut stages = Vec::new();
    for (step, polynomial) in [(1, base.polynomial())].into_iter().chain(powers) {
        for (_, text) in FILES.iter().filter(|file| file.0 == polynomial) {
            let file = RuleFile::parse(text).expect("a test checks every shipped rule");
            stages.extend(file.rule.stages.iter().map(|stage| stage.spread(step)));
        }
    }
    stages
}
