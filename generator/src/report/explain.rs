//! What is known about a number system.

use std::fmt;

use serde::Serialize;

use super::plane::{Panel, axes, plane};
use super::ring::digits_panel;
use super::{DigitRange, RingSummary, RuleSummary, headline};
use crate::contract::{Method, Request};
use crate::error::{Error, ErrorKind, Result};
use crate::json;
use crate::numeration::{Alphabet, Base, HYPOTHESIS, Ratio, Window, polynomial_text};
use crate::rule::{Catalogue, Rule, Stage, length};
use crate::system::{RingSystem, StatedSystem, System, fewest};

/// Whether an alphabet has a carry-free adder, with one identical cell for each digit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// A rule is known.
    Possible,
    /// A theorem rules it out.
    Impossible,
    /// Neither.
    Unknown,
}

/// A proved bound on the size of every alphabet that has an adder.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct LowerBound {
    /// The least number of digits.
    #[serde(with = "json::digit")]
    pub size: i128,
    /// Its formula, in which `f` is the minimal polynomial.
    pub formula: String,
    /// Why it applies to this base.
    pub reason: String,
}

/// The answer of [`explain`]. It displays as the text that the command prints.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// The base's canonical spelling.
    pub base: String,
    /// Its minimal polynomial, constant term first.
    #[serde(with = "json::digits")]
    pub polynomial: Vec<i128>,
    /// Its approximate real and imaginary parts.
    pub root: [f64; 2],
    /// The polynomial's other roots, likewise.
    pub conjugates: Vec<[f64; 2]>,
    /// The lower bounds that apply.
    pub bounds: Vec<LowerBound>,
    /// The best of them.
    #[serde(with = "json::digit")]
    pub lower_bound: i128,
    /// The smallest alphabet that is known to work.
    pub smallest: Option<DigitRange>,
    /// The alphabet that the verdict is on: the one asked for, or else the default.
    pub digits: Option<DigitRange>,
    /// The digits to convert from, where that was asked instead of addition.
    pub from_digits: Option<DigitRange>,
    /// Whether it can be done.
    pub verdict: Verdict,
    /// Why.
    pub reason: String,
    /// What to try where there is no rule.
    pub advice: Option<String>,
    /// The rule's window.
    pub window: Option<Window>,
    /// The shortest window among the rules that `generate` chooses from.
    pub shortest_window: Option<Window>,
    /// The simplest rule that the method gives.
    pub rule: Option<RuleSummary>,
    /// A note on how the request was read.
    pub remark: Option<String>,
    /// The alphabet that the verdict is on, where it is no range of integers. The bounds are not for such.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub digit_set: Option<String>,
    /// How many digits one cell takes, where that is more than one. The bounds are not for such cells.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub span: Option<u32>,
    /// In either case, the rule.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ring_rule: Option<RingSummary>,
    #[serde(skip)]
    rational_power: Option<String>,
    #[serde(skip)]
    panels: Vec<Panel>,
    #[serde(skip)]
    axes: &'static str,
}

impl Explanation {
    /// The text of its rule's file, which [`Request::rule`] takes.
    pub fn rule_file(&self) -> Option<&str> {
        self.rule
            .as_ref()
            .map(|rule| &rule.file[..])
            .or(self.ring_rule.as_ref().map(|rule| &rule.file[..]))
    }

    /// A picture of the digits and of each stage's carries, in the plane. `None` where there are no digits.
    pub fn svg(&self) -> Option<String> {
        let title = format!("Digits and carries in base {}", self.base);
        (!self.panels.is_empty()).then(|| plane(&title, self.axes, &self.panels))
    }

    /// All but the verdict.
    fn of_base(stated: &StatedSystem, smallest: Option<Alphabet>) -> Self {
        let base = &stated.base;
        let bounds = base.bounds().into_iter().map(|bound| LowerBound {
            size: bound.size,
            formula: bound.formula.into(),
            reason: bound.reason,
        });
        let others = base.conjugates().iter().enumerate().filter(|(k, _)| *k != base.index());
        let (digits, from_digits, reason, advice, window, shortest_window, rule) =
            Default::default();
        let (digit_set, span, ring_rule, panels) = Default::default();
        Self {
            base: base.text(),
            polynomial: base.polynomial().to_vec(),
            root: base.root(),
            conjugates: others.map(|(_, z)| z.floats()).collect(),
            bounds: bounds.collect(),
            lower_bound: base.lower_bound(),
            smallest: smallest.map(DigitRange::of),
            verdict: Verdict::Unknown,
            remark: stated.remark.clone(),
            rational_power: rational_power(base),
            axes: "The digits are integers, so they lie on the real axis.",
            digits,
            from_digits,
            reason,
            advice,
            window,
            shortest_window,
            rule,
            digit_set,
            span,
            ring_rule,
            panels,
        }
    }

