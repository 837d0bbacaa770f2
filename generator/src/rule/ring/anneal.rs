//! Anneals a rule for small tables. A change to the moves stands if the game is still won.

use super::game::{Game, Repertoire};
use super::{RingMove, RingTable, RingTask};
use crate::netlist::exponential;
use crate::numeration::RingCarry;
use crate::random::Random;

#[derive(Clone)]
pub struct RingDraft {
    repertoire: Repertoire,
    pub tables: Vec<RingTable>,
    pub cost: f64,
}

/// About the gates of a table with so many rows and different results, and their depth.
fn table_cost(rows: usize, results: usize) -> [f64; 2] {
    let depth = libm::log2(rows as f64 + 2.0);
    [rows as f64 * libm::log2(results as f64) / depth, depth]
}

/// Area times delay, roughly, where each stage takes one table to choose and one to add.
fn cost(task: RingTask, tables: &[RingTable]) -> f64 {
    let mut parts = vec![table_cost(task.to.len().pow(2), task.from.len())];
    for (stage, table) in tables.iter().enumerate() {
        let (carries, rests) = (table.carries().len(), table.rests().len());
        let marks = table.marks().len();
        let digits = |next: &RingTable| next.0.chunk_by(|a, b| a.at.digit == b.at.digit).count();
        if carries * marks > 1 {
            parts.push(table_cost(table.0.len(), carries * marks * rests));
            parts.push(table_cost(
                carries * rests,
                tables.get(stage + 1).map_or(task.to.len(), digits),
            ));
        }
    }
    [0, 1].iter().map(|&side| parts.iter().map(|part| part[side]).sum::<f64>()).product()
}

struct RepertoireChange<'a> {
    repertoire: &'a mut Repertoire,
    stage: usize,
    mark: usize,
    random: &'a mut Random,
}

impl RepertoireChange<'_> {
    /// The difference of two moves of some mark.
    fn step(&mut self) -> RingCarry {
        let stage = &self.repertoire[self.random.below(self.repertoire.len())];
        match &stage[self.random.below(stage.len())][..] {
            [] => RingCarry::default(),
            moves => self.random.pick(moves).carry - self.random.pick(moves).carry,
        }
    }

    /// Whatever led to the mark now leads to another, with so much more carried. Gives its moves, less that.
    fn redirect(&mut self, to: RingMove) -> Vec<RingMove> {
        let earlier = self.repertoire[self.stage - 1].iter_mut().flatten();
        earlier.filter(|own| own.mark == self.mark).for_each(|own| *own = to.plus(own.carry));
        let moves = std::mem::take(&mut self.repertoire[self.stage][self.mark]);
        moves.into_iter().map(|own| own.minus(to.carry)).collect()
    }

    fn join(&mut self, other: usize) {
        let [own, theirs] = [self.mark, other].map(|mark| &self.repertoire[self.stage][mark]);
        let noise = self.random.pick(&[2, 6, 6, 100]);
        let shifts = own.iter().flat_map(|a| theirs.iter().map(|b| a.carry - b.carry));
        let overlap = |&by: &RingCarry| {
            let shared = own.iter().filter(|a| theirs.iter().any(|b| b.carry == a.carry - by));
            4 * shared.count() + self.random.below(noise)
        };
        let Some(carry) = shifts.max_by_key(overlap) else { return };
        let moves = self.redirect(RingMove { carry, mark: other });
        let theirs = &mut self.repertoire[self.stage][other];
        if self.random.percent(70) {
            let new: Vec<_> = moves.into_iter().filter(|own| !theirs.contains(own)).collect();
            theirs.extend(new);
        }
    }

    fn make(mut self) {
        let (stage, mark, step) = (self.stage, self.mark, self.step());
        let later_marks = self.repertoire.get(stage + 1).map_or(1, Vec::len);
        let (later, other) =
            (self.random.below(later_marks), self.random.below(self.repertoire[stage].len()));
        let moves = &mut self.repertoire[stage][mark];
        let index = self.random.below(moves.len());
        let Some(&own) = moves.get(index) else { return };
        match self.random.below(9) {
            0 => drop(moves.remove(index)),
            1 => moves.insert(0, RingMove { mark: later, ..own.plus(step) }),
            2 => moves[index] = RingMove { mark: later, ..own.plus(step) },
            3 => moves[index].mark = later,
            4 => moves[..=index].rotate_right(1),
            5 if stage > 0 => {
                self.repertoire[stage][mark] = self.redirect(RingMove { carry: step, mark })
            }
            _ if stage > 0 && other != mark => self.join(other),
            _ => {}
        }
    }
}

impl RingDraft {
    /// Adds its work to a count. `None` if the game is lost.
    pub fn of(task: RingTask, mut repertoire: Repertoire, work: &mut u64) -> Option<Self> {
        let mut game = Game::new(task, &repertoire);
        let tables = game.play();
        *work += game.work;
        for (stage, table) in repertoire.iter_mut().zip(tables.as_ref()?) {
            let used = table.moves();
            for (mark, moves) in stage.iter_mut().enumerate() {
                moves.retain(|own| used.get(mark).is_some_and(|used| used.contains(own)));
            }
        }
        tables.map(|tables| Self { repertoire, cost: cost(task, &tables), tables })
    }

    /// The best that one run meets.
    pub fn annealed(self, task: RingTask, budget: u64, seed: u64) -> Self {
        let (mut random, mut work) = (Random::new(seed), 0);
        let (mut best, mut now, hot) = (self.clone(), self, random.pick(&[0.02, 0.05]));
        while work < budget {
            let mut repertoire = now.repertoire.clone();
            for _ in 0..random.pick(&[1, 1, 1, 1, 2, 3]) {
                let stage = random.below(repertoire.len());
                let mark = random.below(repertoire[stage].len());
                RepertoireChange { repertoire: &mut repertoire, stage, mark, random: &mut random }
                    .make();
            }
            work += 150;
            let trial =
                (repertoire != now.repertoire).then(|| Self::of(task, repertoire, &mut work));
            let rise = hot * (1.0 - work as f64 / budget as f64) * exponential(&mut random);
            if let Some(trial) =
                trial.flatten().filter(|trial| trial.cost <= now.cost * (1.0 + rise))
            {
                if trial.cost < best.cost {
                    best = trial.clone();
                }
                now = trial;
            }
        }
        best
    }
}
