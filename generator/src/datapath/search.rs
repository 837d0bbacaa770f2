//! Strategies compete: one answer is changed at a time, and kept if the cost falls. The best few are then
//! tuned in full, and judged as they would be mapped.

use std::collections::BTreeSet;

use super::DatapathOrder;
use super::build::{BuiltDatapath, build};
use super::circuit::{BooleanOps, Datapath, SummationEnd};
use super::lower::{Logic, gates_of};
use super::mapping::mapped_cost;
use super::strategy::{Question, Strategy};
use super::tune::tune;
use crate::contract::{Effort, Goal};
use crate::error::Result;
use crate::formula::ValueId;
use crate::netlist::{Bit, Cost, Graph, Library, delay_exponent};

/// The shares of a full tuning that go to a candidate, to each start from a finalist, and to each further
/// try from the best so far.
const TRIAL_EFFORT: f64 = 0.06;
const START_EFFORT: f64 = 0.4;
const RETRY_EFFORT: f64 = 0.25;
/// The tuning has already leant towards delay, so the choice among its results leans less.
const BALANCED_EXPONENT: f64 = 1.35;
/// Carries between digits are the long path of a design that is otherwise carry-free, and a small part of its area.
const SCAN_EXPONENT: f64 = 2.5;
/// In signals.
const MAX_MAPPED_TRIAL: usize = 8000;
const MOST_CANDIDATES: usize = 40;
/// All candidates together get about this many bits on their heaps, but the first few are always tried.
const ALL_DOTS: usize = 400_000;
const LEAST_CANDIDATES: usize = 5;
/// One value gets an answer of its own only if that saves this share of the area, since a trial is noisy.
const OWN_ANSWER_GAIN: f64 = 0.02;
/// A finalist costs at most this share of the area more than the leader.
const FINALIST_LOSS: f64 = 0.1;
const MOST_FINALISTS: usize = 3;
const MOST_TRIES: usize = 64;
/// Of all tries together: signals, and half the squares of the adders' widths.
const ALL_TRIES_WORK: usize = 36_000;
/// How many times as many tries `--effort high` makes.
const HIGH_EFFORT: usize = 16;
/// A small design is mapped several times in each try, for this many signals in all.
const ALL_MAPPINGS_WORK: usize = 2000;
const MOST_MAPPINGS: usize = 4;

/// All candidates for one formula are scored alike.
#[derive(Clone, Copy)]
struct Scoring {
    goal: Goal,
    effort: Effort,
    source: ScoreSource,
    library: Library,
}

#[derive(Clone, Copy, PartialEq)]
enum ScoreSource {
    TuningModel,
    /// The tuning model is not fitted to the gates of an automaton.
    Mapper,
}

struct Entrant {
    strategy: Strategy,
    built: BuiltDatapath,
    /// As an area, at a delay of 1.
    score: f64,
}

struct Competition<'a> {
    order: DatapathOrder<'a>,
    scoring: Scoring,
    /// Whether a redundant numeral may take a carry, as it does under the plainest answers.
    may_propagate: bool,
    tried: BTreeSet<Strategy>,
    allowed: usize,
    most_dots: usize,
    /// The leader first.
    entrants: Vec<Entrant>,
}

/// The limit for the plainest answers. A formula of words is refused long before.
const MAX_DOTS: usize = 2_000_000;

pub fn plain(order: DatapathOrder) -> Result<BuiltDatapath> {
    build(order, &Strategy::default(), MAX_DOTS)
}

/// The datapath of the plainest answers. Where its adders will be `+`, little is left to tune.
pub fn plainest(order: DatapathOrder) -> Result<Datapath> {
    let mut datapath = plain(order)?.datapath;
    tune(&mut datapath, order.goal, if order.has_carry_chains { TRIAL_EFFORT } else { 1.0 }, 0);
    Ok(datapath)
}

/// The same, tuned just enough to be compared with others.
pub fn sketch(order: DatapathOrder) -> Result<BuiltDatapath> {
    let mut built = plain(order)?;
    tune(&mut built.datapath, order.goal, TRIAL_EFFORT, 0);
    Ok(built)
}

