//! A number system: a base, its digits, and where its rules come from.

mod ring;
mod stated;

use std::sync::Arc;

pub use ring::RingSystem;
pub use stated::StatedSystem;

use crate::contract::Method;
use crate::error::{Error, ErrorKind, Result};
use crate::numeration::{Alphabet, Base, Encoding, HYPOTHESIS, ON_THE_UNIT_CIRCLE};
use crate::rule::{Catalogue, MAX_STAGES, MAX_ZERO_REACH, Rule};

const FEWEST: &str = "fewest";
/// The spans that a refusal tries.
const SHORT_SPANS: [u32; 3] = [2, 3, 4];

#[derive(Clone, Debug)]
pub struct System {
    pub base: Base,
    /// Where the digits are points, these only number them.
    pub digits: Alphabet,
    /// `None` unless its cells take points. It then has the rules.
    pub ring: Option<Arc<RingSystem>>,
    /// Something that the user should hear about how the request was read.
    pub remark: Option<String>,
    /// What the user asked for, which a refusal speaks of in place of a conversion inside it.
    pub task: Option<String>,
    method: Method,
    /// The user's own rule.
    own: Option<Rule>,
    /// What each edition knew of this base, oldest first.
    editions: Vec<Arc<Catalogue>>,
}

/// The smallest alphabet that any edition knows; of equals, the oldest's.
pub fn fewest(editions: &[Arc<Catalogue>]) -> Option<Alphabet> {
    editions.iter().filter_map(|edition| edition.smallest()).min_by_key(|digits| digits.size())
}

fn with_remark(error: Error, remark: Option<&str>) -> Error {
    let Some(remark) = remark else { return error };
    let help = error.help().map_or(remark.into(), |help| format!("{remark}; otherwise {help}"));
    error.with_help(help)
}

/// Why a method has no adder for a base on any alphabet.
fn no_alphabet(base: &Base, method: Method) -> Error {
    if base.touches_unit_circle() {
        Error::new(
            ErrorKind::Impossible,
            format!("base {base} is impossible {HYPOTHESIS}: {ON_THE_UNIT_CIRCLE}"),
        )
        .with_help("`carryfree explain` lists a base's conjugates")
    } else if method == Method::Paper {
        Error::new(ErrorKind::Unknown, format!("the paper has no algorithm for base {base}"))
            .with_help("leave out --method paper")
    } else {
        Error::too_large(format!(
            "base {base} has an adder, but too large a one: a conjugate is so near the unit circle that none was found \
             with at most {MAX_STAGES} stages and carries that go at most {MAX_ZERO_REACH} positions"
        ))
        .with_help("a rule of your own can be given with --rule")
    }
}

impl System {
    #[cfg(test)]
    pub fn resolve(request: &crate::Request) -> Result<Self> {
        let system = StatedSystem::of(request)?.system()?;
        system.check_adder().map(|()| system)
    }

    /// Refuses digits that have no adder.
    pub fn check_adder(&self) -> Result<()> {
        if self.own.is_none() && self.ring.is_none() && !self.catalogue().adds(self.digits) {
            return Err(self.refusal(self.digits + self.digits, self.digits));
        }
        Ok(())
    }

    fn catalogue(&self) -> &Catalogue {
        &self.editions[self.editions.len() - 1]
    }

    /// For default digits that a later edition has beaten: a sentence that says so.
    pub fn fewer_digits(&self) -> Option<String> {
        let fewest = (self.editions.len() > 1 && self.ring.is_none())
            .then(|| fewest(&self.editions))
            .flatten()?;
        (fewest.size() < self.digits.size()).then(|| {
            let (own, size) = (self.digits.size(), fewest.size());
            format!(
                "the default has {own} digits; --digits {FEWEST} gives {fewest}, which has {size}"
            )
        })
    }

    /// The same digits with the least shorter span that divides its own and is known to add.
    pub fn narrower(&self) -> Option<Self> {
        let ring = self.ring.as_ref().filter(|ring| !ring.has_own_rule())?;
        if ring.port.ring().is_none() && self.catalogue().adds(self.digits) {
            return Some(Self { ring: None, ..self.clone() });
        }
        Some(Self { ring: Some(ring.narrower()?), ..self.clone() })
    }

    /// The system as each edition knew it, oldest first.
    pub fn editions(&self) -> impl Iterator<Item = Self> {
        (1..=if self.ring.is_some() { 1 } else { self.editions.len() })
            .map(|count| Self { editions: self.editions[..count].to_vec(), ..self.clone() })
    }

    /// Checked rules that convert `from` to `to`, the most promising first; at least one. A rule
    /// has no stages where `to` holds `from`.
    pub fn rules(&self, from: Alphabet, to: Alphabet) -> Result<Vec<Rule>> {
        let takes = |rule: &&Rule| rule.stages.first().is_some_and(|stage| stage.input.holds(from));
        let rules = if to.holds(from) {
            vec![Rule { origin: "no conversion".into(), stages: Vec::new() }]
        } else if let Some(own) = self.own.as_ref().filter(takes).filter(|_| to.holds(self.digits))
        {
            vec![own.clone()]
        } else {
            self.catalogue().rules(from, to)?
        };
        if rules.is_empty() {
            return Err(self.refusal(from, to));
        }
        rules.iter().try_for_each(|rule| rule.check(&self.base, to))?;
        Ok(rules)
    }

