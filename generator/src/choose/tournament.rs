//! Picks a conversion's cell. All candidates are costed as first built; the better ones are
//! optimised a little, the better of those some more, and so on.

use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;

use super::candidates::{Candidate, Conversion};
use super::piece::{Piece, style};
use crate::circuit::{Cost, Netlist, lower};
use crate::error::Result;
use crate::numeration::Code;
use crate::plan::{self, Operand, Plan};
use crate::request::{Goal, Method, Request};
use crate::system::System;

/// For each round: how many take part, each one's share of the work in percent, and how much of
/// that is spent on mapped cells.
const ROUNDS: [(usize, u64, f64); 4] = [(14, 2, 0.2), (8, 3, 0.4), (4, 6, 0.6), (2, 12, 0.7)];
/// The optimiser's work on one conversion, in all: so much for each node, up to a limit.
const WORK_PER_NODE: u64 = 6_000_000;
const MAX_WORK: u64 = 560_000_000;
/// An entrant this much larger and slower than the leader gives its place to a copy of a better one.
const OUT_OF_REACH: Cost = Cost { area: 1.12, delay: 1.12 };
const THREADS: usize = 2;
/// Counters and rules are hard to compare before they are optimised, so each kind has some places.
const RESERVED_PLACES: usize = 3;

/// A checked plan with its cell.
pub struct Section {
    pub plan: Plan,
    pub netlist: Netlist,
    pub cost: Cost,
}

/// Sections in order; each after the first takes the one before.
pub type Chain = Vec<Arc<Section>>;

pub struct Chooser<'a> {
    pub system: &'a System,
    pub goal: Goal,
    /// `None` for a user's rule.
    method: Option<Method>,
    upward: bool,
    /// How many conversions share the work of one.
    pub thrift: u64,
    /// How many candidates have been costed.
    pub tried: usize,
    chosen: FxHashMap<Conversion, Chain>,
}

impl<'a> Chooser<'a> {
    pub fn new(system: &'a System, request: &Request) -> Self {
        let method = request.rule.is_none().then_some(request.method);
        Self {
            system,
            goal: request.optimize,
            method,
            upward: false,
            thrift: 1,
            tried: 0,
            chosen: FxHashMap::default(),
        }
    }

    /// Keeps to cells that read no more significant position.
    pub fn upward(self) -> Self {
        Self { upward: true, ..self }
    }

    pub fn is_free_to_choose(&self) -> bool {
        self.method == Some(Method::Best)
    }

    pub fn convert(&mut self, operands: Vec<Operand>, result: &Code) -> Result<Chain> {
        let conversion = Conversion { operands, result: result.clone() };
        if let Some(chain) = self.chosen.get(&conversion) {
            return Ok(chain.clone());
        }
        let candidates = conversion.candidates(self.system, self.method, self.upward)?;
        self.tried += candidates.len();
        let pieces = match (self.method, &candidates[..]) {
            (Some(Method::Paper), [Candidate::Rule(rule, _), ..]) => {
                conversion.as_printed(rule, self.goal)
            }
            _ => self.winner(&conversion, &candidates),
        };
        let chain = self.finish(pieces)?;
        self.chosen.insert(conversion, chain.clone());
        Ok(chain)
    }

    /// The section that negates an operand where `sub` is 1.
    pub fn negation(&self, operand: &Code, result: &Code) -> Result<Chain> {
        self.finish(self.compete(vec![vec![Piece::new(
            plan::conditional_negation(operand, result),
            self.goal,
        )]]))
    }

    fn finish(&self, pieces: Vec<Piece>) -> Result<Chain> {
        let section = |Piece { plan, netlist, cost, .. }| {
            plan.check(self.system.base.polynomial())?;
            Ok(Arc::new(Section { plan, netlist, cost }))
        };
        pieces.into_iter().map(section).collect()
    }