/// The winner, and how many candidates were costed.
pub fn best(order: DatapathOrder) -> Result<(Datapath, usize)> {
    let (mut built, goal) = (plain(order)?, order.goal);
    let may_propagate = built.propagates;
    let is_scanned = built.datapath.has_scans && built.datapath.signals() <= MAX_MAPPED_TRIAL;
    let scoring = Scoring {
        goal,
        effort: order.effort,
        library: *order.cells.library,
        source: if is_scanned { ScoreSource::Mapper } else { ScoreSource::TuningModel },
    };
    let (allowed, most_dots) = (
        (ALL_DOTS / built.dots.max(1)).clamp(LEAST_CANDIDATES, MOST_CANDIDATES),
        built.most_rival_dots(),
    );
    let entrants = vec![Entrant {
        strategy: Strategy::default(),
        score: trial(&mut built.datapath, scoring),
        built,
    }];
    let mut competition = Competition {
        order,
        may_propagate,
        scoring,
        tried: [Strategy::default()].into(),
        allowed,
        most_dots,
        entrants,
    };
    // One answer can raise a new question, or make another answer the better one.
    for _ in 0..2 {
        competition.entrants[0]
            .built
            .raised
            .clone()
            .into_keys()
            .for_each(|question| competition.vary(question, None));
    }
    for (question, values) in
        competition.entrants[0].built.raised.clone().into_iter().filter(|raised| raised.1.len() > 1)
    {
        values.into_iter().for_each(|value| competition.vary(question, Some(value)));
    }
    let finalists =
        competition.entrants.into_iter().map(|entrant| entrant.built.datapath).collect();
    let mut datapath = winner(finalists, scoring);
    if matches!(goal, Goal::Balanced | Goal::Delay) {
        datapath.quicken_last_counters();
    }
    Ok((datapath, competition.tried.len()))
}

impl Competition<'_> {
    fn vary(&mut self, question: Question, value: Option<ValueId>) {
        let start = self.entrants[0].strategy.clone();
        for answer in (0..question.alternatives().len())
            .filter(|&answer| answer != start.answer(question, value))
        {
            let strategy = start.clone().with(question, value, answer);
            if self.tried.len() < self.allowed
                && self.tried.insert(strategy.clone())
                && let Ok(mut built) = build(self.order, &strategy, self.most_dots)
                && (self.may_propagate || !built.propagates)
            {
                let score = trial(&mut built.datapath, self.scoring);
                // An answer that changes nothing gives the very same score.
                let is_new = self.entrants.iter().all(|entrant| entrant.score != score);
                if is_new
                    && (value.is_none() || score < self.entrants[0].score * (1.0 - OWN_ANSWER_GAIN))
                {
                    self.admit(Entrant { strategy, built, score });
                }
            }
        }
    }

    fn admit(&mut self, entrant: Entrant) {
        self.entrants
            .insert(self.entrants.partition_point(|other| other.score < entrant.score), entrant);
        let (least, tries) =
            (self.entrants[0].score, tries(&self.entrants[0].built.datapath, self.scoring));
        self.entrants.retain(|entrant| entrant.score <= least * (1.0 + FINALIST_LOSS));
        self.entrants.truncate((tries / 8).clamp(1, MOST_FINALISTS));
    }
}

fn tries(datapath: &Datapath, Scoring { goal, effort, .. }: Scoring) -> usize {
    let work = datapath.signals()
        + datapath
            .summations()
            .filter(|sum| datapath.chains.is_empty() || !matches!(sum.end, SummationEnd::Rows))
            .map(|sum| sum.columns.len().pow(2))
            .sum::<usize>()
            / 2;
    match effort {
        _ if goal.counts_luts() => 0,
        Effort::Quick => 0,
        Effort::Normal => (ALL_TRIES_WORK / work).min(MOST_TRIES),
        Effort::High => (HIGH_EFFORT * ALL_TRIES_WORK / work).min(HIGH_EFFORT * MOST_TRIES),
    }
}

