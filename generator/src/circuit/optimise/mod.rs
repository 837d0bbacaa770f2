//! The logic optimiser. It keeps what a cell's links and results are for every input that can
//! occur in a row, and anneals everything else: it takes a gate, works out where its value
//! matters, and says the same there with other gates.

mod care;
mod logic;
mod rewrite;

use logic::{Logic, Timing};
use rewrite::Rewriter;

use super::{Netlist, objective};
use crate::random::Random;
use crate::request::Goal;

/// How far a move may go uphill at first and at last, in AND gates.
const HOT: f64 = 0.55;
const COLD: f64 = 0.12;

pub struct Optimiser {
    template: Netlist,
    goal: Goal,
    best: Logic,
    best_score: f64,
    rewriter: Rewriter,
    random: Random,
}

impl Optimiser {
    /// `ports` has each input port's legal codes. `None` for a cell with words in it, or with too
    /// many combinations of inputs to list.
    pub fn new(netlist: &Netlist, ports: &[Vec<u128>], goal: Goal, seed: u64) -> Option<Self> {
        let best = Logic::of(netlist)?;
        let rewriter = Rewriter::new(&best, &care::patterns(&best, ports)?);
        let best_score = objective(goal, Timing::of(&best).figures());
        let random = Random::new(seed);
        Some(Self { template: netlist.clone(), goal, best, best_score, rewriter, random })
    }

    /// The same cell, to be annealed along another path.
    pub fn fork(&self, seed: u64) -> Self {
        let (template, best) = (self.template.clone(), self.best.clone());
        Self { template, best, rewriter: self.rewriter.clone(), random: Random::new(seed), ..*self }
    }

    pub fn netlist(&self) -> Netlist {
        self.best.netlist(&self.template)
    }

    /// Anneals from the best cell so far. A unit of `work` is about one gate on one word of patterns.
    pub fn anneal(&mut self, work: u64) {
        let mut logic = self.best.clone();
        let mut timing = Timing::of(&logic);
        if timing.gates().next().is_none() {
            return;
        }
        let (mut trial, mut trial_timing) = (logic.clone(), timing.clone());
        let mut score = self.best_score;
        let start = self.rewriter.work;
        self.rewriter.simulate_all(&logic, &timing);
        while self.rewriter.work < start + work {
            let progress = (self.rewriter.work - start) as f64 / work as f64;
            let heat = (HOT + (COLD - HOT) * progress) * self.price_of_a_gate(&timing);
            let Some(target) = self.rewriter.focus(&logic, &timing, &mut self.random) else {
                break;
            };
            for _ in 0..4 {
                trial.clone_from(&logic);
                if !self.rewriter.propose(&mut trial, &timing, target, &mut self.random) {
                    continue;
                }
                trial_timing.update(&trial);
                let trial_score = objective(self.goal, trial_timing.figures());
                if trial_score <= score * (1.0 + heat * exponential(&mut self.random)) {
                    std::mem::swap(&mut logic, &mut trial);
                    std::mem::swap(&mut timing, &mut trial_timing);
                    self.rewriter.accept(&logic, &timing);
                    score = trial_score;
                    break;
                }
            }
            if score < self.best_score {
                self.best.clone_from(&logic);
                self.best_score = score;
            }
        }
    }

    /// The fraction that one more gate adds to the score.
    fn price_of_a_gate(&self, timing: &Timing) -> f64 {
        let (area, delay) = timing.figures();
        let more = area + f64::from(logic::AND_AREA);
        // Where area hardly counts, the delay of one gate sets the scale instead.
        let by_area = objective(self.goal, (more, delay)) / objective(self.goal, (area, delay));
        by_area.max(more / area) - 1.0
    }
}

/// Roughly exponential with mean 1, from arithmetic that is the same on every machine.
fn exponential(random: &mut Random) -> f64 {
    let word = random.word();
    (f64::from(word.leading_zeros()) + f64::from(word as u8) / 256.0) * 0.667
}

/// A cell's area in µm² and delay in ps, by the optimiser's model. `None` where it has words.
pub fn figures(netlist: &Netlist) -> Option<(f64, f64)> {
    Some(Timing::of(&Logic::of(netlist)?).figures())
}
