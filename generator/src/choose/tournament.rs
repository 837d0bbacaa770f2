//! Picks a conversion's cell. All candidates are costed as first built; the better ones are
//! optimised a little, the better of those some more, and so on.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::candidates::{Candidate, Conversion, Piece, style};
use crate::circuit::{Cost, Netlist, lower};
use crate::error::Result;
use crate::numeration::Code;
use crate::plan::{self, Operand, Plan};
use crate::request::{Goal, Method, Request};
use crate::system::System;

/// For each round: how many take part, and each one's share of the work in percent.
const ROUNDS: [(usize, u64); 4] = [(16, 2), (8, 3), (4, 6), (2, 10)];
/// The optimiser's work on one conversion, in all: so much for each node, up to a limit.
const WORK_PER_NODE: u64 = 6_000_000;
const MAX_WORK: u64 = 900_000_000;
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
            (Some(Method::Paper), [Candidate::Rule(rule, _), ..]) => conversion.as_printed(rule),
            _ => self.compete(self.qualify(&conversion, &candidates)),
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
        let section = |Piece { plan, netlist, .. }| {
            plan.check(self.system.base.polynomial())?;
            Ok(Arc::new(Section { plan, cost: Cost::of(&netlist, self.goal), netlist }))
        };
        pieces.into_iter().map(section).collect()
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
        ranked.iter().take(ROUNDS[0].0).map(|entry| conversion.pieces(entry.1, self.goal)).collect()
    }

    fn compete(&self, mut entrants: Vec<Vec<Piece>>) -> Vec<Piece> {
        let nodes = |pieces: &[Piece]| {
            pieces.iter().map(|piece| piece.netlist.node_count() as u64).sum::<u64>()
        };
        let work = (WORK_PER_NODE * nodes(&entrants[0])).min(MAX_WORK);
        for (round, (places, percent)) in ROUNDS.into_iter().enumerate() {
            entrants.truncate(places);
            // Places that nobody takes go to second runs of the leaders.
            for index in 0..places / 2 - entrants.len().min(places / 2) {
                let seed = (100 * round + index + 2) as u64;
                entrants.push(entrants[index].iter().map(|piece| piece.fork(seed)).collect());
            }
            for pieces in &mut entrants {
                let total = nodes(pieces);
                for piece in pieces {
                    self.improve(
                        piece,
                        work * percent / 100 * piece.netlist.node_count() as u64 / total,
                    );
                }
            }
            let score = |pieces: &[Piece]| {
                let costs = pieces.iter().map(|piece| Cost::of(&piece.netlist, self.goal));
                costs.fold(Cost::default(), Cost::then).score(self.goal)
            };
            entrants.sort_by_cached_key(|pieces| score(pieces).to_bits());
        }
        entrants.swap_remove(0)
    }

    fn improve(&self, piece: &mut Piece, work: u64) {
        let Some(optimiser) = &mut piece.optimiser else { return };
        optimiser.anneal(work);
        // The optimiser counts gates, and fewer gates are not always fewer LUTs.
        let netlist = optimiser.netlist();
        let score = |netlist| Cost::of(netlist, self.goal).score(self.goal);
        if score(&netlist) <= score(&piece.netlist) {
            piece.netlist = netlist;
        }
    }
}

impl Piece {
    fn fork(&self, seed: u64) -> Self {
        let optimiser = self.optimiser.as_ref().map(|optimiser| optimiser.fork(seed));
        Self { plan: self.plan.clone(), netlist: self.netlist.clone(), optimiser }
    }
}
