//! The ways to do one conversion: plans from counters, and plans from rules in several codes.

use crate::circuit::{Netlist, Optimiser, Style, lower};
use crate::error::{Error, ErrorKind, Result};
use crate::numeration::{Alphabet, Code};
use crate::plan::{self, Operand, Plan, Step};
use crate::request::{Goal, Method};
use crate::rule::{Rule, Stage};
use crate::system::System;

/// The most codes of a signal, and values of a carry, that are still handled as gates.
const MAX_NARROW_CODES: usize = 130;
const MAX_NARROW_CARRIES: i128 = 12;
/// The most stages that are tried as one section.
const MAX_JOINT_STAGES: usize = 4;
const GAMES: usize = 12_000;
const DRAFTS_KEPT: usize = 30;

/// `result = Σ operands`, as numerals.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Conversion {
    pub operands: Vec<Operand>,
    pub result: Code,
}

/// How the signals between a rule's stages are coded.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Inner {
    Binary,
    Excess,
    /// A thermometer, up to this many digits.
    Unary(i128),
}

impl Inner {
    fn code(self, range: Alphabet) -> Code {
        match self {
            Self::Binary => Code::binary(range),
            Self::Unary(most) if range.size() <= most => {
                Code::thermometer(range).unwrap_or(Code::excess(range))
            }
            Self::Excess | Self::Unary(_) => Code::excess(range),
        }
    }
}

pub enum Candidate {
    Plan(Plan),
    Rule(Rule, Inner),
}

/// One section of a candidate, on its way to a cell.
pub struct Piece {
    pub plan: Plan,
    pub netlist: Netlist,
    pub optimiser: Option<Optimiser>,
}

impl Piece {
    pub fn new(plan: Plan, goal: Goal) -> Self {
        let netlist = lower(&plan, style(&plan));
        let codes = |signal| {
            plan.code(signal).legal_codes().map(|all| all.iter().map(|code| code.0).collect())
        };
        let sub = matches!(plan.steps[..], [Step::Negate { .. }]).then_some(Some(vec![0, 1]));
        let ports: Option<Vec<_>> =
            plan.inputs.iter().map(|input| codes(input.signal)).chain(sub).collect();
        let optimiser = ports.and_then(|ports| Optimiser::new(&netlist, &ports, goal, 1));
        Self { plan, netlist, optimiser }
    }

    fn as_printed(plan: Plan) -> Self {
        Self { netlist: lower(&plan, Style::Words), plan, optimiser: None }
    }
}

fn is_narrow(code: &Code) -> bool {
    let is_all_free =
        || plan::Fields::of(code).is_some_and(|all| all.free_bits().len() == code.bits());
    code.legal_codes().is_some_and(|codes| {
        codes.len() <= MAX_NARROW_CODES || is_all_free() && code.alphabet().size() <= 65
    })
}

pub fn style(plan: &Plan) -> Style {
    let has_few_carries = |step: &Step| match step {
        Step::Carry { stage, .. } => {
            stage.cases.len() as i128 <= 2 * MAX_NARROW_CARRIES
                || stage.carries().size() <= MAX_NARROW_CARRIES
        }
        _ => true,
    };
    let is_unpacked = plan.steps.iter().any(|step| matches!(step, Step::Unpack(_)));
    let narrow = plan.signals.iter().all(|signal| is_narrow(&signal.code));
    if is_unpacked || narrow && plan.steps.iter().all(has_few_carries) {
        Style::Gates
    } else {
        Style::Words
    }
}

