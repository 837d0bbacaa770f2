//! The published algorithms, as printed: one digit eliminated after another.

use super::family::Family;
use super::{Rule, Stage};
use crate::error::{Error, Result};
use crate::numeration::{Alphabet, Digit};

/// The longest chain of eliminations.
pub const MAX_PAPER_STAGES: Digit = 128;

/// The shift that puts the elimination's output inside `to`, as centrally as keeps zeros at rest.
fn shift(stage: &Stage, to: Alphabet) -> Option<Digit> {
    let top = stage.output.high();
    let (least, most) = ((top - to.high()).max(0), top.min(-to.low()));
    let wanted = (top / 2).min(most).max(least);
    [wanted, least, most]
        .into_iter()
        .find(|&d| (least..=most).contains(&d) && stage.decide(&|_| d) == 0)
}

/// The stages that bring the greatest digit of `from` down into `to`, and leave its least alone.
fn lower(family: &Family, from: Alphabet, to: Alphabet) -> Option<Vec<Stage>> {
    if from.high() <= to.high() {
        return Some(Vec::new());
    }
    let elimination = &family.elimination;
    let d = shift(elimination, to)?;
    let low = from.low().min(to.low());
    let widened = |high: Digit| {
        let rest = Alphabet::new(low, high - elimination.input.high());
        // Only a stage that takes more than the printed digits needs its end cases opened.
        let stage = if rest.size() == 1 {
            elimination.clone()
        } else {
            elimination.restricted(elimination.input)
        };
        stage.stretched(1, -d, rest)
    };
    Some((to.high() + 1..=from.high()).rev().map(widened).collect())
}

fn negated(stages: Vec<Stage>) -> Vec<Stage> {
    stages.iter().map(Stage::negated).collect()
}

/// `None` where the family's algorithm does not serve these alphabets.
pub fn rule(family: &Family, from: Alphabet, to: Alphabet) -> Option<Result<Rule>> {
    if let Some(opening) = &family.opening {
        let stages = vec![opening.clone(), family.elimination.clone()];
        for stages in [negated(stages.clone()), stages] {
            if to == stages[1].output && stages[0].input.holds(from) && !stages[1].input.holds(from)
            {
                let origin = family.name.replace("GDE(beta-)", "the paper's Algorithm I");
                return Some(Ok(Rule { origin, stages }));
            }
        }
    }
    let (above, below) = ((from.high() - to.high()).max(0), (to.low() - from.low()).max(0));
    if above > 0 && shift(&family.elimination, to).is_none()
        || below > 0 && shift(&family.elimination, -to).is_none()
    {
        return None;
    } else if above + below > MAX_PAPER_STAGES {
        let count = above + below;
        return Some(Err(Error::too_large(format!(
            "the paper's algorithm takes {count} stages from {from} to {to}, and the limit is {MAX_PAPER_STAGES}"
        ))
        .with_help("leave out --method paper: the default converts in a few stages")));
    }
    let mut stages = lower(family, from, to)?;
    let left = stages.last().map_or(from, |stage| stage.output);
    stages.extend(negated(lower(family, -left, -to)?));
    let times = if stages.len() == 1 { String::new() } else { format!(", {} times", stages.len()) };
    Some(Ok(Rule { origin: format!("the paper's {}{times}", family.name), stages }))
}