fn as_area(cost: Cost, goal: Goal) -> f64 {
    cost.area
        * libm::pow(
            cost.delay,
            if goal == Goal::Balanced { BALANCED_EXPONENT } else { delay_exponent(goal) },
        )
}

/// Of a datapath that has this cost by the tuning model: its score as it would be mapped.
fn mapped_score(
    datapath: &Datapath,
    tuned: Cost,
    Scoring { goal, source, library, .. }: Scoring,
) -> f64 {
    let mappings = (ALL_MAPPINGS_WORK / datapath.signals()).clamp(1, MOST_MAPPINGS);
    let mapped = mapped_cost(&gates_of(datapath), &library, mappings);
    if source == ScoreSource::Mapper {
        let exponent = if goal == Goal::Balanced { SCAN_EXPONENT } else { delay_exponent(goal) };
        return mapped.area * libm::pow(mapped.delay, exponent);
    }
    // The mapper foresees the area well. For the delay, the mean of the two is better than either.
    as_area(Cost { area: mapped.area, delay: mapped.delay.midpoint(tuned.delay) }, goal)
}

/// A tuned copy, and its score.
fn tuned(datapath: &Datapath, scoring: Scoring, effort: f64, seed: usize) -> (Datapath, f64) {
    let mut datapath = datapath.clone();
    let tuned = tune(&mut datapath, scoring.goal, effort, seed as u64);
    let score = mapped_score(&datapath, tuned, scoring);
    (datapath, score)
}

fn winner(mut finalists: Vec<Datapath>, scoring: Scoring) -> Datapath {
    let goal = scoring.goal;
    let tries = tries(&finalists[0], scoring);
    if tries < 4 {
        tune(&mut finalists[0], goal, 1.0, 0);
        return finalists.swap_remove(0);
    }
    // Half of the work goes on fresh starts, since a tree seldom leaves the shape that it first settles in.
    let better =
        |one: (Datapath, f64), other: (Datapath, f64)| if other.1 < one.1 { other } else { one };
    let starts = (tries / 3).max(finalists.len());
    let fresh = (0..starts)
        .map(|seed| tuned(&finalists[seed % finalists.len()], scoring, START_EFFORT, seed));
    let mut best = fresh.reduce(better).expect("there is a finalist");
    for seed in starts..starts + tries / 2 {
        let other = tuned(&best.0, scoring, RETRY_EFFORT, seed);
        best = better(best, other);
    }
    best.0
}

fn trial(datapath: &mut Datapath, scoring: Scoring) -> f64 {
    let goal = scoring.goal;
    let in_cells = tune(datapath, goal, TRIAL_EFFORT, 0);
    match goal {
        Goal::Lut4 | Goal::Lut6 => {
            as_area(Cost::of(&graph(&gates_of(datapath)), goal, &Library::OSU018), goal)
        }
        _ if scoring.source == ScoreSource::Mapper => mapped_score(datapath, in_cells, scoring),
        _ => as_area(in_cells, goal),
    }
}

impl BooleanOps<Bit> for Graph {
    fn and(&mut self, one: Bit, other: Bit) -> Bit {
        Graph::and(self, one, other)
    }

    fn or(&mut self, one: Bit, other: Bit) -> Bit {
        Graph::or(self, one, other)
    }

    fn xor(&mut self, one: Bit, other: Bit) -> Bit {
        Graph::xor(self, one, other)
    }

    fn mux(&mut self, select: Bit, yes: Bit, no: Bit) -> Bit {
        Graph::mux(self, select, yes, no)
    }
}

/// As the LUT mapper takes it.
fn graph(logic: &Logic) -> Graph {
    let mut graph = Graph::new(&Library::OSU018);
    let given = [vec![Bit::constant(false)], graph.input(0, logic.input_bits)].concat();
    let outputs = logic.outputs_by(&mut graph, given, |bit| !bit);
    graph.wire("z".into(), &outputs);
    graph
}
