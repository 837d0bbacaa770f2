//! A plan's steps as equations, for the cell's comment, for `add --trace` and for `prove`.

use super::check::trade;
use super::{Plan, Step, Term};
use crate::numeration::Digit;

impl Plan {
    /// One equation, or for a rule's stage a few lines. `t[-1]` is `t` one place below.
    pub fn describe(&self, step: &Step) -> Vec<String> {
        let name = |signal: usize| &self.signals[signal].name;
        let (takes, gives, constant) = trade(step);
        match step {
            Step::Carry { stage, input, output } => {
                let (from, to) = (name(*input), name(*output));
                let title = format!("{from} to {to}, by the carry {}:", self.carry_name(*output));
                let lines = stage.describe().into_iter().map(|line| format!("  {line}"));
                [title].into_iter().chain(lines).collect()
            }
            Step::Negate { input, output } => {
                vec![format!("{} = sub ? -{1} : {1}", name(*output), name(*input))]
            }
            Step::Unpack(_) => {
                vec![format!("{} = {}", self.sum(&takes, 0), self.sum(&gives, -constant))]
            }
            Step::Pack(_) | Step::Split(_) => {
                let mut line = format!("{} = {}", self.sum(&gives, 0), self.sum(&takes, constant));
                for term in gives.iter().filter(|term| self.range(term.signal).size() > 2) {
                    line += &format!(", {} in {}", name(term.signal), self.range(term.signal));
                }
                if let Step::Split(split) = step
                    && let (Some(high), Some(low)) = (split.high, split.low)
                    && self.range(low.signal).size() * low.weight > high.weight
                {
                    line +=
                        &format!(", {} rises at {}", name(high.signal), split.cut + high.weight);
                }
                vec![line]
            }
        }
    }

    /// The name of the carry that the stage giving this signal decides.
    pub fn carry_name(&self, output: usize) -> String {
        let earlier =
            |step: &&Step| matches!(step, Step::Carry { output: own, .. } if *own <= output);
        format!("q{}", self.steps.iter().filter(earlier).count())
    }

    fn sum(&self, terms: &[Term], constant: Digit) -> String {
        let named = terms.iter().map(|term| {
            let name = &self.signals[term.signal].name;
            let read =
                if term.shift == 0 { name.clone() } else { format!("{name}[{:+}]", term.shift) };
            let size = term.weight.abs();
            (term.weight < 0, if size == 1 { read } else { format!("{size}*{read}") })
        });
        let constant =
            (constant != 0 || terms.is_empty()).then(|| (constant < 0, constant.abs().to_string()));
        let mut text = String::new();
        for (negative, part) in named.chain(constant) {
            text += match (text.is_empty(), negative) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            text += &part;
        }
        text
    }
}
