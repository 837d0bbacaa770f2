//! The search for new rules, as a call.

use std::ops::ControlFlow;

use serde::Serialize;

use super::{DigitRange, RuleSummary};
use crate::contract::Request;
use crate::error::{Error, ErrorKind, Result};
use crate::numeration::{Alphabet, Base, Laurent, Window, parse_zero, polynomial_text};
use crate::rule::{Aim, Catalogue, Limits, Refutation, Rule, Search, State, length};
use crate::system::StatedSystem;

/// The largest digit or coefficient that a search takes.
const MAX_SIZE: i128 = 1 << 40;
const MAX_CARRY: i128 = 16;

/// What a search makes small, once the digits are settled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Preference {
    /// The window.
    #[default]
    Window,
    /// An estimate of the logic: stages, carries, thresholds and the length of the conditions.
    Logic,
}

/// Narrows a [`search`]. Text is spelt as on the command line.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SearchOptions {
    /// The most places below that a result digit may depend on.
    pub memory: Option<u32>,
    /// The most places above.
    pub anticipation: Option<u32>,
    /// The one representation of zero to use: `"x^2-x-1"`, or its coefficients from the constant up.
    pub zero: Option<String>,
    /// The range of every carry, such as `"-1..2"`.
    pub carries: Option<String>,
    /// What to make small.
    pub prefer: Preference,
}

/// What a running [`search`] tells its observer.
#[derive(Debug)]
#[non_exhaustive]
pub struct SearchProgress<'a> {
    /// The stages asked of the solver so far.
    pub questions: u64,
    /// The present one, in words.
    pub question: &'a str,
    /// The best rule so far.
    pub best: Option<&'a RuleSummary>,
    /// Whether that rule is new since the last call.
    pub improved: bool,
}

/// Bounds within which the solver showed that no single stage exists.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Exhausted {
    /// The stage's input digits.
    pub input: DigitRange,
    /// Its output digits.
    pub output: DigitRange,
    /// The representation of zero.
    pub zero: String,
    /// The range of the carries.
    pub carries: DigitRange,
    /// The widest windows; those inside them are covered too.
    pub windows: Vec<Window>,
    /// Whether the alphabet was so large that only some thresholds were tried.
    pub coarse: bool,
}

impl std::fmt::Display for Exhausted {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let Self { input, output, zero, carries, .. } = self;
        let windows: Vec<_> =
            self.windows.iter().map(|w| format!("({},{})", w.memory, w.anticipation)).collect();
        let coarse = if self.coarse { ", some thresholds only" } else { "" };
        write!(
            f,
            "{input} to {output}, zero {zero}, carries {carries}{coarse}: {}",
            windows.join(" ")
        )
    }
}

/// The answer of [`search`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct SearchReport {
    /// The base's canonical spelling.
    pub base: String,
    /// The digits of the best rule.
    pub digits: Option<DigitRange>,
    /// Its window.
    pub window: Option<Window>,
    /// The best rule; `None` proves nothing beyond [`SearchReport::exhausted`].
    pub rule: Option<RuleSummary>,
    /// The stages asked of the solver.
    pub questions: u64,
    /// Whether the observer stopped the search before its end.
    pub stopped: bool,
    /// What was shown not to exist.
    pub exhausted: Vec<Exhausted>,
}

fn limits(request: &Request, options: &SearchOptions, base: &Base) -> Result<Limits> {
    let alphabet = |text: &Option<String>| text.as_deref().map(Alphabet::parse).transpose();
    let (carries, zero) =
        (alphabet(&options.carries)?, options.zero.as_deref().map(parse_zero).transpose()?);
    if carries.is_some_and(|carries| {
        carries.size() == 1 || !Alphabet::new(-MAX_CARRY, MAX_CARRY).holds(carries)
    }) {
        return Err(Error::invalid(format!(
            "--carries takes at least two values, within {MAX_CARRY} of 0"
        ))
        .with_help("try --carries -1..1"));
    } else if let Some(zero) =
        zero.as_ref().filter(|zero| zero.is_zero() || !zero.is_multiple_of(base.polynomial()))
    {
        return Err(Error::invalid(format!(
            "{} is no representation of zero in base {base}",
            polynomial_text(zero.coefficients())
        ))
        .with_help(format!("give --zero a multiple of {}", polynomial_text(base.polynomial()))));
    }
    let aim = if options.prefer == Preference::Logic { Aim::Logic } else { Aim::Window };
    Ok(Limits {
        from: alphabet(&request.from_digits)?,
        memory: options.memory,
        anticipation: options.anticipation,
        zero,
        carries,
        aim,
    })
}