    fn refused(self, error: &Error, open: Verdict) -> Self {
        let verdict =
            if error.kind() == ErrorKind::Impossible { Verdict::Impossible } else { open };
        Self { verdict, reason: error.to_string(), advice: error.help().map(str::to_owned), ..self }
    }

    fn of_ring(self, system: &System, ring: &RingSystem) -> Result<Self> {
        let has_points = ring.port.ring().is_some();
        let mut known = Self {
            digits: (!has_points).then(|| DigitRange::of(ring.port.alphabet())),
            digit_set: has_points.then(|| ring.digits.clone()),
            span: Some(ring.span()).filter(|&span| span > 1),
            panels: vec![digits_panel(ring)],
            axes: axes(&ring.base),
            ..self
        };
        let (rule, panels) = match RingSummary::of(ring) {
            Err(error) if [ErrorKind::Impossible, ErrorKind::Unknown].contains(&error.kind()) => {
                let Some(narrow) = system.narrower() else {
                    return Ok(known.refused(&error, Verdict::Unknown));
                };
                let span = narrow.ring.map_or(1, |own| own.span());
                let reason = format!(
                    "these digits have an adder with the span {span}, and its cells can stand abreast"
                );
                let advice = Some(format!("--span {span} shows its rule"));
                return Ok(Self { verdict: Verdict::Possible, reason, advice, ..known });
            }
            found => found?,
        };
        known.panels.extend(panels);
        Ok(Self {
            verdict: Verdict::Possible,
            reason: "a checked rule converts the sum of two numerals to these digits".into(),
            window: Some(rule.window),
            shortest_window: Some(rule.window),
            ring_rule: Some(rule),
            ..known
        })
    }
}

fn rational_power(base: &Base) -> Option<String> {
    let Ratio { spread, numerator, denominator } = base.ratio().filter(|ratio| ratio.spread > 1)?;
    Some(format!(
        "base^{spread} = {numerator}{}",
        if denominator > 1 { format!("/{denominator}") } else { String::new() }
    ))
}

/// Says which digits a base needs, whether the request's digits have an adder, and by what rule.
/// An impossible system is an answer, not an error.
///
/// ```
/// use carryfree_generator::{Request, Verdict, explain};
///
/// let answer = explain(&Request::new("10").digits("0..9"))?;
/// assert_eq!((answer.verdict, answer.lower_bound), (Verdict::Impossible, 11));
/// # Ok::<(), carryfree_generator::Error>(())
/// ```
pub fn explain(request: &Request) -> Result<Explanation> {
    let stated = StatedSystem::of(request)?;
    let from = request.from_digits.as_deref().map(Alphabet::parse).transpose()?;
    let base = &stated.base;
    let is_best = stated.method == Method::Best && stated.own.is_none();
    let best = if is_best {
        stated.catalogue().clone()
    } else {
        Catalogue::new(base, Method::Best).into()
    };
    let smallest = if is_best { fewest(&stated.editions) } else { best.smallest() };
    let (mut known, system) = (Explanation::of_base(&stated, smallest), stated.system());
    if stated.is_ring() && from.is_some() {
        return Err(Error::invalid(
            "--from-digits is for consecutive integers, with one cell for each",
        )
        .with_help("leave it out"));
    } else if let Some(system) = stated.is_ring().then(|| system.clone()).transpose()?
        && let Some(ring) = &system.ring
    {
        return known.of_ring(&system, ring);
    }
    let digits = system.as_ref().ok().map(|system| system.digits);
    // A rule file that is no adder is shown as the conversion that it is.
    let own_input =
        stated.own.as_ref().and_then(|rule| rule.stages.first()).map(|stage| stage.input);
    let from = from.or(own_input.filter(|_| digits.is_some_and(|to| !stated.catalogue().adds(to))));
    let all = |to: Alphabet| {
        Panel::of_integers(
            format!("the digits {to}, and what is converted"),
            to,
            from.unwrap_or(to + to),
        )
    };
    known.panels.extend(digits.map(all));
    (known.digits, known.from_digits) = (digits.map(DigitRange::of), from.map(DigitRange::of));
    let rule = system.and_then(|system| {
        let to = system.digits;
        if from.is_none() && to.size() == 1 {
            return Err(system.refusal(to, to));
        }
        let rules = system.rules(from.unwrap_or(to + to), to)?;
        let carries = |(index, stage): (usize, &Stage)| {
            Panel::of_integers(
                format!("stage {}: its carries, and the digits it takes", index + 1),
                stage.carries(),
                stage.input,
            )
        };
        known.panels.extend(rules[0].stages.iter().enumerate().map(carries));
        known.shortest_window = rules.iter().map(Rule::window).min_by_key(|&window| length(window));
        Ok(RuleSummary::of(base, to, &rules[0]))
    });
    let works = match digits {
        Some(to) => best.converts_at_length(from.unwrap_or(to + to), to),
        None => smallest.is_some(),
    };
    Ok(match rule {
        Ok(rule) => {
            let task =
                from.map_or("the sum of two numerals".into(), |from| format!("the digits {from}"));
            let reason = format!("a checked rule converts {task} to {}", rule.digits);
            Explanation {
                verdict: Verdict::Possible,
                reason,
                window: Some(rule.window),
                rule: Some(rule),
                ..known
            }
        }
        Err(error) => {
            known.refused(&error, if works { Verdict::Possible } else { Verdict::Unknown })
        }
    })
}

