//! A system whose cells take points: digits outside the integers, or blocks of digits.

use std::sync::{Arc, OnceLock};

use crate::error::{Error, ErrorKind, Result};
use crate::numeration::{Base, Code, MAX_TABLE_BITS, RingPoint, RingRadix, distinct, point_sums};
use crate::rule::{RingRule, RingRuleFile, RingTask, has_rule, ring_rules};

/// The longest list of digits that a message repeats.
const MAX_NAMED: usize = 100;

#[derive(Clone, Debug)]
pub struct RingSystem {
    pub base: Base,
    /// The ports' digits, in their one spelling.
    pub digits: String,
    pub radix: RingRadix,
    /// The code of a port's digit, and of what one cell takes.
    pub port: Code,
    pub cell: Code,
    /// The latter's values, in order.
    pub points: Vec<RingPoint>,
    own: Option<RingRule>,
    narrower: OnceLock<Option<Arc<RingSystem>>>,
}

impl RingSystem {
    pub fn new(base: &Base, digits: String, port: Code, span: u32) -> Result<Self> {
        let cell =
            if span == 1 { Some(port.clone()) } else { port.blocked(span, base.polynomial()) };
        let parts = cell.and_then(|cell| {
            let ring = cell.ring()?;
            Some((RingRadix::new(base, ring.frame)?, distinct(ring.points.clone()), cell))
        });
        let (radix, points, cell) = parts.ok_or_else(|| match port.bits() * span as usize {
            bits if bits > MAX_TABLE_BITS => Error::too_large(format!(
                "{span} digits of {digits} take {bits} bits, and one cell takes at most {MAX_TABLE_BITS}"
            ))
            .with_help("use a smaller --span"),
            _ => Error::too_large(format!("base {base} has too high a degree or too large coefficients for such a cell"))
                .with_help("use consecutive integers for digits, and no --span"),
        })?;
        let narrower = OnceLock::new();
        Ok(Self { base: base.clone(), digits, radix, port, cell, points, own: None, narrower })
    }

    pub fn with_rule(self, file: &RingRuleFile) -> Result<Self> {
        Ok(Self { own: Some(file.rule(&self.base, &self.radix)?), ..self })
    }

    /// Its digits in a message.
    pub fn named(&self) -> String {
        match self.digits.len() {
            ..=MAX_NAMED => format!("the digits {}", self.digits),
            _ => format!("these {} digits", self.port.alphabet().size()),
        }
    }

    pub fn has_own_rule(&self) -> bool {
        self.own.is_some()
    }

    pub fn span(&self) -> u32 {
        self.radix.frame.span
    }

    /// What two digits come to, added or subtracted.
    pub fn totals(&self, subtracts: bool) -> Vec<RingPoint> {
        let other: Vec<_> =
            self.points.iter().map(|&own| if subtracts { -own } else { own }).collect();
        point_sums(&self.points, &other)
    }

    pub fn task<'a>(&'a self, from: &'a [RingPoint]) -> RingTask<'a> {
        RingTask { radix: &self.radix, from, to: &self.points }
    }

    /// The same digits with the least shorter span that divides its own, still takes points and is known to add.
    /// Each span costs a search, so the answer is kept.
    pub(super) fn narrower(&self) -> Option<Arc<Self>> {
        let find = || {
            let least = if self.port.ring().is_some() { 1 } else { 2 };
            let spans = (least..self.span()).filter(|span| self.span().is_multiple_of(*span));
            let with_span =
                |span| Self::new(&self.base, self.digits.clone(), self.port.clone(), span);
            spans.flat_map(with_span).find(Self::is_known_to_add).map(Arc::new)
        };
        self.narrower.get_or_init(find).clone()
    }

    /// By a short search.
    pub fn is_known_to_add(&self) -> bool {
        self.base.is_expanding()
            && self.why_no_adder().is_none()
            && has_rule(self.task(&self.totals(false)))
    }

    fn why_no_adder(&self) -> Option<String> {
        if self.points.len() == 1 {
            return Some("0 alone spells no other number".into());
        }
        // Blocks of b consecutive digits are the consecutive digits of base b^span.
        if let &[constant, 1] = self.base.polynomial()
            && self.port.ring().is_none()
            && self.points.len() as u128 <= constant.unsigned_abs().saturating_pow(self.span())
        {
            return Some(
                "with no more digits than the base, blocks have no redundancy either".into(),
            );
        }
        let length = self.radix.unmet_period(&self.points)? * self.span() as usize;
        let modulus = if length == 1 { "base - 1".into() } else { format!("base^{length} - 1") };
        Some(format!(
            "carries keep a word of period {length} in its class modulo {modulus}, and the sum of two such words \
             lies in a class that none of them meets"
        ))
    }

    /// Checked rules from these totals, the most promising first; at least one.
    pub fn rules(&self, from: &[RingPoint]) -> Result<Vec<RingRule>> {
        let (task, base) = (self.task(from), &self.base);
        let cells = if self.span() == 1 {
            "each digit".into()
        } else {
            format!("every {} digits", self.span())
        };
        let adder = format!("adder on {} with one identical cell for {cells}", self.named());
        let more = if self.port.ring().is_some() {
            "add digits, so that they lie close around 0 in the plane; `carryfree explain --svg FILE` draws them"
        } else {
            "try another --span, or leave it out"
        };
        if let Some(why) = self.why_no_adder() {
            let message = format!("in base {base}, a carry-free {adder} is impossible: {why}");
            return Err(Error::new(ErrorKind::Impossible, message).with_help(more));
        } else if let Some(own) = &self.own {
            return own.tables(task).map(|_| vec![own.clone()]);
        }
        let rules = if self.base.is_expanding() { ring_rules(task) } else { Vec::new() };
        let rules: Vec<_> = rules.into_iter().filter(|rule| rule.tables(task).is_ok()).collect();
        let (why, help) = match self.base.is_expanding() {
            _ if !rules.is_empty() => return Ok(rules),
            true => ("the search found no rule", more),
            false => (
                "the search needs every conjugate of the base outside the unit circle",
                "use consecutive integers for digits, and no --span; `carryfree explain` says which work",
            ),
        };
        let block = if from == self.totals(false) {
            adder
        } else {
            adder.replacen("adder", "subtractor", 1)
        };
        let message = format!(
            "in base {base}, no carry-free {block} is known, and no theorem rules one out: {why}"
        );
        Err(Error::new(ErrorKind::Unknown, message).with_help(help))
    }
}
