//! The last round. It anneals on from the cell so far, from a shipped one and from other candidates, each held only
//! to its sum and to the digits that the ports have room for.

use std::sync::Arc;

use carryfree_mapper::in_parallel;

use super::candidates::Conversion;
use super::contender::grain;
use super::guess::guessing_adder;
use super::population::{CellEntrant, Heats, SectionEntrant};
use super::ring::{narrower_sum, plan_abreast};
use super::shipped;
use super::tournament::Chooser;
use crate::cell::{Member, Network, Section, lower};
use crate::contract::{Effort, Goal};
use crate::error::Result;
use crate::netlist::{Annealer, Cost, Extent, Graph, Library, blast, remapped_cost};
use crate::numeration::Code;
use crate::plan::{Plan, Step, Sum};

/// Wider digits stay words, which an FPGA flow maps to its carry chains.
const MAX_DIGIT_BITS: usize = 7;

/// The annealer finds the model's errors too, so its cell must be this much better than one that was there.
const MARGIN: Cost = Cost { area: 1.025, delay: 1.025 };

pub struct Refiner<'a> {
    pub chooser: Chooser<'a>,
    pub effort: Effort,
    pub library: &'a Library,
    pub variation: Variation<'a>,
}

/// Picks one of many searches.
#[derive(Clone, Copy)]
pub struct Variation<'a> {
    pub seed: u64,
    /// How many times as much the delay counts as the goal says.
    pub lean: f64,
    /// The lines of the cells that count as shipped.
    pub shipped: &'a str,
}

impl Variation<'_> {
    /// That of `generate`.
    pub const PLAIN: Self = Self { seed: 0, lean: 1.0, shipped: shipped::CELLS };
}

/// How many digits a cell can set below and above the operands.
fn beyond(sum: &Sum, cell: &Graph) -> (u32, u32) {
    Extent::of(cell).digits_beyond(cell, &sum.ports(), &sum.result)
}