fn number([re, im]: [f64; 2]) -> String {
    let short = |x: f64| match x.abs() {
        0.0 | 1e-4..1e15 => {
            format!("{x:.9}").trim_end_matches('0').trim_end_matches('.').to_owned()
        }
        _ => format!("{x:.6e}"),
    };
    if im == 0.0 {
        return short(re);
    }
    let sign = if im < 0.0 { '-' } else { '+' };
    format!(
        "{} {sign} {}i, of modulus {}",
        short(re),
        short(im.abs()),
        short((re * re + im * im).sqrt())
    )
}

/// A label, and beside it lines that are folded to fit a terminal.
fn entry(
    f: &mut fmt::Formatter,
    label: &str,
    lines: impl IntoIterator<Item = String>,
) -> fmt::Result {
    let mut label = label;
    for line in lines {
        let mut row = format!("{:<13}", std::mem::take(&mut label));
        for word in line.split(' ') {
            if row.len() + word.len() >= 100 && row.len() > 15 {
                writeln!(f, "{}", std::mem::replace(&mut row, " ".repeat(15)))?;
            }
            row = row + " " + word;
        }
        writeln!(f, "{row}")?;
    }
    Ok(())
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let scope = if self.digit_set.is_some() { "for consecutive integers, " } else { "" };
        entry(f, "base", [self.base.clone()])?;
        entry(f, "note", self.remark.clone())?;
        entry(f, "value", [number(self.root)].into_iter().chain(self.rational_power.clone()))?;
        entry(f, "polynomial", [format!("f = {}", polynomial_text(&self.polynomial))])?;
        entry(f, "conjugates", self.conjugates.iter().copied().map(number))?;
        entry(
            f,
            "lower bounds",
            self.bounds
                .iter()
                .map(|b| format!("{} = {}: {}", b.formula, b.size, b.reason))
                .chain([format!("each holds {scope}{HYPOTHESIS}")]),
        )?;
        let smallest = self.smallest.map(|digits| match digits.max - digits.min + 1 {
            size if size == self.lower_bound => {
                format!("{digits}: {size} digits, which meets the bound")
            }
            size => format!(
                "{digits}: {size} digits are known to work; the minimum is at least {}",
                self.lower_bound
            ),
        });
        entry(f, "smallest", [smallest.unwrap_or("no alphabet is known to work".into())])?;
        entry(
            f,
            "digits",
            self.digits.map(|digits| digits.to_string()).or(self.digit_set.clone()),
        )?;
        entry(f, "span", self.span.map(|span| format!("one cell for every {span} digits")))?;
        entry(f, "verdict", [format!("{:?}", self.verdict).to_lowercase()])?;
        entry(f, "why", [self.reason.clone()])?;
        entry(f, "try", self.advice.clone())?;
        if let Some(rule) = &self.ring_rule {
            entry(f, "rule", [rule.origin.clone(), headline(rule.stages.len(), rule.window)])?;
            return rule.write_stages(f);
        }
        let Some(rule) = &self.rule else { return Ok(()) };
        let shorter = self.shortest_window.map(length).filter(|&other| other < length(rule.window));
        let shorter = shorter.map(|window| format!("a rule with more logic has window {window}"));
        entry(f, "rule", [rule.origin.clone(), rule.headline()].into_iter().chain(shorter))?;
        if !rule.stages.is_empty() {
            let start = if self.from_digits.is_some() {
                ""
            } else {
                "First the operands are added digit by digit. "
            };
            writeln!(f, "\n{start}In each stage, every position picks a carry q")?;
            writeln!(
                f,
                "at once. z[k] and q[k] are the digit and the carry k places more significant."
            )?;
        }
        for (index, stage) in rule.stages.iter().enumerate() {
            writeln!(f, "\nStage {}, from {} to {}:", index + 1, stage.input, stage.output)?;
            stage.formulas.iter().try_for_each(|line| writeln!(f, "    {line}"))?;
        }
        Ok(())
    }
}