impl Conversion {
    /// `upward` keeps to those in which no position reads a more significant one.
    pub fn candidates(
        &self,
        system: &System,
        method: Option<Method>,
        upward: bool,
    ) -> Result<Vec<Candidate>> {
        let mut rules = system.rules(Operand::total(&self.operands), self.result.alphabet())?;
        rules.retain(|rule| !upward || rule.window().anticipation == 0);
        let narrow =
            self.operands.iter().map(|operand| &operand.code).chain([&self.result]).all(is_narrow);
        let inners: &[_] = match (method, narrow) {
            (Some(Method::Paper), _) | (_, false) => &[Inner::Binary],
            _ => &[Inner::Unary(5), Inner::Unary(9), Inner::Excess, Inner::Binary],
        };
        let mut found: Vec<_> = rules
            .iter()
            .flat_map(|rule| inners.iter().map(|&inner| Candidate::Rule(rule.clone(), inner)))
            .collect();
        if let (Some(Method::Best), Some(ratio)) = (method, system.base.ratio()) {
            let plans = match narrow {
                true => plan::explore(ratio, &self.operands, &self.result, GAMES, DRAFTS_KEPT),
                false => plan::wide_plans(ratio, &self.operands, &self.result),
            };
            let right =
                plans.into_iter().filter(|plan| plan.check(system.base.polynomial()).is_ok());
            found.extend(right.map(Candidate::Plan));
        }
        if found.is_empty() {
            let message = format!(
                "every rule known for base {} also carries downwards, so digits below the total would be lost",
                system.base.text()
            );
            return Err(Error::new(ErrorKind::Unknown, message)
                .with_help("use --op sum or --op add, whose results grow"));
        }
        Ok(found)
    }

    /// A candidate as one plan, which is enough for a first guess at its cost.
    pub fn whole(&self, candidate: &Candidate) -> Plan {
        match candidate {
            Candidate::Plan(plan) => plan.clone(),
            Candidate::Rule(rule, inner) => self.plan(rule, &rule.stages, *inner),
        }
    }

    fn plan(&self, rule: &Rule, stages: &[Stage], inner: Inner) -> Plan {
        plan::from_stages(&rule.origin, &self.operands, stages, &self.result, |range| {
            inner.code(range)
        })
    }

    /// A candidate in as few sections as the optimiser can take.
    pub fn pieces(&self, candidate: &Candidate, goal: Goal) -> Vec<Piece> {
        match candidate {
            Candidate::Plan(plan) => vec![Piece::new(plan.clone(), goal)],
            Candidate::Rule(rule, inner) => self.cut(rule, &rule.stages, *inner, goal),
        }
    }

    fn cut(&self, rule: &Rule, stages: &[Stage], inner: Inner, goal: Goal) -> Vec<Piece> {
        let whole = (stages.len() <= MAX_JOINT_STAGES)
            .then(|| Piece::new(self.plan(rule, stages, inner), goal));
        let is_atom = stages.len() + self.operands.len() <= 2;
        let is_short_in_words = |piece: &Piece| stages.len() <= 1 && piece.netlist.has_words();
        if let Some(piece) =
            whole.filter(|piece| piece.optimiser.is_some() || is_atom || is_short_in_words(piece))
        {
            return vec![piece];
        }
        let (first, second) = stages.split_at(stages.len() / 2);
        let (before, after) = self.around(first, inner);
        let mut pieces = before.cut(rule, first, inner, goal);
        pieces.extend(after.cut(rule, second, inner, goal));
        pieces
    }

    /// The conversion that some stages do, and the one that is then left.
    fn around(&self, stages: &[Stage], inner: Inner) -> (Self, Self) {
        let middle =
            inner.code(stages.last().map_or(Operand::total(&self.operands), |stage| stage.output));
        let after = Self { operands: vec![Operand::plus(&middle)], result: self.result.clone() };
        (Self { operands: self.operands.clone(), result: middle }, after)
    }

    /// A rule in plain words and binary digits, one section a stage.
    pub fn as_printed(&self, rule: &Rule) -> Vec<Piece> {
        let (mut left, mut stages, mut pieces) = (self.clone(), &rule.stages[..], Vec::new());
        while let [first, _, ..] = stages {
            let first = std::slice::from_ref(first);
            let (before, after) = left.around(first, Inner::Binary);
            pieces.push(Piece::as_printed(before.plan(rule, first, Inner::Binary)));
            (left, stages) = (after, &stages[1..]);
        }
        pieces.push(Piece::as_printed(left.plan(rule, stages, Inner::Binary)));
        pieces
    }
}