    /// The nearest alphabet that has an adder and digits of both signs.
    pub fn signed_digits(&self) -> Option<Alphabet> {
        self.catalogue().nearest(self.digits.hull(Alphabet::new(-1, 1)))
    }

    /// Its own digits if they have both signs, and else the fewest that have an adder and both.
    pub fn digits_for_signs(&self) -> Option<Alphabet> {
        let both = Alphabet::new(-1, 1);
        // A formula's ports may rest on them, so the oldest edition that has any counts.
        let least = if self.digits.holds(both) { self.digits } else { both };
        self.editions.iter().find_map(|edition| edition.nearest(least))
    }

    /// An adder on these digits whose cells span a block, in a sentence.
    fn block_adder(&self, digits: Alphabet) -> Option<String> {
        let (base, code) = (&self.base, Encoding::Auto.code(&self.base, digits).ok()?);
        let system = |span| RingSystem::new(base, digits.to_string(), code.clone(), span);
        let span = SHORT_SPANS
            .into_iter()
            .find(|&span| system(span).is_ok_and(|own| own.is_known_to_add()));
        let Some(span) = span else { return base.published_block_adder(digits) };
        Some(format!(
            "One whose cells span {span} digits exists: `carryfree generate --base '{base}' --digits {digits} --span {span} --width 12`"
        ))
    }

    /// Why there is no rule from `from` to `to`, and what would work.
    pub fn refusal(&self, from: Alphabet, to: Alphabet) -> Error {
        let (Self { base, method, .. }, catalogue) = (self, self.catalogue());
        let is_sum = from == to + to;
        let task = if is_sum {
            format!("adder on the digits {to}")
        } else {
            self.task.clone().unwrap_or(format!("conversion from {from} to {to}"))
        };
        let best = || Catalogue::new(base, Method::Best);
        let advice = |catalogue: &Catalogue| {
            let signs = Alphabet::new(from.low().signum(), from.high().signum());
            let nearest = catalogue
                .nearest(to)
                .filter(|&other| other != to && catalogue.converts(from, other));
            let nearest = nearest.or_else(|| catalogue.nearest(to.hull(signs)))?;
            Some(format!("--digits {nearest} works"))
        };
        let theorem = if is_sum { base.why_no_adder(to) } else { base.why_no_conversion(from, to) };
        let error = if let Some(why) = theorem {
            let spanning =
                is_sum.then(|| self.block_adder(to)).flatten().map(|known| format!(". {known}"));
            let error = Error::new(
                ErrorKind::Impossible,
                format!(
                    "in base {base}, a carry-free {task} is impossible {HYPOTHESIS}: {why}{}",
                    spanning.unwrap_or_default()
                ),
            );
            let help = if self.own.is_some() { None } else { advice(catalogue) };
            error.with_help(
                help.or_else(|| advice(&best()))
                    .unwrap_or("`carryfree explain` lists a base's conjugates".into()),
            )
        } else if self.own.is_some() {
            Error::invalid(format!("the rule file's stages, even repeated, give no {task}"))
                .with_help(format!("give it a first stage whose input holds {from}, or use --op convert with the digits that it takes"))
        } else if catalogue.converts_at_length(from, to) {
            Error::too_large(format!(
                "in base {base}, the {task} takes more than {MAX_STAGES} stages"
            ))
            .with_help("a larger alphabet, or a base further from 1, needs fewer stages")
        } else if *method != Method::Best && best().converts(from, to) {
            let other =
                advice(catalogue).map_or(String::new(), |advice| format!("; with it, {advice}"));
            Error::new(
                ErrorKind::Unknown,
                format!("in base {base}, --method {method} has no {task}"),
            )
            .with_help(format!("leave out --method {method}{other}"))
        } else if let Some(advice) = advice(catalogue) {
            Error::new(
                ErrorKind::Unknown,
                format!(
                    "in base {base}, no carry-free {task} is known, and no theorem rules one out"
                ),
            )
            .with_help(format!("{advice}, and `carryfree search` looks for new rules"))
        } else {
            no_alphabet(base, *method)
        };
        with_remark(error, self.remark.as_deref())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Request;

    #[test]
    fn a_later_edition_knows_smaller_digits_and_leaves_the_default_alone() {
        let mut stated = StatedSystem::of(&Request::new("x^2+3x+3")).unwrap();
        let earlier = Catalogue::without_shipped(&stated.base);
        let (default, smaller) =
            (earlier.smallest().unwrap(), stated.catalogue().smallest().unwrap());
        assert!(smaller.size() < default.size());
        stated.editions.insert(0, earlier.into());
        assert_eq!(stated.system().unwrap().digits, default);

        stated.digits = Some(smaller);
        let editions = stated
            .system()
            .unwrap()
            .editions()
            .map(|system| system.rules(smaller + smaller, smaller).is_ok())
            .collect::<Vec<_>>();
        assert_eq!(editions, [false, true]);
    }
}