/// The command that repeats a search.
fn command(base: &Base, digits: Option<Alphabet>, limits: &Limits) -> String {
    let options = [
        ("digits", digits.map(|digits| digits.to_string())),
        ("from-digits", limits.from.map(|from| from.to_string())),
        ("memory", limits.memory.map(|most| most.to_string())),
        ("anticipation", limits.anticipation.map(|most| most.to_string())),
        (
            "zero",
            limits.zero.as_ref().map(|zero| format!("'{}'", polynomial_text(zero.coefficients()))),
        ),
        ("carries", limits.carries.map(|carries| carries.to_string())),
        ("prefer", (limits.aim == Aim::Logic).then(|| "logic".into())),
    ];
    let given =
        options.into_iter().filter_map(|(name, value)| Some(format!(" --{name} {}", value?)));
    format!("carryfree search --base '{base}'{}", given.collect::<String>())
}

fn grouped(refutations: Vec<Refutation>) -> Vec<Exhausted> {
    let mut groups: Vec<Exhausted> = Vec::new();
    for Refutation { input, output, zero, carries, window, coarse } in refutations {
        let [input, output, carries] = [input, output, carries].map(DigitRange::of);
        let zero = polynomial_text(zero.coefficients());
        match groups
            .iter_mut()
            .find(|g| (g.input, g.output, g.carries, &g.zero) == (input, output, carries, &zero))
        {
            Some(group) => group.windows.push(window),
            None => groups.push(Exhausted {
                input,
                output,
                zero,
                carries,
                windows: vec![window],
                coarse,
            }),
        }
    }
    groups
        .iter_mut()
        .for_each(|group| group.windows.sort_by_key(|&window| (length(window), window.memory)));
    groups.sort_by_key(|group| {
        (group.output.max - group.output.min, group.input.max - group.input.min)
    });
    groups
}

/// Looks for the best rule on the request's digits or, without any, for the smallest alphabet.
///
/// The crate has no clock, and a search can take hours: `observer` is called many times a second,
/// and ends it by returning [`ControlFlow::Break`]. The best rule so far is then the answer.
///
/// ```
/// use std::ops::ControlFlow;
/// use carryfree_generator::{Request, SearchOptions, search};
///
/// let request = Request::new("3/2").digits("0..4");
/// let report = search(&request, &SearchOptions::default(), |_| ControlFlow::Continue(()))?;
/// assert_eq!(report.window.map(|window| window.memory), Some(3));
/// # Ok::<(), carryfree_generator::Error>(())
/// ```
pub fn search(
    request: &Request,
    options: &SearchOptions,
    mut observer: impl FnMut(&SearchProgress) -> ControlFlow<()>,
) -> Result<SearchReport> {
    let stated = StatedSystem::of(request)?;
    if stated.is_ring() {
        return Err(Error::invalid(
            "`search` is for digits that are consecutive integers, with one cell for each",
        )
        .with_help(
            "`carryfree explain --out FILE` has a search of its own for these, and writes its rule",
        ));
    }
    let (base, limits) = (&stated.base, limits(request, options, &stated.base)?);
    let known = stated.digits.or_else(|| Catalogue::without_shipped(base).smallest());
    let digits = match known {
        Some(digits) => digits,
        None => stated.system()?.digits,
    };
    let from = limits.source(digits);
    let theorem = if limits.from.is_some() {
        base.why_no_conversion(from, digits)
    } else {
        base.why_no_adder(digits)
    };
    let coefficients = limits.zero.iter().flat_map(Laurent::coefficients).chain(base.polynomial());
    if theorem.is_some() {
        return Err(stated.system()?.refusal(from, digits));
    } else if digits.holds(from) {
        return Err(Error::invalid(format!(
            "{digits} holds {from} already, so there is nothing to search for"
        )));
    } else if coefficients.chain(&[from.size(), digits.size()]).any(|size| size.abs() > MAX_SIZE) {
        return Err(Error::new(
            ErrorKind::TooLarge,
            "a search takes digits and coefficients up to 2^40",
        )
        .with_help("`carryfree explain --out` writes the built-in rule"));
    }
    let origin = command(base, stated.digits, &limits);
    let (mut best, mut told) = (None, 0);
    let mut watch = |state: &State| {
        let improved = std::mem::replace(&mut told, state.improvements) != state.improvements;
        if let Some((digits, rule)) = state.best.as_ref().filter(|_| improved) {
            best = Some(RuleSummary::of(
                base,
                *digits,
                &Rule { origin: origin.clone(), stages: rule.stages.clone() },
            ));
        }
        observer(&SearchProgress {
            questions: state.questions,
            question: &state.question,
            best: best.as_ref(),
            improved,
        })
        .is_continue()
    };
    let mut search = Search::new(base, &limits, &mut watch);
    if stated.digits.is_some() {
        search.on(digits)
    } else {
        search.below(digits)
    }
    let (questions, stopped, exhausted) =
        (search.state.questions, search.state.stopped, grouped(search.refutations()));
    let (digits, window) =
        best.as_ref().map(|rule: &RuleSummary| (rule.digits, rule.window)).unzip();
    Ok(SearchReport {
        base: base.text(),
        digits,
        window,
        rule: best,
        questions,
        stopped,
        exhausted,
    })
}