    /// The default goal's winner takes part under every other goal, so that by the model asking for
    /// a goal never does worse than not asking.
    fn winner(&self, conversion: &Conversion, candidates: &[Candidate]) -> Vec<Piece> {
        let mut entrants = self.qualify(conversion, candidates);
        if self.goal != Goal::Balanced {
            let balanced = Self { goal: Goal::Balanced, chosen: FxHashMap::default(), ..*self };
            let again = |piece: Piece| Piece::from_netlist(piece.plan, piece.netlist, self.goal);
            entrants.insert(
                0,
                balanced.winner(conversion, candidates).into_iter().map(again).collect(),
            );
        }
        self.compete(entrants)
    }

    /// The candidates that look best before any optimisation.
    fn qualify(&self, conversion: &Conversion, candidates: &[Candidate]) -> Vec<Vec<Piece>> {
        let mut plans: Vec<Plan> = Vec::new();
        let mut ranked = Vec::new();
        for candidate in candidates {
            let plan = conversion.whole(candidate);
            if !plans.contains(&plan) {
                let cost = Cost::of(&lower(&plan, style(&plan)), Goal::Balanced);
                ranked.push((cost.score(self.goal), candidate));
                plans.push(plan);
            }
        }
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let hopeless = ranked[0].0 * Cost { area: 1.8, delay: 1.8 }.score(self.goal);
        ranked.retain(|entry| entry.0 <= hopeless);
        let mut seen = [0, 0];
        ranked.sort_by_cached_key(|entry| {
            let kind = &mut seen[usize::from(matches!(entry.1, Candidate::Plan(_)))];
            *kind += 1;
            *kind > RESERVED_PLACES
        });
        let mut entrants: Vec<_> =
            ranked.iter().take(ROUNDS[0].0).map(|entry| (entry.1, Vec::new())).collect();
        let goal = self.goal;
        in_parallel(&mut entrants, |(candidate, pieces)| {
            *pieces = conversion.pieces(candidate, goal)
        });
        entrants.into_iter().map(|entrant| entrant.1).collect()
    }

    fn compete(&self, mut entrants: Vec<Vec<Piece>>) -> Vec<Piece> {
        let goal = self.goal;
        let work = (WORK_PER_NODE * nodes(&entrants[0])).min(MAX_WORK) / self.thrift;
        let score = |pieces: &[Piece]| {
            pieces.iter().map(|piece| piece.cost).fold(Cost::default(), Cost::then).score(goal)
        };
        for (round, (places, percent, mapped)) in ROUNDS.into_iter().enumerate() {
            entrants.truncate(places);
            if round > 0 {
                let bar = score(&entrants[0]) * OUT_OF_REACH.score(goal);
                entrants.retain(|pieces| score(pieces) <= bar);
            }
            for index in 0..places.min(ROUNDS[2].0).saturating_sub(entrants.len()) {
                let seed = (100 * round + index + 2) as u64;
                entrants.push(entrants[index].iter().map(|piece| piece.fork(seed)).collect());
            }
            in_parallel(&mut entrants, |pieces| {
                let total = nodes(pieces);
                for piece in pieces {
                    let share = work * percent / 100 * piece.netlist.node_count() as u64 / total;
                    piece.improve(goal, share, mapped);
                }
            });
            entrants.sort_by(|a, b| score(a).total_cmp(&score(b)));
        }
        entrants.swap_remove(0)
    }
}

fn nodes(pieces: &[Piece]) -> u64 {
    pieces.iter().map(|piece| piece.netlist.node_count() as u64).sum()
}

/// Items never meet, so the result is the same however the threads run, or if none can start.
fn in_parallel<T: Send>(items: &mut [T], work: impl Fn(&mut T) + Sync) {
    let queue = Mutex::new(items.iter_mut());
    let next = || queue.lock().ok()?.next();
    let drain = || std::iter::from_fn(next).for_each(&work);
    std::thread::scope(|scope| {
        for _ in 1..THREADS {
            let _ = std::thread::Builder::new().spawn_scoped(scope, drain);
        }
        drain();
    });
}