impl Refiner<'_> {
    /// Cells for the same sum that are better than this one, the best first. `sum` is `None` for a tree. Under
    /// another goal, `usual` is the default goal's cell so far.
    pub fn better(
        &self,
        network: &Network,
        usual: Option<&Network>,
        sum: Option<&Sum>,
    ) -> Result<Vec<Network>> {
        match sum {
            Some(sum) => match self.better_for(network, usual, sum, self.effort, 1)? {
                // One section that is too hard to anneal need not hold up the others.
                found
                    if found.is_empty()
                        && sum.result.ring().is_some()
                        && network.members.len() > 1 =>
                {
                    Ok(vec![self.by_sections(network, self.effort)?])
                }
                found => Ok(found),
            },
            None => Ok(vec![self.by_sections(network, self.effort)?]),
        }
    }

    /// What the default goal makes of its cell. Another goal must beat that, or take it.
    fn by_default(&self, usual: &Network, sum: &Sum) -> Result<Network> {
        let effort = if self.effort == Effort::High { Effort::Normal } else { self.effort };
        let balanced = Self { chooser: self.chooser.balanced(), effort, ..*self };
        let found = balanced.better_for(usual, None, sum, effort, 1)?;
        Ok(found.into_iter().next().unwrap_or_else(|| usual.clone()))
    }

    /// `sharers` searches have the work of one.
    fn better_for(
        &self,
        network: &Network,
        usual: Option<&Network>,
        sum: &Sum,
        effort: Effort,
        sharers: u64,
    ) -> Result<Vec<Network>> {
        let shipped = self.shipped(sum)?;
        // A synthesis tool has chosen these, and the model cannot overrule that.
        let is_chosen =
            |cell: &(Goal, _)| cell.0 == self.chooser.goal && *self.library == Library::OSU018;
        let (chosen, others): (Vec<_>, Vec<_>) = shipped.into_iter().partition(is_chosen);
        if !chosen.is_empty() {
            return Ok(chosen.into_iter().map(|cell| cell.1).collect());
        }
        let known: Vec<_> = match usual.filter(|_| others.is_empty()) {
            Some(usual) => vec![self.by_default(usual, sum)?],
            None => others.into_iter().map(|cell| cell.1).collect(),
        };
        let margin = if self.is_for_luts() { 1.0 } else { MARGIN.score(self.chooser.goal) };
        let mut scored: Vec<_> =
            known.iter().map(|cell| (self.score(cell, sum) / margin, cell.clone())).collect();
        if effort != Effort::Quick {
            let found = self.search(network, sum, &known, sharers)?;
            scored.extend(found.into_iter().map(|cell| (self.score(&cell, sum), cell)));
        }
        let bar = self.score(network, sum) / margin;
        scored.retain(|entry| entry.0 < bar);
        scored.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(scored.into_iter().map(|entry| entry.1).collect())
    }

    /// With the goal of each. The best for this goal by the model come first.
    fn shipped(&self, sum: &Sum) -> Result<Vec<(Goal, Network)>> {
        let cells = shipped::cells(self.variation.shipped, &self.chooser.system.base, sum)?;
        let mut cells: Vec<_> =
            cells.into_iter().map(|cell| (cell.goal, self.network(sum, cell.plans))).collect();
        let system = self.chooser.system;
        if let Some((ring, narrow)) = system
            .ring
            .as_ref()
            .filter(|ring| ring.cell == sum.result)
            .and_then(|ring| Some((ring, system.narrower()?)))
        {
            let own = narrower_sum(sum, ring, &narrow);
            for cell in shipped::cells(self.variation.shipped, &system.base, &own)? {
                let plan = plan_abreast(sum, ring, &self.network(&own, cell.plans));
                cells.extend(plan.map(|plan| (cell.goal, self.network(sum, vec![plan]))));
            }
        }
        cells.sort_by(|a, b| self.score(&a.1, sum).total_cmp(&self.score(&b.1, sum)));
        Ok(cells)
    }

    /// All that a tool should choose among: this cell as it stands, the shipped ones, and what a search makes of them.
    pub fn finalists(&self, network: &Network, sum: &Sum) -> Result<Vec<Network>> {
        let mut cells: Vec<_> = self.shipped(sum)?.into_iter().map(|cell| cell.1).collect();
        cells.extend(self.search(network, sum, &cells, 1)?);
        let unchanged = self.entrant(network, sum, beyond(sum, &network.graph()));
        cells.extend(unchanged.and_then(|entrant| self.checked(sum, &entrant)));
        Ok(cells)
    }

    fn is_for_luts(&self) -> bool {
        self.chooser.goal.counts_luts()
    }

    /// What to compare a cell by, and what to report of it.
    fn costs(&self, cell: &Graph, sum: &Sum, library: &Library) -> [Cost; 2] {
        let widths: Vec<_> = sum.ports().iter().map(Code::bits).collect();
        let remapped = (!self.is_for_luts())
            .then(|| remapped_cost(&blast(cell).swept(), &widths, sum.by_sub, library));
        remapped.flatten().unwrap_or_else(|| [Cost::of(cell, self.chooser.goal, library); 2])
    }

    fn score(&self, network: &Network, sum: &Sum) -> f64 {
        self.costs(&network.graph(), sum, self.library)[0].score(self.chooser.goal)
    }

    /// The same cell, with each section replaced by a better one where there is one.
    fn by_sections(&self, network: &Network, effort: Effort) -> Result<Network> {
        let sections = network.sections();
        let better = |&section: &&Arc<Section>| {
            let Some(sum) = Sum::of(&section.plan) else { return Ok(section.clone()) };
            let own = Network::of_chain(vec![section.clone()]);
            let found = self.better_for(&own, None, &sum, effort, sections.len() as u64)?;
            let alone = found.into_iter().find(|cell| cell.members.len() == 1).unwrap_or(own);
            Ok(alone.members[0].section.clone())
        };
        let better: Vec<_> = sections.iter().map(better).collect::<Result<_>>()?;
        let member = |member: &Member| Member {
            section: better[network.section_index(member)].clone(),
            ..member.clone()
        };
        Ok(Network {
            ports: network.ports.clone(),
            members: network.members.iter().map(member).collect(),
        })
    }

    fn network(&self, sum: &Sum, plans: Vec<Plan>) -> Network {
        let section = |plan: Plan| {
            let graph = lower(&plan, grain(&plan), self.library);
            // The report's estimate is in one library, whatever the cell was made for.
            let own = Sum::of(&plan).unwrap_or_else(|| sum.clone());
            let cost = self.costs(&graph, &own, &Library::OSU018)[1];
            Arc::new(Section { plan, graph, cost })
        };
        Network::of_chain(plans.into_iter().map(section).collect())
    }

    /// The cells that the heats leave, the annealer's best first. `sharers` searches have the work of one.
    fn search(
        &self,
        network: &Network,
        sum: &Sum,
        known: &[Network],
        sharers: u64,
    ) -> Result<Vec<Network>> {
        let cell = network.graph();
        let is_wide =
            sum.ports().iter().chain([&sum.result]).any(|code| code.bits() > MAX_DIGIT_BITS);
        if cell.has_words() && (is_wide || self.is_for_luts()) {
            return Ok(Vec::new());
        }
        let has_points = sum.result.ring().is_some();
        let budget = match self.effort {
            Effort::High => Heats::HIGH,
            _ if has_points => Heats::RING,
            _ => Heats::NORMAL,
        };
        let mut starts = [known, std::slice::from_ref(network)].concat();
        if sum.by_sub {
            starts.insert(0, self.by_sections(network, Effort::Quick)?);
        } else if !has_points {
            let ratio = self.chooser.system.base.ratio();
            let guessing = ratio.and_then(|ratio| guessing_adder(ratio, sum, self.library));
            starts.extend(guessing.map(|cell| {
                self.network(
                    sum,
                    vec![sum.plan("a carry that is guessed and one that is exact", cell)],
                )
            }));
            let conversion =
                Conversion { operands: sum.operands.clone(), result: sum.result.clone() };
            // That takes seconds, which are lost where counters have beaten every rule.
            let steps = &network.members[0].section.plan.steps;
            let by_stages =
                sharers == 1 && steps.iter().any(|step| matches!(step, Step::Carry { .. }));
            let others = self.chooser.runners_up(&conversion, budget.others, by_stages);
            starts.extend(others.into_iter().map(Network::of_chain));
        }
        let room = beyond(sum, &cell);
        let entrants = in_parallel(starts, |start| self.entrant(&start, sum, room));
        let entrants = entrants.into_iter().flatten().collect();
        let finalists = budget.compete(entrants, sharers, self.variation.seed);
        Ok(finalists.iter().filter_map(|entrant| self.checked(sum, entrant)).collect())
    }

    /// An entrant has been proved. The plan's own check may still find it too wide or too slow to prove.
    fn checked(&self, sum: &Sum, entrant: &CellEntrant) -> Option<Network> {
        let (plans, polynomial) = (entrant.plans(), self.chooser.system.base.polynomial());
        plans.iter().all(|plan| plan.check(polynomial).is_ok()).then(|| self.network(sum, plans))
    }

    /// As one section if that is small enough, and else section by section.
    fn entrant(&self, start: &Network, sum: &Sum, room: (u32, u32)) -> Option<CellEntrant> {
        let cell = blast(&start.graph()).swept();
        let own = beyond(sum, &cell);
        if own.0 > room.0 || own.1 > room.1 {
            return None;
        }
        let origin = &start.members.last()?.section.plan.origin;
        if let Some(whole) = self.part(sum.clone(), origin, &cell, room) {
            return Some(CellEntrant(vec![whole]));
        } else if start.members.len() == 1 {
            return None;
        }
        let part = |member: &Member| {
            let Section { plan, graph, .. } = &*member.section;
            let (sum, cell) = (Sum::of(plan)?, blast(graph).swept());
            let room = beyond(&sum, &cell);
            self.part(sum, &plan.origin, &cell, room)
        };
        start.members.iter().map(part).collect::<Option<_>>().map(CellEntrant)
    }

    fn part(
        &self,
        sum: Sum,
        origin: &str,
        cell: &Graph,
        room: (u32, u32),
    ) -> Option<SectionEntrant> {
        let duty = sum.duty(cell, Some(room))?;
        let annealer = Annealer::new(cell, &duty, self.chooser.goal, self.library)?
            .leaning(self.variation.lean);
        let origin = format!("{}, annealed", origin.trim_end_matches(", annealed"));
        Some(SectionEntrant { sum, origin, annealer })
    }
}
