//! A stage, `out[j] = in[j] + Σ zero[k] · q[j−k]`, and a rule, which is a list of them.

use std::collections::BTreeSet;

use super::Condition;

use crate::numeration::{Alphabet, Digit, Laurent, Numeral, Window};

/// How far a condition may look, and how far a carry may go.
pub const MAX_REACH: i32 = 64;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Case {
    pub carry: Digit,
    pub when: Condition,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Stage {
    /// A polynomial that is zero at the base.
    pub zero: Laurent,
    pub input: Alphabet,
    pub output: Alphabet,
    /// The first case that holds gives the carry `q`; where none does, it is 0.
    pub cases: Vec<Case>,
}

impl Stage {
    pub fn new(zero: Laurent, input: impl Into<Alphabet>, output: impl Into<Alphabet>) -> Self {
        Self { zero, input: input.into(), output: output.into(), cases: Vec::new() }
    }

    #[must_use]
    pub fn carry(mut self, carry: Digit, when: Condition) -> Self {
        self.cases.push(Case { carry, when });
        self
    }

    /// The carry of a position; `digit` gives the input digit at an offset from it.
    pub fn decide(&self, digit: &impl Fn(i32) -> Digit) -> Digit {
        self.cases.iter().find(|case| case.when.holds(digit)).map_or(0, |case| case.carry)
    }

    /// The smallest alphabet that holds 0 and every case's carry.
    pub fn carries(&self) -> Alphabet {
        Alphabet::holding(self.cases.iter().map(|case| case.carry))
    }

    /// The numeral that the stage makes of this one.
    pub fn apply(&self, numeral: &Numeral) -> Numeral {
        let Window { memory, anticipation } = self.window();
        let top = numeral.lowest + numeral.digits.len() as i32 - 1;
        let digit = |at: i32| {
            usize::try_from(top - at)
                .ok()
                .and_then(|k| numeral.digits.get(k))
                .map_or(0, |&digit| digit)
        };
        let carried = |at: i32| {
            self.zero
                .terms()
                .map(move |(power, c)| c * self.decide(&|offset| digit(at - power + offset)))
        };
        let lowest = numeral.lowest - anticipation as i32;
        let digits =
            (lowest..=top + memory as i32).rev().map(|at| digit(at) + carried(at).sum::<Digit>());
        Numeral { digits: digits.collect(), lowest }
    }

    /// The different comparisons that the cases make, as offsets and thresholds.
    pub fn comparisons(&self) -> BTreeSet<(i32, Digit)> {
        let mut found = BTreeSet::new();
        for case in &self.cases {
            case.when.each_comparison(&mut |offset, threshold| {
                found.insert((offset, threshold));
            });
        }
        found
    }

    /// The input digits that an output digit depends on.
    pub fn window(&self) -> Window {
        let comparisons = self.comparisons();
        let (Some(first), Some(last)) = (comparisons.first(), comparisons.last()) else {
            return Window::default();
        };
        Window {
            memory: (self.zero.highest() - first.0).max(0) as u32,
            anticipation: (last.0 - self.zero.lowest()).max(0) as u32,
        }
    }

    /// The cases and the formula, in ASCII lines of at most about 80 characters.
    pub fn describe(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for case in &self.cases {
            let alternatives = match &case.when {
                Condition::Any(parts) if !parts.is_empty() => &parts[..],
                other => std::slice::from_ref(other),
            };
            let mut lead = format!("q = {} if", case.carry);
            for alternative in alternatives {
                let blank = " ".repeat(lead.len() - 2);
                wrap(&mut lines, &lead, &alternative.to_string(), &[" and ", " or "]);
                lead = blank + "or";
            }
        }
        lines.push(
            if self.cases.len() > 1 {
                "q = 0 otherwise (the first case that holds counts)"
            } else {
                "q = 0 otherwise"
            }
            .into(),
        );
        let mut terms: Vec<_> = self.zero.terms().collect();
        terms.sort_by_key(|&(power, _)| (power != 0, power));
        let term = |&(power, c): &(i32, Digit)| {
            let factor = if c.abs() == 1 { String::new() } else { format!("{}*", c.abs()) };
            format!(" {} {factor}q[{}]", if c < 0 { '-' } else { '+' }, -power)
        };
        wrap(
            &mut lines,
            "out =",
            &format!("z[0]{}", terms.iter().map(term).collect::<String>()),
            &[" + ", " - "],
        );
        lines
    }
}

/// A conversion in constant time. Each stage's input holds the output of the one before.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rule {
    /// Where the rule comes from, in a few ASCII words, for reports and headers.
    pub origin: String,
    pub stages: Vec<Stage>,
}

impl Rule {
    /// The input digits that an output digit depends on.
    pub fn window(&self) -> Window {
        self.stages.iter().map(Stage::window).fold(Window::default(), |all, one| Window {
            memory: all.memory + one.memory,
            anticipation: all.anticipation + one.anticipation,
        })
    }
}

/// Adds `lead text`, broken before one of the joints where it grows too long.
pub fn wrap(lines: &mut Vec<String>, lead: &str, mut text: &str, joints: &[&str]) {
    let mut lead = lead.to_owned();
    loop {
        let room = 80usize.saturating_sub(lead.len()).max(30);
        let breaks = joints.iter().flat_map(|joint| text.match_indices(joint).map(|found| found.0));
        let cut = breaks.min_by_key(|&at| if at <= room { room - at } else { at });
        let Some(cut) = cut.filter(|_| text.len() > room) else {
            return lines.push(format!("{lead} {text}"));
        };
        lines.push(format!("{lead} {}", &text[..cut]));
        (lead, text) = (" ".repeat(lead.len().min(12)), &text[cut + 1..]);
    }
}
