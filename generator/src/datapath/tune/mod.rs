//! Anneals a datapath's summations, each against the timing of all the rest.

mod adder;
mod liveness;
mod timing;
mod tree;

pub use timing::{Timer, on_heap};

use super::circuit::{Datapath, DatapathStep, Summation, SummationEnd};
use super::model;
use crate::contract::Goal;
use crate::netlist::{Cost, delay_exponent};
use crate::random::Random;

const MOST_ROUNDS: usize = 50;
/// The signals that all rounds together may time.
const TIMED_SIGNALS: usize = 600_000;
/// The nodes that all moves together may look at, in adders and likewise in trees.
const VISITS: f64 = 1e8;
/// For each column of an adder, and each pin of a tree.
const ADDER_MOVES: f64 = 3000.0;
const TREE_MOVES: f64 = 100.0;
/// At first, in µm².
const ADDER_TEMPERATURE: f64 = 60.0;
const TREE_TEMPERATURE: f64 = 30.0;

/// What one summation's annealing needs to know of the whole.
pub struct Objective {
    exponent: f64,
    /// Of the whole design, as it stands.
    area: f64,
    /// The weight of the paths that avoid this summation, and the delay that a weight of 1 stands for.
    other_paths: f64,
    offset: f64,
    random: Random,
}

impl Objective {
    fn delay(&self, paths: f64) -> f64 {
        (self.offset + model::delay(self.other_paths + paths)).max(1.0)
    }

    /// The logarithm of the score, with this area more and these paths through the summation.
    fn score(&self, more_area: f64, paths: f64) -> f64 {
        libm::log((self.area + more_area).max(1.0)) + self.exponent * libm::log(self.delay(paths))
    }

    /// Metropolis's rule. The temperature is an area.
    fn accepts(&mut self, worsening: f64, temperature: f64) -> bool {
        let chance = (self.random.word() >> 11) as f64 / (1u64 << 53) as f64;
        worsening <= 0.0 || chance < libm::exp(-worsening * self.area / temperature)
    }
}

/// The moves that each column of an adder and each pin of a tree get in all, and the share of what they
/// would like that this is. A search that is cut short must not wander far, so that scales its heat.
fn allowance(
    path: &Datapath,
    wanted: f64,
    effort: f64,
    visits: impl Fn(&Summation) -> usize,
) -> (f64, f64) {
    let visits = path.summations().map(visits).sum::<usize>().max(1) as f64;
    let moves = effort * wanted.min(VISITS / visits);
    (moves, moves / wanted)
}

/// Returns the cost by the model. An `effort` of 1 is all that is worth spending.
pub fn tune(path: &mut Datapath, goal: Goal, effort: f64, seed: u64) -> Cost {
    let live = liveness::count_loads(path);
    let rounds =
        ((MOST_ROUNDS.min(TIMED_SIGNALS / path.signals()) as f64 * effort) as usize).max(1);
    let adder_visits = |sum: &Summation| {
        if matches!(sum.end, SummationEnd::Adder(_)) { 4 * sum.columns.len().pow(2) } else { 0 }
    };
    let (adder_moves, adder_share) = allowance(path, ADDER_MOVES, effort, adder_visits);
    let (tree_moves, tree_share) = allowance(path, TREE_MOVES, effort, |sum| {
        sum.columns.iter().map(|column| 3 * column.counters.len().pow(2)).sum()
    });
    let mut objective = Objective {
        exponent: delay_exponent(goal),
        area: 0.0,
        other_paths: 0.0,
        offset: 0.0,
        random: Random::new(seed),
    };
    // Where delay is worth more area, so is every bump on the way.
    let heat = (objective.exponent / delay_exponent(Goal::Balanced)).max(1.0);
    let mut timer = Timer::default();
    timer.catch_up(path);
    for round in 0..rounds {
        let cooling = heat * (1.0 - (round + 1) as f64 / rounds as f64);
        let (tails, mut cost) = timer.backward(path, &live);
        for index in 0..path.steps.len() {
            if let DatapathStep::Sum(sum) = &mut path.steps[index]
                && let Some(offset) = timer.enter(sum, (&path.arrivals, &path.loads), &tails)
            {
                let paths = timer.paths(sum);
                let other_paths =
                    (model::weight(cost.delay - offset).min(timing::HEAVIEST) - paths).max(0.0);
                (objective.area, objective.other_paths, objective.offset) =
                    (cost.area, other_paths, offset);
                if let SummationEnd::Adder(carry) = &mut sum.end {
                    if round == 0 {
                        timer.adder.choose_seed(&mut carry.network, &mut objective);
                    }
                    let moves = (adder_moves * sum.columns.len() as f64) as usize / rounds;
                    timer.adder.anneal(
                        &mut carry.network,
                        &mut objective,
                        moves,
                        ADDER_TEMPERATURE * cooling * adder_share.sqrt(),
                    );
                }
                let trial = tree::TreeEffort {
                    moves: tree_moves / rounds as f64,
                    temperature: TREE_TEMPERATURE * cooling * tree_share.sqrt(),
                    varies_kinds: !goal.counts_luts(),
                };
                let paths = tree::anneal(sum, &mut timer, &mut objective, trial);
                cost.area = objective.area;
                if other_paths < timing::HEAVIEST / 2.0 {
                    cost.delay = objective.delay(paths);
                }
            }
            timer.time(path, index);
        }
    }
    timer.backward(path, &live).1
}
